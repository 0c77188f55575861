from __future__ import annotations

import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import seifert
import support
from seifert.sklearn import BundleCoordinates

SAMPLES, BASE, FIBER = support.torus()
X = np.column_stack([SAMPLES, BASE])


def test_a_pipeline_learns_the_fiber_in_a_grid_search(address: str) -> None:
    step = BundleCoordinates(base_columns=[-1], base_space="circle", client=seifert.Client(address))
    search = GridSearchCV(make_pipeline(step, KNeighborsRegressor()), {"bundlecoordinates__sets": [5, 8]}, cv=2)
    search.fit(X, np.cos(FIBER))
    assert search.best_score_ > 0.99
    assert pickle.loads(pickle.dumps(search)).score(X, np.cos(FIBER)) > 0.99


def test_the_estimators_conventions(torus_fit: seifert.Result) -> None:
    step = clone(BundleCoordinates(base_columns=[4], base_space="circle")).set_params(sets=8)
    assert step.get_params()["sets"] == 8
    with pytest.raises(NotFittedError):
        step.transform(X)
    np.testing.assert_array_equal(step.fit_transform(X), torus_fit.coordinates[:, None])
    np.testing.assert_array_equal(step.fit(X).transform(X[:9]), torus_fit.coordinates[:9, None])
    assert list(step.get_feature_names_out()) == ["bundlecoordinates0"]
    with pytest.raises(ValueError, match="4 features"):
        step.transform(SAMPLES)
    with pytest.raises(ValueError, match="base_columns"):
        step.fit(SAMPLES)


def test_disks_are_no_bundle() -> None:
    radii = np.sqrt(np.random.default_rng(3).uniform(size=(len(X), 1)))
    step = BundleCoordinates(base_columns=[2], base_space="circle", sets=6, fitter="pca")
    with pytest.warns(seifert.InconclusiveWarning):
        step.fit(np.column_stack([SAMPLES[:, :2] * radii, BASE]))
    with pytest.raises(seifert.NoResultError):
        step.fit(X[:2, 2:])


def test_scores_and_the_inverse_with_named_columns() -> None:
    frame = pd.DataFrame(np.column_stack([BASE, SAMPLES]), columns=["phase", *"abcd"])
    step = BundleCoordinates(base_columns=["phase"], base_space="circle", sets=8, include_base=True).fit(frame)
    np.testing.assert_allclose(step.inverse_transform(step.transform(frame)), frame, atol=0.02)
    assert 0.4 < step.score_samples(frame).mean() < 0.6
    assert step.score_samples(frame.assign(a=3 + frame.a)).max() == 0
    with pytest.raises(ValueError, match="same order"):
        step.transform(frame[["phase", *"bacd"]])
    alone = clone(step).set_params(include_base=False)
    np.testing.assert_allclose(alone.inverse_transform(alone.fit_transform(frame), base=BASE), frame, atol=0.02)


# These fit fewer than the 24 rows that any fit needs, so they run on a step that adds rows of its own.
TOO_FEW_ROWS = {
    "check_dict_unchanged",
    "check_dont_overwrite_parameters",
    "check_estimators_dtypes",
    "check_estimators_fit_returns_self",
    "check_estimators_nan_inf",
    "check_estimators_overwrite_params",
    "check_f_contiguous_array_estimator",
    "check_fit2d_predict1d",
    "check_methods_sample_order_invariance",
    "check_methods_subset_invariance",
    "check_n_features_in_after_fitting",
    "check_readonly_memmap_input",
}
# The checks' rows are random. One set over their first column always gives them coordinates.
ONE_SET: dict[str, Any] = {"base_columns": [0], "base_space": "euclidean", "sets": 1, "fitter": "pca"}


class Padded(BundleCoordinates):
    def _validated(self, X: Any, reset: bool) -> Any:
        matrix = super()._validated(X, reset)
        return np.vstack([matrix, np.random.default_rng(0).normal(size=(40, matrix.shape[1]))]) if reset else matrix


@pytest.mark.skipif(not hasattr(sklearn.utils.validation, "validate_data"), reason="the checks are those of 1.6 on")
@pytest.mark.filterwarnings("ignore::seifert.InconclusiveWarning", "ignore::seifert.StrangerWarning")
def test_scikit_learns_own_checks() -> None:
    checks = estimator_checks.estimator_checks_generator
    for (plain, check), (padded, _) in zip(
        checks(BundleCoordinates(**ONE_SET)), checks(Padded(**ONE_SET)), strict=True
    ):
        if (name := check.func.__name__) != "check_array_api_input":  # only NumPy's arrays are taken
            check(padded if name in TOO_FEW_ROWS else plain)
    estimator_checks.check_dataframe_column_names_consistency("BundleCoordinates", BundleCoordinates(**ONE_SET))
