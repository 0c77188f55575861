from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    D_TYPE_UNSPECIFIED: _ClassVar[DType]
    D_TYPE_FLOAT32: _ClassVar[DType]
    D_TYPE_FLOAT64: _ClassVar[DType]
    D_TYPE_INT8: _ClassVar[DType]
    D_TYPE_INT32: _ClassVar[DType]
    D_TYPE_INT64: _ClassVar[DType]

class Array(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ARRAY_UNSPECIFIED: _ClassVar[Array]
    ARRAY_SAMPLES: _ClassVar[Array]
    ARRAY_BASE: _ClassVar[Array]
    ARRAY_MEMBER_SETS: _ClassVar[Array]
    ARRAY_MEMBER_WEIGHTS: _ClassVar[Array]
    ARRAY_LOCAL_ANGLES: _ClassVar[Array]
D_TYPE_UNSPECIFIED: DType
D_TYPE_FLOAT32: DType
D_TYPE_FLOAT64: DType
D_TYPE_INT8: DType
D_TYPE_INT32: DType
D_TYPE_INT64: DType
ARRAY_UNSPECIFIED: Array
ARRAY_SAMPLES: Array
ARRAY_BASE: Array
ARRAY_MEMBER_SETS: Array
ARRAY_MEMBER_WEIGHTS: Array
ARRAY_LOCAL_ANGLES: Array

class Tensor(_message.Message):
    __slots__ = ("dtype", "shape", "data")
    DTYPE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    dtype: DType
    shape: _containers.RepeatedScalarFieldContainer[int]
    data: bytes
    def __init__(self, dtype: _Optional[_Union[DType, str]] = ..., shape: _Optional[_Iterable[int]] = ..., data: _Optional[bytes] = ...) -> None: ...

class ArrayHeader(_message.Message):
    __slots__ = ("dtype", "row_shape", "rows")
    DTYPE_FIELD_NUMBER: _ClassVar[int]
    ROW_SHAPE_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    dtype: DType
    row_shape: _containers.RepeatedScalarFieldContainer[int]
    rows: int
    def __init__(self, dtype: _Optional[_Union[DType, str]] = ..., row_shape: _Optional[_Iterable[int]] = ..., rows: _Optional[int] = ...) -> None: ...

class Arrays(_message.Message):
    __slots__ = ("samples", "base", "member_sets", "member_weights", "local_angles")
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    MEMBER_SETS_FIELD_NUMBER: _ClassVar[int]
    MEMBER_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    LOCAL_ANGLES_FIELD_NUMBER: _ClassVar[int]
    samples: ArrayHeader
    base: ArrayHeader
    member_sets: ArrayHeader
    member_weights: ArrayHeader
    local_angles: ArrayHeader
    def __init__(self, samples: _Optional[_Union[ArrayHeader, _Mapping]] = ..., base: _Optional[_Union[ArrayHeader, _Mapping]] = ..., member_sets: _Optional[_Union[ArrayHeader, _Mapping]] = ..., member_weights: _Optional[_Union[ArrayHeader, _Mapping]] = ..., local_angles: _Optional[_Union[ArrayHeader, _Mapping]] = ...) -> None: ...

class Chunk(_message.Message):
    __slots__ = ("array", "offset_bytes", "data")
    ARRAY_FIELD_NUMBER: _ClassVar[int]
    OFFSET_BYTES_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    array: Array
    offset_bytes: int
    data: bytes
    def __init__(self, array: _Optional[_Union[Array, str]] = ..., offset_bytes: _Optional[int] = ..., data: _Optional[bytes] = ...) -> None: ...

class Part(_message.Message):
    __slots__ = ("data", "last")
    DATA_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    last: bool
    def __init__(self, data: _Optional[bytes] = ..., last: bool = ...) -> None: ...
