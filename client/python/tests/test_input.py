"""The forms that rows, covers and transition maps may take."""

from __future__ import annotations

import itertools
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse

import seifert
import support
from seifert import _arrays, _upload
from seifert.v1 import service_pb2
from support import Array

SAMPLES, BASE, FIBER = support.torus()


def fit(samples: Any = SAMPLES, **options: Any) -> seifert.Result:
    return seifert.fit(samples, **({"base": BASE, "base_space": "circle", "sets": 8} | options))


LAYOUTS: dict[str, Callable[[Array], Any]] = {
    "fortran": np.asfortranarray,
    "big-endian": lambda a: a.astype(">f8"),
    "strided": lambda a: np.repeat(a, 2, axis=0)[::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "long double": lambda a: a.astype(np.longdouble),
    "objects": lambda a: a.astype(object),
    "lists": lambda a: a.tolist(),
    "masked": lambda a: np.ma.masked_array(a, False),
    "batches": lambda a: iter(np.split(a, [0, 1, 700, 700])),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_changes_nothing(layout: str, torus_fit: seifert.Result) -> None:
    assert fit(LAYOUTS[layout](SAMPLES), base=LAYOUTS[layout](BASE)).model == torus_fit.model


@pytest.mark.parametrize("dtype", ["i1", "u1", ">i2", "i4", "u8", "f2", ">f4"])
def test_any_dtype(dtype: str) -> None:
    assert support.agreement(fit((60 * SAMPLES + 60).astype(dtype)).coordinates, FIBER) > 0.99


def test_complex_and_sparse_samples(torus_fit: seifert.Result) -> None:
    for samples in (SAMPLES.view(complex), scipy.sparse.coo_matrix(SAMPLES)):
        np.testing.assert_array_equal(fit(samples).coordinates, torus_fit.coordinates)


def test_pairs_from_a_reused_buffer(torus_fit: seifert.Result) -> None:
    def pairs() -> Iterator[tuple[Array, Array]]:
        samples, base = np.empty((100, 4)), np.empty(100)
        for first in range(0, len(BASE), 100):
            samples[:], base[:] = SAMPLES[first : first + 100], BASE[first : first + 100]
            yield samples, base

    assert fit(pairs(), base=None).model == torus_fit.model


@pytest.mark.heavy
@pytest.mark.parametrize("private", [True, False])
def test_300_megabytes_go_through_uncopied_with_default_limits(private: bool, address: str, tmp_path: Path) -> None:
    samples, base, fiber = support.torus(600_000)
    wide = np.lib.format.open_memmap(tmp_path / "wide.npy", "w+", np.float32, (len(base), 128))
    wide[:, ::32] = samples
    assert wide.nbytes > 300e6
    client = seifert.Client(None if private else address)
    tracemalloc.start()
    try:
        result = client.fit(wide, base=base, base_space="circle", sets=8, extras=())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
        (tmp_path / "wide.npy").unlink()
    assert peak < wide.nbytes / 10
    assert result.coordinates.nbytes > 4 << 20
    assert support.agreement(result.coordinates, fiber) > 0.99


@pytest.mark.heavy
def test_rows_and_models_wider_than_a_chunk(address: str) -> None:
    wide = np.zeros((120, 270_000), np.float32)
    wide[:, [0, -1]] = SAMPLES[:120, :2]
    result = seifert.Client(address).fit(wide, base=BASE[:120], base_space="circle", sets=3, fitter="pca")
    assert len(result.model) > 1 << 20
    assert support.agreement(result.transform(wide, base=BASE[:120]), FIBER[:120]) > 0.95


@pytest.mark.parametrize("values", [1, 15, 16, 2047, 2048, _arrays.CHUNK_BYTES // 8 + 1])
def test_framing_is_protobufs_own(values: int) -> None:
    rows = np.arange(2.0 * values).reshape(2, values)
    frames = list(_upload.Upload(rows, {}).requests(service_pb2.FitRequest.CHUNK_FIELD_NUMBER, lambda _: None))
    requests = [service_pb2.FitRequest.FromString(frame) for frame in frames]
    assert [request.SerializeToString() for request in requests] == frames
    assert b"".join(request.chunk.data for request in requests) == rows.astype("<f8").tobytes()
    assert max(map(len, frames)) <= 1 << 20


def test_every_form_of_a_cover_gives_the_same_fit() -> None:
    offsets = (BASE[:, None] - np.arange(5) * 2 * np.pi / 5 + np.pi) % (2 * np.pi) - np.pi
    weights = np.maximum(1 - abs(offsets), 0)
    # The first set's angles are reflected on one side of its centre, which makes a Klein bottle.
    angles = np.tile(FIBER[:, None], 5)
    angles[offsets[:, 0] < 0, 0] *= -1
    lists = [np.flatnonzero(column) for column in weights.T]

    def listed(matrix: Array) -> list[Array]:
        return [matrix[rows, number] for number, rows in enumerate(lists)]

    padded = np.where(weights > 0, np.arange(5), -1)
    expected = seifert.fit(member_sets=padded, member_weights=weights, local_angles=angles)
    assert (expected.orientable, expected.cover.kind) == (False, "given")
    for form in (
        {"membership": weights, "local_angles": angles},
        {"membership": weights > 0, "member_weights": weights, "local_angles": angles},
        {"membership": scipy.sparse.csc_matrix(weights), "local_angles": angles},
        {"set_rows": lists, "member_weights": listed(weights), "local_angles": listed(angles)},
    ):
        result = seifert.fit(**form)
        np.testing.assert_array_equal(result.coordinates, expected.coordinates)
        np.testing.assert_array_equal(result.transform(**form), expected.coordinates)

    without_first_row = seifert.fit(SAMPLES, set_rows=[rows[rows > 0] for rows in lists])
    assert without_first_row.orientable
    assert list(without_first_row.uncovered) == [0] == list(np.flatnonzero(np.isnan(without_first_row.coordinates)))


def test_classify() -> None:
    # On a tetrahedron's surface, these turns sum to 1 round one face and to 1/3 round the others.
    edges = list(itertools.combinations(range(4), 2))
    triangles = list(itertools.combinations(range(4), 3))
    found = seifert.classify(edges, [0, 0, 0, 1 / 3, -1 / 3, 1 / 3], triangles=triangles, weights=range(6))
    assert (found.classes.orientable, found.classes.euler_number) == (True, 1)
    assert found.persistence.euler.codeath.removed_edges == 1

    klein = seifert.classify([(1, 2), (0, 1), (0, 2)], [0, 0, 0], [-1, 1, 1])
    assert klein.nerve.edges.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert (klein.classes.omega.tolist(), klein.classes.orientable, klein.persistence) == ([1, 1, -1], False, None)
    with pytest.raises(seifert.InputError, match="determinants"):
        seifert.classify([(0, 1)], [0], [257])


NO_BASE = {"base": None, "base_space": None, "sets": None}
BAD: list[tuple[str, str, dict[str, Any]]] = [
    ("samples", "dtype", {"samples": np.array([["a"]])}),
    ("samples", "rectangular", {"samples": [[1, 2], [3]]}),
    ("samples", "single number", {"samples": 3}),
    ("samples", "no values", {"samples": SAMPLES[:, :0]}),
    ("samples", "no batch", {"samples": iter([])}),
    ("samples", "batch 1 has rows of shape", {"samples": iter([SAMPLES[:5], SAMPLES[5:, :3]])}),
    ("base", "1199 rows", {"base": BASE[1:]}),
    ("base", "1199 rows", {"base": iter([BASE[1:]]), "samples": iter([SAMPLES])}),
    ("base_space", "circle, rp1, sphere", {"base_space": "shpere"}),
    ("sets", "2.5", {"sets": 2.5}),
    ("seed", "-1", {"seed": -1}),
    ("extras", "frames", {"extras": ["frame"]}),
    ("cover", "membership", {"cover": np.ones((1200, 3), bool)}),
    ("membership", "transpose", NO_BASE | {"membership": np.ones((3, 1200), bool)}),
    ("set_rows", "row 1200", NO_BASE | {"set_rows": [[0, 1200]]}),
    ("set_rows", "boolean", NO_BASE | {"set_rows": np.ones((3, 1200), bool)}),
    ("set_rows", "already", NO_BASE | {"set_rows": [[0]], "member_sets": [[0]]}),
    ("local_angles", "as long as", NO_BASE | {"set_rows": [[0, 1]], "local_angles": [[0.0]]}),
]


@pytest.mark.parametrize(("field", "message", "change"), BAD)
def test_bad_input_names_its_field(field: str, message: str, change: dict[str, Any]) -> None:
    with pytest.raises(seifert.InputError, match=message) as caught:
        fit(**change)
    assert caught.value.field == field


def test_a_bad_value_is_named_by_row_and_column() -> None:
    spoiled = SAMPLES.copy()
    spoiled[7, 2] = np.inf
    for samples in (spoiled, np.ma.masked_array(SAMPLES, np.isinf(spoiled))):
        with pytest.raises(seifert.InputError) as caught:
            fit(samples)
        assert (caught.value.field, caught.value.row, caught.value.column) == ("samples", 7, 2)


def test_a_misspelt_keyword() -> None:
    with pytest.raises(TypeError, match="did you mean 'fitter'"):
        fit(fiter="pca")


def test_directions_as_latitude_and_longitude() -> None:
    q = np.random.default_rng(0).normal(size=(3000, 4))
    q /= np.linalg.norm(q, axis=1, keepdims=True)
    hopf = seifert.fit(q, base=q, base_form="quaternion", sets=20)
    x, y, z = hopf.base.T
    degrees = np.degrees(np.column_stack([np.arcsin(z), np.arctan2(y, x)]))
    again = seifert.fit(q, base=degrees, base_form="lat-lon", base_units="degrees", sets=20)
    assert abs(hopf.euler_number) == abs(again.euler_number) == 1
    np.testing.assert_allclose(again.base, hopf.base, atol=1e-9)
