from seifert.v1 import tensor_pb2 as _tensor_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BaseSpace(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BASE_SPACE_UNSPECIFIED: _ClassVar[BaseSpace]
    BASE_SPACE_CIRCLE: _ClassVar[BaseSpace]
    BASE_SPACE_RP1: _ClassVar[BaseSpace]
    BASE_SPACE_SPHERE: _ClassVar[BaseSpace]
    BASE_SPACE_RP2: _ClassVar[BaseSpace]
    BASE_SPACE_TORUS: _ClassVar[BaseSpace]
    BASE_SPACE_KLEIN: _ClassVar[BaseSpace]
    BASE_SPACE_EUCLIDEAN: _ClassVar[BaseSpace]

class BaseMap(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BASE_MAP_UNSPECIFIED: _ClassVar[BaseMap]
    BASE_MAP_FLOW_AXIS: _ClassVar[BaseMap]
    BASE_MAP_GRADIENT_AXIS: _ClassVar[BaseMap]
    BASE_MAP_INERTIA_AXIS: _ClassVar[BaseMap]
    BASE_MAP_CIRCULAR: _ClassVar[BaseMap]
    BASE_MAP_TOROIDAL: _ClassVar[BaseMap]
    BASE_MAP_POINT: _ClassVar[BaseMap]
    BASE_MAP_ORBIT: _ClassVar[BaseMap]

class CoverKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    COVER_KIND_UNSPECIFIED: _ClassVar[CoverKind]
    COVER_KIND_STARS: _ClassVar[CoverKind]
    COVER_KIND_BALLS: _ClassVar[CoverKind]
    COVER_KIND_GIVEN: _ClassVar[CoverKind]
BASE_SPACE_UNSPECIFIED: BaseSpace
BASE_SPACE_CIRCLE: BaseSpace
BASE_SPACE_RP1: BaseSpace
BASE_SPACE_SPHERE: BaseSpace
BASE_SPACE_RP2: BaseSpace
BASE_SPACE_TORUS: BaseSpace
BASE_SPACE_KLEIN: BaseSpace
BASE_SPACE_EUCLIDEAN: BaseSpace
BASE_MAP_UNSPECIFIED: BaseMap
BASE_MAP_FLOW_AXIS: BaseMap
BASE_MAP_GRADIENT_AXIS: BaseMap
BASE_MAP_INERTIA_AXIS: BaseMap
BASE_MAP_CIRCULAR: BaseMap
BASE_MAP_TOROIDAL: BaseMap
BASE_MAP_POINT: BaseMap
BASE_MAP_ORBIT: BaseMap
COVER_KIND_UNSPECIFIED: CoverKind
COVER_KIND_STARS: CoverKind
COVER_KIND_BALLS: CoverKind
COVER_KIND_GIVEN: CoverKind

class Nerve(_message.Message):
    __slots__ = ("vertices", "edges", "triangles", "tetrahedra")
    VERTICES_FIELD_NUMBER: _ClassVar[int]
    EDGES_FIELD_NUMBER: _ClassVar[int]
    TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    TETRAHEDRA_FIELD_NUMBER: _ClassVar[int]
    vertices: int
    edges: _tensor_pb2.Tensor
    triangles: _tensor_pb2.Tensor
    tetrahedra: _tensor_pb2.Tensor
    def __init__(self, vertices: _Optional[int] = ..., edges: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., triangles: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., tetrahedra: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Cover(_message.Message):
    __slots__ = ("base_space", "kind", "centres", "radius", "landmark_rows", "nerve")
    BASE_SPACE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    CENTRES_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    LANDMARK_ROWS_FIELD_NUMBER: _ClassVar[int]
    NERVE_FIELD_NUMBER: _ClassVar[int]
    base_space: BaseSpace
    kind: CoverKind
    centres: _tensor_pb2.Tensor
    radius: float
    landmark_rows: _tensor_pb2.Tensor
    nerve: Nerve
    def __init__(self, base_space: _Optional[_Union[BaseSpace, str]] = ..., kind: _Optional[_Union[CoverKind, str]] = ..., centres: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., radius: _Optional[float] = ..., landmark_rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., nerve: _Optional[_Union[Nerve, _Mapping]] = ...) -> None: ...
