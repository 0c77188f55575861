from seifert.v1 import tensor_pb2 as _tensor_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SignCochain(_message.Message):
    __slots__ = ("degree", "values")
    DEGREE_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    degree: int
    values: _tensor_pb2.Tensor
    def __init__(self, degree: _Optional[int] = ..., values: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class TwistedCochain(_message.Message):
    __slots__ = ("degree", "values")
    DEGREE_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    degree: int
    values: _tensor_pb2.Tensor
    def __init__(self, degree: _Optional[int] = ..., values: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class O2Cochain(_message.Message):
    __slots__ = ("turns", "determinants")
    TURNS_FIELD_NUMBER: _ClassVar[int]
    DETERMINANTS_FIELD_NUMBER: _ClassVar[int]
    turns: _tensor_pb2.Tensor
    determinants: _tensor_pb2.Tensor
    def __init__(self, turns: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., determinants: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Witness(_message.Message):
    __slots__ = ("transitions", "rows", "weights", "max_errors", "coherences", "rival_coherences", "gaps")
    TRANSITIONS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    MAX_ERRORS_FIELD_NUMBER: _ClassVar[int]
    COHERENCES_FIELD_NUMBER: _ClassVar[int]
    RIVAL_COHERENCES_FIELD_NUMBER: _ClassVar[int]
    GAPS_FIELD_NUMBER: _ClassVar[int]
    transitions: O2Cochain
    rows: _tensor_pb2.Tensor
    weights: _tensor_pb2.Tensor
    max_errors: _tensor_pb2.Tensor
    coherences: _tensor_pb2.Tensor
    rival_coherences: _tensor_pb2.Tensor
    gaps: _tensor_pb2.Tensor
    def __init__(self, transitions: _Optional[_Union[O2Cochain, _Mapping]] = ..., rows: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., weights: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., max_errors: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., coherences: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., rival_coherences: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., gaps: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ...) -> None: ...

class Quality(_message.Message):
    __slots__ = ("epsilon", "delta", "edge_delta", "roughness", "cocycle_defect", "projection_distance", "guarantees")
    EPSILON_FIELD_NUMBER: _ClassVar[int]
    DELTA_FIELD_NUMBER: _ClassVar[int]
    EDGE_DELTA_FIELD_NUMBER: _ClassVar[int]
    ROUGHNESS_FIELD_NUMBER: _ClassVar[int]
    COCYCLE_DEFECT_FIELD_NUMBER: _ClassVar[int]
    PROJECTION_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    GUARANTEES_FIELD_NUMBER: _ClassVar[int]
    epsilon: float
    delta: float
    edge_delta: float
    roughness: float
    cocycle_defect: float
    projection_distance: float
    guarantees: _containers.RepeatedCompositeFieldContainer[Guarantee]
    def __init__(self, epsilon: _Optional[float] = ..., delta: _Optional[float] = ..., edge_delta: _Optional[float] = ..., roughness: _Optional[float] = ..., cocycle_defect: _Optional[float] = ..., projection_distance: _Optional[float] = ..., guarantees: _Optional[_Iterable[_Union[Guarantee, _Mapping]]] = ...) -> None: ...

class Guarantee(_message.Message):
    __slots__ = ("name", "statement", "met")
    NAME_FIELD_NUMBER: _ClassVar[int]
    STATEMENT_FIELD_NUMBER: _ClassVar[int]
    MET_FIELD_NUMBER: _ClassVar[int]
    name: str
    statement: str
    met: bool
    def __init__(self, name: _Optional[str] = ..., statement: _Optional[str] = ..., met: bool = ...) -> None: ...

class Classes(_message.Message):
    __slots__ = ("omega", "omega_is_cocycle", "omega_potential", "euler", "euler_is_cocycle", "euler_potential", "rounding_error", "invariant_factors", "euler_coordinates", "fundamental_class", "w2", "w2_is_zero", "orientable", "euler_number", "euler_modulus", "total_space")
    OMEGA_FIELD_NUMBER: _ClassVar[int]
    OMEGA_IS_COCYCLE_FIELD_NUMBER: _ClassVar[int]
    OMEGA_POTENTIAL_FIELD_NUMBER: _ClassVar[int]
    EULER_FIELD_NUMBER: _ClassVar[int]
    EULER_IS_COCYCLE_FIELD_NUMBER: _ClassVar[int]
    EULER_POTENTIAL_FIELD_NUMBER: _ClassVar[int]
    ROUNDING_ERROR_FIELD_NUMBER: _ClassVar[int]
    INVARIANT_FACTORS_FIELD_NUMBER: _ClassVar[int]
    EULER_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    FUNDAMENTAL_CLASS_FIELD_NUMBER: _ClassVar[int]
    W2_FIELD_NUMBER: _ClassVar[int]
    W2_IS_ZERO_FIELD_NUMBER: _ClassVar[int]
    ORIENTABLE_FIELD_NUMBER: _ClassVar[int]
    EULER_NUMBER_FIELD_NUMBER: _ClassVar[int]
    EULER_MODULUS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SPACE_FIELD_NUMBER: _ClassVar[int]
    omega: SignCochain
    omega_is_cocycle: bool
    omega_potential: SignCochain
    euler: TwistedCochain
    euler_is_cocycle: bool
    euler_potential: TwistedCochain
    rounding_error: float
    invariant_factors: _containers.RepeatedScalarFieldContainer[int]
    euler_coordinates: _containers.RepeatedScalarFieldContainer[int]
    fundamental_class: _tensor_pb2.Tensor
    w2: SignCochain
    w2_is_zero: bool
    orientable: bool
    euler_number: int
    euler_modulus: int
    total_space: str
    def __init__(self, omega: _Optional[_Union[SignCochain, _Mapping]] = ..., omega_is_cocycle: bool = ..., omega_potential: _Optional[_Union[SignCochain, _Mapping]] = ..., euler: _Optional[_Union[TwistedCochain, _Mapping]] = ..., euler_is_cocycle: bool = ..., euler_potential: _Optional[_Union[TwistedCochain, _Mapping]] = ..., rounding_error: _Optional[float] = ..., invariant_factors: _Optional[_Iterable[int]] = ..., euler_coordinates: _Optional[_Iterable[int]] = ..., fundamental_class: _Optional[_Union[_tensor_pb2.Tensor, _Mapping]] = ..., w2: _Optional[_Union[SignCochain, _Mapping]] = ..., w2_is_zero: bool = ..., orientable: bool = ..., euler_number: _Optional[int] = ..., euler_modulus: _Optional[int] = ..., total_space: _Optional[str] = ...) -> None: ...

class Stage(_message.Message):
    __slots__ = ("removed_edges", "edges", "triangles", "weight")
    REMOVED_EDGES_FIELD_NUMBER: _ClassVar[int]
    EDGES_FIELD_NUMBER: _ClassVar[int]
    TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    removed_edges: int
    edges: int
    triangles: int
    weight: float
    def __init__(self, removed_edges: _Optional[int] = ..., edges: _Optional[int] = ..., triangles: _Optional[int] = ..., weight: _Optional[float] = ...) -> None: ...

class Lifetime(_message.Message):
    __slots__ = ("cobirth", "codeath")
    COBIRTH_FIELD_NUMBER: _ClassVar[int]
    CODEATH_FIELD_NUMBER: _ClassVar[int]
    cobirth: Stage
    codeath: Stage
    def __init__(self, cobirth: _Optional[_Union[Stage, _Mapping]] = ..., codeath: _Optional[_Union[Stage, _Mapping]] = ...) -> None: ...

class Persistence(_message.Message):
    __slots__ = ("omega", "euler")
    OMEGA_FIELD_NUMBER: _ClassVar[int]
    EULER_FIELD_NUMBER: _ClassVar[int]
    omega: Lifetime
    euler: Lifetime
    def __init__(self, omega: _Optional[_Union[Lifetime, _Mapping]] = ..., euler: _Optional[_Union[Lifetime, _Mapping]] = ...) -> None: ...
