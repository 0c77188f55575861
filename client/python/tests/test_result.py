"""What a fit returns, against the mathematics and against the command."""

from __future__ import annotations

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import seifert
import support
from seifert import _codec, _options
from seifert.v1 import service_pb2


def test_hopf_bundle(hopf_fit: seifert.Result) -> None:
    assert (hopf_fit.conclusive, hopf_fit.orientable, hopf_fit.euler_number) == (True, True, 1)
    nerve, classes = hopf_fit.cover.nerve, hopf_fit.classes
    assert nerve.vertices - len(nerve.edges) + len(nerve.triangles) == 2
    assert abs(classes.euler @ classes.fundamental_class) == 1
    np.testing.assert_array_equal(classes.omega_potential[nerve.edges].prod(axis=1), classes.omega)
    np.testing.assert_allclose(np.linalg.norm(hopf_fit.coordinates, axis=1), 1)
    np.testing.assert_allclose(hopf_fit.base, support.hopf()[1], atol=1e-12)
    np.testing.assert_allclose(hopf_fit.member_weights.sum(axis=1), 1, rtol=1e-6)
    assert hopf_fit.uncovered.size == 0


def test_the_witness_aligns_the_angles(hopf_fit: seifert.Result) -> None:
    maps = hopf_fit.witness.transitions
    for (j, k), turns, determinant in zip(hopf_fit.cover.nerve.edges, maps.turns, maps.determinants, strict=True):
        both = (hopf_fit.member_sets == j).any(axis=1) & (hopf_fit.member_sets == k).any(axis=1)
        f_j, f_k = (hopf_fit.angles[both][hopf_fit.member_sets[both] == number] for number in (j, k))
        assert np.cos(f_j - 2 * np.pi * turns - determinant * f_k).mean() > 0.9
    for number, chart in enumerate(hopf_fit.trivializations):
        np.testing.assert_array_equal(chart.rows, np.nonzero(hopf_fit.member_sets == number)[0])


def test_a_trivial_bundle_gets_its_fiber_angle(torus_fit: seifert.Result) -> None:
    assert (torus_fit.total_space, torus_fit.euler_number) == ("torus", None)
    assert support.agreement(torus_fit.coordinates, support.torus()[2]) > 0.99


def test_frames_and_reduction() -> None:
    samples, base = support.hopf()
    result = seifert.fit(samples, base=base, base_space="sphere", dim=4, extras=["frames", "classifying_map"])
    assert result.frames.shape == (3000, 4, 2)
    np.testing.assert_allclose(result.frames @ result.frames.transpose(0, 2, 1), result.classifying_map, atol=1e-9)
    assert result.angles is None
    assert tuple(result.plot_reduction().lines[0].get_ydata()) == result.reduction.errors


def test_every_field_of_the_api_has_a_place() -> None:
    files = [service_pb2.DESCRIPTOR, *service_pb2.DESCRIPTOR.dependencies]
    messages = {name: message for file in files for name, message in file.message_types_by_name.items()}
    for name, record in _codec.RECORDS.items():
        assert {field.name for field in dataclasses.fields(record)} == set(messages[name].fields_by_name)
    assert set(messages["FitOptions"].fields_by_name) <= _options.FitOptions.__optional_keys__
    assert set(messages["FitStart"].fields_by_name) - {"options", "arrays"} <= _options.FitOptions.__optional_keys__
    assert [name for name in _options.FitOptions.__optional_keys__ if name not in seifert.fit.__doc__] == []


def test_the_command_gives_the_same_bytes(tmp_path: Path) -> None:
    samples, base = support.hopf()
    np.save(tmp_path / "samples.npy", samples)
    np.save(tmp_path / "base.npy", base)
    options = {"base_space": "sphere", "sets": 30, "witness": "minimax", "seed": 7, "coordinates": "bundle-map"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    words = ["fit", "samples.npy", "--base=base.npy", "--out=out", "--json", "--no-report", *flags]
    printed = support.run(support.COMMAND, *words, cwd=tmp_path)

    result = seifert.fit(samples, base=base, **options)
    result.save(tmp_path)
    assert result.to_dict() == json.loads(printed) == seifert.load(tmp_path / "out").to_dict()
    assert (tmp_path / "model.pb").read_bytes() == (tmp_path / "out/model.pb").read_bytes()
    np.testing.assert_array_equal(result.coordinates, np.load(tmp_path / "out/coordinates.npy"))


def test_a_loaded_or_pickled_result_transforms(hopf_fit: seifert.Result, tmp_path: Path) -> None:
    samples, base = support.hopf()
    hopf_fit.save(tmp_path / "hopf.pb")
    for copy in (seifert.Result.load(tmp_path / "hopf.pb"), pickle.loads(pickle.dumps(hopf_fit))):
        np.testing.assert_array_equal(copy.transform(samples[::-1], base=base[::-1]), hopf_fit.coordinates[::-1])
    assert hopf_fit.transform(samples[:0], base=base[:0]).shape == (0, hopf_fit.coordinates.shape[1])


def test_a_damaged_model_is_refused(torus_fit: seifert.Result, tmp_path: Path) -> None:
    good = torus_fit.model
    flipped = good[:-20] + bytes([good[-20] ^ 1]) + good[-19:]
    cases = {b"": "not a Seifert model", good[:99]: "cut short", flipped: "checksum", b"\x08\x03" + good[2:]: "newer"}
    for data, message in cases.items():
        (tmp_path / "model.pb").write_bytes(data)
        with pytest.raises(seifert.InputError, match=message):
            seifert.load(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"absent/model\.pb"):
        torus_fit.save(tmp_path / "absent/model.pb")


def test_too_few_rows_are_a_result(tmp_path: Path) -> None:
    result = seifert.fit([[1, 0], [0, 1]], base=[0, 1], base_space="circle")
    assert not result.conclusive
    assert result.coordinates is None
    assert result.reasons[0] in repr(result)
    for missing in (lambda: result.save(tmp_path), lambda: result.transform([[1, 0]], base=[0]), result.plot_witness):
        with pytest.raises(seifert.NoResultError):
            missing()


def test_views(hopf_fit: seifert.Result) -> None:
    assert "conclusive, 3-sphere" in repr(hopf_fit)
    assert "Euler number 1" in hopf_fit._repr_html_()
    assert f"edges=int32[{hopf_fit.edges}, 2]" in repr(hopf_fit.cover)
    doubtful = dataclasses.replace(hopf_fit, conclusive=False, reasons=("a <b> gap",))._repr_html_()
    assert "best reading" in doubtful
    assert "a &lt;b&gt; gap" in doubtful


@pytest.mark.parametrize("fit", ["hopf_fit", "torus_fit"])
def test_plots(fit: str, request: pytest.FixtureRequest) -> None:
    result = request.getfixturevalue(fit)
    assert len(result.plot_cover().collections[-1].get_offsets()) == result.sets
    assert len(result.plot_coordinates().collections[0].get_offsets()) == result.rows
    assert len(result.plot_witness().lines[0].get_ydata()) == result.edges
    bars = result.plot_persistence()  # the orientation class is untwisted from its codeath on
    assert bars.patches[0].get_x() == result.persistence.omega.codeath.removed_edges
    assert any("zero from the start" in text.get_text() for text in bars.texts)
    assert [ax.get_title() for ax in result.plot_trivializations([3, 1]).axes[:2]] == ["set 3", "set 1"]
    pyplot.close("all")
