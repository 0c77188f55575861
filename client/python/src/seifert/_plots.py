"""Pictures of a result. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import base64
import html
import io
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._colours import Color, Colouring
from ._errors import NoResultError, invalid
from ._findings import Floats, Integers
from ._record import FitRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 5000
_SEED = 0x5E1FE27  # not a common seed, or the draws could repeat those that made simulated data
# The period of the first coordinate of each base where that is an angle.
_PERIODS = {"circle": math.tau, "rp1": math.pi, "torus": math.tau, "klein": math.tau}

Part = TypeVar("Part")


def cover(result: FitRecord, ax: Axes | None, color: Color, cmap: str | None) -> Axes:
    found = _needed(result.cover, "cover")
    centres, labels = _flatten(_needed(found.centres, "centres of its sets"), found.base_space)
    colouring, ax = Colouring.of(result, "0.75" if color is None else color, cmap), _axes(ax)
    if result.base is not None:
        rows = _some(result.rows)
        points = _flatten(result.base[rows], found.base_space)[0]
        if found.base_space in ("circle", "rp1"):  # spread into a band, so that a crowd shows
            points = points * np.random.default_rng(_SEED).uniform(1.05, 1.25, (len(points), 1))
        colouring.explain(colouring.scatter(ax, points, rows, size=4), [ax])
    ends = centres[found.nerve.edges]
    reflects = np.zeros(len(ends), bool) if result.witness is None else result.witness.transitions.determinants < 0
    seam = {"sphere": math.pi, "torus": math.pi, "klein": math.pi, "rp2": 1.0}.get(found.base_space or "", math.inf)
    wraps = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) > seam
    for chosen, colour, label in ((~reflects, "tab:blue", "overlap"), (reflects, "tab:red", "mirrored overlap")):
        lines = ends[chosen & ~wraps]
        broken = np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1).reshape(-1, 2)
        ax.plot(*broken.T, color=colour, linewidth=1, label=label if chosen.any() else None)
    ax.scatter(centres[:, 0], centres[:, 1], s=14, color="black", zorder=3, label="centre of a set")
    ax.set(title=f"Cover by {len(centres)} sets", aspect="equal", xlabel=labels[0], ylabel=labels[1])
    _legend(ax)
    return ax


def trivializations(result: FitRecord, sets: Sequence[int] | None, color: Color, cmap: str | None) -> Figure:
    charts = {chart.set: chart for chart in result.trivializations if chart.plane is not None}
    _needed(charts or None, "pictures of its sets")
    chosen = sorted(charts, key=lambda number: -charts[number].thickness)[:12] if sets is None else list(sets)
    if not chosen or not set(chosen) <= set(charts):
        raise invalid("sets", f"choose one or more of {sorted(charts)}")
    given = None if color is None else Colouring.of(result, color, cmap)
    columns = min(len(chosen), 4)
    lines = math.ceil(len(chosen) / columns)
    figure: Figure = _pyplot().figure(figsize=(2.2 * columns + 0.8, 2.2 * lines), layout="constrained")
    key = None
    for place, number in enumerate(chosen, start=1):
        chart, ax = charts[number], figure.add_subplot(lines, columns, place)
        shown = _some(len(chart.rows))
        colouring = given or (Colouring("0.5") if chart.failure else _by_angle(chart.angles, "local angle (radians)"))
        dots = colouring.scatter(ax, _needed(chart.plane, "picture")[shown], chart.rows[shown] if given else shown)
        key = key if colouring.values is None else (colouring, dots)
        ax.set(title=f"set {number}" + (": no chart" if chart.failure else ""), xticks=[], yticks=[])
        ax.set_aspect("equal", adjustable="datalim")
    if key is not None:
        key[0].explain(key[1], figure.axes)
    if given and given.labels:
        figure.legend(loc="outside right upper", title=given.title, fontsize="small")
    return figure


def witness(result: FitRecord, ax: Axes | None) -> Axes:
    found = _needed(result.witness, "witness")
    _needed(len(found.coherences) or None, "overlaps")
    order, ax = np.argsort(found.coherences), _axes(ax)
    ax.plot(found.coherences[order], ".", label="the chosen turn or mirror")
    ax.plot(found.rival_coherences[order], ".", label="the best of the other kind")
    ax.set(title="Agreement on overlaps", xlabel="overlap, worst first", ylabel="coherence", ylim=(0, 1.05))
    _legend(ax)
    return ax


def persistence(result: FitRecord, ax: Axes | None) -> Axes:
    found, ax = _needed(result.persistence, "persistence"), _axes(ax)
    lifetimes = {"orientation class": found.omega} | ({"Euler class": found.euler} if result.triangles else {})
    edges, seen = max(result.edges, 1), set()
    for place, lifetime in enumerate(lifetimes.values()):
        if lifetime is None or lifetime.cobirth is None or lifetime.codeath is None:
            continue
        birth, death = lifetime.cobirth.removed_edges, lifetime.codeath.removed_edges
        for label, colour, start, end in (
            ("untwisted (zero)", "0.88", death, edges),
            ("twisted (nonzero)", "tab:blue", birth, death),
            ("inconsistent (no cocycle)", "tab:red", 0, birth),
        ):
            if end > start:
                width = max(end - start, edges / 150)  # a twist can last for one overlap of thousands
                ax.barh(place, width, 0.35, left=start, color=colour, label=None if label in seen else label)
                seen.add(label)
        story = "zero from the start: no twist of this kind"
        if death:
            story = f"twisted; cutting the worst {death:,} of {result.edges:,} overlaps opens it"
        if birth:
            story = f"consistent once the worst {birth:,} of {result.edges:,} overlaps are removed"
        ax.text(0.01 * edges, place - 0.22, story, fontsize="small")
    ax.set_yticks(range(len(lifetimes)), list(lifetimes))
    ax.set(title="How long each class lasts", xlabel="overlaps removed, worst first")
    ax.set(xlim=(0, edges), ylim=(len(lifetimes) - 0.4, -0.6))
    _legend(ax)
    return ax


def coordinates(result: FitRecord, ax: Axes | None, color: Color, cmap: str | None, bundle_map: bool) -> Axes:
    values, rows = _needed(result.coordinates, "coordinates"), _some(result.rows)
    angles = values if result.fiber_angles is None and values.ndim == 1 else result.fiber_angles
    if bundle_map and values.ndim == 1:
        raise NoResultError('this result has no bundle map to draw; fit with coordinates="bundle-map"')
    space = result.cover.base_space if result.cover else None
    over_point = result.settings is not None and result.settings.base_map == "point"
    base = np.empty((result.rows, 0)) if result.base is None or over_point else result.base
    along, names = (base, ("base", "")) if base.shape[1] < 2 else _flatten(base, space)
    if color is not None:
        colouring = Colouring.of(result, color, cmap)
    elif along.shape[1] == 2 or (bundle_map and along.shape[1]):
        colouring = Colouring(values=along[:, -1], title=names[along.shape[1] - 1], cmap=cmap)
    else:
        colouring = Colouring("tab:blue")
    ax = _axes(ax)
    if bundle_map or angles is None:
        rows = rows[np.isfinite(values[rows, 0])]
        centred = values[rows] - values[rows].mean(axis=0)
        points = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
        ax.set(title="Bundle map", xlabel="first principal axis", ylabel="second principal axis", aspect="equal")
    else:
        points = np.column_stack([along[rows, 0] if along.shape[1] else rows, angles[rows]])
        ax.set(title=_title(result), xlabel=names[0] if along.shape[1] else "row", ylabel="fiber angle")
        _angle_ticks(ax.yaxis, math.tau)
        ax.set_ylim(0, math.tau)
        if period := _PERIODS.get(space or ""):
            _angle_ticks(ax.xaxis, period)
            ax.set(xlim=(0, period), box_aspect=1, xlabel="base angle" if along.shape[1] == 1 else names[0])
    dots = colouring.scatter(ax, points, rows)
    if not bundle_map and angles is not None and result.cut_rows is not None and len(result.cut_rows):
        cut = points[np.isin(rows, result.cut_rows)]
        style: dict[str, Any] = {"facecolors": "none", "edgecolors": "tab:red", "linewidths": 0.4}
        ax.scatter(cut[:, 0], cut[:, 1], s=12, label="next to a cut, where the angle jumps", **style)
    colouring.explain(dots, [ax])
    _legend(ax)
    return ax


def notebook_picture(result: FitRecord) -> str:
    """Returns the main picture as an HTML image, or nothing if it cannot be drawn.

    That of an inconclusive fit is its worst set, since its coordinates are no finding.
    """
    try:
        from matplotlib.figure import Figure
    except ImportError:
        return ""
    figure, png = Figure(figsize=(5, 4.6), layout="constrained"), io.BytesIO()
    ax = figure.add_subplot()
    try:
        if result.conclusive:
            coordinates(result, ax, None, None, bundle_map=False)
        else:
            _worst_set(result, ax)
    except NoResultError:
        return ""
    figure.savefig(png, format="png", dpi=90)
    encoded = base64.b64encode(png.getvalue()).decode()
    return f"<img alt='{html.escape(ax.get_title())}' src='data:image/png;base64,{encoded}'>"


def _worst_set(result: FitRecord, ax: Axes) -> None:
    named = {number for finding in result.findings for number in finding.sets}
    charts = [chart for chart in result.trivializations if chart.plane is not None]
    chart = max(_needed(charts or None, "sets"), key=lambda chart: (chart.set in named, chart.thickness))
    shown = _some(len(chart.rows))
    colouring = Colouring("0.5") if chart.failure else _by_angle(chart.angles, "local angle (radians)")
    colouring.explain(colouring.scatter(ax, _needed(chart.plane, "picture")[shown], shown), [ax])
    ax.set(title=f"Set {chart.set}, which should be one hollow ring", aspect="equal", xticks=[], yticks=[])


def _title(result: FitRecord) -> str:
    if not result.conclusive:
        return "Coordinates of an inconclusive fit"
    return f"Coordinates on the {result.total_space or 'circle bundle'}"


def _by_angle(angles: Floats, title: str) -> Colouring:
    return Colouring(values=angles, title=title, cmap="twilight", limits=(0, math.tau))


def _angle_ticks(axis: Any, period: float) -> None:
    names = ["0", "π/2", "π", "3π/2", "2π"][: round(4 * period / math.tau) + 1]
    axis.set_ticks(np.arange(len(names)) * math.pi / 2, names)


def _legend(ax: Axes) -> None:
    """Puts it under the axes, where it hides no point."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4, ncols=3, fontsize="small", frameon=False
        )


def reduction(result: FitRecord, ax: Axes | None) -> Axes:
    found, ax = _needed(result.reduction, "reduction"), _axes(ax)
    ax.plot(found.dimensions, found.errors, marker=".", label="frames moved by the reduction")
    _legend(ax)
    ax.set(title="Principal Stiefel Coordinates", xlabel="dimension", ylabel="mean projection error")
    return ax


def _flatten(points: Floats, space: str | None) -> tuple[Floats, tuple[str, str]]:
    """Lays base points out on the page, and names the axes."""
    x = points[:, 0]
    if space in ("circle", "rp1"):
        angle = x if space == "circle" else 2 * x
        return np.column_stack([np.cos(angle), np.sin(angle)]), ("", "")
    if space == "sphere":
        latitude = np.arcsin(np.clip(points[:, 2], -1, 1))
        return np.column_stack([np.arctan2(points[:, 1], x), latitude]), ("longitude", "latitude")
    if space == "rp2":  # the upper hemisphere, projected stereographically
        return points[:, :2] / (points[:, 2:] + np.copysign(1, points[:, 2:])), ("x", "y")
    return np.column_stack([x, points[:, 1] if points.shape[1] > 1 else 0 * x]), ("base 0", "base 1")


def _some(rows: int) -> Integers:
    """Chooses at random, since even steps could beat against the order of the rows."""
    if rows <= _MOST_POINTS:
        return np.arange(rows)
    return np.sort(np.random.default_rng(_SEED).choice(rows, _MOST_POINTS, replace=False))


def _needed(part: Part | None, name: str) -> Part:
    if part is None:
        raise NoResultError(f"this result has no {name} to draw")
    return part


def _axes(ax: Axes | None) -> Axes:
    return ax or _pyplot().subplots(layout="constrained")[1]


def _pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("Seifert's plots need matplotlib: pip install matplotlib") from error
    return pyplot
