"""Turns what a caller may pass (files, data frames, rows with gaps) into the arrays of a call."""

from __future__ import annotations

import contextlib
import os
import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _command, _tables
from ._arrays import Rows, is_batches, numbers
from ._cover import cover_arrays
from ._errors import InputError, InputWarning, invalid
from ._options import PreparingOptions, unexpected
from ._reading import ARRAYS, Data, Paths, is_path, is_reading_option, read_checked
from ._summary import Summary

# All that may stand for the samples. A data frame counts as an array.
Samples: TypeAlias = Rows | Paths | Data

_COVERS = ("member_sets", "membership", "set_rows")


@dataclass
class Inputs:
    """The samples and keywords to send, and how they came of the caller's."""

    samples: Any
    keywords: dict[str, Any]
    data: Data | None = None
    # The caller's numbers for the rows that are sent, if any may have been dropped, and how many there were.
    kept: NDArray[np.int64] | None = None
    rows_given: int = 0
    notes: tuple[str, ...] = ()

    @contextlib.contextmanager
    def locating_faults(self) -> Iterator[None]:
        """Adds to an error the place of its row in what the caller gave."""
        try:
            yield
        except InputError as error:
            hint = ""
            if error.row is not None and self.data is not None and error.row < len(self.data):
                file, index, x, y = self.data.origins[error.row]
                hint = f" (the patch at x={x}, y={y}" if x >= 0 else f" (row {index}"
                hint += f" of {self.data.files[file]})"
            elif error.row is not None and self.kept is not None:
                error.row = int(self.kept[error.row])
                hint = f" (row {error.row} before any were dropped)"
            elif error.column is not None and error.field == "samples" and self.keywords.get("column_names"):
                hint = f" (the column {self.keywords['column_names'][error.column]!r}; see drop_missing)"
            error.args = (f"{error}{hint}",)
            raise


def prepare(samples: Any, keywords: Mapping[str, Any], sent: Collection[str], fit: Summary | None = None) -> Inputs:
    """`sent` names the keywords that the call itself takes, and `fit` is that of the model, if there is one."""
    inputs = Inputs(samples, {name: value for name, value in keywords.items() if name in sent})
    reading = {name: value for name, value in keywords.items() if name not in sent}
    for name in reading:
        if not is_reading_option(name):
            raise unexpected(name, {*sent, *PreparingOptions.__optional_keys__})
    reading = {name: value for name, value in reading.items() if value is not None}
    reading = {name: value for name, value in reading.items() if value is not False or name == "header"}
    naming = fit is None and "column_names" in sent
    if _tables.is_table(samples):
        _take_columns(inputs, reading, fit, naming)
    elif fit is not None and fit.base_column_names and _tables.is_table(base := keywords.get("base")):
        inputs.keywords["base"] = _tables.matrix("base", base, fit.base_column_names)
    if not is_path(samples) and not isinstance(samples, Data) and reading.pop("drop_missing", False):
        _drop_missing(inputs)
    if isinstance(samples, Data):
        if reading:
            raise invalid(next(iter(reading)), "the rows have been read already; give it to seifert.read")
        _take_data(inputs, samples, fit)
    elif (
        reading
        or _is_condensed(samples, keywords)
        or is_path(samples)
        or any(is_path(inputs.keywords.get(name)) for name in ARRAYS)
    ):
        _read(inputs, reading, fit)
    if is_path(landmarks := inputs.keywords.get("landmarks")):
        points = read_checked([landmarks], {}).samples
        inputs.keywords["landmarks"] = points.reshape(len(points), -1)
    return inputs


def _is_condensed(samples: Any, keywords: Mapping[str, Any]) -> bool:
    """Recognizes distances as scipy's pdist gives them, which the reader makes square."""
    return bool(keywords.get("distance_matrix")) and len(getattr(samples, "shape", ())) == 1


def _take_columns(inputs: Inputs, reading: dict[str, Any], fit: Summary | None, naming: bool) -> None:
    frame, keywords = inputs.samples, inputs.keywords
    base_names = reading.pop("base_columns", None)
    if is_path(base := keywords.get("base")) and not isinstance(base, os.PathLike):
        base_names = base
    elif base is None and base_names is None and fit is not None and fit.base_column_names:
        base_names = fit.base_column_names
    base_names = [] if base_names is None else _tables.as_names(base_names)
    if base_names:
        keywords["base"] = _tables.matrix("base", frame, base_names)
    elif _tables.is_table(base):
        base_names = list((fit and fit.base_column_names) or _tables.names_of(base))
        keywords["base"] = _tables.matrix("base", base, base_names)
    dropped = _tables.as_names(reading.pop("drop_columns", ()))
    _tables.positions("drop_columns", dropped, _tables.names_of(frame))
    chosen = (fit and fit.column_names) or reading.get("columns")
    reading.pop("columns", None)
    names = _tables.as_names(chosen) if chosen is not None else _tables.numeric_names(frame, base_names + dropped)
    inputs.samples = _tables.matrix("samples", frame, names)
    if naming and all(isinstance(label, str) for label in frame.columns):
        keywords.setdefault("column_names", names)
        keywords.setdefault("base_column_names", base_names)


def _drop_missing(inputs: Inputs) -> None:
    given = {"samples": inputs.samples, "base": inputs.keywords.get("base")}
    if inputs.samples is None or any(is_batches(rows) or is_path(rows) for rows in given.values()):
        raise invalid("drop_missing", "it needs samples and base points that are both arrays, or both files")
    arrays = {name: numbers(name, rows) for name, rows in given.items() if rows is not None}
    rows = len(arrays["samples"])
    whole = np.ones(rows, bool)
    cover = {name: numbers(name, array) for name, array in cover_arrays(inputs.keywords, rows).items()}
    for name, array in (arrays | cover).items():
        if len(array) != rows:
            raise invalid(name, f"it has {len(array)} rows, but another array has {rows}")
        if name in arrays:
            whole &= ~np.isnan(array).any(axis=tuple(range(1, array.ndim)))
    inputs.kept, inputs.rows_given = np.flatnonzero(whole), rows
    inputs.keywords |= dict.fromkeys(_COVERS) | {name: array[whole] for name, array in (arrays | cover).items()}
    inputs.samples = inputs.keywords.pop("samples")
    if not whole.all():
        inputs.notes += (f"{rows - len(inputs.kept):,} of the {rows:,} rows had missing values, and were dropped.",)


def _read(inputs: Inputs, reading: dict[str, Any], fit: Summary | None) -> None:
    keywords = inputs.keywords
    if inputs.samples is None:
        raise invalid("samples", "files and reading options need samples")
    keywords |= dict.fromkeys(_COVERS) | cover_arrays(keywords, None)
    reading |= {name: keywords.pop(name) for name in ARRAYS if name in keywords}
    # Some options, such as the seed, bear on the reading and on the call.
    reading |= {name: value for name, value in keywords.items() if name in _command.keywords_of("read")}
    from_files = is_path(inputs.samples)
    if fit is not None and not (fit.settings and fit.settings.phase_flipped) and reading.get("ctf", "auto") == "auto":
        reading["ctf"] = "none"  # a model is applied to images as it was fitted
    if not from_files and not is_batches(inputs.samples):
        inputs.rows_given = inputs.rows_given or len(numbers("samples", inputs.samples))
    data = read_checked([inputs.samples], reading)
    _take_data(inputs, data, fit)
    if not from_files and not any(reading.get(name) for name in ("patch_arrays", "sample_axis", "distance_matrix")):
        rows = data.origins[:, 1]
        inputs.data, inputs.kept = None, rows if inputs.kept is None else inputs.kept[rows]


def _take_data(inputs: Inputs, data: Data, fit: Summary | None) -> None:
    """Lets the caller's own choice of a base override the one that the format implies."""
    keywords, arrays, implied = inputs.keywords, dict(data.arrays), dict(data.options)
    base_map = keywords.get("base_map") or (fit and fit.settings and fit.settings.base_map)
    if any(keywords.get(name) is not None for name in ("base", *_COVERS)) or (base_map and "base_space" in implied):
        arrays.pop("base", None)
        implied = {name: value for name, value in implied.items() if not name.startswith("base_")}
    if "base_space" in implied and (keywords.get("base_form") or (fit and fit.settings and fit.settings.base_form)):
        raise invalid("base_form", "the input's poses are read as directions already, so give the base points yourself")
    if fit is not None:
        for name, key, wanted in (
            ("samples", "column_names", fit.column_names),
            ("base", "base_column_names", fit.base_column_names),
        ):
            if wanted and key in implied and tuple(implied[key]) != wanted:
                arrays[name] = arrays[name].reshape(len(data), -1)[:, _tables.positions(name, wanted, implied[key])]
        flipped = bool(fit.settings and fit.settings.phase_flipped)
        if implied.get("particles") and implied.get("phase_flipped", False) != flipped:
            these, those = ("not phase flipped", "were") if flipped else ("phase flipped", "were not")
            warnings.warn(f"these images are {these}, but those of the model {those}", InputWarning, stacklevel=4)
        implied = {}
    inputs.samples, inputs.data, inputs.notes = arrays.pop("samples"), data, inputs.notes + data.notes
    inputs.keywords = arrays | implied | {name: value for name, value in keywords.items() if value is not None}
