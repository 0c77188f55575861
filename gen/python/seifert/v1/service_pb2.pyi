from seifert.v1 import cochain_pb2 as _cochain_pb2
from seifert.v1 import cover_pb2 as _cover_pb2
from seifert.v1 import dataset_pb2 as _dataset_pb2
from seifert.v1 import summary_pb2 as _summary_pb2
from seifert.v1 import tensor_pb2 as _tensor_pb2
from seifert.v1 import trivialization_pb2 as _trivialization_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WitnessMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WITNESS_METHOD_UNSPECIFIED: _ClassVar[WitnessMethod]
    WITNESS_METHOD_LEAST_SQUARES: _ClassVar[WitnessMethod]
    WITNESS_METHOD_MINIMAX: _ClassVar[WitnessMethod]

class AngleMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ANGLE_METHOD_UNSPECIFIED: _ClassVar[AngleMethod]
    ANGLE_METHOD_EXACT: _ClassVar[AngleMethod]
    ANGLE_METHOD_SPECTRAL: _ClassVar[AngleMethod]

class BaseUnits(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BASE_UNITS_UNSPECIFIED: _ClassVar[BaseUnits]
    BASE_UNITS_RADIANS: _ClassVar[BaseUnits]
    BASE_UNITS_DEGREES: _ClassVar[BaseUnits]
    BASE_UNITS_TURNS: _ClassVar[BaseUnits]

class BaseForm(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BASE_FORM_UNSPECIFIED: _ClassVar[BaseForm]
    BASE_FORM_LAT_LON: _ClassVar[BaseForm]
    BASE_FORM_POLAR: _ClassVar[BaseForm]
    BASE_FORM_EULER_ZYZ: _ClassVar[BaseForm]
    BASE_FORM_QUATERNION: _ClassVar[BaseForm]

class Scale(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SCALE_UNSPECIFIED: _ClassVar[Scale]
    SCALE_NONE: _ClassVar[Scale]
    SCALE_COLUMNS: _ClassVar[Scale]

class Metric(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    METRIC_UNSPECIFIED: _ClassVar[Metric]
    METRIC_EUCLIDEAN: _ClassVar[Metric]
    METRIC_COSINE: _ClassVar[Metric]
    METRIC_GEODESIC: _ClassVar[Metric]

class Action(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ACTION_UNSPECIFIED: _ClassVar[Action]
    ACTION_NONE: _ClassVar[Action]
    ACTION_ROTATION: _ClassVar[Action]
WITNESS_METHOD_UNSPECIFIED: WitnessMethod
WITNESS_METHOD_LEAST_SQUARES: WitnessMethod
WITNESS_METHOD_MINIMAX: WitnessMethod
ANGLE_METHOD_UNSPECIFIED: AngleMethod
ANGLE_METHOD_EXACT: AngleMethod
ANGLE_METHOD_SPECTRAL: AngleMethod
BASE_UNITS_UNSPECIFIED: BaseUnits
BASE_UNITS_RADIANS: BaseUnits
BASE_UNITS_DEGREES: BaseUnits
BASE_UNITS_TURNS: BaseUnits
BASE_FORM_UNSPECIFIED: BaseForm
BASE_FORM_LAT_LON: BaseForm
BASE_FORM_POLAR: BaseForm
BASE_FORM_EULER_ZYZ: BaseForm
BASE_FORM_QUATERNION: BaseForm
SCALE_UNSPECIFIED: Scale
SCALE_NONE: Scale
SCALE_COLUMNS: Scale
METRIC_UNSPECIFIED: Metric
METRIC_EUCLIDEAN: Metric
METRIC_COSINE: Metric
METRIC_GEODESIC: Metric
ACTION_UNSPECIFIED: Action
ACTION_NONE: Action
ACTION_ROTATION: Action

class FitOptions(_message.Message):
    __slots__ = ("base_space", "base_map", "sets", "cover", "landmarks", "radius", "fitter", "components", "witness", "distance_matrix", "coordinates", "angle_method", "dim", "cut", "extras", "seed", "workers", "omit_trivializations", "omit_model", "omit_coordinates", "base_units", "base_form", "scale", "column_names", "base_column_names", "omit_decoder", "metric", "lift", "action", "particles", "phase_flipped")
    BASE_SPACE_FIELD_NUMBER: _ClassVar[int]
    BASE_MAP_FIELD_NUMBER: _ClassVar[int]
    SETS_FIELD_NUMBER: _ClassVar[int]
    COVER_FIELD_NUMBER: _ClassVar[int]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    FITTER_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    WITNESS_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_MATRIX_FIELD_NUMBER: _ClassVar[int]
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    ANGLE_METHOD_FIELD_NUMBER: _ClassVar[int]
    DIM_FIELD_NUMBER: _ClassVar[int]
    CUT_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    WORKERS_FIELD_NUMBER: _ClassVar[int]
    OMIT_TRIVIALIZATIONS_FIELD_NUMBER: _ClassVar[int]
    OMIT_MODEL_FIELD_NUMBER: _ClassVar[int]
    OMIT_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    BASE_UNITS_FIELD_NUMBER: _ClassVar[int]
    BASE_FORM_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    COLUMN_NAMES_FIELD_NUMBER: _ClassVar[int]
    BASE_COLUMN_NAMES_FIELD_NUMBER: _ClassVar[int]
    OMIT_DECODER_FIELD_NUMBER: _ClassVar[int]
    METRIC_FIELD_NUMBER: _ClassVar[int]
    LIFT_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    PHASE_FLIPPED_FIELD_NUMBER: _ClassVar[int]
    base_space: _cover_pb2.BaseSpace
    base_map: _cover_pb2.BaseMap
    sets: int
    cover: _cover_pb2.CoverKind
    landmarks: _tensor_pb2.Tensor
    radius: float
    fitter: _trivialization_pb2.Fitter
    components: int
    witness: WitnessMethod
    distance_matrix: bool
    coordinates: _trivialization_pb2.CoordinateKind
    angle_method: AngleMethod
    dim: int
    cut: int
    extras: _trivialization_pb2.Extras
    seed: int
    workers: int
    omit_trivializations: bool
    omit_model: bool
    omit_coordinates: bool
    base_units: BaseUnits
    base_form: BaseForm
    scale: Scale
    column_names: _containers.RepeatedScalarFieldContainer[str]
    base_column_names: _containers.RepeatedScalarFieldContainer[str]
    omit_decoder: bool
    metric: Metric
    lift: bool
    action: Action
    particles: bool
    phase_flipped: bool
    def __init__(self, base_space: _Optional[_Union[_cover_pb2.BaseSpace, str]] = ..., base_map: _Optional[_Union[_cover_pb2.BaseMap, str]] = ..., sets: _Optional[int] = ..., cover: _Optional[_Union[_cover_pb2.CoverKind, str]] = ..., landmarks: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., radius: _Optional[float] = ..., fitter: _Optional[_Union[_trivialization_pb2.Fitter, str]] = ..., components: _Optional[int] = ..., witness: _Optional[_Union[WitnessMethod, str]] = ..., distance_matrix: bool = ..., coordinates: _Optional[_Union[_trivialization_pb2.CoordinateKind, str]] = ..., angle_method: _Optional[_Union[AngleMethod, str]] = ..., dim: _Optional[int] = ..., cut: _Optional[int] = ..., extras: _Optional[_Union[_trivialization_pb2.Extras, _Mapping]] = ..., seed: _Optional[int] = ..., workers: _Optional[int] = ..., omit_trivializations: bool = ..., omit_model: bool = ..., omit_coordinates: bool = ..., base_units: _Optional[_Union[BaseUnits, str]] = ..., base_form: _Optional[_Union[BaseForm, str]] = ..., scale: _Optional[_Union[Scale, str]] = ..., column_names: _Optional[_Iterable[str]] = ..., base_column_names: _Optional[_Iterable[str]] = ..., omit_decoder: bool = ..., metric: _Optional[_Union[Metric, str]] = ..., lift: bool = ..., action: _Optional[_Union[Action, str]] = ..., particles: bool = ..., phase_flipped: bool = ...) -> None: ...

class FitStart(_message.Message):
    __slots__ = ("options", "arrays", "dataset", "dataset_rows", "store_model")
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    DATASET_ROWS_FIELD_NUMBER: _ClassVar[int]
    STORE_MODEL_FIELD_NUMBER: _ClassVar[int]
    options: FitOptions
    arrays: _tensor_pb2.Arrays
    dataset: str
    dataset_rows: int
    store_model: str
    def __init__(self, options: _Optional[_Union[FitOptions, _Mapping]] = ..., arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ..., dataset: _Optional[str] = ..., dataset_rows: _Optional[int] = ..., store_model: _Optional[str] = ...) -> None: ...

class FitRequest(_message.Message):
    __slots__ = ("start", "chunk")
    START_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    start: FitStart
    chunk: _tensor_pb2.Chunk
    def __init__(self, start: _Optional[_Union[FitStart, _Mapping]] = ..., chunk: _Optional[_Union[_tensor_pb2.Chunk, _Mapping]] = ...) -> None: ...

class FitResponse(_message.Message):
    __slots__ = ("progress", "cover", "trivialization", "witness", "quality", "classes", "persistence", "reduction", "base_diagram", "summary", "coordinates", "model", "oversized")
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    COVER_FIELD_NUMBER: _ClassVar[int]
    TRIVIALIZATION_FIELD_NUMBER: _ClassVar[int]
    WITNESS_FIELD_NUMBER: _ClassVar[int]
    QUALITY_FIELD_NUMBER: _ClassVar[int]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    PERSISTENCE_FIELD_NUMBER: _ClassVar[int]
    REDUCTION_FIELD_NUMBER: _ClassVar[int]
    BASE_DIAGRAM_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    OVERSIZED_FIELD_NUMBER: _ClassVar[int]
    progress: Progress
    cover: _cover_pb2.Cover
    trivialization: _trivialization_pb2.Trivialization
    witness: _cochain_pb2.Witness
    quality: _cochain_pb2.Quality
    classes: _cochain_pb2.Classes
    persistence: _cochain_pb2.Persistence
    reduction: _trivialization_pb2.Reduction
    base_diagram: _trivialization_pb2.Diagram
    summary: _summary_pb2.Summary
    coordinates: _trivialization_pb2.Coordinates
    model: _tensor_pb2.Part
    oversized: _tensor_pb2.Part
    def __init__(self, progress: _Optional[_Union[Progress, _Mapping]] = ..., cover: _Optional[_Union[_cover_pb2.Cover, _Mapping]] = ..., trivialization: _Optional[_Union[_trivialization_pb2.Trivialization, _Mapping]] = ..., witness: _Optional[_Union[_cochain_pb2.Witness, _Mapping]] = ..., quality: _Optional[_Union[_cochain_pb2.Quality, _Mapping]] = ..., classes: _Optional[_Union[_cochain_pb2.Classes, _Mapping]] = ..., persistence: _Optional[_Union[_cochain_pb2.Persistence, _Mapping]] = ..., reduction: _Optional[_Union[_trivialization_pb2.Reduction, _Mapping]] = ..., base_diagram: _Optional[_Union[_trivialization_pb2.Diagram, _Mapping]] = ..., summary: _Optional[_Union[_summary_pb2.Summary, _Mapping]] = ..., coordinates: _Optional[_Union[_trivialization_pb2.Coordinates, _Mapping]] = ..., model: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ..., oversized: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ...) -> None: ...

class Progress(_message.Message):
    __slots__ = ("stage", "done", "total")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    DONE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    stage: str
    done: int
    total: int
    def __init__(self, stage: _Optional[str] = ..., done: _Optional[int] = ..., total: _Optional[int] = ...) -> None: ...

class TransformStart(_message.Message):
    __slots__ = ("arrays", "extras", "workers", "model_name")
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    WORKERS_FIELD_NUMBER: _ClassVar[int]
    MODEL_NAME_FIELD_NUMBER: _ClassVar[int]
    arrays: _tensor_pb2.Arrays
    extras: _trivialization_pb2.Extras
    workers: int
    model_name: str
    def __init__(self, arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ..., extras: _Optional[_Union[_trivialization_pb2.Extras, _Mapping]] = ..., workers: _Optional[int] = ..., model_name: _Optional[str] = ...) -> None: ...

class TransformRequest(_message.Message):
    __slots__ = ("start", "model", "chunk")
    START_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    start: TransformStart
    model: _tensor_pb2.Part
    chunk: _tensor_pb2.Chunk
    def __init__(self, start: _Optional[_Union[TransformStart, _Mapping]] = ..., model: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ..., chunk: _Optional[_Union[_tensor_pb2.Chunk, _Mapping]] = ...) -> None: ...

class TransformResponse(_message.Message):
    __slots__ = ("coordinates", "oversized")
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    OVERSIZED_FIELD_NUMBER: _ClassVar[int]
    coordinates: _trivialization_pb2.Coordinates
    oversized: _tensor_pb2.Part
    def __init__(self, coordinates: _Optional[_Union[_trivialization_pb2.Coordinates, _Mapping]] = ..., oversized: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ...) -> None: ...

class DecodeStart(_message.Message):
    __slots__ = ("arrays", "workers", "model_name", "canonical_base")
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    WORKERS_FIELD_NUMBER: _ClassVar[int]
    MODEL_NAME_FIELD_NUMBER: _ClassVar[int]
    CANONICAL_BASE_FIELD_NUMBER: _ClassVar[int]
    arrays: _tensor_pb2.Arrays
    workers: int
    model_name: str
    canonical_base: bool
    def __init__(self, arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ..., workers: _Optional[int] = ..., model_name: _Optional[str] = ..., canonical_base: bool = ...) -> None: ...

class DecodeRequest(_message.Message):
    __slots__ = ("start", "model", "chunk")
    START_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    start: DecodeStart
    model: _tensor_pb2.Part
    chunk: _tensor_pb2.Chunk
    def __init__(self, start: _Optional[_Union[DecodeStart, _Mapping]] = ..., model: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ..., chunk: _Optional[_Union[_tensor_pb2.Chunk, _Mapping]] = ...) -> None: ...

class DecodeResponse(_message.Message):
    __slots__ = ("samples", "oversized")
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    OVERSIZED_FIELD_NUMBER: _ClassVar[int]
    samples: Samples
    oversized: _tensor_pb2.Part
    def __init__(self, samples: _Optional[_Union[Samples, _Mapping]] = ..., oversized: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ...) -> None: ...

class Samples(_message.Message):
    __slots__ = ("first_row", "rows", "values")
    FIRST_ROW_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    first_row: int
    rows: int
    values: _tensor_pb2.Tensor
    def __init__(self, first_row: _Optional[int] = ..., rows: _Optional[int] = ..., values: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ("dataset", "options", "interval_seconds")
    DATASET_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_SECONDS_FIELD_NUMBER: _ClassVar[int]
    dataset: str
    options: FitOptions
    interval_seconds: float
    def __init__(self, dataset: _Optional[str] = ..., options: _Optional[_Union[FitOptions, _Mapping]] = ..., interval_seconds: _Optional[float] = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ("update", "progress", "oversized")
    UPDATE_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    OVERSIZED_FIELD_NUMBER: _ClassVar[int]
    update: _dataset_pb2.WatchUpdate
    progress: Progress
    oversized: _tensor_pb2.Part
    def __init__(self, update: _Optional[_Union[_dataset_pb2.WatchUpdate, _Mapping]] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ..., oversized: _Optional[_Union[_tensor_pb2.Part, _Mapping]] = ...) -> None: ...

class ClassifyRequest(_message.Message):
    __slots__ = ("nerve", "transitions", "weights")
    NERVE_FIELD_NUMBER: _ClassVar[int]
    TRANSITIONS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    nerve: _cover_pb2.Nerve
    transitions: _cochain_pb2.O2Cochain
    weights: _tensor_pb2.Tensor
    def __init__(self, nerve: _Optional[_Union[_cover_pb2.Nerve, _Mapping]] = ..., transitions: _Optional[_Union[_cochain_pb2.O2Cochain, _Mapping]] = ..., weights: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class ClassifyResponse(_message.Message):
    __slots__ = ("nerve", "classes", "persistence")
    NERVE_FIELD_NUMBER: _ClassVar[int]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    PERSISTENCE_FIELD_NUMBER: _ClassVar[int]
    nerve: _cover_pb2.Nerve
    classes: _cochain_pb2.Classes
    persistence: _cochain_pb2.Persistence
    def __init__(self, nerve: _Optional[_Union[_cover_pb2.Nerve, _Mapping]] = ..., classes: _Optional[_Union[_cochain_pb2.Classes, _Mapping]] = ..., persistence: _Optional[_Union[_cochain_pb2.Persistence, _Mapping]] = ...) -> None: ...
