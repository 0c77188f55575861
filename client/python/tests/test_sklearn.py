from __future__ import annotations

import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline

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
