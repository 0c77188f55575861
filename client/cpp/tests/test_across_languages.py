"""Runs the C++ client beside the Go and Python ones. FIT_FILES names the program built from fit_files.cc."""

from __future__ import annotations

import json
import os
import select
import socket
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

import seifert
import support
from seifert import _codec
from seifert.v1 import summary_pb2


@pytest.fixture
def address(tmp_path: Path) -> Iterator[str]:
    with support.Server(tmp_path) as server:
        yield server.address


def fit_in_cpp(folder: Path, rows: int, **options: str | None) -> int:
    """Fits the Hopf bundle, and returns the call's status code."""
    for name, array in zip(("samples", "base"), support.hopf(rows), strict=True):
        array.tofile(folder / name)
    words = [f"{name}={value}" for name, value in options.items() if value is not None]
    return subprocess.run([os.environ["FIT_FILES"], f"dir={folder}", "width=4", *words], check=False).returncode


def test_go_python_and_cpp_agree_to_the_byte(address: str, tmp_path: Path) -> None:
    rows = 40_000  # enough for several chunks each way
    samples, base = support.hopf(rows)
    np.save(tmp_path / "samples.npy", samples)
    np.save(tmp_path / "base.npy", base)
    words = ["fit", "samples.npy", "--base=base.npy", "--base-space=sphere", "--out=go", "--json", "--no-report"]
    go = json.loads(support.run(support.COMMAND, *words, f"--server={address}", cwd=tmp_path))
    python = seifert.Client(address).fit(samples, base=base, base_space="sphere")
    assert fit_in_cpp(tmp_path, rows, address=address) == 0
    cpp = _codec.decode(seifert.Summary, summary_pb2.Summary.FromString((tmp_path / "summary").read_bytes()))

    assert (go["conclusive"], go["euler_number"], go["rows"]) == (True, 1, rows)
    assert go == python.to_dict() == cpp.to_dict()
    assert len({(tmp_path / "go/model.pb").read_bytes(), python.model, (tmp_path / "model").read_bytes()}) == 1
    coordinates = {
        np.load(tmp_path / "go/coordinates.npy").tobytes(),
        python.coordinates.tobytes(),
        python.transform(samples, base=base).tobytes(),
        (tmp_path / "coordinates").read_bytes(),
        (tmp_path / "transformed").read_bytes(),
    }
    assert len(coordinates) == 1


def test_calls_to_this_machine_avoid_the_proxy(address: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for name in ("no_proxy", "no_grpc_proxy", "https_proxy", "grpc_proxy"):
            monkeypatch.delenv(name, raising=False)
        assert fit_in_cpp(tmp_path, 3000, address=address, token="secret") == 0
        assert select.select([proxy], [], [], 0)[0] == []


def test_mutual_tls_and_tokens(tmp_path: Path) -> None:
    with support.guarded(tmp_path) as (guarded, options):
        assert fit_in_cpp(tmp_path, 3000, address=guarded, **options) == 0
        assert seifert.load(tmp_path / "model").euler_number == 1
        for change, code in support.REFUSED:
            assert fit_in_cpp(tmp_path, 10, address=guarded, **options | change) == code.value[0]
