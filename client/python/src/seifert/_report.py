"""Has the command draw a result's report, from the events that the result was made of."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from . import _codec, _command, _model
from ._arrays import numbers
from ._errors import invalid
from ._findings import Coordinates, Integers
from ._record import FitRecord
from .v1 import service_pb2, tensor_pb2

_CHUNK_ROWS = 1 << 16


def save(result: FitRecord, path: str | os.PathLike[str], samples: Any, title: str) -> None:
    with tempfile.TemporaryDirectory(prefix="seifert-") as folder:
        events, page = Path(folder, "events"), Path(folder, "report.html")
        with events.open("wb") as file:
            for event in _events(result):
                data = event.SerializeToString()
                file.write(len(data).to_bytes(8, "little") + data)
        flags: dict[str, Any] = {"title": title, "out": page}
        if samples is not None:
            flags["samples"] = Path(folder, "samples.npy")
            rows = numbers("samples", samples)
            if len(rows) != result.rows:
                raise invalid("samples", f"it has {len(rows)} rows, but the fit had {result.rows}")
            np.save(flags["samples"], rows)
        _command.run("draw-report", *_command.flags(flags), events)
        _model.write_whole(Path(path, "report.html") if os.path.isdir(path) else Path(path), page.read_bytes())


def _events(result: FitRecord) -> Iterator[service_pb2.FitResponse]:
    records: list[tuple[str, Any]] = [("cover", result.cover)]
    records += [("trivialization", chart) for chart in result.trivializations]
    records += [(name, getattr(result, name)) for name in ("witness", "classes", "reduction", "base_diagram")]
    records.append(("summary", result))
    if result.uncovered is not None:
        records += [("coordinates", _chunk(result, first)) for first in range(0, result.rows, _CHUNK_ROWS)]
    for name, record in records:
        if record is not None:
            event = service_pb2.FitResponse()
            _codec.encode(record, getattr(event, name))
            yield event
    if result.model is not None:
        yield service_pb2.FitResponse(model=tensor_pb2.Part(data=result.model, last=True))


def _chunk(result: FitRecord, first: int) -> Coordinates:
    """Returns what the report draws of some rows."""
    rows = slice(first, min(first + _CHUNK_ROWS, result.rows))

    def part(array: Any) -> Any:
        return None if array is None else array[rows]

    def among(row_numbers: Integers | None) -> Any:
        return None if row_numbers is None else row_numbers[(row_numbers >= rows.start) & (row_numbers < rows.stop)]

    angles = result.coordinates if result.coordinates is not None and result.coordinates.ndim == 1 else None
    unused = dict.fromkeys(["member_sets", "member_weights", "local_angles", "frames", "classifying_map"])
    return Coordinates(
        first_row=first,
        rows=rows.stop - first,
        values=part(angles),
        uncovered_rows=among(result.uncovered),
        base=part(result.base),
        scores=part(result.scores),
        fiber_angles=part(result.fiber_angles),
        cut_rows=among(result.cut_rows),
        **unused,
    )
