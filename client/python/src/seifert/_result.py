"""The result of a fit."""

from __future__ import annotations

import html
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _calls, _codec, _model, _plots
from ._arrays import Rows
from ._calls import Event
from ._connection import Connection
from ._errors import NoResultError
from ._findings import (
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
from ._options import TransformOptions
from ._progress import ShowProgress, reporter
from ._record import FitRecord
from ._summary import Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class Result(FitRecord):
    """The summary's fields, and all else that the fit sent. What it did not send is None.

    Attributes:
        trivializations: The chart of each set, in order of set.
        coordinates: An angle in radians for each row, or a unit vector of the bundle map.
        uncovered: The rows that no fitted set holds. Their coordinates are NaN.
        base: Each row's base point.
        member_sets, member_weights, angles: Each rows x k. The sets that hold a row, padded with -1,
            with its weight and its local angle in each.
        frames, classifying_map: A bundle map's frame and projector at each row, if asked for as `extras`.
        model: The bytes of the model file.
    """

    _connection: Connection | None = None

    def transform(
        self, samples: Rows | None = None, *, progress: ShowProgress = None, **options: Unpack[TransformOptions]
    ) -> Floats:
        """Returns the coordinates of new rows, NaN where uncovered. They need the arrays that the fit had.

        It calls the server that made the fit; after `load` or unpickling, the private one.
        `Client.transform` also returns the `extras`.
        """
        data = model_bytes(self)
        if self.settings is None or self.settings.dim == 0:
            raise NoResultError("the fit made no coordinates" + _why(self))
        with reporter(progress) as report:
            chunks = _calls.transform_chunks(
                self._connection or _calls.PRIVATE_CONNECTION, data, samples, options, report
            )
            values = _codec.join(list(chunks)).values
        no_rows = (0,) if self.settings.dim == 1 else (0, self.settings.dim)
        return np.empty(no_rows) if values is None else values

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model, with its summary, in the bytes of the command's model.pb."""
        _model.write_whole(_model.locate(path), model_bytes(self))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Result:
        """Reads a model file, or the one in a folder. The result has the summary, and can transform."""
        data = _model.locate(path).read_bytes()
        return Result(**vars(_model.read_summary(data)), model=data)

    def plot_cover(self, ax: Axes | None = None) -> Axes:
        """Draws the base points and the nerve, with the edges that reflect the fiber in red."""
        return _plots.cover(self, ax)

    def plot_trivializations(self, sets: Sequence[int] | None = None) -> Figure:
        """Draws each of the sets, coloured by its local angle. Default: the twelve with the thickest circles."""
        return _plots.trivializations(self, sets)

    def plot_witness(self, ax: Axes | None = None) -> Axes:
        """Draws how well each overlap's transition map fits, beside the best of the other determinant."""
        return _plots.witness(self, ax)

    def plot_persistence(self, ax: Axes | None = None) -> Axes:
        """Draws how long each class lasts as the heaviest edges are removed."""
        return _plots.persistence(self, ax)

    def plot_coordinates(self, ax: Axes | None = None) -> Axes:
        """Draws the fiber angle over the base, or the principal plane of the bundle map."""
        return _plots.coordinates(self, ax)

    def plot_reduction(self, ax: Axes | None = None) -> Axes:
        """Draws the error of the reduced bundle map against its dimension. The fit needs `dim`."""
        return _plots.reduction(self, ax)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_connection": None}

    def __repr__(self) -> str:
        lines = [f"  {label:<13}{text}" for label, text in self._facts()]
        return "\n".join([f"<seifert.Result: {self._headline()}", *lines]) + ">"

    def _repr_html_(self) -> str:
        cell = "style='text-align:left'"
        rows = "".join(f"<tr><th {cell}>{k}</th><td {cell}>{html.escape(v)}</td></tr>" for k, v in self._facts())
        return f"<table><caption {cell}><b>{html.escape(self._headline())}</b></caption>{rows}</table>"

    def _headline(self) -> str:
        return f"conclusive, {self.total_space or 'a circle bundle'}" if self.conclusive else "inconclusive"

    def _facts(self) -> list[tuple[str, str]]:
        reading = [] if self.conclusive or not self.total_space else [self.total_space]
        if self.orientable is not None:
            reading.append("orientable" if self.orientable else "not orientable")
        if self.euler_number is not None:
            modulus = f" mod {self.euler_modulus}" if self.euler_modulus else ""
            reading.append(f"Euler number {self.euler_number}{modulus}")
        facts = [("reason", reason) for reason in self.reasons]
        if reading:
            facts.append(("bundle" if self.conclusive else "best reading", ", ".join(reading)))
        facts.append(("samples", f"{self.rows:,} rows of {self.dimension:,} values"))
        if self.sets:
            facts.append(("nerve", f"{self.sets:,} sets, {self.edges:,} edges, {self.triangles:,} triangles"))
        if self.settings is not None and self.settings.dim:
            facts.append(("coordinates", f"{self.settings.coordinates}, {self.settings.dim} per row"))
        return facts + [("note", note) for note in self.notes]


load = Result.load


def model_bytes(model: Result | bytes) -> bytes:
    if isinstance(model, bytes):
        return model
    if not isinstance(model, Result):
        raise TypeError(f"the model must be a Result or bytes, not {type(model).__name__}; seifert.load opens a file")
    if model.model is None:
        raise NoResultError("the fit made no model" + _why(model))
    return model.model


def _why(result: Result) -> str:
    return "".join(f"; {reason}" for reason in result.reasons)


def collect(events: Iterable[Event], report: Callable[[Progress], None], connection: Connection) -> Result:
    """Gathers a fit's events. The summary repeats the quality and the persistence."""
    last: dict[type, Any] = {}
    charts: list[Trivialization] = []
    chunks: list[Coordinates] = []
    for event in events:
        if isinstance(event, Progress):
            report(event)
        elif isinstance(event, Trivialization):
            charts.append(event)
        elif isinstance(event, Coordinates):
            chunks.append(event)
            report(Progress("coordinates", event.first_row + event.rows, last[Summary].rows))
        else:
            last[type(event)] = event
    rows = _codec.join(chunks)
    return Result(
        **vars(last[Summary]),
        cover=last.get(Cover),
        trivializations=tuple(sorted(charts, key=lambda chart: chart.set)),
        witness=last.get(Witness),
        classes=last.get(Classes),
        reduction=last.get(Reduction),
        base_diagram=last.get(Diagram),
        coordinates=rows.values,
        uncovered=rows.uncovered_rows if rows.rows else None,
        base=rows.base,
        member_sets=rows.member_sets,
        member_weights=rows.member_weights,
        angles=rows.local_angles,
        frames=rows.frames,
        classifying_map=rows.classifying_map,
        model=last.get(bytes),
        _connection=connection,
    )
