"""Pictures of a result. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._errors import NoResultError, invalid
from ._findings import Floats
from ._record import FitRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure

_MOST_POINTS = 5000
_BY_ANGLE: dict[str, Any] = {"cmap": "twilight", "vmin": 0, "vmax": math.tau}

Part = TypeVar("Part")


def cover(result: FitRecord, ax: Axes | None) -> Axes:
    found = _needed(result.cover, "cover")
    centres, labels = _flatten(_needed(found.centres, "centres of its sets"), found.base_space)
    ax = _axes(ax)
    if result.base is not None:
        _dots(ax, _flatten(_thinned(result.base), found.base_space)[0], s=3, color="0.75")
    ends = centres[found.nerve.edges]
    reflects = np.zeros(len(ends), bool) if result.witness is None else result.witness.transitions.determinants < 0
    seam = {"sphere": math.pi, "torus": math.pi, "klein": math.pi, "rp2": 1.0}.get(found.base_space or "", math.inf)
    wraps = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) > seam
    for chosen, colour, label in ((~reflects, "tab:blue", "rotation"), (reflects, "tab:red", "reflection")):
        lines = ends[chosen & ~wraps]
        broken = np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1).reshape(-1, 2)
        ax.plot(*broken.T, color=colour, linewidth=1, label=label if result.witness else None)
    _dots(ax, centres, s=14, color="black", zorder=3)
    ax.set(title=f"Cover by {len(centres)} sets", aspect="equal", xlabel=labels[0], ylabel=labels[1])
    if result.witness:
        ax.legend(loc="upper right", fontsize="small")
    return ax


def trivializations(result: FitRecord, sets: Sequence[int] | None) -> Figure:
    charts = {chart.set: chart for chart in result.trivializations if chart.plane is not None}
    _needed(charts or None, "pictures of its sets")
    chosen = sorted(charts, key=lambda number: -charts[number].thickness)[:12] if sets is None else list(sets)
    if not chosen or not set(chosen) <= set(charts):
        raise invalid("sets", f"choose one or more of {sorted(charts)}")
    columns = min(len(chosen), 4)
    rows = math.ceil(len(chosen) / columns)
    figure: Figure = _pyplot().figure(figsize=(2.2 * columns, 2.2 * rows), layout="constrained")
    for place, number in enumerate(chosen, start=1):
        chart, ax = charts[number], figure.add_subplot(rows, columns, place)
        colours = {"color": "0.5"} if chart.failure else {"c": _thinned(chart.angles), **_BY_ANGLE}
        _dots(ax, _thinned(_needed(chart.plane, "picture")), **colours)
        ax.set(title=f"set {number}" + (": no chart" if chart.failure else ""), xticks=[], yticks=[])
        ax.set_aspect("equal", adjustable="datalim")
    return figure


def witness(result: FitRecord, ax: Axes | None) -> Axes:
    found = _needed(result.witness, "witness")
    order, ax = np.argsort(found.coherences), _axes(ax)
    ax.plot(found.coherences[order], ".", label="chosen map")
    ax.plot(found.rival_coherences[order], ".", label="best map of the other determinant")
    ax.set(title="Agreement on overlaps", xlabel="edge, worst first", ylabel="coherence", ylim=(0, 1.05))
    ax.legend()
    return ax


def persistence(result: FitRecord, ax: Axes | None) -> Axes:
    found, ax = _needed(result.persistence, "persistence"), _axes(ax)
    for place, lifetime in enumerate((found.euler, found.omega)):
        if lifetime is not None and lifetime.cobirth is not None and lifetime.codeath is not None:
            ends = [lifetime.cobirth.removed_edges, lifetime.codeath.removed_edges]
            ax.plot(ends, [place, place], marker="|", markersize=16, markeredgewidth=2, linewidth=6, clip_on=False)
    ax.set_yticks([0, 1], ["Euler class", "orientation class"])
    ax.set(title="Where each class is nonzero", xlabel="heaviest edges removed")
    ax.set(xlim=(0, max(result.edges, 1)), ylim=(-0.7, 1.7))
    return ax


def coordinates(result: FitRecord, ax: Axes | None) -> Axes:
    values = _thinned(_needed(result.coordinates, "coordinates"))
    base = None if result.base is None else _thinned(result.base)
    ax = _axes(ax)
    if values.ndim == 2:
        covered = np.isfinite(values[:, 0])
        centred = values[covered] - values[covered].mean(axis=0)
        plane = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
        _dots(ax, plane, c=None if base is None else base[covered, 0])
        ax.set(title="Bundle map", xlabel="first principal axis", ylabel="second principal axis", aspect="equal")
    elif base is None or base.shape[1] == 1:
        along = _thinned(np.arange(result.rows, dtype=float)) if base is None else base[:, 0]
        _dots(ax, np.column_stack([along, values]))
        ax.set(title="Fiber angle", xlabel="row" if base is None else "base", ylabel="angle (radians)")
    else:
        points, labels = _flatten(base, _needed(result.cover, "cover").base_space)
        ax.figure.colorbar(_dots(ax, points, c=values, **_BY_ANGLE), ax=ax, label="angle (radians)")
        ax.set(title="Fiber angle", xlabel=labels[0], ylabel=labels[1])
    return ax


def reduction(result: FitRecord, ax: Axes | None) -> Axes:
    found, ax = _needed(result.reduction, "reduction"), _axes(ax)
    ax.plot(found.dimensions, found.errors, marker=".")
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


def _dots(ax: Axes, points: Floats, s: float = 6, **style: Any) -> PathCollection:
    return ax.scatter(points[:, 0], points[:, 1], s=s, linewidths=0, **style)


def _thinned(rows: Floats) -> Floats:
    return rows[:: len(rows) // _MOST_POINTS + 1]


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
