"""Writes the inputs of growth.py that `seifert sample` does not make: growth_inputs.py KIND SIZE FOLDER.

SIZE is the number of rows, unless a kind says otherwise.
"""

import sys
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

Array = npt.NDArray[np.float64]
random = np.random.default_rng(0)


def angles(rows: int, count: int) -> Array:
    return random.uniform(0, 2 * np.pi, (count, rows))


def circles(*turns: Array) -> Array:
    """Returns a slightly noisy point on a unit circle for each angle, side by side."""
    points = np.column_stack([wave(turn) for turn in turns for wave in (np.cos, np.sin)])
    return points + 0.02 * random.standard_normal(points.shape)


def save(folder: Path, samples: Array, **others: npt.ArrayLike) -> None:
    for name, values in others.items():
        np.save(folder / f"{name}.npy", values)
    np.save(folder / "samples.npy", samples.astype(np.float32))


def circle(folder: Path, rows: int) -> None:
    save(folder, circles(*angles(rows, 1)))


def torus(folder: Path, rows: int) -> None:
    """A flat torus over its first angle, also as a table and in mixed units, with landmarks for its base."""
    base, fiber = angles(rows, 2)
    samples, vectors = circles(base, fiber), np.column_stack([np.cos(base), np.sin(base)])
    table = np.column_stack([np.degrees(base), samples])
    np.savetxt(folder / "table.csv", table, fmt="%.5f", delimiter=",", header="phase,a,b,c,d", comments="")
    landmarks = {f"landmarks-{n}": np.linspace(0, 2 * np.pi, n, endpoint=False)[:, None] for n in (20, 200, 2000)}
    save(folder, samples, base=base, vectors=vectors, units=samples * [1, 10, 1000, 0.1], **landmarks)


def wide(folder: Path, columns: int) -> None:
    """5,000 rows of a flat torus, turned into SIZE columns with noise in each."""
    base, fiber = angles(5000, 2)
    axes = np.linalg.qr(random.standard_normal((columns, 4))).Q
    noise = random.standard_normal((len(base), columns), np.float32) * (0.1 / np.sqrt(columns))
    save(folder, circles(base, fiber) @ axes.T + noise, base=base)


def fifty(folder: Path, rows: int) -> None:
    """A flat torus in 50 columns of noise, where a search for neighbours can rule out few rows."""
    base, fiber = angles(rows, 2)
    save(folder, np.pad(circles(base, fiber), ((0, 0), (0, 46))) + 0.1 * random.standard_normal((rows, 50)), base=base)


def two_circles(folder: Path, rows: int) -> None:
    """A torus over twice its first angle, so that each fiber is two circles."""
    base, fiber = angles(rows, 2)
    save(folder, circles(base, fiber), base=2 * base % (2 * np.pi))


def own_cover(folder: Path, rows: int) -> None:
    """A flat torus with a cover by twelve arcs, of which two hold each row, and each row's angle in both."""
    base, fiber = angles(rows, 2)
    sets = (np.floor(base / (2 * np.pi) * 12).astype(np.int32)[:, None] + [0, 1]) % 12
    save(folder, circles(base, fiber), sets=sets.astype(np.int32), angles=fiber[:, None] + sets)


def distances(folder: Path, rows: int) -> None:
    """The distances between the points of a flat torus, in full and to each point's 20 nearest alone."""
    base, fiber = angles(rows, 2)
    points = circles(base, fiber)
    near, neighbours = KDTree(points).query(points, 21)
    sparse = np.zeros((rows, rows), np.float32)
    np.put_along_axis(sparse, neighbours, near, axis=1)
    save(folder, cdist(points, points), base=base, sparse=np.maximum(sparse, sparse.T))


KINDS = {kind.__name__: kind for kind in (circle, torus, wide, fifty, two_circles, own_cover, distances)}

if __name__ == "__main__":
    kind, size, folder = sys.argv[1:]
    Path(folder).mkdir(parents=True, exist_ok=True)
    KINDS[kind](Path(folder), int(size))
