from seifert.v1 import tensor_pb2 as _tensor_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Fitter(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FITTER_UNSPECIFIED: _ClassVar[Fitter]
    FITTER_PCA: _ClassVar[Fitter]
    FITTER_GRAPH: _ClassVar[Fitter]
    FITTER_COHOMOLOGY: _ClassVar[Fitter]
    FITTER_ALIGNMENT: _ClassVar[Fitter]

class CoordinateKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    COORDINATE_KIND_UNSPECIFIED: _ClassVar[CoordinateKind]
    COORDINATE_KIND_NONE: _ClassVar[CoordinateKind]
    COORDINATE_KIND_ANGLE: _ClassVar[CoordinateKind]
    COORDINATE_KIND_BUNDLE_MAP: _ClassVar[CoordinateKind]
FITTER_UNSPECIFIED: Fitter
FITTER_PCA: Fitter
FITTER_GRAPH: Fitter
FITTER_COHOMOLOGY: Fitter
FITTER_ALIGNMENT: Fitter
COORDINATE_KIND_UNSPECIFIED: CoordinateKind
COORDINATE_KIND_NONE: CoordinateKind
COORDINATE_KIND_ANGLE: CoordinateKind
COORDINATE_KIND_BUNDLE_MAP: CoordinateKind

class Trivialization(_message.Message):
    __slots__ = ("set", "fitter", "rows", "angles", "plane", "core_share", "gap", "thickness", "diagram", "failure", "average")
    SET_FIELD_NUMBER: _ClassVar[int]
    FITTER_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    ANGLES_FIELD_NUMBER: _ClassVar[int]
    PLANE_FIELD_NUMBER: _ClassVar[int]
    CORE_SHARE_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    THICKNESS_FIELD_NUMBER: _ClassVar[int]
    DIAGRAM_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    AVERAGE_FIELD_NUMBER: _ClassVar[int]
    set: int
    fitter: Fitter
    rows: _tensor_pb2.Tensor
    angles: _tensor_pb2.Tensor
    plane: _tensor_pb2.Tensor
    core_share: float
    gap: float
    thickness: float
    diagram: Diagram
    failure: str
    average: _tensor_pb2.Tensor
    def __init__(self, set: _Optional[int] = ..., fitter: _Optional[_Union[Fitter, str]] = ..., rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., angles: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., plane: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., core_share: _Optional[float] = ..., gap: _Optional[float] = ..., thickness: _Optional[float] = ..., diagram: _Optional[_Union[Diagram, _Mapping]] = ..., failure: _Optional[str] = ..., average: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Diagram(_message.Message):
    __slots__ = ("bars", "prime", "landmark_rows", "places", "angles")
    BARS_FIELD_NUMBER: _ClassVar[int]
    PRIME_FIELD_NUMBER: _ClassVar[int]
    LANDMARK_ROWS_FIELD_NUMBER: _ClassVar[int]
    PLACES_FIELD_NUMBER: _ClassVar[int]
    ANGLES_FIELD_NUMBER: _ClassVar[int]
    bars: _tensor_pb2.Tensor
    prime: int
    landmark_rows: _tensor_pb2.Tensor
    places: _tensor_pb2.Tensor
    angles: _tensor_pb2.Tensor
    def __init__(self, bars: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., prime: _Optional[int] = ..., landmark_rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., places: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., angles: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Extras(_message.Message):
    __slots__ = ("base", "local_angles", "frames", "classifying_map", "scores", "fiber_angles")
    BASE_FIELD_NUMBER: _ClassVar[int]
    LOCAL_ANGLES_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    CLASSIFYING_MAP_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    FIBER_ANGLES_FIELD_NUMBER: _ClassVar[int]
    base: bool
    local_angles: bool
    frames: bool
    classifying_map: bool
    scores: bool
    fiber_angles: bool
    def __init__(self, base: bool = ..., local_angles: bool = ..., frames: bool = ..., classifying_map: bool = ..., scores: bool = ..., fiber_angles: bool = ...) -> None: ...

class Coordinates(_message.Message):
    __slots__ = ("first_row", "rows", "values", "uncovered_rows", "base", "member_sets", "member_weights", "local_angles", "frames", "classifying_map", "scores", "fiber_angles", "cut_rows")
    FIRST_ROW_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    UNCOVERED_ROWS_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    MEMBER_SETS_FIELD_NUMBER: _ClassVar[int]
    MEMBER_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    LOCAL_ANGLES_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    CLASSIFYING_MAP_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    FIBER_ANGLES_FIELD_NUMBER: _ClassVar[int]
    CUT_ROWS_FIELD_NUMBER: _ClassVar[int]
    first_row: int
    rows: int
    values: _tensor_pb2.Tensor
    uncovered_rows: _tensor_pb2.Tensor
    base: _tensor_pb2.Tensor
    member_sets: _tensor_pb2.Tensor
    member_weights: _tensor_pb2.Tensor
    local_angles: _tensor_pb2.Tensor
    frames: _tensor_pb2.Tensor
    classifying_map: _tensor_pb2.Tensor
    scores: _tensor_pb2.Tensor
    fiber_angles: _tensor_pb2.Tensor
    cut_rows: _tensor_pb2.Tensor
    def __init__(self, first_row: _Optional[int] = ..., rows: _Optional[int] = ..., values: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., uncovered_rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., base: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., member_sets: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., member_weights: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., local_angles: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., frames: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., classifying_map: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., scores: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., fiber_angles: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., cut_rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Reduction(_message.Message):
    __slots__ = ("dimensions", "errors")
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    dimensions: _containers.RepeatedScalarFieldContainer[int]
    errors: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, dimensions: _Optional[_Iterable[int]] = ..., errors: _Optional[_Iterable[float]] = ...) -> None: ...
