"""Turns a plot's `color` argument into coloured dots with a legend."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import NoResultError, invalid
from ._record import FitRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A number or a label for each row, "score", or the name of one colour.
Color: TypeAlias = ArrayLike | str | None

_MOST_LABELS = 20


@dataclass(frozen=True)
class Colouring:
    """One colour for all the rows, or a number for each. With `labels`, the numbers count in that list."""

    plain: str | None = None
    values: NDArray[Any] | None = None
    title: str = ""
    cmap: str | None = None
    limits: tuple[float, float] | None = None
    labels: tuple[str, ...] = ()

    @staticmethod
    def of(result: FitRecord, color: Color, cmap: str | None) -> Colouring:
        if isinstance(color, str) and color == "score":
            if result.scores is None:
                raise NoResultError("this result has no scores to draw")
            return Colouring(values=result.scores, title="score", cmap=cmap, limits=(0, 1))
        if isinstance(color, str):
            return Colouring(plain=color)
        values, title = np.asarray(color), str(getattr(color, "name", None) or "")
        if values.ndim == 1 and result.kept is not None and len(values) > max(result.rows, result.kept.max(initial=0)):
            values = values[result.kept]
        if values.shape != (result.rows,):
            raise invalid(
                "color", f"it must have one value for each of the {result.rows} rows, not shape {values.shape}"
            )
        if values.dtype.kind in "iuf":
            finite = values[np.isfinite(values)]
            limits = (float(finite.min()), float(finite.max())) if finite.size else None
            return Colouring(values=values, title=title, cmap=cmap, limits=limits)
        labels, numbers = np.unique(values.astype(str), return_inverse=True)
        if len(labels) > _MOST_LABELS:
            raise invalid(
                "color", f"it has {len(labels)} different labels, and at most {_MOST_LABELS} can be told apart"
            )
        palette, size = ("tab10", 10) if len(labels) <= 10 else ("tab20", 20)
        return Colouring(None, numbers, title, cmap or palette, (-0.5, size - 0.5), tuple(labels))

    def scatter(self, ax: Axes, points: NDArray[Any], rows: Any, size: float = 6) -> Any:
        """Draws the given rows at the points."""
        style: dict[str, Any] = {"color": self.plain}
        if self.values is not None:
            low, high = self.limits or (None, None)
            style = {"c": self.values[rows], "cmap": self.cmap, "vmin": low, "vmax": high}
        return ax.scatter(points[:, 0], points[:, 1], s=size, linewidths=0, **style)

    def explain(self, dots: Any, axes: list[Axes]) -> None:
        """Adds a colour bar beside the axes, or entries for the legend of the last."""
        for number, label in enumerate(self.labels):
            axes[-1].plot([], [], "o", color=dots.to_rgba(number), label=label)
        if self.values is not None and not self.labels:
            axes[-1].figure.colorbar(dots, ax=axes, label=self.title)
