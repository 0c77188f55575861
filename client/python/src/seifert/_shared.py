"""Hands wide samples to the private server in a file in memory, which costs much less than sending them.

The server inherits the file when it starts, and never opens a path.
"""

from __future__ import annotations

import contextlib
import fcntl
import os
import threading
from collections.abc import Callable, Iterator

from ._arrays import Source

METADATA = ("seifert-shared-samples", "true")
_PAGE_BYTES, _LEAST_BYTES = 4096, 16 << 20

_opening, _in_use = threading.Lock(), threading.Lock()
_file: int | None = None


def descriptor() -> int | None:
    """Returns this process's file, if the system has such files."""
    global _file
    with _opening, contextlib.suppress(OSError):
        if _file is None and hasattr(os, "memfd_create"):
            made = os.memfd_create("seifert-samples")
            # A program that closed its standard streams would get one of their numbers.
            _file = fcntl.fcntl(made, fcntl.F_DUPFD_CLOEXEC, 3)
            os.close(made)
    return _file


@contextlib.contextmanager
def share(samples: Source, sent: Callable[[int], None]) -> Iterator[bool]:
    """Yields whether the file holds the samples. It serves one fit at a time, and the others send theirs."""
    file, in_use = descriptor(), _in_use
    if file is None or not _worthwhile(samples) or not in_use.acquire(blocking=False):
        yield False
        return
    try:
        with open(file, "wb", closefd=False) as writer:
            writer.seek(0)
            for block in samples.blocks():
                writer.write(block.data)
                sent(writer.tell() // samples.row_bytes)
        yield True
    finally:
        if in_use is _in_use:  # else this is a forked child, and the file is its parent's
            os.ftruncate(file, 0)
        in_use.release()


def _worthwhile(samples: Source) -> bool:
    """Narrow rows are slow to read from a file, and the server can put a large upload on disk."""
    if samples.rows is None or samples.row_bytes < _PAGE_BYTES:
        return False
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _LEAST_BYTES <= samples.rows * samples.row_bytes <= min(memory // 8, 1 << 30)


def _disown() -> None:
    global _opening, _in_use, _file
    if _file is not None:
        os.close(_file)
    _opening, _in_use, _file = threading.Lock(), threading.Lock(), None


os.register_at_fork(after_in_child=_disown)
