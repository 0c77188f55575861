"""The keywords of a call, and their translation to the API's options."""

from __future__ import annotations

import difflib
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from google.protobuf.message import Message
from numpy.typing import ArrayLike

from . import _codec
from ._arrays import Rows, numbers
from ._errors import invalid
from .v1 import dataset_pb2, service_pb2, trivialization_pb2

Extra = Literal["base", "local_angles", "frames", "classifying_map", "scores", "fiber_angles"]


class _ArrayOptions(TypedDict, total=False):
    base: Rows | os.PathLike[str] | None
    member_sets: Rows | None
    membership: ArrayLike | None
    set_rows: Sequence[ArrayLike] | None
    member_weights: Rows | None
    local_angles: Rows | None


class _BaseOptions(TypedDict, total=False):
    base_space: Literal["circle", "rp1", "sphere", "rp2", "torus", "klein", "euclidean"] | None
    base_map: Literal["flow-axis", "gradient-axis", "inertia-axis", "circular", "toroidal", "point", "orbit"] | None
    particles: bool
    phase_flipped: bool


class _CallOptions(TypedDict, total=False):
    extras: Iterable[Extra] | None
    workers: int | None


class TransformOptions(_ArrayOptions, _CallOptions):
    """The keywords of a transform. `seifert.fit` describes them."""


class DatasetOptions(_ArrayOptions, _BaseOptions):
    """The keywords that make a dataset. `seifert.fit` describes them."""


class EngineOptions(_BaseOptions, _CallOptions, total=False):
    """The keywords of a watch. `seifert.fit` describes them."""

    sets: int | None
    cover: Literal["auto", "stars", "balls"] | None
    landmarks: ArrayLike | None
    radius: float | None
    fitter: Literal["auto", "pca", "graph", "cohomology", "alignment"] | None
    components: int | None
    witness: Literal["least-squares", "minimax"] | None
    distance_matrix: bool
    base_units: Literal["auto", "radians", "degrees", "turns"] | None
    base_form: Literal["auto", "lat-lon", "polar", "euler-zyz", "quaternion"] | None
    scale: Literal["auto", "none", "columns"] | None
    metric: Literal["auto", "euclidean", "cosine", "geodesic"] | None
    lift: bool
    action: Literal["auto", "none", "rotation"] | None
    coordinates: Literal["auto", "none", "angle", "bundle-map"] | None
    angle_method: Literal["exact", "spectral"] | None
    dim: int | None
    cut: int | None
    seed: int | None
    omit_trivializations: bool
    omit_model: bool
    omit_decoder: bool
    omit_coordinates: bool
    column_names: Sequence[str] | None
    base_column_names: Sequence[str] | None


class FitOptions(_ArrayOptions, EngineOptions, total=False):
    """The keywords of a fit. `seifert.fit` describes them."""

    dataset: str | None
    dataset_rows: int | None
    store_model: str | None


class PreparingOptions(TypedDict, total=False):
    """The flags of `seifert read`, which its help describes. Any other flag of it works too."""

    base_columns: str | Sequence[str | int] | None
    columns: Sequence[str | int] | None
    drop_columns: Sequence[str | int] | None
    drop_missing: bool
    sample_axis: Literal["first", "last"] | None
    whole_pictures: bool
    memory: str | int | None
    density_fraction: float | None
    density_neighbour: int | None
    patch_size: int | None
    patch_draw: int | None
    patch_contrast: float | None
    patch_max: int | None
    patch_arrays: bool
    patch_linear: bool
    patch_keep_mean: bool
    patch_keep_contrast: bool
    delimiter: str | None
    decimal: str | None
    header: Literal["yes", "no"] | None
    mrc_layout: Literal["stack", "volume"] | None
    mrc_keep_axis_order: bool
    particle_dir: str | os.PathLike[str] | None
    ctf: Literal["auto", "flip", "none"] | None
    crop: int | None
    mask: float | None
    scratch: str | os.PathLike[str] | None


class ReadOptions(PreparingOptions, total=False):
    """The keywords of `seifert.read`."""

    distance_matrix: bool
    base: Rows | os.PathLike[str] | None
    member_sets: Rows | os.PathLike[str] | None
    member_weights: Rows | os.PathLike[str] | None
    local_angles: Rows | os.PathLike[str] | None
    seed: int | None
    workers: int | None


class FitKeywords(FitOptions, PreparingOptions):
    """All the keywords of a fit."""


class TransformKeywords(TransformOptions, PreparingOptions, total=False):
    """All the keywords of a transform. The seed is that of the choice of patches."""

    seed: int | None


class DecodeOptions(TypedDict, total=False):
    """The keywords of `Result.inverse_transform`."""

    base: Rows | None
    canonical_base: bool
    member_sets: Rows | None
    membership: ArrayLike | None
    set_rows: Sequence[ArrayLike] | None
    member_weights: Rows | None
    workers: int | None


def unexpected(name: str, known: Collection[str]) -> TypeError:
    guess = difflib.get_close_matches(name, known, n=1)
    return TypeError(f"unexpected keyword {name!r}" + (f"; did you mean {guess[0]!r}?" if guess else ""))


def decode_start(keywords: Mapping[str, Any]) -> service_pb2.DecodeStart:
    start = service_pb2.DecodeStart()
    _fill(start, keywords, DecodeOptions.__optional_keys__)
    return start


def fit_start(keywords: Mapping[str, Any]) -> service_pb2.FitStart:
    start = service_pb2.FitStart(
        options=service_pb2.FitOptions(extras=_extras(("base", "local_angles", "scores", "fiber_angles")))
    )
    for message in (start, start.options):
        _fill(message, keywords, FitOptions.__optional_keys__)
    return start


def watch_request(dataset: str, interval: float | None, keywords: Mapping[str, Any]) -> service_pb2.WatchRequest:
    request = service_pb2.WatchRequest(dataset=dataset, interval_seconds=interval)
    _fill(request.options, keywords, EngineOptions.__optional_keys__)
    return request


def create_request(name: str, keywords: Mapping[str, Any]) -> dataset_pb2.CreateDatasetRequest:
    request = dataset_pb2.CreateDatasetRequest(name=name)
    _fill(request, keywords, DatasetOptions.__optional_keys__)
    return request


def transform_start(keywords: Mapping[str, Any]) -> service_pb2.TransformStart:
    start = service_pb2.TransformStart()
    _fill(start, keywords, TransformOptions.__optional_keys__)
    return start


def _fill(message: Message, keywords: Mapping[str, Any], known: Collection[str]) -> None:
    """Sets the fields that the keywords name. The other known keywords are for arrays or another message."""
    for name, value in keywords.items():
        if name not in known:
            raise unexpected(name, known)
        field = message.DESCRIPTOR.fields_by_name.get(name)
        if value is None or field is None:
            continue
        if name == "extras":
            getattr(message, name).CopyFrom(_extras(value))
        elif name.endswith("column_names"):
            getattr(message, name).extend(map(str, value))
        elif name == "landmarks":
            getattr(message, name).CopyFrom(_codec.tensor(numbers(name, value).astype("<f8")))
        elif field.enum_type is not None:
            setattr(message, name, _choice(name, value, field.enum_type))
        else:
            try:
                setattr(message, name, bool(value) if field.type == field.TYPE_BOOL else value)
            except (TypeError, ValueError) as error:
                raise invalid(name, f"it cannot be {value!r}: {error}") from None


def _choice(name: str, value: object, enum: Any) -> int:
    choices = {"auto": 0} | {word: n for n, word in _codec.spellings(enum).items() if word != "given"}
    if not isinstance(value, str) or (word := value.lower().replace("_", "-")) not in choices:
        hint = "; give your own cover as member_sets, membership or set_rows" if name == "cover" else ""
        given = repr(value) if isinstance(value, str) else f"a value of type {type(value).__name__}"
        raise invalid(name, f"it must be one of {', '.join(choices)}, not {given}{hint}")
    return choices[word]


def _extras(names: Iterable[str]) -> trivialization_pb2.Extras:
    extras = trivialization_pb2.Extras()
    known = [field.name for field in extras.DESCRIPTOR.fields]
    for name in [names] if isinstance(names, str) else names:
        if name not in known:
            raise invalid("extras", f"{name!r} is not one of {', '.join(known)}")
        setattr(extras, name, True)
    return extras
