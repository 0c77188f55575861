"""What a server keeps. Each class has the fields of the message of its name in proto/seifert/v1."""

from __future__ import annotations

from dataclasses import dataclass

from ._findings import Cover
from ._summary import Summary


@dataclass(frozen=True)
class ArrayHeader:
    """The type and shape of a row of one array. In a dataset `rows` is None."""

    dtype: str
    row_shape: tuple[int, ...]
    rows: int | None


@dataclass(frozen=True)
class Arrays:
    """The arrays that each row of a dataset has."""

    samples: ArrayHeader | None
    base: ArrayHeader | None
    member_sets: ArrayHeader | None
    member_weights: ArrayHeader | None
    local_angles: ArrayHeader | None


@dataclass(frozen=True)
class Dataset:
    """Rows that the server keeps on disk. The times are seconds since 1970, UTC.

    Only `owner` or an administrator may change them, unless `owner` is empty.
    """

    name: str
    arrays: Arrays
    base_space: str | None
    base_map: str | None
    rows: int
    disk_bytes: int
    producers: int
    created_unix: int
    updated_unix: int
    owner: str = ""
    particles: bool = False
    phase_flipped: bool = False


@dataclass(frozen=True)
class Producer:
    """One source of a dataset's rows. It resumes at `rows`, and `checksums` has each array's CRC-32 so far."""

    name: str
    rows: int
    checksums: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class WatchUpdate:
    """The answer on a dataset's rows so far. `set_rows` counts the surveyed rows in each set of the cover."""

    summary: Summary
    cover: Cover | None
    set_rows: tuple[int, ...]
    rows_read: int


@dataclass(frozen=True, eq=False)
class StoredModel:
    """A model that the server keeps. `dataset` is empty if its rows were uploaded."""

    name: str
    dataset: str
    summary: Summary
    disk_bytes: int
    created_unix: int
    owner: str = ""
