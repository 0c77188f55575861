"""Applies a model to whatever the caller gives as new rows."""

from __future__ import annotations

import dataclasses
import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _calls, _codec
from ._connection import Connection
from ._errors import StrangerWarning
from ._findings import Coordinates, Floats, Integers
from ._inputs import prepare
from ._options import TransformOptions
from ._progress import ShowProgress, reporter
from ._summary import Summary

# The score under which a row counts as a stranger, and so the share of ordinary rows that do.
_STRANGER_SCORE = 0.05


def transform(
    connection: Connection,
    model: bytes | str,
    fit: Summary | None,
    samples: Any,
    keywords: Mapping[str, Any],
    progress: ShowProgress,
) -> Coordinates:
    """Returns a result for each row given. One that was dropped for a missing value is NaN."""
    inputs = prepare(samples, keywords, TransformOptions.__optional_keys__, fit)
    with reporter(progress) as report, inputs.locating_faults():
        rows = _codec.join(list(_calls.transform_chunks(connection, model, inputs.samples, inputs.keywords, report)))
    return rows if inputs.kept is None else _spread(rows, inputs.kept, inputs.rows_given)


def _spread(rows: Coordinates, kept: Integers, total: int) -> Coordinates:
    changes: dict[str, Any] = {"rows": total}
    for name, array in vars(rows).items():
        if isinstance(array, np.ndarray) and name.endswith("_rows"):
            changes[name] = kept[array]
        elif isinstance(array, np.ndarray):
            changes[name] = np.full((total, *array.shape[1:]), -1 if name == "member_sets" else np.nan, array.dtype)
            changes[name][kept] = array
    return dataclasses.replace(rows, **changes)


def warn_of_strangers(scores: Floats | None) -> None:
    """Warns at three times the usual share, if that is more than chance would explain, as the command does."""
    if scores is None:
        return
    scored, strangers = np.count_nonzero(~np.isnan(scores)), np.count_nonzero(scores < _STRANGER_SCORE)
    usual = _STRANGER_SCORE * scored
    if strangers > max(3 * usual, usual + 4 * math.sqrt(usual) + 1):
        warnings.warn(
            f"{strangers:,} of the {scored:,} rows ({strangers / scored:.0%}) lie farther from the bundle than 95% of "
            "the fit's rows did, so their coordinates may mean nothing; see score_samples",
            StrangerWarning,
            stacklevel=3,
        )
