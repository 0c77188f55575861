from __future__ import annotations

import os
from collections.abc import Iterator

import pytest

import seifert
import support

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[support.Server]:
    with support.Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def address(server: support.Server) -> str:
    return server.address


@pytest.fixture(scope="session")
def hopf_fit() -> seifert.Result:
    samples, base = support.hopf()
    return seifert.fit(samples, base=base, base_space="sphere")


@pytest.fixture(scope="session")
def torus_fit() -> seifert.Result:
    samples, base, _ = support.torus()
    return seifert.fit(samples, base=base, base_space="circle", sets=8)
