"""A scikit-learn transformer. It needs the `sklearn` extra."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import validation
from sklearn.utils.validation import check_is_fitted

from ._applying import warn_of_strangers
from ._arrays import numbers
from ._client import PRIVATE, Client
from ._errors import InconclusiveWarning, NoResultError, invalid
from ._findings import Coordinates, Floats
from ._result import Result
from ._tables import positions

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["BundleCoordinates"]

# scikit-learn 1.6 renamed this parameter.
_ALL_FINITE = "ensure_all_finite" if hasattr(validation, "validate_data") else "force_all_finite"


class BundleCoordinates(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Gives each row coordinates on the circle bundle that the training rows fill.

    A pipeline passes one matrix along, so the base points are some of its columns, or come from a base
    map. The output has one column for an angle, else one for each dimension of the bundle map. A row
    outside the cover is NaN. An inconclusive fit warns.

    Args:
        base_columns: The numbers, or a data frame's names, of the columns that hold the base points. The
            rest are the samples.
        include_base: Puts the base point's columns before the coordinates in the output. `inverse_transform`
            then needs nothing else, as in a pipeline.
        row_shape: The shape of a sample, for a base map that reads it.
        client: Default: the private server.

    The other parameters are those of `seifert.fit`.

    Attributes:
        result_: The `seifert.Result` of the fit.
    """

    def __init__(
        self,
        *,
        base_columns: Sequence[int | str] | None = None,
        include_base: bool = False,
        base_space: str | None = None,
        base_map: str | None = None,
        row_shape: Sequence[int] | None = None,
        sets: int | None = None,
        cover: str | None = None,
        landmarks: ArrayLike | None = None,
        radius: float | None = None,
        fitter: str | None = None,
        components: int | None = None,
        witness: str | None = None,
        metric: str | None = None,
        lift: bool = False,
        base_units: str | None = None,
        base_form: str | None = None,
        scale: str | None = None,
        action: str | None = None,
        coordinates: str | None = None,
        angle_method: str | None = None,
        dim: int | None = None,
        cut: int | None = None,
        seed: int = 0,
        workers: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.base_columns = base_columns
        self.include_base = include_base
        self.base_space = base_space
        self.base_map = base_map
        self.row_shape = row_shape
        self.sets = sets
        self.cover = cover
        self.landmarks = landmarks
        self.radius = radius
        self.fitter = fitter
        self.components = components
        self.witness = witness
        self.metric = metric
        self.lift = lift
        self.base_units = base_units
        self.base_form = base_form
        self.scale = scale
        self.action = action
        self.coordinates = coordinates
        self.angle_method = angle_method
        self.dim = dim
        self.cut = cut
        self.seed = seed
        self.workers = workers
        self.client = client

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Fits the bundle. `y` is ignored."""
        self._fit(X, omit_coordinates=True)
        return self

    def fit_transform(self, X: ArrayLike, y: object = None) -> Floats:
        """Fits the bundle and returns the coordinates of the same rows, sending them once."""
        result = self._fit(X, omit_coordinates=False)
        return self._columns(result.base, result.coordinates)

    def transform(self, X: ArrayLike) -> Floats:
        """Returns the coordinates of new rows. If many do not resemble the training rows, it warns."""
        rows = self._apply(X, ("base", "scores"))
        warn_of_strangers(rows.scores)
        return self._columns(rows.base, rows.values)

    def score_samples(self, X: ArrayLike) -> Floats:
        """Returns, for each row, the share of the training rows that lie farther from the bundle."""
        if (scores := self._apply(X, ("scores",)).scores) is None:
            raise NoResultError("there are no scores, since the fit had too few rows, or was made by an older release")
        return scores

    def inverse_transform(self, X: ArrayLike, base: ArrayLike | None = None) -> Floats:
        """Returns the typical row at each of some coordinates, with the training rows' columns.

        It needs `base`, the base points as the training rows held them, unless `include_base` is set.
        """
        check_is_fitted(self)
        matrix = validation.check_array(X, **{_ALL_FINITE: "allow-nan"})
        if matrix.shape[1] != self._n_features_out:
            raise invalid("X", f"it has {matrix.shape[1]} columns, but transform gives {self._n_features_out}")
        if self._base_width:
            base, matrix = matrix[:, : self._base_width], matrix[:, self._base_width :]
        samples = (self.client or PRIVATE).inverse_transform(
            self.result_, matrix, base=base, canonical_base=self._base_width > 0, workers=self.workers, progress=False
        )
        rows = np.empty((len(matrix), self.n_features_in_))
        rows[:, np.delete(np.arange(self.n_features_in_), self._base_positions)] = samples.reshape(len(matrix), -1)
        if self._base_positions:
            rows[:, self._base_positions] = self._as_given(numbers("base", base).reshape(len(matrix), -1))
        return rows

    def _as_given(self, base: NDArray[Any]) -> NDArray[Any]:
        """Gives canonical base points the form that the training rows had."""
        if self._base_width == 1 and len(self._base_positions) == 2:
            return np.column_stack([np.cos(base), np.sin(base)])
        if self._base_width == len(self._base_positions) < 3:
            return base * {"degrees": 180 / np.pi, "turns": 0.5 / np.pi}.get(self.base_units or "", 1)
        return base

    def _apply(self, X: ArrayLike, extras: tuple[Any, ...]) -> Coordinates:
        check_is_fitted(self)
        samples, base = self._split(self._validated(X, reset=False))
        if not self.result_.model_version:  # an estimator that an older release pickled
            extras = ()
        client = self.client or PRIVATE
        return client.transform(self.result_, samples, base=base, extras=extras, workers=self.workers, progress=False)

    def _validated(self, X: ArrayLike, reset: bool) -> NDArray[Any]:
        options = {"reset": reset, "accept_sparse": "csr", "dtype": [np.float64, np.float32]}
        # scikit-learn 1.6 made the method a function.
        validate = getattr(validation, "validate_data", None) or type(self)._validate_data
        return numbers("X", validate(self, X, **options))

    def _fit(self, X: ArrayLike, omit_coordinates: bool) -> Result:
        matrix = self._validated(X, reset=True)
        self._base_positions = self._find_base_columns(matrix.shape[1])
        samples, base = self._split(matrix)
        own = ("base_columns", "include_base", "row_shape", "client")
        options = {name: value for name, value in self.get_params(deep=False).items() if name not in own}
        options["extras"] = ("base", "scores", "fiber_angles")
        result = (self.client or PRIVATE).fit(
            samples, base=base, omit_coordinates=omit_coordinates, progress=False, **options
        )
        if result.model is None or result.settings is None or result.settings.dim == 0:
            shape = f"n_samples={len(matrix)}, n_features={matrix.shape[1]}"
            raise _NoCoordinatesError("; ".join([f"the fit made no coordinates ({shape})", *result.reasons]))
        if not result.conclusive:
            warnings.warn("; ".join(["the fit is inconclusive", *result.reasons]), InconclusiveWarning, stacklevel=3)
        self.result_ = result
        centres = result.cover.centres if result.cover and self.include_base else None
        self._base_width = 0 if centres is None else centres.shape[1]
        self._n_features_out = self._base_width + result.settings.dim
        return result

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "result_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"include_base": False, "_base_width": 0} | state)  # an older release had neither
        if "result_" in state and "_base_positions" not in state:
            self._base_positions = self._find_base_columns(self.n_features_in_)

    def _find_base_columns(self, width: int) -> list[int]:
        if self.base_columns is None:
            return []
        names, found = list(getattr(self, "feature_names_in_", ())), []
        for column in np.atleast_1d(np.array(self.base_columns, dtype=object)):
            if isinstance(column, str):
                found += positions("base_columns", [column], names)
            elif -width <= column < width:
                found.append(int(column) % width)
            else:
                raise invalid("base_columns", f"there is no column {column} among the n_features={width}")
        if len(set(found)) == width:
            raise invalid("base_columns", f"it leaves none of the n_features={width} for the samples")
        return found

    def _split(self, matrix: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any] | None]:
        samples, base = matrix, None
        if self._base_positions:
            samples, base = np.delete(matrix, self._base_positions, axis=1), matrix[:, self._base_positions]
        return samples if self.row_shape is None else samples.reshape(len(samples), *self.row_shape), base

    def _columns(self, base: Floats | None, values: Floats | None) -> Floats:
        assert values is not None  # the fit made coordinates, and there is at least one row
        return np.column_stack([base, values] if base is not None and self._base_width else [values])


class _NoCoordinatesError(NoResultError, ValueError):
    """scikit-learn expects a ValueError for data that cannot be fitted."""
