"""Reads the caller's arrays and batches as blocks of rows in the API's byte layout."""

from __future__ import annotations

import itertools
import math
import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._codec import WIRE_DTYPES
from ._errors import invalid
from .v1 import tensor_pb2

# An array whose first axis counts rows, or an iterator of batches of its rows.
Rows: TypeAlias = ArrayLike | Iterable[Any]

# This leaves room for a chunk's framing within the server's pooled buffers of 1 MiB.
CHUNK_BYTES = (1 << 20) - 64


def numbers(name: str, value: Any) -> NDArray[Any]:
    """Returns real numbers, copying only if it must. A complex number becomes a last axis of two."""
    if isinstance(value, str | os.PathLike):
        raise invalid(name, "it must be an array, not a path; numpy.load(path, mmap_mode='r') opens a .npy file")
    if hasattr(value, "toarray"):
        value = value.toarray()
    try:
        array = np.asanyarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise invalid(name, f"it is not a rectangular array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise invalid(name, f"its dtype must be a number's, not {array.dtype}")
    if array.ndim == 0:
        raise invalid(name, "it must have an axis of rows, and is a single number")
    if hasattr(array, "mask") and np.ma.is_masked(array):
        array = np.where(np.ma.getmaskarray(array), np.nan, array)  # for the server to refuse by row and column
    array = np.asarray(array)
    return np.stack([array.real, array.imag], axis=-1) if array.dtype.kind == "c" else array


def integers(name: str, value: Any, dtype: str) -> NDArray[Any]:
    array = numbers(name, value)
    with np.errstate(invalid="ignore"):
        whole = array.astype(dtype)
    if not np.array_equal(whole, array):
        raise invalid(name, f"it must hold whole numbers in the range of {whole.dtype}")
    return whole


def is_batches(value: object) -> bool:
    """Tells a source of batches, such as a generator or a data loader, from an array or nested lists."""
    array_like = isinstance(value, Sequence) or hasattr(value, "__array__") or hasattr(value, "shape")
    return isinstance(value, Iterable) and not array_like


def split_pairs(batches: Iterable[Any]) -> tuple[Iterator[Any], Iterator[Any] | None]:
    """Separates batches of (samples, base). If they are not pairs, there is no base."""
    source = iter(batches)
    head = list(itertools.islice(source, 1))
    pairs = itertools.chain(head, source)
    if not head or not _is_pair(head[0]):
        return pairs, None
    waiting: tuple[deque[Any], deque[Any]] = (deque(), deque())

    def side(own: deque[Any]) -> Iterator[Any]:  # itertools.tee would keep dozens of batches alive
        while True:
            while own:
                yield own.popleft()
            for pair in itertools.islice(pairs, 1):
                if not _is_pair(pair):
                    raise invalid("samples", "the first batch was a pair (samples, base), and a later one is not")
                for queue, batch in zip(waiting, pair, strict=True):
                    queue.append(batch)
            if not own:
                return

    return side(waiting[0]), side(waiting[1])


def _is_pair(batch: object) -> bool:
    return isinstance(batch, tuple) and len(batch) == 2


class Source:
    """One array of an upload. Making it reads the first batch, to learn the type and shape of a row."""

    def __init__(self, name: str, rows: Rows) -> None:
        self.name = name
        self.rows: int | None = None
        if is_batches(rows):
            batches = (self._sliceable(batch) for batch in rows)  # type: ignore[union-attr]
            first = next(batches, None)
            if first is None:
                raise invalid(name, "the iterator gave no batch")
            self._batches: Iterable[Any] = itertools.chain([first], batches)
        else:
            first = self._sliceable(rows)
            self._batches, self.rows = [first], first.shape[0]
        probe = numbers(name, first[:1])
        self._row_shape = probe.shape[1:]
        self._dtype = self._wire_dtype(probe.dtype)
        self.row_bytes = math.prod(self._row_shape) * self._dtype.itemsize
        if self.row_bytes == 0:
            raise invalid(name, f"rows of shape {self._row_shape} hold no values")

    def header(self) -> tensor_pb2.ArrayHeader:
        return tensor_pb2.ArrayHeader(dtype=WIRE_DTYPES[self._dtype], row_shape=self._row_shape, rows=self.rows)

    def blocks(self) -> Iterator[NDArray[np.uint8]]:
        """Yields the bytes of about a chunk of whole rows at a time, so no array is ever copied whole."""
        step = max(CHUNK_BYTES // self.row_bytes, 1)
        for number, batch in enumerate(self._batches):
            for first in range(0, batch.shape[0], step):
                block = numbers(self.name, batch[first : first + step])
                if block.shape[1:] != self._row_shape:
                    shapes = f"rows of shape {block.shape[1:]}, but the first had {self._row_shape}"
                    raise invalid(self.name, f"batch {number} has {shapes}")
                yield np.ascontiguousarray(block, self._dtype).reshape(-1).view(np.uint8)

    def _sliceable(self, value: Any) -> Any:
        """Leaves alone what can be read a slice at a time, such as a memory map or an HDF5 dataset."""
        if hasattr(value, "tocsr"):
            return value.tocsr()
        if isinstance(getattr(value, "dtype", None), np.dtype) and len(getattr(value, "shape", ())) > 0:
            return getattr(value, "values", value)  # a pandas Series would be sliced by label
        return numbers(self.name, value)

    def _wire_dtype(self, dtype: np.dtype[Any]) -> np.dtype[Any]:
        """Widens as the command does: to float32 if that holds every value of the type."""
        return np.dtype("<f4" if np.can_cast(dtype, np.float32) and self.name != "member_sets" else "<f8")
