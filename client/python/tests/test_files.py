"""Files, patches and data frames."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seifert
import support

SAMPLES, BASE, FIBER = support.torus()
FRAME = pd.DataFrame(SAMPLES, columns=list("abcd")).assign(phase=BASE)


def waves(seed: int) -> support.Array:
    """A smooth random picture."""
    noise = np.fft.fft2(np.random.default_rng(seed).normal(size=(96, 128)))
    y, x = np.meshgrid(np.fft.fftfreq(96), np.fft.fftfreq(128), indexing="ij")
    return np.fft.ifft2(noise * np.exp(-60 * (x * x + y * y))).real


def test_a_path_gives_what_the_command_gives(tmp_path: Path) -> None:
    FRAME.to_csv(table := tmp_path / "t.csv", sep=";", index=False)
    result = seifert.fit(table, base_columns=["phase"], base_space="circle", delimiter=";", density_fraction=0.9)
    flags = ["--base-columns=phase", "--base-space=circle", "--density-fraction=0.9", "--out", tmp_path / "out"]
    support.run(support.COMMAND, "fit", table, *flags)
    assert result.to_dict() == json.loads((tmp_path / "out/summary.json").read_text())
    np.testing.assert_array_equal(result.scores, np.load(tmp_path / "out/score.npy"))
    np.testing.assert_allclose(result.data.base, BASE[result.data.origins[:, 1]], atol=1e-12)
    result.save_report(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text() == (tmp_path / "out/report.html").read_text()


def test_files_and_arrays_mix(tmp_path: Path, torus_fit: seifert.Result) -> None:
    np.savez(both := tmp_path / "both.npz", x=SAMPLES, b=BASE)
    assert seifert.fit(f"{both}:x", base=BASE, base_space="circle", sets=8).model == torus_fit.model
    np.testing.assert_array_equal(torus_fit.transform(SAMPLES, base=f"{both}:b"), torus_fit.coordinates)
    dense = seifert.fit(SAMPLES, base=BASE, base_space="circle", sets=8, density_fraction=0.75)
    assert len(dense.kept) == 900
    assert support.agreement(dense.coordinates, FIBER[dense.kept]) > 0.99


def test_faults_in_files_are_named(tmp_path: Path) -> None:
    with pytest.raises(seifert.InputError, match=r"absent\.npy"):
        seifert.read(tmp_path / "absent.npy")
    with pytest.raises(TypeError, match="did you mean 'patch_size'"):
        seifert.fit(tmp_path, patch_sise=3)
    np.save(tmp_path / "0.npy", SAMPLES)
    np.save(tmp_path / "1.npy", np.full((1, 4), np.inf))
    with pytest.raises(seifert.InputError, match=r"row 0 of .*1\.npy"):
        seifert.fit(tmp_path)


def test_patches_of_pictures_in_memory() -> None:
    pictures = [waves(0), waves(1)]
    options = {"patch_linear": True, "patch_keep_mean": True, "patch_keep_contrast": True, "patch_size": 4}
    data = seifert.patches(*pictures, patch_max=50, **options)
    assert (data.samples.shape, data.options) == ((50, 4, 4), {"base_map": "gradient-axis"})
    for patch, (picture, _, x, y) in zip(data.samples, data.origins, strict=True):
        np.testing.assert_allclose(patch, pictures[int(data.files[picture][-1])][y : y + 4, x : x + 4], atol=1e-6)
    assert seifert.patches(np.stack(pictures, axis=-1), patch_max=50).options == {"base_map": "flow-axis"}
    with pytest.raises(seifert.InputError, match="no logarithm; use patch_linear"):
        seifert.patches(pictures[0])


def test_columns_are_matched_by_name(tmp_path: Path, torus_fit: seifert.Result) -> None:
    with pytest.warns(seifert.InputWarning, match="'mouse'"):
        result = seifert.fit(FRAME.assign(mouse="Ada"), base="phase", base_space="circle", sets=8)
    np.testing.assert_array_equal(result.coordinates, torus_fit.coordinates)
    result.save(tmp_path)
    loaded = seifert.load(tmp_path)
    assert (loaded.column_names, loaded.base_column_names) == (tuple("abcd"), ("phase",))
    np.testing.assert_array_equal(loaded.transform(FRAME[["phase", *"dbca"]].assign(more=1)), result.coordinates)
    with pytest.raises(seifert.InputError, match="no column 'b'"):
        loaded.transform(FRAME.drop(columns="b"))


def test_missing_rows_are_dropped_on_request() -> None:
    frame = FRAME.astype({"b": "Float64"})
    frame.loc[3, "b"], frame.loc[7, "phase"] = pd.NA, np.nan
    with pytest.raises(seifert.InputError, match=r"'b'.*drop_missing"):
        seifert.fit(frame.drop(index=7), base="phase", base_space="circle")
    result = seifert.fit(frame, base="phase", base_space="circle", sets=8, drop_missing=True)
    assert set(range(len(frame))) - set(result.kept) == {3, 7}
    angles = result.transform(frame, drop_missing=True)
    assert list(np.flatnonzero(np.isnan(angles))) == [3, 7]
    np.testing.assert_array_equal(angles[result.kept], result.coordinates)


def test_frames_that_are_no_tables_stand_for_arrays(torus_fit: seifert.Result) -> None:
    for frame in (pd.DataFrame(SAMPLES, columns=list("aabb")), pd.DataFrame(SAMPLES.view(complex), columns=["z", "w"])):
        result = seifert.fit(frame, base=BASE, base_space="circle", sets=8)
        np.testing.assert_array_equal(result.coordinates, torus_fit.coordinates)
