"""Appends rows to a dataset, over as many connections as it takes."""

from __future__ import annotations

import contextlib
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterator

from ._arrays import CHUNK_BYTES
from ._connection import Connection
from ._errors import SeifertError, invalid
from ._stored import Producer
from ._upload import Block
from .v1 import dataset_pb2

_WINDOW_BYTES = 32 << 20
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0


def after_stored(blocks: Iterator[Block], producer: Producer) -> Iterator[Block]:
    """Skips the rows that the producer has on disk, once their checksums show that they are the same."""
    left, checksums = producer.rows, [0] * len(producer.checksums)
    while left:
        if (block := next(blocks, None)) is None:
            raise invalid("producer", f"{producer.name!r} has {producer.rows} rows stored, more than were given")
        skipped = {name: rows[:left] for name, rows in block.items()}
        checksums = [zlib.crc32(rows.data, crc) for rows, crc in zip(skipped.values(), checksums, strict=False)]
        rest = {name: rows[left:] for name, rows in block.items()}
        left -= _count(skipped)
        if not left and tuple(checksums) != producer.checksums:
            advice = "name another producer, or give first_row to go on after them"
            raise invalid("producer", f"{producer.name!r} has {producer.rows} rows stored, and these differ; {advice}")
        if _count(rest):
            yield rest
    yield from blocks


def append(
    connection: Connection,
    start: dataset_pb2.AppendStart,
    blocks: Iterator[Block],
    first_row: int,
    retry_for: float,
    stored: Callable[[int], None],
) -> int:
    """Returns the dataset's rows once all of these are on disk. Those before an exception are stored too."""
    opening = dataset_pb2.AppendRequest(start=start).SerializeToString()
    with contextlib.closing(_Backlog()) as backlog:
        threading.Thread(target=backlog.fill, args=(blocks, first_row), daemon=True).start()
        dataset_rows, failing_since, pause = 0, None, _FIRST_PAUSE
        while True:
            try:
                receipts = connection.stream("Append", backlog.replay(opening), dataset_pb2.AppendResponse)
                with contextlib.closing(receipts):
                    for receipt in receipts:
                        if backlog.acknowledge(receipt.producer_rows):
                            failing_since, pause = None, _FIRST_PAUSE
                        dataset_rows = receipt.dataset_rows
                        stored(receipt.producer_rows)
                break
            except SeifertError as error:
                if not error.retryable:
                    raise
                backlog.await_work()  # the server hangs up on a producer that has long been silent
                failing_since = failing_since or time.monotonic()
                if time.monotonic() - failing_since >= retry_for:
                    raise
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
    if backlog.failure is not None:
        raise backlog.failure
    return dataset_rows


class _Backlog:
    """The requests that are not yet acknowledged. One thread fills it, and each connection sends it anew."""

    def __init__(self) -> None:
        self.failure: BaseException | None = None
        self._changed = threading.Condition()
        # Each entry is the row after a block, and that block's requests.
        self._unsent: deque[tuple[int, list[bytes]]] = deque()
        self._sent: deque[tuple[int, list[bytes]]] = deque()
        self._bytes = self._stored = self._turn = 0
        self._filled = self._closed = False

    def fill(self, blocks: Iterator[Block], row: int) -> None:
        try:
            for block in blocks:
                requests = _requests(row, block)
                row += _count(block)
                with self._changed:
                    self._unsent.append((row, requests))
                    self._bytes += sum(map(len, requests))
                    self._changed.notify_all()
                    self._changed.wait_for(lambda: self._bytes < _WINDOW_BYTES or self._closed)
                    if self._closed:
                        return
        except BaseException as error:
            self.failure = error
        with self._changed:
            self._filled = True
            self._changed.notify_all()

    def replay(self, opening: bytes) -> Iterator[bytes]:
        """Returns the requests of a new connection, and ends those of the one before."""
        with self._changed:
            self._unsent, self._sent = self._sent + self._unsent, deque()
            self._turn += 1
            self._changed.notify_all()
            return self._send(opening, self._turn)

    def acknowledge(self, rows: int) -> bool:
        """Forgets what is stored, and tells whether that is more than before."""
        with self._changed:
            news, self._stored = rows > self._stored, rows
            self._forget()
            return news

    def await_work(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._sent or self._unsent or self._filled)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _send(self, opening: bytes, turn: int) -> Iterator[bytes]:
        yield opening
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._unsent or self._filled or self._closed or turn != self._turn)
                if not self._unsent or self._closed or turn != self._turn:
                    return
                self._sent.append(entry := self._unsent.popleft())
                self._forget()  # rows that were stored before are sent to be compared, and may get no receipt
            yield from entry[1]

    def _forget(self) -> None:
        while self._sent and self._sent[0][0] <= self._stored:
            self._bytes -= sum(map(len, self._sent.popleft()[1]))
            self._changed.notify_all()


def _count(block: Block) -> int:
    return len(next(iter(block.values())))


def _requests(first_row: int, block: Block) -> list[bytes]:
    """Makes one request of a block, or several of a single row that is wider than a chunk."""
    pieces = [{name: rows.tobytes() for name, rows in block.items()}]
    if sum(map(len, pieces[0].values())) > CHUNK_BYTES:
        cuts = ((name, data, at) for name, data in pieces[0].items() for at in range(0, len(data), CHUNK_BYTES))
        pieces = [{name: data[at : at + CHUNK_BYTES]} for name, data, at in cuts]
    chunks = (dataset_pb2.RowChunk(first_row=first_row, more=piece is not pieces[-1], **piece) for piece in pieces)
    return [dataset_pb2.AppendRequest(chunk=chunk).SerializeToString() for chunk in chunks]
