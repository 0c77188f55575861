"""Hands wide samples to the private server in a file in memory, which costs much less than sending them.

The server inherits the file when it starts, and never opens a path.
"""

from __future__ import annotations

import contextlib
import fcntl
import os
import sys
import threading
from collections.abc import Callable, Iterator

from ._arrays import Source
from ._errors import invalid

METADATA = ("seifert-shared-samples", "true")
_PAGE_BYTES, _LEAST_BYTES = 4096, 16 << 20

_opening, _in_use = threading.Lock(), threading.Lock()
_file: int | None = None
_emptying: threading.Thread | None = None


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
def share(samples: Source | None, sent: Callable[[int], None]) -> Iterator[Callable[[], None] | None]:
    """Yields a function that writes the samples to the file, which the server reads as it grows.

    The file serves one fit at a time. The others get None, and send their samples.
    """
    if samples is None or not _worthwhile(samples):
        yield None
        return
    file, in_use = descriptor(), _in_use
    if file is None or not in_use.acquire(blocking=False):
        yield None
        return
    try:
        _await_empty()
        yield lambda: _write(file, samples, sent)
    finally:
        if in_use is _in_use:  # else this is a forked child, and the file is its parent's
            _empty(file)
        in_use.release()


def _write(file: int, samples: Source, sent: Callable[[int], None]) -> None:
    with open(file, "wb", closefd=False) as writer:
        writer.seek(0)
        for block in samples.blocks():
            writer.write(block.data)
            sent(writer.tell() // samples.row_bytes)
        # The server would wait for ever for rows that an array only claimed to have.
        if (rows := writer.tell() // samples.row_bytes) != samples.rows:
            raise invalid(samples.name, f"its shape promises {samples.rows} rows, but it gave {rows}")


def _empty(file: int) -> None:
    """Frees the pages in the background, since that takes a tenth as long as the fit."""
    global _emptying
    thread = threading.Thread(target=os.ftruncate, args=(file, 0), daemon=True)
    if not sys.is_finalizing():
        try:
            thread.start()
            _emptying = thread
        except RuntimeError:
            thread.run()


def _await_empty() -> None:
    if _emptying is not None:
        _emptying.join()


def _worthwhile(samples: Source) -> bool:
    """Narrow rows are slow to read from a file, and the server can put a large upload on disk."""
    if samples.rows is None or samples.row_bytes < _PAGE_BYTES:
        return False
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _LEAST_BYTES <= samples.rows * samples.row_bytes <= min(memory // 8, 1 << 30)


def _disown() -> None:
    global _opening, _in_use, _file, _emptying
    if _file is not None:
        os.close(_file)
    _opening, _in_use, _file, _emptying = threading.Lock(), threading.Lock(), None, None


os.register_at_fork(after_in_child=_disown)
