"""Large samples reach the private server through a pipe."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from unittest import mock

import numpy as np
import pytest

import seifert
import support
from seifert import _local, _pipe, _upload
from seifert.v1 import service_pb2, tensor_pb2
from support import Array

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems send the samples")

SAMPLES, BASE, _ = support.torus()
WIDE = np.tile(SAMPLES, 256)
OPTIONS = {"base": BASE, "base_space": "circle", "sets": 8}


@pytest.fixture(autouse=True)
def piped(monkeypatch: pytest.MonkeyPatch) -> Any:
    monkeypatch.setattr(_pipe, "_LEAST_BYTES", 0)
    yield
    assert os.listdir(_local.folder()) == ["socket"]


@pytest.fixture
def model(address: str) -> bytes:
    """What the same samples give when gRPC carries them."""
    return seifert.Client(address).fit(WIDE, **OPTIONS).model


def test_only_the_base_is_sent(model: bytes, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_upload, "_frame", mock.Mock(wraps=_upload._frame))
    assert seifert.fit(WIDE, **OPTIONS).model == model
    assert {call.args[1] for call in _upload._frame.call_args_list} == {tensor_pb2.ARRAY_BASE}


def test_converted_blocks_and_fits_side_by_side(model: bytes) -> None:
    with ThreadPoolExecutor() as pool:
        results = pool.map(lambda samples: seifert.fit(samples, **OPTIONS), [WIDE, np.asfortranarray(WIDE)] * 2)
    assert all(result.model == model for result in results)


def test_without_vmsplice(model: bytes, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_pipe, "_vmsplice", lambda *_: -1)
    assert seifert.fit(WIDE, **OPTIONS).model == model


def test_a_failure_on_either_side_ends_the_call(model: bytes) -> None:
    class Stored:
        dtype, shape = WIDE.dtype, WIDE.shape

        def __init__(self, late: Callable[[Array], Array]) -> None:
            self.late = late

        def __getitem__(self, rows: slice) -> Array:
            return self.late(WIDE[rows]) if rows.start else WIDE[rows]

    with pytest.raises(OSError, match="bad sector"):
        seifert.fit(Stored(mock.Mock(side_effect=OSError("bad sector"))), **OPTIONS)
    with pytest.raises(ValueError, match=f"promises {len(WIDE)} rows"):
        seifert.fit(Stored(lambda rows: rows[1:]), **OPTIONS)
    with pytest.raises(ValueError, match="rows"):
        seifert.fit(WIDE, base=BASE[1:], base_space="circle")
    assert seifert.fit(WIDE, **OPTIONS).model == model


def test_a_caller_cannot_name_a_path(address: str) -> None:
    def call(client: seifert.Client) -> None:
        arrays = _upload.Upload(WIDE, OPTIONS).headers()
        options = {"base_space": "BASE_SPACE_CIRCLE"}
        start = service_pb2.FitRequest(start={"arrays": arrays, "options": options}).SerializeToString()
        pipe = mock.Mock(metadata=(_pipe.KEY, "../0"))
        next(client._connection.stream("Fit", iter([start]), service_pb2.FitResponse, pipe))

    with pytest.raises(seifert.PreconditionError, match="reads no pipes"):
        call(seifert.Client(address))
    with pytest.raises(ValueError, match="must be a number"):
        call(seifert.Client())
