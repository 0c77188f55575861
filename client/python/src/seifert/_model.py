"""Reads and writes model files."""

from __future__ import annotations

import os
import uuid
from pathlib import Path

import google_crc32c
from google.protobuf.message import DecodeError

from ._codec import decode
from ._errors import invalid
from ._summary import Summary
from .v1 import model_pb2

FILE_NAME = "model.pb"
_VERSION_TAG, _NEWEST_VERSION = 0x08, 2


def read_summary(data: bytes) -> Summary:
    if len(data) < 2 or data[0] != _VERSION_TAG or data[1] == 0:
        raise invalid("model", "it is not a Seifert model, or its start is damaged")
    if data[1] > _NEWEST_VERSION:
        raise invalid("model", f"it is from a newer Seifert; this one reads up to format version {_NEWEST_VERSION}")
    try:
        file = model_pb2.ModelFile.FromString(data)
        payload = file.payload
        if not payload or google_crc32c.value(payload) != file.checksum:
            raise invalid("model", "the file is damaged: its checksum does not match")
        return decode(Summary, model_pb2.Model.FromString(payload).summary)
    except DecodeError:
        raise invalid("model", "the file is damaged: it is cut short or cannot be parsed") from None


def locate(path: str | os.PathLike[str]) -> Path:
    """Takes a folder to mean the model file in it, as the command's --out does."""
    return Path(path, FILE_NAME) if os.path.isdir(path) else Path(path)


def write_whole(path: Path, data: bytes) -> None:
    """Writes the file whole or not at all."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)
