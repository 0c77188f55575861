"""What a fit finds on the way to its answer, as NumPy arrays.

Each class has the fields of a message in proto/seifert/v1, which gives their units and conventions.
A cochain has one value for each simplex of its degree, in the nerve's order.
"""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._summary import Persistence

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.signedinteger[Any]]


@dataclass(frozen=True, eq=False, repr=False)
class _Arrays:
    """Prints each array as its type and shape."""

    def __repr__(self) -> str:
        def brief(value: object) -> str:
            return f"{value.dtype}{list(value.shape)}" if isinstance(value, np.ndarray) else repr(value)

        values = ((field.name, getattr(self, field.name)) for field in dataclasses.fields(self))
        return f"{type(self).__name__}({', '.join(f'{k}={brief(v)}' for k, v in values if v is not None)})"


@dataclass(frozen=True)
class Progress:
    """How far a stage has come. `total` is 0 if unknown."""

    stage: str
    done: int
    total: int


@dataclass(frozen=True, eq=False, repr=False)
class Nerve(_Arrays):
    """A simplicial complex with one vertex per cover set."""

    vertices: int
    edges: Integers
    triangles: Integers
    tetrahedra: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Cover(_Arrays):
    """An open cover of the base."""

    base_space: str | None
    kind: str
    centres: Floats | None
    radius: float
    landmark_rows: Integers | None
    nerve: Nerve


@dataclass(frozen=True, eq=False, repr=False)
class Diagram(_Arrays):
    """A persistence diagram in dimension 1. A death may be infinite."""

    bars: Floats
    prime: int
    landmark_rows: Integers
    places: Floats | None = None
    angles: Floats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Trivialization(_Arrays):
    """The chart of one cover set, on the surveyed rows. Angles are in radians."""

    set: int
    fitter: str | None
    rows: Integers
    angles: Floats
    plane: Floats | None
    core_share: float
    gap: float
    thickness: float
    diagram: Diagram | None
    failure: str
    average: Floats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Transitions(_Arrays):
    """One element of O(2) for each edge j < k: Ω = R(2π turns) diag(1, determinant), with f_j ≈ Ω f_k."""

    turns: Floats
    determinants: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Witness(_Arrays):
    """The transition maps that best align the charts, and how well each does, by edge."""

    transitions: Transitions
    rows: Integers
    weights: Floats
    max_errors: Floats
    coherences: Floats
    rival_coherences: Floats
    gaps: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Classes(_Arrays):
    """Representatives of the characteristic classes. Values in Z/2 are +1 and -1."""

    omega: Integers
    omega_is_cocycle: bool
    omega_potential: Integers | None
    euler: Integers | None
    euler_is_cocycle: bool
    euler_potential: Integers | None
    rounding_error: float
    invariant_factors: tuple[int, ...]
    euler_coordinates: tuple[int, ...]
    fundamental_class: Integers | None
    w2: Integers | None
    w2_is_zero: bool | None
    orientable: bool | None
    euler_number: int | None
    euler_modulus: int | None
    total_space: str


@dataclass(frozen=True, eq=False, repr=False)
class Classification(_Arrays):
    """The classes of the caller's transition maps. They follow the order of this nerve."""

    nerve: Nerve
    classes: Classes
    persistence: Persistence | None


@dataclass(frozen=True)
class Reduction:
    """The mean error of Principal Stiefel Coordinates in each of several dimensions."""

    dimensions: tuple[int, ...]
    errors: tuple[float, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Coordinates(_Arrays):
    """Results for consecutive rows. `values` is NaN in the `uncovered_rows`."""

    first_row: int
    rows: int
    values: Floats | None
    uncovered_rows: Integers
    base: Floats | None
    member_sets: Integers | None
    member_weights: Floats | None
    local_angles: Floats | None
    frames: Floats | None
    classifying_map: Floats | None
    scores: Floats | None = None
    fiber_angles: Floats | None = None
    cut_rows: Integers | None = None


@dataclass(frozen=True, eq=False, repr=False)
class BaseAndAngle(_Arrays):
    """Each row's base point and one fiber angle in radians, which together tell all the rows apart.

    A twisted bundle is cut open to make the angle. It jumps across the cuts, and `near_cut` marks the
    rows beside them. With `lift` or the caller's own cover, the rows' sets are part of their place too.
    """

    base: Floats | None
    angle: Floats
    near_cut: NDArray[np.bool_]
    member_sets: Integers | None = None
    member_weights: Floats | None = None
