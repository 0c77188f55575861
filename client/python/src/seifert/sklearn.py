"""A scikit-learn transformer. It needs the `sklearn` extra."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ._arrays import numbers
from ._client import PRIVATE, Client
from ._errors import InconclusiveWarning, NoResultError, invalid
from ._findings import Floats

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["BundleCoordinates"]


class BundleCoordinates(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Gives each row coordinates on the circle bundle that the training rows fill.

    A pipeline passes one matrix along, so the base points are some of its columns, or come from a base
    map. The output has one column for an angle, else one for each dimension of the bundle map. A row
    outside the cover is NaN. An inconclusive fit warns.

    Args:
        base_columns: The numbers of the columns that hold the base points. The rest are the samples.
        row_shape: The shape of a sample, for a base map that reads it.
        client: Default: the private server.

    The other parameters are those of `seifert.fit`.

    Attributes:
        result_: The `seifert.Result` of the fit.
    """

    def __init__(
        self,
        *,
        base_columns: Sequence[int] | None = None,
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
        coordinates: str | None = None,
        angle_method: str | None = None,
        dim: int | None = None,
        cut: int | None = None,
        seed: int = 0,
        workers: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.base_columns = base_columns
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
        return self._columns(self._fit(X, omit_coordinates=False))

    def transform(self, X: ArrayLike) -> Floats:
        """Returns the coordinates of new rows."""
        check_is_fitted(self)
        matrix = _matrix(X)
        if matrix.shape[1] != self.n_features_in_:
            raise invalid("X", f"it has {matrix.shape[1]} features, but the fit had {self.n_features_in_}")
        samples, base = self._split(matrix)
        client = self.client or PRIVATE
        rows = client.transform(self.result_, samples, base=base, workers=self.workers, progress=False)
        return self._columns(rows.values)

    def _fit(self, X: ArrayLike, omit_coordinates: bool) -> Floats | None:
        matrix = _matrix(X)
        samples, base = self._split(matrix)
        own = ("base_columns", "row_shape", "client")
        options = {name: value for name, value in self.get_params(deep=False).items() if name not in own}
        result = (self.client or PRIVATE).fit(
            samples, base=base, extras=(), omit_coordinates=omit_coordinates, progress=False, **options
        )
        if result.model is None or result.settings is None or result.settings.dim == 0:
            raise NoResultError("; ".join(["the fit made no coordinates", *result.reasons]))
        if not result.conclusive:
            warnings.warn("; ".join(["the fit is inconclusive", *result.reasons]), InconclusiveWarning, stacklevel=3)
        self.result_ = result
        self.n_features_in_: int = matrix.shape[1]
        self._n_features_out = result.settings.dim
        return result.coordinates

    def _split(self, matrix: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any] | None]:
        samples, base = matrix, None
        if self.base_columns is not None:
            columns = np.atleast_1d(self.base_columns)
            try:
                samples, base = np.delete(matrix, columns, axis=1), matrix[:, columns]
            except IndexError as error:
                raise invalid("base_columns", str(error)) from None
        return samples if self.row_shape is None else samples.reshape(len(samples), *self.row_shape), base

    def _columns(self, values: Floats | None) -> Floats:
        return (np.empty(0) if values is None else values).reshape(-1, self._n_features_out)


def _matrix(X: ArrayLike) -> NDArray[Any]:
    matrix = numbers("X", X)
    if matrix.ndim != 2:
        raise invalid("X", f"it must be a real matrix of rows x features, not of shape {matrix.shape}")
    return matrix
