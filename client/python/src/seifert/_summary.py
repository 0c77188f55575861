"""The answer of a fit. Each class has the fields of the message of its name in proto/seifert/v1."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Guarantee:
    """One hypothesis of the paper."""

    name: str
    statement: str
    met: bool


@dataclass(frozen=True)
class Quality:
    """The paper's measures of a system of charts."""

    epsilon: float
    delta: float
    edge_delta: float
    roughness: float | None
    cocycle_defect: float
    projection_distance: float
    guarantees: tuple[Guarantee, ...]


@dataclass(frozen=True)
class Stage:
    """The nerve without its heaviest edges."""

    removed_edges: int
    edges: int
    triangles: int
    weight: float


@dataclass(frozen=True)
class Lifetime:
    """The largest stages on which a representative is a cocycle, and a coboundary."""

    cobirth: Stage | None
    codeath: Stage | None


@dataclass(frozen=True)
class Persistence:
    """How long each class lasts in the weights filtration."""

    omega: Lifetime | None
    euler: Lifetime | None


@dataclass(frozen=True)
class Finding:
    """One failed check, and the sets at fault."""

    check: str
    reason: str
    sets: tuple[int, ...]


@dataclass(frozen=True)
class Settings:
    """The settings that gave the answer."""

    base_space: str
    base_map: str
    cover: str
    sets: int
    fitter: str
    components: int
    witness: str
    seed: int
    coordinates: str
    dim: int
    cut: int
    base_units: str = dataclasses.field(default="", kw_only=True)
    base_form: str = dataclasses.field(default="", kw_only=True)
    scale: str = dataclasses.field(default="", kw_only=True)
    metric: str = dataclasses.field(default="", kw_only=True)
    lift: bool = dataclasses.field(default=False, kw_only=True)
    action: str = dataclasses.field(default="", kw_only=True)
    phase_flipped: bool = dataclasses.field(default=False, kw_only=True)


@dataclass(frozen=True)
class Attempt:
    """One step of the search."""

    sets: int
    fitter: str
    components: int
    confirmation: bool
    failed: tuple[str, ...]
    core: bool = dataclasses.field(default=False, kw_only=True)


@dataclass(frozen=True)
class Cloud:
    """What samples that came without a base look like. A dimension of 6 stands for 6 or more."""

    dimension: int
    clusters: int
    loops: int
    description: str


@dataclass(frozen=True)
class Piece:
    """The bundle over one connected piece of a covering of the base."""

    sheets: int
    base: str
    sets: tuple[int, ...]
    orientable: bool | None
    euler_number: int | None
    euler_modulus: int | None
    total_space: str


@dataclass(frozen=True)
class SymmetryAxis:
    """An axis about which a molecule repeats itself `order` times, as a unit vector among the viewing directions."""

    direction: tuple[float, ...]
    order: int


@dataclass(frozen=True, eq=False)
class Summary:
    """The answer, and whether to believe it. Unless `conclusive`, the rest is only the best reading."""

    rows: int
    dimension: int
    sets: int
    conclusive: bool
    reasons: tuple[str, ...]
    orientable: bool | None
    euler_number: int | None
    euler_modulus: int | None
    total_space: str
    edges: int
    triangles: int
    tetrahedra: int
    findings: tuple[Finding, ...]
    settings: Settings | None
    attempts: tuple[Attempt, ...]
    quality: Quality | None
    persistence: Persistence | None
    invariant_factors: tuple[int, ...]
    euler_coordinates: tuple[int, ...]
    w2_is_zero: bool | None
    uncovered_rows: int
    notes: tuple[str, ...]
    core_fraction: float | None = dataclasses.field(default=None, kw_only=True)
    stability: float | None = dataclasses.field(default=None, kw_only=True)
    column_names: tuple[str, ...] = dataclasses.field(default=(), kw_only=True)
    base_column_names: tuple[str, ...] = dataclasses.field(default=(), kw_only=True)
    model_version: int | None = dataclasses.field(default=None, kw_only=True)
    cloud: Cloud | None = dataclasses.field(default=None, kw_only=True)
    sheets: int | None = dataclasses.field(default=None, kw_only=True)
    pieces: tuple[Piece, ...] = dataclasses.field(default=(), kw_only=True)
    symmetry_axes: tuple[SymmetryAxis, ...] = dataclasses.field(default=(), kw_only=True)
    direction_coverage: float | None = dataclasses.field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """Returns the summary as `seifert fit --json` prints it."""
        return _plain_fields(self, Summary)


def _plain_fields(record: object, kind: type[Any]) -> dict[str, Any]:
    values = {field.name: getattr(record, field.name) for field in dataclasses.fields(kind)}
    return {name: _plain(value) for name, value in values.items() if value is not None}


def _plain(value: object) -> object:
    if dataclasses.is_dataclass(value):
        return _plain_fields(value, type(value))
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {math.inf: "Infinity", -math.inf: "-Infinity"}.get(value, "NaN")
    return value
