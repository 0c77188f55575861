"""The streaming calls, as generators of events over a connection."""

from __future__ import annotations

import contextlib
import itertools
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _codec, _pipe
from ._arrays import CHUNK_BYTES, Rows
from ._connection import Connection, Endpoint
from ._errors import SeifertError
from ._findings import (
    BaseAndAngle,
    Classes,
    Coordinates,
    Cover,
    Diagram,
    Floats,
    Progress,
    Reduction,
    Trivialization,
    Witness,
)
from ._options import decode_start, fit_start, transform_start
from ._summary import Persistence, Quality, Summary
from ._upload import Upload
from .v1 import service_pb2, tensor_pb2

# The Diagram is that of a circular base map, and the bytes are a model file.
Event: TypeAlias = (
    Progress
    | Cover
    | Trivialization
    | Witness
    | Quality
    | Classes
    | Persistence
    | Reduction
    | Diagram
    | Summary
    | Coordinates
    | bytes
)


# For a result that was loaded or unpickled, and so has no connection of its own.
PRIVATE_CONNECTION = Connection(Endpoint(None, None, None, None, None, None, None, None, False, {}))


def fit_events(
    connection: Connection, samples: Rows | None, keywords: Mapping[str, Any], report: Callable[[Progress], None]
) -> Generator[Event, None, None]:
    start = fit_start(keywords)
    upload = Upload(samples, keywords)
    if upload.row_bytes or not start.dataset:
        start.arrays.CopyFrom(upload.headers())
    opening = [service_pb2.FitRequest(start=start).SerializeToString()]
    field = service_pb2.FitRequest.CHUNK_FIELD_NUMBER

    def sent(rows: int) -> None:
        report(Progress("upload", rows, upload.rows or 0))

    def responses() -> Generator[service_pb2.FitResponse, None, None]:
        local = upload.samples if connection.endpoint.address is None else None
        with _pipe.open_for(local, sent) as pipe:
            chunks = upload.requests(field, lambda _: None, omit=local) if pipe else upload.requests(field, sent)
            yield from connection.stream("Fit", itertools.chain(opening, chunks), service_pb2.FitResponse, pipe)

    return _decoded_events(responses())


def transform_chunks(
    connection: Connection,
    model: bytes | str,
    samples: Rows | None,
    keywords: Mapping[str, Any],
    report: Callable[[Progress], None],
) -> Generator[Coordinates, None, None]:
    chunks = _apply(connection, "Transform", transform_start(keywords), model, Upload(samples, keywords), report)
    return _mapped(lambda chunk: _codec.decode(Coordinates, chunk), chunks)


def decode(
    connection: Connection,
    model: bytes | str,
    coordinates: Any,
    keywords: Mapping[str, Any],
    report: Callable[[Progress], None],
) -> Floats:
    if isinstance(coordinates, BaseAndAngle | Coordinates):
        if keywords.get("base") is None and coordinates.base is not None:
            keywords = {**keywords, "base": coordinates.base, "canonical_base": True}
        if isinstance(coordinates, BaseAndAngle) and coordinates.member_sets is not None:
            keywords = {
                "member_sets": coordinates.member_sets,
                "member_weights": coordinates.member_weights,
                **keywords,
            }
        coordinates = coordinates.angle if isinstance(coordinates, BaseAndAngle) else coordinates.values
    chunks = _apply(connection, "Decode", decode_start(keywords), model, Upload(coordinates, keywords), report)
    return np.concatenate([_codec.native(chunk.values) for chunk in chunks] or [np.empty(0)])


def _mapped(convert: Callable[[Any], Any], items: Generator[Any, None, None]) -> Generator[Any, None, None]:
    with contextlib.closing(items):
        yield from map(convert, items)


def _apply(
    connection: Connection,
    method: Literal["Transform", "Decode"],
    start: Any,
    model: bytes | str,
    upload: Upload,
    report: Callable[[Progress], None],
) -> Generator[Any, None, None]:
    """Sends a model and rows, and yields the messages that hold the rows' results."""
    request_type, response_type = getattr(service_pb2, method + "Request"), getattr(service_pb2, method + "Response")
    if isinstance(model, str):
        start.model_name = model
    start.arrays.CopyFrom(upload.headers())
    pacer = _Pacer(upload.row_bytes)
    opening = _opening(request_type, start, None if isinstance(model, str) else model)
    requests = itertools.chain(opening, upload.requests(request_type.CHUNK_FIELD_NUMBER, pacer.hold))

    def results() -> Generator[Any, None, None]:
        responses = connection.stream(method, requests, response_type)
        with contextlib.closing(pacer), contextlib.closing(responses):
            for response in responses:
                if (name := response.WhichOneof("event")) in ("coordinates", "samples"):
                    chunk = getattr(response, name)
                    pacer.advance(chunk.rows)
                    report(Progress(method.lower(), chunk.first_row + chunk.rows, upload.rows or 0))
                    yield chunk

    return results()


def _decoded_events(responses: Generator[service_pb2.FitResponse, None, None]) -> Generator[Event, None, None]:
    model: list[bytes] = []
    answered = False
    with contextlib.closing(responses):
        for response in responses:
            name = response.WhichOneof("event")  # None for an event from a later API
            answered = answered or name == "summary"
            if name == "model":
                model.append(response.model.data)
                if response.model.last:
                    whole, model = b"".join(model), []
                    yield whole
            elif name is not None:
                yield _codec.native(getattr(response, name))
    if model or not answered:
        raise SeifertError(f"the server ended the call without {'all of the model' if model else 'a summary'}")


def _opening(request_type: Any, start: Any, model: bytes | None) -> Iterator[bytes]:
    yield request_type(start=start).SerializeToString()
    if model is None:
        return
    for first in range(0, max(len(model), 1), CHUNK_BYTES):
        part = tensor_pb2.Part(data=model[first : first + CHUNK_BYTES], last=first + CHUNK_BYTES >= len(model))
        yield request_type(model=part).SerializeToString()


class _Pacer:
    """Holds a transform's upload to a lead over the results. The server would have to store the rest."""

    _LEAD_BYTES, _LEAD_ROWS = 16 << 20, 32

    def __init__(self, row_bytes: int) -> None:
        self._allowed: float = max(self._LEAD_BYTES // max(row_bytes, 1), self._LEAD_ROWS)
        self._moved = threading.Condition()

    def hold(self, sent: int) -> None:
        with self._moved:
            self._moved.wait_for(lambda: sent <= self._allowed)

    def advance(self, rows: float) -> None:
        with self._moved:
            self._allowed += rows
            self._moved.notify()

    def close(self) -> None:
        self.advance(float("inf"))
