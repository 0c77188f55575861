from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

import pytest

import seifert
import support

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def server_log(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="session")
def address(server_log: Path) -> Iterator[str]:
    with support.serve(server_log) as listening:
        yield listening


@pytest.fixture(scope="session")
def hopf_fit() -> seifert.Result:
    samples, base = support.hopf()
    return seifert.fit(samples, base=base, base_space="sphere")


@pytest.fixture(scope="session")
def torus_fit() -> seifert.Result:
    samples, base, _ = support.torus()
    return seifert.fit(samples, base=base, base_space="circle", sets=8)
