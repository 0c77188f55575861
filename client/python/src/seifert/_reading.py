"""Reads files, cuts patches and filters rows, all through `seifert read`."""

from __future__ import annotations

import json
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from google.protobuf import json_format
from numpy.typing import ArrayLike, NDArray

from . import _codec, _command
from ._arrays import is_batches, numbers
from ._errors import InputWarning, invalid
from ._options import ReadOptions, unexpected
from ._wording import as_keywords
from .v1 import service_pb2, tensor_pb2

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A file or a folder, or several. "FILE:NAME" is one array of a file that holds many.
Paths: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

ARRAYS = tuple(field.name for field in tensor_pb2.Arrays.DESCRIPTOR.fields)
_LARGEST_IN_MEMORY = 256 << 20


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """The rows that `read` or `patches` made. `fit` and `transform` take it in place of samples.

    Attributes:
        arrays: The samples, and any base points or cover, by the keywords of `fit`.
        options: The keywords of `fit` that the format implies, such as a base map.
        files: The files that the rows came from.
        origins: For each row: its place in `files`, its index in that file, and the x and y of a
            patch's top left pixel, or -1.
        notes: What became of the rows that were dropped.
    """

    arrays: Mapping[str, NDArray[Any]]
    options: Mapping[str, Any]
    files: tuple[str, ...]
    origins: NDArray[np.int64]
    notes: tuple[str, ...]

    @property
    def samples(self) -> NDArray[Any]:
        """One sample per row. A large array is mapped from a temporary file, and is read-only."""
        return self.arrays["samples"]

    @property
    def base(self) -> NDArray[Any] | None:
        """The base points, if the files hold any."""
        return self.arrays.get("base")

    def __len__(self) -> int:
        return len(self.origins)

    def __repr__(self) -> str:
        shapes = [f"{name}={array.dtype}{list(array.shape)}" for name, array in self.arrays.items()]
        return f"Data({', '.join(shapes + [f'{name}={value!r:.60}' for name, value in self.options.items()])})"


def is_path(value: object) -> bool:
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(isinstance(item, str | os.PathLike) for item in value)
    return isinstance(value, str | os.PathLike)


def is_reading_option(name: str) -> bool:
    """Asks the command only about a name that this package does not know."""
    return name in ReadOptions.__optional_keys__ or name in _command.keywords_of("read") - {"out"}


def read(source: Paths | ArrayLike, **options: Unpack[ReadOptions]) -> Data:
    """Returns the rows that `seifert fit` would take from files, in any format that it reads.

    The keywords are the command's flags for reading, such as `patch_size=5` or `base_columns=["phase"]`;
    `seifert read --help` lists them. `base` and the other arrays may be paths or arrays. The source may be
    an array too, for the sake of `density_fraction`. What is odd in a file gives an `InputWarning`.
    """
    for name in options:
        if not is_reading_option(name):
            raise unexpected(name, ReadOptions.__optional_keys__)
    return read_checked([source], options)


def patches(*fields: ArrayLike, **options: Unpack[ReadOptions]) -> Data:
    """Cuts high-contrast patches from pictures or flow fields in memory, as `read` does from files.

    Each argument is height x width, with a third axis of 2 for flow, or of 3 or 4 for colour. Pass a
    stack as `patches(*stack)`. The keywords are those of `read`.
    """
    if not fields:
        raise invalid("fields", "give at least one picture or flow field")
    for name in options:
        if not is_reading_option(name):
            raise unexpected(name, ReadOptions.__optional_keys__)
    return read_checked(fields, {**options, "patch_arrays": True})


def read_checked(sources: Sequence[Any], options: Mapping[str, Any]) -> Data:
    with tempfile.TemporaryDirectory(prefix="seifert-", dir=options.get("scratch")) as folder:
        given = {}  # the name that each temporary file stands for

        def as_paths(name: str, value: Any) -> list[str]:
            if is_path(value):
                return [os.fspath(path) for path in (value if isinstance(value, list | tuple) else [value])]
            if is_batches(value):
                raise invalid(name, "batches cannot be combined with files or reading options; give an array")
            path = os.path.join(folder, name.replace(" ", "-") + ".npy")
            np.save(path, numbers(name, value))
            given[path] = name
            return [path]

        names = ["samples"] if len(sources) == 1 else [f"array {i}" for i in range(len(sources))]
        paths = [path for name, one in zip(names, sources, strict=True) for path in as_paths(name, one)]
        keywords = dict(options)
        if isinstance(keywords.get("header"), bool):
            keywords["header"] = "yes" if keywords["header"] else "no"
        for name in ARRAYS:
            if keywords.get(name) is not None:
                keywords[name], *others = as_paths(name, keywords[name])
                if others:
                    raise invalid(name, "it must be one file")
        _command.run("read", *_command.flags(keywords), f"--out={folder}/out", "--", *paths)
        return _load(Path(folder, "out"), given)


def _load(folder: Path, given: Mapping[str, str]) -> Data:
    record = json.loads((folder / "read.json").read_text(encoding="utf-8"))
    for warning in record["warnings"]:
        warnings.warn(as_keywords(warning), InputWarning, stacklevel=4)
    paths = {name: path for name in ARRAYS if (path := folder / f"{name}.npy").exists()}
    # A mapped file stays readable after its folder is removed.
    arrays = {n: np.load(p, mmap_mode="r" if p.stat().st_size > _LARGEST_IN_MEMORY else None) for n, p in paths.items()}
    implied = json_format.ParseDict(record["options"], service_pb2.FitOptions())
    options = {
        field.name: _codec.spellings(field.enum_type)[value] if field.enum_type else _codec.native(value)
        for field, value in implied.ListFields()
    }
    files = tuple(given.get(file, file) for file in record["files"])
    return Data(arrays, options, files, np.load(folder / "origins.npy").astype(np.int64), tuple(record["notes"]))
