from seifert.v1 import cover_pb2 as _cover_pb2
from seifert.v1 import summary_pb2 as _summary_pb2
from seifert.v1 import tensor_pb2 as _tensor_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Dataset(_message.Message):
    __slots__ = ("name", "arrays", "base_space", "base_map", "rows", "disk_bytes", "producers", "created_unix", "updated_unix", "owner", "particles", "phase_flipped")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    BASE_SPACE_FIELD_NUMBER: _ClassVar[int]
    BASE_MAP_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    DISK_BYTES_FIELD_NUMBER: _ClassVar[int]
    PRODUCERS_FIELD_NUMBER: _ClassVar[int]
    CREATED_UNIX_FIELD_NUMBER: _ClassVar[int]
    UPDATED_UNIX_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    PHASE_FLIPPED_FIELD_NUMBER: _ClassVar[int]
    name: str
    arrays: _tensor_pb2.Arrays
    base_space: _cover_pb2.BaseSpace
    base_map: _cover_pb2.BaseMap
    rows: int
    disk_bytes: int
    producers: int
    created_unix: int
    updated_unix: int
    owner: str
    particles: bool
    phase_flipped: bool
    def __init__(self, name: _Optional[str] = ..., arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ..., base_space: _Optional[_Union[_cover_pb2.BaseSpace, str]] = ..., base_map: _Optional[_Union[_cover_pb2.BaseMap, str]] = ..., rows: _Optional[int] = ..., disk_bytes: _Optional[int] = ..., producers: _Optional[int] = ..., created_unix: _Optional[int] = ..., updated_unix: _Optional[int] = ..., owner: _Optional[str] = ..., particles: bool = ..., phase_flipped: bool = ...) -> None: ...

class Producer(_message.Message):
    __slots__ = ("name", "rows", "checksums")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    CHECKSUMS_FIELD_NUMBER: _ClassVar[int]
    name: str
    rows: int
    checksums: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, name: _Optional[str] = ..., rows: _Optional[int] = ..., checksums: _Optional[_Iterable[int]] = ...) -> None: ...

class CreateDatasetRequest(_message.Message):
    __slots__ = ("name", "arrays", "base_space", "base_map", "particles", "phase_flipped")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    BASE_SPACE_FIELD_NUMBER: _ClassVar[int]
    BASE_MAP_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    PHASE_FLIPPED_FIELD_NUMBER: _ClassVar[int]
    name: str
    arrays: _tensor_pb2.Arrays
    base_space: _cover_pb2.BaseSpace
    base_map: _cover_pb2.BaseMap
    particles: bool
    phase_flipped: bool
    def __init__(self, name: _Optional[str] = ..., arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ..., base_space: _Optional[_Union[_cover_pb2.BaseSpace, str]] = ..., base_map: _Optional[_Union[_cover_pb2.BaseMap, str]] = ..., particles: bool = ..., phase_flipped: bool = ...) -> None: ...

class CreateDatasetResponse(_message.Message):
    __slots__ = ("dataset",)
    DATASET_FIELD_NUMBER: _ClassVar[int]
    dataset: Dataset
    def __init__(self, dataset: _Optional[_Union[Dataset, _Mapping]] = ...) -> None: ...

class GetDatasetRequest(_message.Message):
    __slots__ = ("name", "producer", "verify", "verify_producer")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRODUCER_FIELD_NUMBER: _ClassVar[int]
    VERIFY_FIELD_NUMBER: _ClassVar[int]
    VERIFY_PRODUCER_FIELD_NUMBER: _ClassVar[int]
    name: str
    producer: str
    verify: bool
    verify_producer: bool
    def __init__(self, name: _Optional[str] = ..., producer: _Optional[str] = ..., verify: bool = ..., verify_producer: bool = ...) -> None: ...

class GetDatasetResponse(_message.Message):
    __slots__ = ("dataset", "producers")
    DATASET_FIELD_NUMBER: _ClassVar[int]
    PRODUCERS_FIELD_NUMBER: _ClassVar[int]
    dataset: Dataset
    producers: _containers.RepeatedCompositeFieldContainer[Producer]
    def __init__(self, dataset: _Optional[_Union[Dataset, _Mapping]] = ..., producers: _Optional[_Iterable[_Union[Producer, _Mapping]]] = ...) -> None: ...

class ListDatasetsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListDatasetsResponse(_message.Message):
    __slots__ = ("datasets",)
    DATASETS_FIELD_NUMBER: _ClassVar[int]
    datasets: _containers.RepeatedCompositeFieldContainer[Dataset]
    def __init__(self, datasets: _Optional[_Iterable[_Union[Dataset, _Mapping]]] = ...) -> None: ...

class DeleteDatasetRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeleteDatasetResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class AppendStart(_message.Message):
    __slots__ = ("dataset", "producer", "arrays")
    DATASET_FIELD_NUMBER: _ClassVar[int]
    PRODUCER_FIELD_NUMBER: _ClassVar[int]
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    dataset: str
    producer: str
    arrays: _tensor_pb2.Arrays
    def __init__(self, dataset: _Optional[str] = ..., producer: _Optional[str] = ..., arrays: _Optional[_Union[_tensor_pb2.Arrays, _Mapping]] = ...) -> None: ...

class RowChunk(_message.Message):
    __slots__ = ("first_row", "samples", "base", "member_sets", "member_weights", "local_angles", "more")
    FIRST_ROW_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    MEMBER_SETS_FIELD_NUMBER: _ClassVar[int]
    MEMBER_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    LOCAL_ANGLES_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    first_row: int
    samples: bytes
    base: bytes
    member_sets: bytes
    member_weights: bytes
    local_angles: bytes
    more: bool
    def __init__(self, first_row: _Optional[int] = ..., samples: _Optional[bytes] = ..., base: _Optional[bytes] = ..., member_sets: _Optional[bytes] = ..., member_weights: _Optional[bytes] = ..., local_angles: _Optional[bytes] = ..., more: bool = ...) -> None: ...

class AppendRequest(_message.Message):
    __slots__ = ("start", "chunk")
    START_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    start: AppendStart
    chunk: RowChunk
    def __init__(self, start: _Optional[_Union[AppendStart, _Mapping]] = ..., chunk: _Optional[_Union[RowChunk, _Mapping]] = ...) -> None: ...

class AppendResponse(_message.Message):
    __slots__ = ("producer_rows", "dataset_rows", "repaired_rows")
    PRODUCER_ROWS_FIELD_NUMBER: _ClassVar[int]
    DATASET_ROWS_FIELD_NUMBER: _ClassVar[int]
    REPAIRED_ROWS_FIELD_NUMBER: _ClassVar[int]
    producer_rows: int
    dataset_rows: int
    repaired_rows: int
    def __init__(self, producer_rows: _Optional[int] = ..., dataset_rows: _Optional[int] = ..., repaired_rows: _Optional[int] = ...) -> None: ...

class WatchUpdate(_message.Message):
    __slots__ = ("summary", "cover", "set_rows", "rows_read")
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    COVER_FIELD_NUMBER: _ClassVar[int]
    SET_ROWS_FIELD_NUMBER: _ClassVar[int]
    ROWS_READ_FIELD_NUMBER: _ClassVar[int]
    summary: _summary_pb2.Summary
    cover: _cover_pb2.Cover
    set_rows: _containers.RepeatedScalarFieldContainer[int]
    rows_read: int
    def __init__(self, summary: _Optional[_Union[_summary_pb2.Summary, _Mapping]] = ..., cover: _Optional[_Union[_cover_pb2.Cover, _Mapping]] = ..., set_rows: _Optional[_Iterable[int]] = ..., rows_read: _Optional[int] = ...) -> None: ...

class StoredModel(_message.Message):
    __slots__ = ("name", "dataset", "summary", "disk_bytes", "created_unix", "owner")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    DISK_BYTES_FIELD_NUMBER: _ClassVar[int]
    CREATED_UNIX_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    name: str
    dataset: str
    summary: _summary_pb2.Summary
    disk_bytes: int
    created_unix: int
    owner: str
    def __init__(self, name: _Optional[str] = ..., dataset: _Optional[str] = ..., summary: _Optional[_Union[_summary_pb2.Summary, _Mapping]] = ..., disk_bytes: _Optional[int] = ..., created_unix: _Optional[int] = ..., owner: _Optional[str] = ...) -> None: ...

class GetModelRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetModelResponse(_message.Message):
    __slots__ = ("model",)
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: StoredModel
    def __init__(self, model: _Optional[_Union[StoredModel, _Mapping]] = ...) -> None: ...

class ListModelsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListModelsResponse(_message.Message):
    __slots__ = ("models",)
    MODELS_FIELD_NUMBER: _ClassVar[int]
    models: _containers.RepeatedCompositeFieldContainer[StoredModel]
    def __init__(self, models: _Optional[_Iterable[_Union[StoredModel, _Mapping]]] = ...) -> None: ...

class DeleteModelRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeleteModelResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
