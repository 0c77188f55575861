"""Scores, samples from coordinates, and coordinates to plot."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pytest

import seifert
import support

NOISE = 0.15


def gabors(seed: int, rows: int) -> tuple[support.Array, support.Array, support.Array]:
    """Clean patches, noisy ones, and their orientations. They fill a Klein bottle."""
    rng = np.random.default_rng(seed)
    orientation, phase = rng.uniform(0, np.pi, (rows, 1, 1)), rng.uniform(0, 2 * np.pi, (rows, 1, 1))
    y, x = np.mgrid[-1:1:16j, -1:1:16j]
    clean = np.exp(-3 * (x * x + y * y)) * np.cos(6 * (x * np.cos(orientation) + y * np.sin(orientation)) + phase)
    return clean, clean + NOISE * rng.normal(size=clean.shape), orientation.ravel()


@pytest.fixture(scope="module")
def klein() -> seifert.Result:
    _, noisy, orientation = gabors(1, 3000)
    return seifert.fit(noisy, base=orientation, base_space="rp1")


def test_new_rows_score_evenly_and_strangers_low(klein: seifert.Result) -> None:
    _, noisy, base = gabors(2, 1000)
    assert 0.02 < np.mean(klein.score_samples(noisy, base=base) < 0.05) < 0.09
    scrambled = np.random.default_rng(3).permuted(noisy.reshape(1000, -1), axis=1)
    for strangers in (scrambled, 2 * noisy, noisy / 2, 0 * noisy):
        assert np.mean(klein.score_samples(strangers, base=base) < 0.05) > 0.95
    with pytest.warns(seifert.StrangerWarning, match="1,000 rows"):
        klein.transform(scrambled, base=base)


def test_decoding_removes_the_noise(klein: seifert.Result) -> None:
    clean, noisy, base = gabors(2, 500)
    plotted = klein.base_and_angle(noisy, base=base)
    for decoded in (
        klein.inverse_transform(klein.transform(noisy, base=base), base=base),
        klein.inverse_transform(plotted),
    ):
        assert decoded.shape == clean.shape
        assert np.sqrt(np.mean((decoded - clean) ** 2)) < 0.3 * NOISE
    assert 0 < plotted.near_cut.mean() < 0.2
    assert abs(np.exp(2j * plotted.base[plotted.near_cut]).mean()) > 0.9  # there is one cut
    with pytest.raises(seifert.InputError, match="base point"):
        klein.inverse_transform(plotted.angle)


def test_an_untwisted_bundle_has_no_cut(torus_fit: seifert.Result) -> None:
    plotted = torus_fit.base_and_angle()
    np.testing.assert_array_equal(plotted.angle, torus_fit.coordinates)
    assert not plotted.near_cut.any()


def test_a_model_of_version_1_says_what_it_lacks() -> None:
    folder = support.CHECKOUT / "cmd/seifert/internal/cli/testdata/model-v1/pca"
    old, samples, base = seifert.load(folder), np.load(folder / "samples.npy"), np.load(folder / "base.npy")
    coordinates = old.transform(samples, base=base)
    with pytest.raises(seifert.InputError, match="version 1, which cannot give scores"):
        old.score_samples(samples, base=base)
    with pytest.raises(seifert.InputError, match="version 1, which cannot give samples"):
        old.inverse_transform(coordinates, base=base)


def test_the_report_and_the_notebook_view(klein: seifert.Result, tmp_path: Path) -> None:
    klein.save_report(tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "joins its left upside down" in page
    assert "could not be decoded" not in page
    assert "Klein bottle' src='data:image/png" in klein._repr_html_()


def test_plots_take_colours(klein: seifert.Result) -> None:
    labels = np.where(klein.base[:, 0] < 1, "early", "late")
    legend = [text.get_text() for text in klein.plot_coordinates(color=labels).get_legend().get_texts()]
    assert legend == ["next to a cut, where the angle jumps", "early", "late"]
    np.testing.assert_array_equal(klein.plot_cover(color="score").collections[0].get_array(), klein.scores)
    with pytest.raises(seifert.InputError, match="3000 rows"):
        klein.plot_trivializations(color=[1, 2])


def test_a_plain_circle_needs_no_base(tmp_path: Path) -> None:
    rng = np.random.default_rng(4)
    clean = np.exp(1j * rng.uniform(0, 2 * np.pi, (1000, 1))).view(float)
    result = seifert.fit(clean + 0.03 * rng.normal(size=clean.shape))
    np.testing.assert_allclose(np.linalg.norm(result.inverse_transform(result.coordinates), axis=1), 1, atol=0.02)
    result.save_report(tmp_path)
    assert "vary around the circle" in (tmp_path / "report.html").read_text()


def test_a_given_cover_takes_the_place_of_the_base(torus_fit: seifert.Result) -> None:
    samples, _, _ = support.torus()
    result = seifert.fit(samples, member_sets=torus_fit.member_sets, member_weights=torus_fit.member_weights)
    np.testing.assert_allclose(result.inverse_transform(result.base_and_angle()), samples, atol=0.1)


def test_base_points_in_degrees_decode_in_either_form() -> None:
    samples, base, _ = support.torus()
    result = seifert.fit(samples, base=np.degrees(base), base_space="circle", base_units="degrees", sets=8)
    np.testing.assert_allclose(result.inverse_transform(result.coordinates, base=np.degrees(base)), samples, atol=0.02)
    np.testing.assert_allclose(result.inverse_transform(result.base_and_angle()), samples, atol=0.02)
