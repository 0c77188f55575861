"""Rewrites a caller's own cover in the API's form: for each row, its sets, padded with -1."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import integers, numbers
from ._errors import invalid

_BESIDE = ("member_weights", "local_angles")


def cover_arrays(keywords: Mapping[str, Any], rows: int | None) -> dict[str, Any]:
    """Returns member_sets, member_weights and local_angles. `rows` is the samples' count, if known."""
    forms = [name for name in ("member_sets", "membership", "set_rows") if keywords.get(name) is not None]
    beside = {name: keywords[name] for name in _BESIDE if keywords.get(name) is not None}
    if len(forms) > 1:
        raise invalid(forms[1], f"{forms[0]} already gives the cover")
    if forms == ["membership"]:
        return _from_matrix(keywords["membership"], beside, rows)
    if forms == ["set_rows"]:
        return _from_lists(keywords["set_rows"], beside, rows)
    return {name: keywords[name] for name in forms} | beside


def _from_matrix(membership: Any, beside: dict[str, Any], rows: int | None) -> dict[str, Any]:
    matrix = _matrix("membership", membership)
    if len(matrix.shape) != 2:
        raise invalid("membership", f"it must be rows x sets, not of shape {matrix.shape}")
    if rows is not None and matrix.shape[0] != rows:
        hint = "; pass its transpose" if matrix.shape[1] == rows else ""
        raise invalid("membership", f"it must be rows x sets with {rows} rows, not of shape {matrix.shape}{hint}")
    row, sets = matrix.nonzero()
    matrices = {name: _matrix(name, value) for name, value in beside.items()}
    if matrix.dtype != np.bool_:
        matrices.setdefault("member_weights", matrix)
    for name, other in matrices.items():
        if other.shape != matrix.shape:
            raise invalid(name, f"it must have the shape of membership, {matrix.shape}, not {other.shape}")
    entries = {name: np.asarray(other[row, sets]).ravel() for name, other in matrices.items()}
    return _pad(row, sets, entries, matrix.shape[0])


def _matrix(name: str, value: Any) -> Any:
    return value.tocsr() if hasattr(value, "tocsr") else numbers(name, value)


def _from_lists(set_rows: Any, beside: dict[str, Any], rows: int | None) -> dict[str, Any]:
    lists = [numbers("set_rows", members) for members in set_rows]
    if not lists or any(members.ndim != 1 or members.dtype == np.bool_ for members in lists):
        raise invalid("set_rows", "it must hold a list of row numbers for each set; a boolean matrix is a membership")
    sizes = [len(members) for members in lists]
    row = integers("set_rows", np.concatenate(lists), "<i8")
    if rows is None:
        rows = int(row.max(initial=-1)) + 1
    if (outside := row[(row < 0) | (row >= rows)]).size:
        raise invalid("set_rows", f"it names row {outside[0]}, and the rows run from 0 to {rows - 1}")
    entries = {}
    for name, value in beside.items():
        pieces = [numbers(name, piece) for piece in value]
        if [piece.shape for piece in pieces] != [(size,) for size in sizes]:
            raise invalid(name, "it must hold a list for each set, as long as that set's list in set_rows")
        entries[name] = np.concatenate(pieces)
    return _pad(row, np.repeat(np.arange(len(lists)), sizes), entries, rows)


def _pad(row: NDArray[Any], sets: NDArray[Any], entries: Mapping[str, NDArray[Any]], rows: int) -> dict[str, Any]:
    """Spreads a list of (row, set, entries) over matrices with a column for each of a row's sets."""
    order = np.lexsort((sets, row))
    row = row[order]
    column = np.arange(len(row)) - np.searchsorted(row, row)
    padded = {}
    for name, values in {"member_sets": sets, **entries}.items():
        padded[name] = np.full((rows, int(column.max(initial=0)) + 1), -1.0 if name == "member_sets" else 0.0)
        padded[name][row, column] = values[order]
    return padded
