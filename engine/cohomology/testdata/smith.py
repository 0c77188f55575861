"""Writes smith.json: O(2) cochains on small complexes, with their classes by SymPy's Smith form.

Run `python smith.py` with NumPy and SymPy installed.
"""

import json
import math
import random
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np
from sympy import GF, QQ, ZZ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.normalforms import invariant_factors

Simplex = tuple[int, ...]
Rows = list[list[int]]


def faces(facets: list[Simplex], size: int) -> list[Simplex]:
    return sorted({face for facet in facets for face in combinations(sorted(facet), size)})


def coboundary(facets: list[Simplex], degree: int, omega: dict[Simplex, int]) -> Rows:
    columns = faces(facets, degree + 1)
    rows = []
    for s in faces(facets, degree + 2):
        signs = {s[:i] + s[i + 1 :]: (-1) ** i for i in range(len(s))} | {s[1:]: omega.get(s[:2], 1)}
        rows.append([signs.get(c, 0) for c in columns])
    return rows


def rank(rows: Rows, field: object) -> int:
    return int(DomainMatrix.from_list(rows, field).rank()) if rows else 0


def quotient(image: Rows, cocycle_rank: int) -> list[int]:
    """The invariant factors of the cocycles, a direct summand, over the span of some columns."""
    factors = [abs(int(d)) for d in invariant_factors(DomainMatrix.from_list(image, ZZ)) if d]
    return [d for d in factors if d > 1] + [0] * (cocycle_rank - len(factors))


def solve(name: str, facets: list[Simplex], omega: list[int], theta: list[float]) -> dict[str, object]:
    twist = dict(zip(faces(facets, 2), omega, strict=True))
    d1, d2 = coboundary(facets, 1, twist), coboundary(facets, 2, twist)
    euler = [math.floor(x + 0.5) for x in np.array(d1) @ theta]
    cocycles = len(d1) - rank(d2, QQ)
    case: dict[str, object] = {"name": name, "facets": facets, "omega": omega, "theta": theta}
    case |= {"factors": quotient(d1, cocycles), "betti2": len(d1) - rank(d1, GF(2)) - rank(d2, GF(2))}
    if not any(np.dot(row, euler) for row in d2):
        both = [[*row, e] for row, e in zip(d1, euler, strict=True)]
        case |= {"cocycle": True, "quotient": quotient(both, cocycles), "w2zero": rank(both, GF(2)) == rank(d1, GF(2))}
    return case


def random_case(name: str, facets: list[Simplex], rng: random.Random) -> dict[str, object]:
    """A random twist, and random angles that keep ẽ a cocycle if a few tries allow."""
    basis = DomainMatrix.from_list(coboundary(facets, 1, {}), GF(2)).nullspace().to_list()
    chosen = [row for row in basis if rng.random() < 0.5]
    omega = [(-1) ** sum(abs(int(row[e])) for row in chosen) for e in range(len(basis[0]))]
    twist = dict(zip(faces(facets, 2), omega, strict=True))
    d1, d2 = np.array(coboundary(facets, 1, twist)), coboundary(facets, 2, twist)
    for _ in range(20):
        theta = [rng.randint(-24, 24) / 16 for _ in omega]
        if not any(np.dot(row, np.floor(d1 @ theta + 0.5)) for row in d2):
            break
    return solve(name, facets, omega, theta)


def discs(words: list[list[int]]) -> list[Simplex]:
    """Discs glued to a wedge of two circles, ±1 and ±2, along the words."""
    facets: list[Simplex] = []
    centre = 5
    for word in words:
        rim = [v for g in word for v in (0, *(2 * abs(g) - 1, 2 * abs(g))[:: g // abs(g)])]
        for i in range(len(rim)):
            after = (i + 1) % len(rim)
            a, b = centre + 1 + i, centre + 1 + after
            facets += [(rim[i], rim[after], a), (rim[after], a, b), (centre, a, b)]
        centre += 1 + len(rim)
    return facets


def complex_projective_plane() -> dict[str, object]:
    """Kühnel's nine vertices, with angles whose curvature is the harmonic generator of H²."""
    seeds = [(0, 1, 3, 4, 5), (0, 1, 3, 4, 8), (1, 2, 3, 5, 8), (0, 2, 4, 5, 8)]
    shifts = [(a, b) for a in range(3) for b in range(3)]
    facets: list[Simplex] = [tuple((v // 3 + a) % 3 * 3 + (v + b) % 3 for v in s) for s in seeds for a, b in shifts]
    # The triangles at vertex 0 form a cone, so each class has exactly one cocycle that vanishes there.
    cone = [[int(s == t) for t in faces(facets, 3)] for s in faces(facets, 3) if 0 in s]
    (cocycle,) = DomainMatrix.from_list(coboundary(facets, 2, {}) + cone, ZZ).nullspace().to_list()
    generator = np.array([int(v) for v in cocycle]) // math.gcd(*map(int, cocycle))
    theta = np.linalg.lstsq(np.array(coboundary(facets, 1, {})), generator)[0]
    return solve("CP2", facets, [1] * len(theta), [round(float(t), 3) + 0.0 for t in theta])


def cases(rng: random.Random) -> Iterator[dict[str, object]]:
    yield complex_projective_plane()
    for i in range(24):
        n = rng.randint(6, 9)
        triangles = rng.sample(list(combinations(range(n), 3)), rng.randint(n, 2 * n + 2))
        yield random_case(f"random {i}", [*triangles, *rng.sample(list(combinations(range(n), 4)), i % 4)], rng)
    for i in range(10):
        words = [[g for g in (1, rng.choice((2, -2))) for _ in range(rng.randint(0, 3))] or [1, 1] for _ in range(2)]
        facets = discs(words)
        apex = max(map(max, facets)) + 1
        yield random_case(f"discs {i}", facets + [(*t, apex) for t in rng.sample(facets, i % 3)], rng)
    for p, q in (2, 3), (3, 3), (3, 5), (4, 2), (4, 6), (5, 5):
        yield random_case(f"powers {p} and {q}", discs([[1] * p, [2] * q]), rng)


if __name__ == "__main__":
    lines = [json.dumps(case, separators=(",", ":")) for case in cases(random.Random(1))]
    Path(__file__).with_suffix(".json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
