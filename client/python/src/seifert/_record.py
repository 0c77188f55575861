"""The data of a result, apart from its methods, so that the plots can depend on it."""

from __future__ import annotations

from dataclasses import dataclass

from ._findings import Classes, Cover, Diagram, Floats, Integers, Reduction, Trivialization, Witness
from ._reading import Data
from ._summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class FitRecord(Summary):
    """All that a fit sent. `Result` describes the fields."""

    cover: Cover | None = None
    trivializations: tuple[Trivialization, ...] = ()
    witness: Witness | None = None
    classes: Classes | None = None
    reduction: Reduction | None = None
    base_diagram: Diagram | None = None
    coordinates: Floats | None = None
    uncovered: Integers | None = None
    base: Floats | None = None
    member_sets: Integers | None = None
    member_weights: Floats | None = None
    angles: Floats | None = None
    frames: Floats | None = None
    classifying_map: Floats | None = None
    model: bytes | None = None
    scores: Floats | None = None
    fiber_angles: Floats | None = None
    cut_rows: Integers | None = None
    kept: Integers | None = None
    data: Data | None = None
