"""Turns the API's messages into arrays and typed objects, and arrays into tensors."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from google.protobuf.message import Message
from numpy.typing import NDArray

from . import _findings, _stored, _summary
from ._findings import Coordinates
from ._wording import as_keywords
from .v1 import cochain_pb2, tensor_pb2

_DTYPES: dict[tensor_pb2.DType, np.dtype[Any]] = {
    tensor_pb2.D_TYPE_FLOAT32: np.dtype("<f4"),
    tensor_pb2.D_TYPE_FLOAT64: np.dtype("<f8"),
    tensor_pb2.D_TYPE_INT8: np.dtype("i1"),
    tensor_pb2.D_TYPE_INT32: np.dtype("<i4"),
    tensor_pb2.D_TYPE_INT64: np.dtype("<i8"),
}
WIRE_DTYPES = {dtype: number for number, dtype in _DTYPES.items()}

# The class that stands for each message.
RECORDS: dict[str, Any] = {
    name: kind
    for module in (_findings, _stored, _summary)
    for name, kind in vars(module).items()
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and not name.startswith("_")
}
del RECORDS["BaseAndAngle"]
RECORDS["O2Cochain"] = RECORDS.pop("Transitions")
RECORDS["ClassifyResponse"] = RECORDS.pop("Classification")

Record = TypeVar("Record")


def tensor(array: NDArray[Any]) -> tensor_pb2.Tensor:
    return tensor_pb2.Tensor(dtype=WIRE_DTYPES[array.dtype], shape=array.shape, data=array.tobytes())


def spellings(enum: Any) -> dict[int, str]:
    """Spells an enum's values as the command line does, leaving out the unspecified one."""
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {v.number: v.name.removeprefix(prefix).lower().replace("_", "-") for v in enum.values if v.number}


def decode(kind: type[Record], message: Message) -> Record:
    """Fills a dataclass from the message's fields of the same names. An absent field is None."""
    values: dict[str, object] = {}
    for name in kind.__dataclass_fields__:  # type: ignore[attr-defined]
        field = message.DESCRIPTOR.fields_by_name[name]
        if field.has_presence and not message.HasField(name):
            values[name] = None
        elif field.enum_type is not None:
            values[name] = spellings(field.enum_type).get(getattr(message, name))
        elif name in ("reasons", "notes"):
            values[name] = tuple(map(as_keywords, getattr(message, name)))
        elif name == "reason":
            values[name] = as_keywords(getattr(message, name))
        else:
            values[name] = native(getattr(message, name))
    return kind(**values)


def encode(record: object, message: Any) -> None:
    """Is the inverse of `decode`: it fills a message from a record's attributes of the same names."""
    message.SetInParent()
    if isinstance(message, cochain_pb2.SignCochain | cochain_pb2.TwistedCochain):
        encode(record, message.values)
    elif isinstance(record, np.ndarray):
        message.CopyFrom(tensor(record))
    else:
        for field in message.DESCRIPTOR.fields:
            if (value := getattr(record, field.name, None)) is None:
                continue
            if field.enum_type is not None:
                value = {word: number for number, word in spellings(field.enum_type).items()}[value]
            if isinstance(value, tuple) and field.message_type is not None:
                for item in value:
                    encode(item, getattr(message, field.name).add())
            elif isinstance(value, tuple):
                getattr(message, field.name).extend(value)
            elif field.message_type is not None:
                encode(value, getattr(message, field.name))
            else:
                setattr(message, field.name, value)


def native(value: object) -> Any:
    if isinstance(value, tensor_pb2.Tensor):
        return np.frombuffer(value.data, _DTYPES[value.dtype]).reshape(value.shape).copy()
    if isinstance(value, cochain_pb2.SignCochain | cochain_pb2.TwistedCochain):
        return native(value.values)
    if isinstance(value, Message):
        return decode(RECORDS[value.DESCRIPTOR.name], value)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return tuple(native(item) for item in value)
    return value


def join(chunks: list[Coordinates]) -> Coordinates:
    """Makes one chunk of consecutive ones. It empties the list as it goes, to keep memory low."""
    padding = {"member_sets": -1, "member_weights": 0.0, "local_angles": np.nan}
    rows = sum(chunk.rows for chunk in chunks)
    uncovered = np.concatenate([np.empty(0, np.int64), *(chunk.uncovered_rows for chunk in chunks)])
    whole: dict[str, Any] = dict.fromkeys(
        ["values", "base", "frames", "classifying_map", "scores", "fiber_angles", *padding]
    )
    cuts = [chunk.cut_rows for chunk in chunks if chunk.cut_rows is not None]
    for name in whole:
        if not chunks or (first := getattr(chunks[0], name)) is None:
            continue
        if name in padding:
            width = max(getattr(chunk, name).shape[1] for chunk in chunks)
            whole[name] = np.full((rows, width), padding[name], first.dtype)
        else:
            whole[name] = np.empty((rows, *first.shape[1:]), first.dtype)
    while chunks:
        chunk = chunks.pop()
        span = slice(chunk.first_row, chunk.first_row + chunk.rows)
        for name, array in whole.items():
            if array is not None:
                piece = getattr(chunk, name)
                array[(span, *map(slice, piece.shape[1:]))] = piece
    return Coordinates(
        first_row=0, rows=rows, uncovered_rows=uncovered, cut_rows=np.concatenate(cuts) if cuts else None, **whole
    )
