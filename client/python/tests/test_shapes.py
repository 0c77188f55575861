"""Samples with no base, and fibers of several circles."""

from __future__ import annotations

import numpy as np
from scipy import sparse

import seifert
import support


def test_one_circle_gets_its_angle() -> None:
    samples, _, fiber = support.torus(400)
    result = seifert.fit(samples[:, :2])
    assert (result.conclusive, result.total_space, result.cloud.loops) == (True, "circle", 1)
    assert result.base_diagram.angles.shape == (len(result.base_diagram.landmark_rows), 1)
    assert support.agreement(result.coordinates.ravel(), fiber) > 0.99


def test_absent_pairs_of_a_sparse_matrix_are_far() -> None:
    points = support.torus(400)[0][:, :2]
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    result = seifert.fit(sparse.csr_matrix(np.where(distances < 0.4, distances, 0)), distance_matrix=True)
    assert (result.conclusive, result.total_space) == (True, "circle")


def test_two_circles_to_a_fiber_are_lifted() -> None:
    samples, base, _ = support.torus(2000)
    samples = samples * [1, 1, 4, 4]
    refused = seifert.fit(samples, base=2 * base, base_space="circle", sets=8, fitter="pca")
    assert [finding.check for finding in refused.findings] == ["sheets"]
    result = seifert.fit(samples, base=2 * base, base_space="circle", lift=True, metric="euclidean")
    assert (result.conclusive, result.total_space, result.sheets) == (True, "torus", 2)
    assert [(piece.sheets, piece.base) for piece in result.pieces] == [(2, "circle")]
