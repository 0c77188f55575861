from seifert.v1 import cochain_pb2 as _cochain_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Summary(_message.Message):
    __slots__ = ("rows", "dimension", "sets", "conclusive", "reasons", "orientable", "euler_number", "euler_modulus", "total_space", "edges", "triangles", "tetrahedra", "findings", "settings", "attempts", "quality", "persistence", "invariant_factors", "euler_coordinates", "w2_is_zero", "uncovered_rows", "notes", "core_fraction", "stability", "column_names", "base_column_names", "model_version", "cloud", "sheets", "pieces", "symmetry_axes", "direction_coverage")
    ROWS_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    CONCLUSIVE_FIELD_NUMBER: _ClassVar[int]
    REASONS_FIELD_NUMBER: _ClassVar[int]
    ORIENTABLE_FIELD_NUMBER: _ClassVar[int]
    EULER_NUMBER_FIELD_NUMBER: _ClassVar[int]
    EULER_MODULUS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SPACE_FIELD_NUMBER: _ClassVar[int]
    EDGES_FIELD_NUMBER: _ClassVar[int]
    TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    TETRAHEDRA_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    QUALITY_FIELD_NUMBER: _ClassVar[int]
    PERSISTENCE_FIELD_NUMBER: _ClassVar[int]
    INVARIANT_FACTORS_FIELD_NUMBER: _ClassVar[int]
    EULER_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    W2_IS_ZERO_FIELD_NUMBER: _ClassVar[int]
    UNCOVERED_ROWS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    CORE_FRACTION_FIELD_NUMBER: _ClassVar[int]
    STABILITY_FIELD_NUMBER: _ClassVar[int]
    COLUMN_NAMES_FIELD_NUMBER: _ClassVar[int]
    BASE_COLUMN_NAMES_FIELD_NUMBER: _ClassVar[int]
    MODEL_VERSION_FIELD_NUMBER: _ClassVar[int]
    CLOUD_FIELD_NUMBER: _ClassVar[int]
    SHEETS_FIELD_NUMBER: _ClassVar[int]
    PIECES_FIELD_NUMBER: _ClassVar[int]
    SYMMETRY_AXES_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_COVERAGE_FIELD_NUMBER: _ClassVar[int]
    rows: int
    dimension: int
    sets: int
    conclusive: bool
    reasons: _containers.RepeatedScalarFieldContainer[str]
    orientable: bool
    euler_number: int
    euler_modulus: int
    total_space: str
    edges: int
    triangles: int
    tetrahedra: int
    findings: _containers.RepeatedCompositeFieldContainer[Finding]
    settings: Settings
    attempts: _containers.RepeatedCompositeFieldContainer[Attempt]
    quality: _cochain_pb2.Quality
    persistence: _cochain_pb2.Persistence
    invariant_factors: _containers.RepeatedScalarFieldContainer[int]
    euler_coordinates: _containers.RepeatedScalarFieldContainer[int]
    w2_is_zero: bool
    uncovered_rows: int
    notes: _containers.RepeatedScalarFieldContainer[str]
    core_fraction: float
    stability: float
    column_names: _containers.RepeatedScalarFieldContainer[str]
    base_column_names: _containers.RepeatedScalarFieldContainer[str]
    model_version: int
    cloud: Cloud
    sheets: int
    pieces: _containers.RepeatedCompositeFieldContainer[Piece]
    symmetry_axes: _containers.RepeatedCompositeFieldContainer[SymmetryAxis]
    direction_coverage: float
    def __init__(self, rows: _Optional[int] = ..., dimension: _Optional[int] = ..., sets: _Optional[int] = ..., conclusive: bool = ..., reasons: _Optional[_Iterable[str]] = ..., orientable: bool = ..., euler_number: _Optional[int] = ..., euler_modulus: _Optional[int] = ..., total_space: _Optional[str] = ..., edges: _Optional[int] = ..., triangles: _Optional[int] = ..., tetrahedra: _Optional[int] = ..., findings: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ..., settings: _Optional[_Union[Settings, _Mapping]] = ..., attempts: _Optional[_Iterable[_Union[Attempt, _Mapping]]] = ..., quality: _Optional[_Union[_cochain_pb2.Quality, _Mapping]] = ..., persistence: _Optional[_Union[_cochain_pb2.Persistence, _Mapping]] = ..., invariant_factors: _Optional[_Iterable[int]] = ..., euler_coordinates: _Optional[_Iterable[int]] = ..., w2_is_zero: bool = ..., uncovered_rows: _Optional[int] = ..., notes: _Optional[_Iterable[str]] = ..., core_fraction: _Optional[float] = ..., stability: _Optional[float] = ..., column_names: _Optional[_Iterable[str]] = ..., base_column_names: _Optional[_Iterable[str]] = ..., model_version: _Optional[int] = ..., cloud: _Optional[_Union[Cloud, _Mapping]] = ..., sheets: _Optional[int] = ..., pieces: _Optional[_Iterable[_Union[Piece, _Mapping]]] = ..., symmetry_axes: _Optional[_Iterable[_Union[SymmetryAxis, _Mapping]]] = ..., direction_coverage: _Optional[float] = ...) -> None: ...

class SymmetryAxis(_message.Message):
    __slots__ = ("direction", "order")
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    direction: _containers.RepeatedScalarFieldContainer[float]
    order: int
    def __init__(self, direction: _Optional[_Iterable[float]] = ..., order: _Optional[int] = ...) -> None: ...

class Cloud(_message.Message):
    __slots__ = ("dimension", "clusters", "loops", "description")
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    LOOPS_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    dimension: int
    clusters: int
    loops: int
    description: str
    def __init__(self, dimension: _Optional[int] = ..., clusters: _Optional[int] = ..., loops: _Optional[int] = ..., description: _Optional[str] = ...) -> None: ...

class Piece(_message.Message):
    __slots__ = ("sheets", "base", "sets", "orientable", "euler_number", "euler_modulus", "total_space")
    SHEETS_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    ORIENTABLE_FIELD_NUMBER: _ClassVar[int]
    EULER_NUMBER_FIELD_NUMBER: _ClassVar[int]
    EULER_MODULUS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SPACE_FIELD_NUMBER: _ClassVar[int]
    sheets: int
    base: str
    sets: _containers.RepeatedScalarFieldContainer[int]
    orientable: bool
    euler_number: int
    euler_modulus: int
    total_space: str
    def __init__(self, sheets: _Optional[int] = ..., base: _Optional[str] = ..., sets: _Optional[_Iterable[int]] = ..., orientable: bool = ..., euler_number: _Optional[int] = ..., euler_modulus: _Optional[int] = ..., total_space: _Optional[str] = ...) -> None: ...

class Finding(_message.Message):
    __slots__ = ("check", "reason", "sets")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    check: str
    reason: str
    sets: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, check: _Optional[str] = ..., reason: _Optional[str] = ..., sets: _Optional[_Iterable[int]] = ...) -> None: ...

class Settings(_message.Message):
    __slots__ = ("base_space", "base_map", "cover", "sets", "fitter", "components", "witness", "seed", "coordinates", "dim", "cut", "base_units", "base_form", "scale", "metric", "lift", "action", "phase_flipped")
    BASE_SPACE_FIELD_NUMBER: _ClassVar[int]
    BASE_MAP_FIELD_NUMBER: _ClassVar[int]
    COVER_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    FITTER_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    WITNESS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    DIM_FIELD_NUMBER: _ClassVar[int]
    CUT_FIELD_NUMBER: _ClassVar[int]
    BASE_UNITS_FIELD_NUMBER: _ClassVar[int]
    BASE_FORM_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    METRIC_FIELD_NUMBER: _ClassVar[int]
    LIFT_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    PHASE_FLIPPED_FIELD_NUMBER: _ClassVar[int]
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
    base_units: str
    base_form: str
    scale: str
    metric: str
    lift: bool
    action: str
    phase_flipped: bool
    def __init__(self, base_space: _Optional[str] = ..., base_map: _Optional[str] = ..., cover: _Optional[str] = ..., sets: _Optional[int] = ..., fitter: _Optional[str] = ..., components: _Optional[int] = ..., witness: _Optional[str] = ..., seed: _Optional[int] = ..., coordinates: _Optional[str] = ..., dim: _Optional[int] = ..., cut: _Optional[int] = ..., base_units: _Optional[str] = ..., base_form: _Optional[str] = ..., scale: _Optional[str] = ..., metric: _Optional[str] = ..., lift: bool = ..., action: _Optional[str] = ..., phase_flipped: bool = ...) -> None: ...

class Attempt(_message.Message):
    __slots__ = ("sets", "fitter", "components", "confirmation", "failed", "core")
    SETS_FIELD_NUMBER: _ClassVar[int]
    FITTER_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    CONFIRMATION_FIELD_NUMBER: _ClassVar[int]
    FAILED_FIELD_NUMBER: _ClassVar[int]
    CORE_FIELD_NUMBER: _ClassVar[int]
    sets: int
    fitter: str
    components: int
    confirmation: bool
    failed: _containers.RepeatedScalarFieldContainer[str]
    core: bool
    def __init__(self, sets: _Optional[int] = ..., fitter: _Optional[str] = ..., components: _Optional[int] = ..., confirmation: bool = ..., failed: _Optional[_Iterable[str]] = ..., core: bool = ...) -> None: ...
