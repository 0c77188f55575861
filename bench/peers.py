"""Runs one peer once, and prints its answer with the seconds that it took, imports left out.

peers.py authors DIR SPACE [--bundle-map]    the paper's own package, circle_bundles
peers.py dreimac DIR                         base and charts by DREiMac's circular coordinates
peers.py flat DIR ROWS                       writes a flat torus, with its two angles
peers.py toroidal DIR FILE                   DREiMac's toroidal coordinates, saved to FILE
peers.py agree FILE FILE                     compares two pairs of angles, up to an integer basis
peers.py numpy DIR                           PCA charts alone, over RP²
peers.py ripser DIR POINTS FILE              Rips H¹ of some rows; FILE gets their distances
peers.py ssyrk ROWS COLUMNS                  OpenBLAS's Gram matrix
peers.py client DIR SPACE CALLS              the last of some calls of Seifert's Python client
"""

import contextlib
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import baseline

Answer = dict[str, Any]
SURFACE_SETS, CIRCLE_SETS = 60, 12
# The peers get as many landmarks as Seifert uses, in engine/internal/circular/fit.go.
BASE_LANDMARKS, CHART_LANDMARKS, PRIME = 500, 64, 3


def load(folder: str, name: str) -> Any:
    return np.load(Path(folder) / f"{name}.npy")


def authors(folder: str, space: str, *flags: str) -> Answer:
    import circle_bundles as cb
    from circle_bundles.metrics import S1AngleMetric
    from dreimac import CircularCoords

    start = time.perf_counter()
    samples = load(folder, "samples")
    fitter = "pca2"
    if space == "sphere":
        cover = cb.get_s2_fibonacci_cover(load(folder, "base"), n_vertices=SURFACE_SETS)
    elif space == "rp2":
        cover = cb.get_rp2_fibonacci_cover(load(folder, "base"), n_pairs=SURFACE_SETS)
    else:
        base = CircularCoords(samples, prime=PRIME, n_landmarks=BASE_LANDMARKS).get_coordinates()
        centres = 2 * np.pi * np.arange(CIRCLE_SETS)[:, None] / CIRCLE_SETS
        radius = 1.9 * np.pi / CIRCLE_SETS
        cover = cb.get_metric_ball_cover(base[:, None], centres, radius=radius, metric=S1AngleMetric())
        fitter = cb.DreimacCCConfig(landmarks_per_patch=CHART_LANDMARKS, CircularCoords_cls=CircularCoords)
    bundle = cb.Bundle(X=samples, cover=cover)
    bundle.get_local_trivs(cc=fitter, verbose=False)
    classes = bundle.get_classes().restricted
    if "--bundle-map" in flags:
        bundle.get_bundle_map()
    euler = classes.twisted_euler_number_Z
    return {
        "seconds": time.perf_counter() - start,
        "orientable": bool(classes.orientable),
        "euler_number": None if euler is None else abs(int(euler)),
    }


def dreimac(folder: str) -> Answer:
    from dreimac import CircularCoords

    start = time.perf_counter()
    samples = load(folder, "samples")
    base = CircularCoords(samples, prime=PRIME, n_landmarks=BASE_LANDMARKS).get_coordinates()
    below = (base * CIRCLE_SETS / (2 * np.pi)).astype(int)
    members = [np.flatnonzero((j - below) % CIRCLE_SETS < 2) for j in range(CIRCLE_SETS)]
    angles = [
        CircularCoords(samples[rows], prime=PRIME, n_landmarks=CHART_LANDMARKS).get_coordinates(standard_range=False)
        for rows in members
    ]
    signs = [baseline.transition(members[j - 1], angles[j - 1], members[j], angles[j])[0] for j in range(CIRCLE_SETS)]
    return {"seconds": time.perf_counter() - start, "orientable": signs.count(-1) % 2 == 0}


def flat(folder: str, rows: str) -> Answer:
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (int(rows), 2))
    Path(folder).mkdir(parents=True, exist_ok=True)
    np.save(Path(folder) / "samples.npy", np.hstack([np.cos(angles), np.sin(angles)]))
    np.save(Path(folder) / "angles.npy", angles)
    return {}


def toroidal(folder: str, path: str) -> Answer:
    from dreimac import ToroidalCoords

    start = time.perf_counter()
    angles = ToroidalCoords(load(folder, "samples"), n_landmarks=BASE_LANDMARKS).get_coordinates(cocycle_idxs=[0, 1])
    np.save(path, np.column_stack(angles))
    return {"seconds": time.perf_counter() - start}


def agree(first: str, second: str) -> Answer:
    """Writes each angle of the second pair as the integer combination of the first that fits it best."""
    ours, theirs = np.load(first), np.load(second)
    multiples = np.array([(a, b) for a in range(-3, 4) for b in range(-3, 4)])
    lengths = abs(np.exp(1j * theirs.T) @ np.exp(-1j * ours @ multiples.T)) / len(ours)
    basis = multiples[lengths.argmax(1)]
    return {"resultant": float(lengths.max(1).min()), "determinant": round(np.linalg.det(basis))}


def numpy(folder: str) -> Answer:
    samples = load(folder, "samples")
    triangles, members = baseline.stars(load(folder, "base"), SURFACE_SETS)
    start = time.perf_counter()
    angles = baseline.charts(samples.reshape(len(samples), -1), members)
    seconds = time.perf_counter() - start
    orientable, euler = baseline.classify(triangles, members, angles)
    return {"seconds": seconds, "orientable": orientable, "euler_number": euler}


def ripser(folder: str, points: str, path: str) -> Answer:
    from ripser import ripser as persist
    from scipy.spatial.distance import pdist, squareform

    distances = squareform(pdist(load(folder, "samples")[: int(points)])).astype("<f4")
    distances.tofile(path)
    start = time.perf_counter()
    bars = persist(distances, distance_matrix=True, maxdim=1, coeff=PRIME, do_cocycles=True)["dgms"][1]
    return {"seconds": time.perf_counter() - start, "prime": PRIME, "h1": bars.tolist()}


def ssyrk(rows: str, columns: str) -> Answer:
    from threadpoolctl import threadpool_info, threadpool_limits

    a = np.random.default_rng(0).standard_normal((int(rows), int(columns)), dtype=np.float32)
    times = []
    with threadpool_limits(1):
        for _ in range(30):
            start = time.perf_counter()
            a @ a.T  # NumPy sees the transpose, and calls ssyrk
            times.append(time.perf_counter() - start)
    kernels = {library.get("architecture") for library in threadpool_info() if library["user_api"] == "blas"}
    return {"seconds": statistics.median(times), "kernel": ", ".join(sorted(map(str, kernels)))}


def client(folder: str, space: Any, calls: str) -> Answer:
    import seifert

    samples, base = load(folder, "samples"), load(folder, "base")
    for _ in range(int(calls)):
        start = time.perf_counter()
        result = seifert.fit(samples, base=base, base_space=space)
    return {"seconds": time.perf_counter() - start, **result.to_dict()}


PEERS: dict[str, Callable[..., Answer]] = {
    peer.__name__: peer for peer in (authors, dreimac, flat, toroidal, agree, numpy, ripser, ssyrk, client)
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in PEERS:
        raise SystemExit(__doc__)
    with contextlib.redirect_stdout(sys.stderr):
        answer = PEERS[sys.argv[1]](*sys.argv[2:])
    print(json.dumps(answer))
