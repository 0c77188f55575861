"""Streams, failures and credentials."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import grpc
import numpy as np
import pytest

import seifert
import support
from seifert.v1 import service_pb2, summary_pb2, tensor_pb2
from support import Array

SAMPLES, BASE, _ = support.torus()
OPTIONS: dict[str, Any] = {"base": BASE, "base_space": "circle", "sets": 8}


def cancelled_calls(log: Path) -> int:
    return log.read_text().count("code=Canceled")


def test_events_come_in_order(address: str, torus_fit: seifert.Result) -> None:
    with seifert.Client(address) as client:
        events = [event for event in client.fit_events(SAMPLES, **OPTIONS) if not isinstance(event, seifert.Progress)]
    names = " ".join(dict.fromkeys(type(event).__name__ for event in events))
    assert names == "Cover Trivialization Witness Quality Classes Persistence Summary Coordinates bytes"
    assert events[-1] == torus_fit.model


def test_a_transform_answers_each_batch_before_the_next(torus_fit: seifert.Result) -> None:
    frames: queue.SimpleQueue[tuple[Array, Array] | None] = queue.SimpleQueue()
    frames.put((SAMPLES[:1], BASE[:1]))
    answers = []
    for chunk in seifert.Client(timeout=20).transform_chunks(torus_fit, iter(frames.get, None)):
        answers += list(chunk.values)
        row = len(answers)
        frames.put((SAMPLES[row : row + 1], BASE[row : row + 1]) if row < 5 else None)
    assert answers == list(torus_fit.coordinates[:5])


def test_a_transform_reads_little_ahead_of_its_results(torus_fit: seifert.Result) -> None:
    taken = []

    def batches() -> Iterator[tuple[Array, Array]]:
        for _ in range(100):
            taken.append(1)
            yield np.tile(SAMPLES, (20, 1)), np.tile(BASE, 20)  # about 1 MB

    chunks = seifert.Client().transform_chunks(torus_fit, batches())
    next(chunks)
    time.sleep(0.5)
    assert len(taken) < 25
    chunks.close()


def test_a_client_may_upload_everything_before_it_reads(address: str, torus_fit: seifert.Result) -> None:
    start = service_pb2.TransformStart(extras={"local_angles": True})
    upload = seifert._upload.Upload(np.tile(SAMPLES, (500, 1)), {"base": np.tile(BASE, 500)})
    start.arrays.CopyFrom(upload.headers())
    uploaded = threading.Event()

    def requests() -> Iterator[bytes]:
        yield from seifert._calls._opening(service_pb2.TransformRequest, start, torus_fit.model)
        yield from upload.requests(service_pb2.TransformRequest.CHUNK_FIELD_NUMBER, lambda _: None)
        uploaded.set()

    with grpc.insecure_channel(address) as channel:
        responses = channel.stream_stream(f"/{support.SERVICE}/Transform")(requests())
        assert uploaded.wait(30)
        assert sum(service_pb2.TransformResponse.FromString(r).coordinates.rows for r in responses) == 600_000


def test_an_iterators_exception_is_raised_and_cancels(address: str, server: support.Server) -> None:
    original, before = KeyError("the camera failed"), cancelled_calls(server.log)

    def pairs() -> Iterator[tuple[Array, Array]]:
        yield SAMPLES, BASE
        time.sleep(0.2)
        raise original

    with seifert.Client(address) as client:
        with pytest.raises(KeyError) as caught:
            client.fit(pairs(), base_space="circle")
        assert caught.value is original
        assert support.eventually(lambda: cancelled_calls(server.log) > before)


def test_ctrl_c_cancels_the_call(address: str, server: support.Server) -> None:
    before, released = cancelled_calls(server.log), threading.Event()

    def batches() -> Iterator[Array]:
        yield SAMPLES
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)
        released.wait(30)

    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    with seifert.Client(address) as client:
        with pytest.raises(KeyboardInterrupt):
            client.fit(batches(), **OPTIONS)
        assert support.eventually(lambda: cancelled_calls(server.log) > before)
        released.set()
        assert client.fit(SAMPLES, **OPTIONS).conclusive
    signal.signal(signal.SIGINT, inherited)


def test_a_refusal_ends_a_long_upload() -> None:
    with pytest.raises(seifert.InputError, match="base_space") as caught:
        seifert.fit((np.zeros((1000, 100)), np.zeros(1000)) for _ in range(1000))
    assert caught.value.code == grpc.StatusCode.INVALID_ARGUMENT
    assert pickle.loads(pickle.dumps(caught.value)).field == "base_space"


@pytest.mark.heavy
def test_a_silent_call_survives_its_pings(address: str) -> None:
    def batches() -> Iterator[Array]:
        yield SAMPLES
        time.sleep(4.5)  # by default a Go server hangs up after the fourth ping

    with seifert.Client(address, channel_options={"grpc.keepalive_time_ms": 1000}) as client:
        assert client.fit(batches(), **OPTIONS).conclusive


def test_threads_share_a_client(torus_fit: seifert.Result) -> None:
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: seifert.fit(SAMPLES, **OPTIONS).model, range(4))) == {torus_fit.model}


def test_progress(capsys: pytest.CaptureFixture[str]) -> None:
    seen: list[seifert.Progress] = []
    seifert.fit(SAMPLES, progress=seen.append, **OPTIONS)
    assert seifert.Progress("upload", 1200, 1200) in seen
    assert seen[-1] == seifert.Progress("coordinates", 1200, 1200)
    seifert.fit(SAMPLES, **OPTIONS)
    assert capsys.readouterr().err == ""
    seifert.fit(SAMPLES, progress=True, **OPTIONS)
    assert "upload" in capsys.readouterr().err


def test_no_server(tmp_path: Path) -> None:
    absent = f"unix:{tmp_path}/absent"
    with pytest.raises(seifert.UnavailableError):
        seifert.Client(absent).fit(SAMPLES, **OPTIONS)
    with pytest.raises(seifert.DeadlineExceededError):
        seifert.Client(absent, wait_for_ready=True, timeout=0.1).classify([(0, 1)], [0])


def test_oversized_events_limits_and_early_ends() -> None:
    whole = service_pb2.FitResponse(summary=summary_pb2.Summary(rows=7, notes=["long"] * 50)).SerializeToString()
    first, last = (
        service_pb2.FitResponse(oversized=tensor_pb2.Part(data=data, last=ends)).SerializeToString()
        for data, ends in ((whole[:99], False), (whole[99:], True))
    )
    scripts = iter([[first, last], [first], [], None])

    def answer(requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
        list(requests)
        if (script := next(scripts)) is None:
            context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "too many sets")
        yield from script

    with support.mock({"Fit": answer}) as address, seifert.Client(address) as client:
        assert client.fit(SAMPLES).notes == ("long",) * 50
        for kind, message in (
            (seifert.SeifertError, "last part"),
            (seifert.SeifertError, "a summary"),
            (seifert.LimitError, "^too many sets$"),
        ):
            with pytest.raises(kind, match=message):
                client.fit(SAMPLES)


def test_mutual_tls_and_tokens(torus_fit: seifert.Result, tmp_path: Path) -> None:
    with support.guarded(tmp_path) as (guarded, options):
        with seifert.Client(guarded, **options) as client:
            result = client.fit(SAMPLES, **OPTIONS)
            np.testing.assert_array_equal(result.transform(SAMPLES, base=BASE), torus_fit.coordinates)
            assert support.TOKEN.encode() not in pickle.dumps(result)
            assert client.push("secret", SAMPLES, base=BASE, base_space="circle") == len(BASE)
            assert next(client.watch("secret", sets=8)).summary.conclusive
        for change, code in support.REFUSED:
            with pytest.raises((seifert.AuthError, seifert.UnavailableError)) as caught:
                seifert.Client(guarded, **options | change).fit(SAMPLES, **OPTIONS)
            assert caught.value.code == code


def test_a_token_leaves_the_machine_encrypted() -> None:
    def encrypts(address: str, **options: Any) -> bool:  # makes no connection
        return seifert.Client(address, token="t", **options)._connection.endpoint.credentials() is not None

    assert encrypts("seifert.test:443")
    assert encrypts("127.0.0.1.seifert.test:443")
    assert not encrypts("seifert.test:443", tls=False)
    assert not any(map(encrypts, ["127.0.0.1:1", "localhost:1", "[::1]:1", "unix:socket"]))
    with pytest.raises(TypeError, match="token"):
        pickle.dumps(seifert.Client("localhost:1", token="t"))
    for options in ({"token": "t\n"}, {"cert_file": "c.pem"}, {"tls": False, "ca_file": "ca.pem"}):
        with pytest.raises(seifert.InputError):
            seifert.Client("localhost:1", **options)
