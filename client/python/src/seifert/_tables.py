"""Takes the samples and base points out of a data frame, by the names of its columns."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputWarning, invalid


def is_frame(value: object) -> bool:
    """Recognizes the frames of pandas and polars without importing either."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def is_table(value: Any) -> bool:
    """Tells a frame whose columns can be taken by name from one that can only stand for an array."""
    if not is_frame(value):
        return False
    distinct = len(set(map(str, value.columns))) == len(value.columns)
    return distinct and not any(getattr(dtype, "kind", "") == "c" for dtype in value.dtypes)


def names_of(frame: Any) -> list[str]:
    return [str(label) for label in frame.columns]


def as_names(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else [str(name) for name in value]


def positions(field: str, wanted: Sequence[str], names: Sequence[str]) -> list[int]:
    place = {name: i for i, name in enumerate(names)}
    if missing := [name for name in wanted if name not in place]:
        raise invalid(field, f"there is no column {_listed(missing)}; the columns are {_listed(names)}")
    return [place[name] for name in wanted]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names[:12])) + (f" and {len(names) - 12} more" if len(names) > 12 else "")


def matrix(field: str, frame: Any, wanted: Sequence[str]) -> NDArray[Any]:
    """Returns the named columns in that order, with NaN for a missing value."""
    labels = list(frame.columns)
    columns = [_numbers(frame[labels[i]]) for i in positions(field, wanted, names_of(frame))]
    found = [column for column in columns if column is not None]
    if len(found) < len(wanted):
        text = [name for name, column in zip(wanted, columns, strict=True) if column is None]
        raise invalid(field, f"the column {_listed(text)} does not hold real numbers")
    if not found:
        raise invalid(field, "no column of numbers is left")
    return np.column_stack(found)


def numeric_names(frame: Any, without: Sequence[str]) -> list[str]:
    """Leaves out columns of text or dates with a warning, as the reader of CSV files does."""
    others = {n: label for n, label in zip(names_of(frame), frame.columns, strict=True) if n not in without}
    if text := [name for name, label in others.items() if _numbers(frame[label]) is None]:
        warnings.warn(f"left out for not holding real numbers: {_listed(text)}", InputWarning, stacklevel=5)
    return [name for name in others if name not in text]


def _numbers(column: Any) -> NDArray[Any] | None:
    values: NDArray[Any] = column.to_numpy()
    if values.dtype.kind in "biuf":
        return values
    if values.dtype.kind != "O":
        return None
    try:
        if hasattr(column, "isna"):  # pandas.NA has no float value
            values = np.where(column.isna(), np.nan, values)
        return values.astype(np.float64)
    except (TypeError, ValueError):
        return None
