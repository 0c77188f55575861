"""Hands large samples to the private server through a named pipe, several times as fast as gRPC sends them."""

from __future__ import annotations

import contextlib
import ctypes
import fcntl
import functools
import itertools
import os
import select
import sys
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from . import _local
from ._arrays import Source
from ._errors import invalid

KEY = "seifert-samples-pipe"
_LEAST_BYTES, _PIPE_BYTES = 16 << 20, 1 << 20
_SPLICE_F_NONBLOCK = 2
_numbers = itertools.count()


class Pipe:
    """The samples of one fit, on their way."""

    def __init__(self, file: int, number: str, samples: Source, sent: Callable[[int], None]) -> None:
        self.metadata = KEY, number
        self._file, self._samples, self._sent = file, samples, sent
        # The pipe holds the pages themselves, so a converted block must outlive its place there.
        self._lent: deque[NDArray[np.uint8]] = deque(maxlen=4)

    def write(self, is_active: Callable[[], bool]) -> None:
        """Writes the samples, unless the call ends first."""
        room, rows = select.poll(), 0
        room.register(self._file, select.POLLOUT)
        for block in self._samples.blocks():
            self._lent.append(block)
            rows += len(block) // self._samples.row_bytes
            while len(block):
                if room.poll(20):
                    block = block[_offer(self._file, block) :]
                elif not is_active():
                    return
            self._sent(rows)
        # The server would wait for ever for rows that an array only claimed to have.
        if rows != self._samples.rows:
            raise invalid(self._samples.name, f"its shape promises {self._samples.rows} rows, but it gave {rows}")


@contextlib.contextmanager
def open_for(samples: Source | None, sent: Callable[[int], None]) -> Iterator[Pipe | None]:
    """Yields a pipe for the length of a call, or None if the samples are better sent."""
    if samples is None or not _worthwhile(samples):
        yield None
        return
    number, owner = str(next(_numbers)), os.getpid()
    path = os.path.join(_local.folder(), number)
    file = None
    try:
        with contextlib.suppress(OSError):
            os.mkfifo(path, 0o600)
            # Holding both ends, it need not wait for the server to open its own.
            file = os.open(path, os.O_RDWR | os.O_NONBLOCK)
            fcntl.fcntl(file, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        yield None if file is None else Pipe(file, number, samples, sent)
    finally:
        if file is not None:
            os.close(file)
        if os.getpid() == owner:
            with contextlib.suppress(OSError):
                os.unlink(path)


def _worthwhile(samples: Source) -> bool:
    return sys.platform == "linux" and samples.rows is not None and samples.rows * samples.row_bytes >= _LEAST_BYTES


def _offer(file: int, data: NDArray[np.uint8]) -> int:
    """Puts what fits in the pipe, and returns its length."""
    lent = _vmsplice(file, data)
    return lent if lent >= 0 else os.write(file, data.data)  # some containers forbid vmsplice


def _vmsplice(file: int, data: NDArray[np.uint8]) -> int:
    """Lends the pages to the pipe, with no copy. It returns -1 if it cannot."""
    vector = (ctypes.c_size_t * 2)(data.ctypes.data, len(data))
    return int(_libc().vmsplice(file, vector, ctypes.c_size_t(1), _SPLICE_F_NONBLOCK))


@functools.cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)
