"""Frames the arrays of a call as serialized requests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import CHUNK_BYTES, Rows, Source, is_batches, split_pairs
from ._cover import cover_arrays
from ._errors import invalid
from .v1 import tensor_pb2

# The same rows of each array, by name and in the API's order, as matrices of rows x bytes.
Block: TypeAlias = dict[str, NDArray[np.uint8]]


class Upload:
    """The arrays of one call. All that can be checked without reading them through is checked at once."""

    def __init__(self, samples: Rows | None, keywords: Mapping[str, Any]) -> None:
        base = keywords.get("base")
        if base is None and is_batches(samples):
            samples, base = split_pairs(samples)  # type: ignore[arg-type]
        given = {"samples": samples, "base": base}
        self._sources = [Source(name, rows) for name, rows in given.items() if rows is not None]
        self._sources += [Source(name, rows) for name, rows in cover_arrays(keywords, self.rows).items()]
        self._sources.sort(key=lambda source: tensor_pb2.Arrays.DESCRIPTOR.fields_by_name[source.name].number)

    @property
    def rows(self) -> int | None:
        """The number of rows, unless every array comes in batches."""
        return next((source.rows for source in self._sources if source.rows is not None), None)

    @property
    def row_bytes(self) -> int:
        return sum(source.row_bytes for source in self._sources)

    @property
    def samples(self) -> Source | None:
        return next((source for source in self._sources if source.name == "samples"), None)

    def headers(self) -> tensor_pb2.Arrays:
        return tensor_pb2.Arrays(**{source.name: source.header() for source in self._sources})

    def blocks(self) -> Iterator[Block]:
        """Returns the rows about a chunk at a time. Each block lasts only until the next is taken."""
        for source in self._sources:
            if source.rows not in (None, self.rows):
                raise invalid(source.name, f"it has {source.rows} rows, but another array has {self.rows}")
        return self._aligned()

    def _aligned(self) -> Iterator[Block]:
        feeds = {source: source.blocks() for source in self._sources}
        held = dict.fromkeys(feeds, np.empty((0, 0), np.uint8))
        step, done = max(CHUNK_BYTES // self.row_bytes, 1), 0
        while True:
            for source, feed in feeds.items():
                if not len(held[source]):
                    held[source] = next(feed, held[source]).reshape(-1, source.row_bytes)
            shortest = min(held, key=lambda source: len(held[source]))
            if not (count := min(len(held[shortest]), step)):
                if any(map(len, held.values())):
                    raise invalid(shortest.name, f"it ended after {done} rows, but another array has more")
                return
            yield {source.name: rows[:count] for source, rows in held.items()}
            held = {source: rows[count:] for source, rows in held.items()}
            done += count

    def requests(self, chunk_field: int, sent: Callable[[int], None], omit: Source | None = None) -> Iterator[bytes]:
        """Yields requests whose field `chunk_field` is a Chunk, and tells `sent` how many rows are whole.

        The array that is furthest behind goes next, so a row is whole before the next batch is awaited.
        """
        blocks = {source: source.blocks() for source in self._sources if source is not omit}
        rows = dict.fromkeys(blocks, 0)
        while blocks:
            source = min(blocks, key=rows.__getitem__)
            block = next(blocks[source], None)
            if block is None:
                del blocks[source]
                continue
            array = tensor_pb2.Array.Value("ARRAY_" + source.name.upper())
            for start in range(0, len(block), CHUNK_BYTES):
                offset = rows[source] * source.row_bytes + start
                yield _frame(chunk_field, array, offset, block[start : start + CHUNK_BYTES].data)
            rows[source] += len(block) // source.row_bytes
            if len(blocks) == len(rows):  # once an array has ended, no more rows can become whole
                sent(min(rows.values()))


def _frame(chunk_field: int, array: Any, offset: int, data: memoryview) -> bytes:
    """Serializes a request with one copy of the data, where the generated classes would make three."""
    head = tensor_pb2.Chunk(array=array, offset_bytes=offset).SerializeToString()
    head += _length_prefix(tensor_pb2.Chunk.DATA_FIELD_NUMBER, len(data))
    return b"".join((_length_prefix(chunk_field, len(head) + len(data)), head, data))


def _length_prefix(field: int, length: int) -> bytes:
    length_delimited = 2
    prefix = bytearray()
    for number in (field << 3 | length_delimited, length):
        while number >= 0x80:
            prefix.append(number & 0x7F | 0x80)
            number >>= 7
        prefix.append(number)
    return bytes(prefix)
