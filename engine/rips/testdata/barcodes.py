"""Write barcodes.json: small distance matrices, and their barcodes according to ripser.

Run `python barcodes.py` with NumPy and ripser installed. Distances are whole numbers, so the
file is small, ties are common and float32 holds every value exactly.
"""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from ripser import ripser

Array = NDArray[np.float64]
PRIMES = (2, 3, 41)


def euclidean(points: Array, unit: float) -> Array:
    distances: Array = np.linalg.norm(points[:, None] - points[None], axis=2)
    return np.round(distances * unit)


def ring(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def projective_plane(n: int) -> Array:
    """Angles, in degrees, between lines spread evenly over a hemisphere."""
    height = (np.arange(n) + 0.5) / n
    around = ring(np.pi * (3 - np.sqrt(5)) * np.arange(n))
    lines = np.column_stack([np.sqrt(1 - height**2)[:, None] * around, height])
    angles: Array = np.degrees(np.arccos(np.minimum(np.abs(lines @ lines.T), 1)))
    return np.round(angles)


def inputs() -> dict[str, tuple[Array, float]]:
    """Each input's distances and threshold, where zero means none."""
    rng = np.random.default_rng(0)
    circle = ring(rng.uniform(0, 2 * np.pi, 24)) + 0.1 * rng.normal(size=(24, 2))
    grid = np.indices((4, 5), dtype=np.float64).reshape(2, -1).T
    torus = np.hstack([ring(np.pi / 2 * grid[:, 0]), ring(2 * np.pi / 5 * grid[:, 1])])
    upper = np.triu(rng.integers(1, 10, (24, 24)), 1).astype(np.float64)
    return {
        "noisy circle": (euclidean(circle, 100), 0),
        "noisy circle, cut short": (euclidean(circle, 100), 120),
        "duplicates": (euclidean(np.repeat(ring(np.arange(6.0)), 3, axis=0), 10), 0),
        "grid": (euclidean(grid, 10), 0),
        "torus": (euclidean(torus, 10), 0),
        "cube": (euclidean(rng.uniform(size=(70, 3)), 60), 0),
        "projective plane": (projective_plane(30), 0),
        "not a metric": (upper + upper.T, 0),
    }


def barcode(distances: Array, threshold: float, prime: int) -> list[list[list[int]]]:
    """The bars of each dimension as [birth, death], with -1 for an infinite death."""
    result = ripser(distances, distance_matrix=True, thresh=threshold or np.inf, coeff=prime)
    return [np.where(np.isinf(bars), -1, bars).astype(int).tolist() for bars in result["dgms"]]


def main() -> None:
    lines = []
    for name, (distances, threshold) in inputs().items():
        case = {
            "name": name,
            "points": len(distances),
            "threshold": threshold,
            "barcodes": {prime: barcode(distances, threshold, prime) for prime in PRIMES},
            "upper": distances[np.triu_indices(len(distances), 1)].astype(int).tolist(),
        }
        lines.append(json.dumps(case, separators=(",", ":")))
    Path(__file__).with_name("barcodes.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
