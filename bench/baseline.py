"""PCA charts over RP² in NumPy, as fast as NumPy allows, and a check of their answer.

Only `charts` is timed. The cover is made on the sphere, where the bundle pulls back to an orientable one
of twice the Euler number.
"""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.spatial import ConvexHull
from threadpoolctl import threadpool_limits

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]


def stars(base: Floats, sets: int) -> tuple[Integers, list[Integers]]:
    """Returns a triangulation of the sphere, in which vertex j + sets is opposite j, and the rows of each star."""
    height, turn = (np.arange(sets) + 0.5) / sets, np.pi * (3 - np.sqrt(5)) * np.arange(sets)
    upper = np.column_stack([np.sqrt(1 - height**2) * np.cos(turn), np.sqrt(1 - height**2) * np.sin(turn), height])
    vertices = np.vstack([upper, -upper])
    triangles = ConvexHull(vertices).simplices
    backward = np.linalg.det(vertices[triangles]) < 0
    triangles[backward] = triangles[backward, ::-1]
    holder = (base @ np.linalg.inv(vertices[triangles])).min(axis=2).argmax(axis=0)
    corners = triangles[holder] % sets
    return triangles, [np.flatnonzero((corners == j).any(axis=1)) for j in range(sets)]


def charts(samples: Floats, members: list[Integers]) -> list[Floats]:
    """Returns the angles of each set's rows in its principal plane."""

    def chart(rows: Integers) -> Floats:
        x = samples[rows]
        x -= x.mean(axis=0)
        _, vectors = eigh(x @ x.T, subset_by_index=(len(rows) - 2, len(rows) - 1), check_finite=False)
        return np.arctan2(vectors[:, 0], vectors[:, 1])

    # A set to each core beats sharing the cores within each product.
    with threadpool_limits(1), ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(chart, members))


def transition(rows_j: Integers, f_j: Floats, rows_k: Integers, f_k: Floats) -> tuple[int, float]:
    """Returns the sign ω and the angle θ for which f_j is nearest θ + ω f_k."""
    _, in_j, in_k = np.intersect1d(rows_j, rows_k, return_indices=True)
    means = {sign: np.exp(1j * (f_j[in_j] - sign * f_k[in_k])).mean() for sign in (1, -1)}
    sign = max(means, key=lambda s: abs(means[s]))
    return sign, float(np.angle(means[sign]))


def classify(triangles: Integers, members: list[Integers], angles: list[Floats]) -> tuple[bool, int]:
    """Returns whether the bundle is orientable, and its twisted Euler number."""
    sets = len(members)
    sides = [(int(t[i - 1]), int(t[i])) for t in triangles for i in range(3)]
    maps = {
        (j, k): transition(members[j % sets], angles[j % sets], members[k % sets], angles[k % sets]) for j, k in sides
    }
    signs = {0: 1}
    while len(signs) < 2 * sets:
        signs |= {k: signs[j] * sign for (j, k), (sign, _) in maps.items() if j in signs and k not in signs}
    turns = np.reshape([signs[j] * maps[j, k][1] for j, k in sides], (-1, 3)).sum(axis=1) / (2 * np.pi)
    return signs[sets] == 1, abs(round((turns - turns.round()).sum())) // 2
