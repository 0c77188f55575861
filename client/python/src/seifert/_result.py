"""The result of a fit."""

from __future__ import annotations

import html
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _codec, _model, _plots, _report
from ._applying import transform, warn_of_strangers
from ._arrays import Rows
from ._calls import Event
from ._colours import Color
from ._connection import Connection
from ._errors import NoResultError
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
from ._inputs import Inputs, Samples
from ._options import DecodeOptions, TransformKeywords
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
        scores: For each row, the share of the fit's rows that lie farther from the bundle.
        fiber_angles, cut_rows: What `base_and_angle` returns, with the rows beside a cut by number.
        kept: Which of the given rows these are, if `drop_missing` or the density filter was applied to arrays.
        data: The rows that were read, and where they came from, if the fit was given files.
    """

    _connection: Connection | None = None

    def transform(
        self, samples: Samples | None = None, *, progress: ShowProgress = None, **options: Unpack[TransformKeywords]
    ) -> Floats:
        """Returns the coordinates of new rows, NaN where uncovered. They need the arrays that the fit had.

        The samples may be anything that `fit` takes. The columns of a table are matched by name. If many
        rows do not resemble those of the fit, there is a `StrangerWarning`.

        It calls the server that made the fit; after `load` or unpickling, the private one.
        `Client.transform` also returns the `extras`.
        """
        dim = self._dim()
        rows = self._apply(samples, options, ["scores"] if self.model_version else [], progress)
        warn_of_strangers(rows.scores)
        return np.empty((0,) if dim == 1 else (0, dim)) if rows.values is None else rows.values

    def score_samples(
        self, samples: Samples | None = None, *, progress: ShowProgress = None, **options: Unpack[TransformKeywords]
    ) -> Floats:
        """Returns, for each new row, the share of the fit's rows that lie farther from the bundle.

        Scores are uniform from 0 to 1 for rows like those of the fit, and near 0 for others. The arguments
        are those of `transform`.
        """
        rows = self._apply(samples, options, ["scores"], progress)
        if rows.scores is None and rows.rows:
            raise NoResultError("there are no scores, since the fit had omit_decoder, distances or given angles")
        return np.empty(0) if rows.scores is None else rows.scores

    def base_and_angle(
        self, samples: Samples | None = None, *, progress: ShowProgress = None, **options: Unpack[TransformKeywords]
    ) -> BaseAndAngle:
        """Returns coordinates to plot, whatever the bundle: those of the fit's rows, or else of new ones.

        The arguments are those of `transform`.
        """
        self._dim()
        needs_sets = self.settings is not None and (self.settings.lift or self.settings.cover == "given")
        rows: FitRecord | Coordinates = self
        if samples is not None or options:
            extras = ["base", "scores", "fiber_angles", *(["local_angles"] if needs_sets else [])]
            rows = self._apply(samples, options, extras, progress)
            warn_of_strangers(rows.scores)
        if rows.fiber_angles is None or rows.cut_rows is None:
            raise NoResultError("this result holds no fiber angles; give it samples")
        near_cut = np.zeros(len(rows.fiber_angles), bool)
        near_cut[rows.cut_rows] = True
        base = rows.base[:, 0] if rows.base is not None and rows.base.shape[1] == 1 else rows.base
        sets = (rows.member_sets, rows.member_weights) if needs_sets else (None, None)
        return BaseAndAngle(base, rows.fiber_angles, near_cut, *sets)

    def inverse_transform(
        self, coordinates: Rows | BaseAndAngle, *, progress: ShowProgress = None, **options: Unpack[DecodeOptions]
    ) -> Floats:
        """Returns the typical sample at each row's coordinates, in the shape and units of the fit's samples.

        Args:
            coordinates: As `transform` gives them, or one fiber angle for each row, or what
                `base_and_angle` returns. `inverse_transform(base_and_angle(x))` is x without its noise.
            base: Each row's base point, in the form that the fit had. It is needed even if the fit had a
                base map, unless the coordinates bring their own.
            canonical_base: Says that the base points are in the form of `Result.base` instead.
        """
        if self.base is not None and options.get("base") is self.base:
            options["canonical_base"] = True
        with reporter(progress) as report:
            return _calls.decode(self._server(), model_bytes(self), coordinates, options, report)

    def save_report(self, path: str | os.PathLike[str], samples: ArrayLike | None = None) -> None:
        """Writes the page that the command writes as report.html.

        For thumbnails of real samples beside the decoded ones, give the fit's `samples` again. A fit of
        files does not need them.
        """
        names = [] if self.data is None else [os.path.basename(file) for file in self.data.files]
        title = ", ".join(names[:2]) + (f" and {len(names) - 2} more" if len(names) > 2 else "")
        if samples is None and self.data is not None:
            samples = self.data.samples
        elif samples is not None and self.kept is not None and len(np.asarray(samples)) != self.rows:
            samples = np.asarray(samples)[self.kept]
        _report.save(self, path, samples, title)

    def _server(self) -> Connection:
        return self._connection or _calls.PRIVATE_CONNECTION

    def _dim(self) -> int:
        model_bytes(self)
        if self.settings is None or self.settings.dim == 0:
            raise NoResultError("the fit made no coordinates" + _why(self))
        return self.settings.dim

    def _apply(
        self, samples: Samples | None, options: Mapping[str, Any], extras: list[str], progress: ShowProgress
    ) -> Coordinates:
        return transform(self._server(), model_bytes(self), self, samples, {**options, "extras": extras}, progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model, with its summary, in the bytes of the command's model.pb."""
        _model.write_whole(_model.locate(path), model_bytes(self))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Result:
        """Reads a model file, or the one in a folder. The result has the summary, and can transform."""
        data = _model.locate(path).read_bytes()
        return Result(**vars(_model.read_summary(data)), model=data)

    def plot_cover(self, ax: Axes | None = None, *, color: Color = None, cmap: str | None = None) -> Axes:
        """Draws the base points and the nerve, with the edges that reflect the fiber in red.

        `color` and `cmap` are as in `plot_coordinates`.
        """
        return _plots.cover(self, ax, color, cmap)

    def plot_trivializations(
        self, sets: Sequence[int] | None = None, *, color: Color = None, cmap: str | None = None
    ) -> Figure:
        """Draws each of the sets, coloured by its local angle. Default: the twelve with the thickest circles.

        `color` and `cmap` are as in `plot_coordinates`.
        """
        return _plots.trivializations(self, sets, color, cmap)

    def plot_witness(self, ax: Axes | None = None) -> Axes:
        """Draws how well each overlap's transition map fits, beside the best of the other determinant."""
        return _plots.witness(self, ax)

    def plot_persistence(self, ax: Axes | None = None) -> Axes:
        """Draws how long each class lasts as the heaviest edges are removed."""
        return _plots.persistence(self, ax)

    def plot_coordinates(
        self, ax: Axes | None = None, *, color: Color = None, cmap: str | None = None, bundle_map: bool = False
    ) -> Axes:
        """Draws the fiber angle against the base, with any cuts marked. A torus is a square of two angles.

        Args:
            color: A number or a label for each row, "score", or one of matplotlib's colours.
            cmap: The colour map for numbers. Use a cyclic one, such as "twilight", for angles.
            bundle_map: Draws the principal plane of the bundle map instead.
        """
        return _plots.coordinates(self, ax, color, cmap, bundle_map)

    def plot_reduction(self, ax: Axes | None = None) -> Axes:
        """Draws the error of the reduced bundle map against its dimension. The fit needs `dim`."""
        return _plots.reduction(self, ax)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_connection": None, "data": None}

    def __repr__(self) -> str:
        lines = [f"  {label:<13}{text}" for label, text in self._facts()]
        return "\n".join([f"<seifert.Result: {self._headline()}", *lines]) + ">"

    def _repr_html_(self) -> str:
        cell = "style='text-align:left'"
        rows = "".join(f"<tr><th {cell}>{k}</th><td {cell}>{html.escape(v)}</td></tr>" for k, v in self._facts())
        table = f"<table><caption {cell}><b>{html.escape(self._headline())}</b></caption>{rows}</table>"
        return table + _plots.notebook_picture(self)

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


def collect(
    events: Iterable[Event], report: Callable[[Progress], None], connection: Connection, inputs: Inputs
) -> Result:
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
        **vars(last[Summary]) | {"notes": inputs.notes + last[Summary].notes},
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
        scores=rows.scores,
        fiber_angles=rows.fiber_angles,
        cut_rows=rows.cut_rows,
        kept=inputs.kept,
        data=inputs.data,
        _connection=connection,
    )
