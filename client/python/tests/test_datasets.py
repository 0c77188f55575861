"""Datasets and stored models, on a real server."""

from __future__ import annotations

import queue
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import seifert
import support
from support import Array

SAMPLES, BASE, _ = support.torus()
CIRCLE: dict[str, Any] = {"base": BASE, "base_space": "circle"}


@pytest.fixture
def client(address: str) -> Iterator[seifert.Client]:
    """Leaves no dataset named "run" behind."""
    with seifert.Client(address, timeout=60) as connected:
        yield connected
        if "run" in [dataset.name for dataset in connected.list_datasets()]:
            connected.delete_dataset("run")


def checksums(*arrays: Array) -> tuple[int, ...]:
    return tuple(zlib.crc32(array.tobytes()) for array in arrays)


def test_the_catalogue(client: seifert.Client) -> None:
    like = SAMPLES[:0].reshape(0, 2, 2).astype("f4")
    made = client.create_dataset("run", like, base=BASE[:0], base_space="circle")
    assert (made.rows, made.base_space, made.arrays.member_sets) == (0, "circle", None)
    assert made.arrays.samples == seifert.ArrayHeader("float32", (2, 2), None)
    assert made == client.get_dataset("run")
    assert made in client.list_datasets()
    with pytest.raises(seifert.AlreadyExistsError):
        client.push("run", SAMPLES, **CIRCLE)
    with pytest.raises(seifert.InputError):
        client.push("run", SAMPLES, base=BASE)
    client.delete_dataset("run")
    for call in (client.get_dataset, client.get_model, lambda name: next(client.watch(name))):
        with pytest.raises(seifert.NotFoundError, match="run"):
            call("run")
    with pytest.raises(seifert.PreconditionError):
        seifert.Client().list_datasets()


def test_a_dataset_fits_as_its_rows_do(client: seifert.Client, torus_fit: seifert.Result) -> None:
    uneven = {"base": iter(np.split(BASE, [0, 333, 900])), "base_space": "circle"}
    assert client.push("run", iter(np.split(SAMPLES, [1, 700])), **uneven) == 1200
    assert client.push("run", SAMPLES[:50], base=BASE[:50]) == 1250
    assert client.fit(dataset="run", dataset_rows=1200, sets=8, store_model="kept").model == torus_fit.model

    np.testing.assert_array_equal(client.transform("kept", SAMPLES, base=BASE).values, torus_fit.coordinates)
    assert client.get_model("kept").summary.to_dict() == torus_fit.to_dict()
    assert ("kept", "run") in [(model.name, model.dataset) for model in client.list_models()]
    client.delete_model("kept")
    with pytest.raises(seifert.NotFoundError):
        client.transform("kept", SAMPLES, base=BASE)


def test_a_producer_resumes_after_its_own_crash(client: seifert.Client) -> None:
    def crashing() -> Iterator[tuple[Array, Array]]:
        yield SAMPLES[:500], BASE[:500]
        raise KeyError("the camera failed")

    with pytest.raises(KeyError):
        client.push("run", crashing(), base_space="circle", producer="camera")
    assert client.get_producer("run", "camera").rows == 500
    assert client.push("run", SAMPLES[500:600], base=BASE[500:600], producer="camera", first_row=500) == 600
    for rows in (1200, 1200, 100):
        assert client.push("run", SAMPLES[:rows], base=BASE[:rows], producer="camera") == 1200

    for samples, base, message in (
        (-SAMPLES, BASE, "differ"),
        (-SAMPLES[:9], BASE[:9], "differ"),
        (iter([SAMPLES[:9]]), iter([BASE[:9]]), "more than were given"),
    ):
        with pytest.raises(seifert.InputError, match=message):
            client.push("run", samples, base=base, producer="camera")
    assert client.list_producers("run") == [seifert.Producer("camera", 1200, checksums(SAMPLES, BASE))]


def test_bad_rows_are_refused(client: seifert.Client) -> None:
    spoiled = SAMPLES.copy()
    spoiled[7, 2] = np.nan
    with pytest.raises(seifert.InputError) as caught:
        client.push("run", spoiled, **CIRCLE)
    assert (caught.value.field, caught.value.row, caught.value.column) == ("samples", 7, 2)
    with pytest.raises(seifert.InputError, match="1199 rows"):
        client.push("run", SAMPLES, base=BASE[1:])
    assert client.get_dataset("run").rows == 0
    with pytest.raises(seifert.InputError, match="ended after 1199 rows"):
        client.push("run", SAMPLES, base=iter([BASE[1:]]))


def test_rows_wider_than_a_chunk(client: seifert.Client) -> None:
    wide = np.random.default_rng(4).random((40, 270_000), np.float32)  # more than a push keeps in memory
    client.push("run", wide, base=BASE[:40], base_space="circle", producer="camera")
    assert client.push("run", wide[1:], base=BASE[1:40], producer="camera", first_row=1) == 40
    assert client.get_producer("run", "camera").checksums == checksums(wide, BASE[:40])


def test_a_watch_sees_a_live_push_turn_conclusive(client: seifert.Client) -> None:
    frames: queue.SimpleQueue[tuple[Array, Array] | None] = queue.SimpleQueue()
    client.create_dataset("run", SAMPLES, **CIRCLE)
    updates = client.watch("run", sets=8, interval=0.01)
    assert next(updates).summary.rows == 0
    with ThreadPoolExecutor(1) as pool:
        pushed = pool.submit(client.push, "run", iter(frames.get, None))
        try:
            frames.put((SAMPLES[BASE < 3], BASE[BASE < 3]))
            half = next(updates)
            frames.put((SAMPLES[BASE >= 3], BASE[BASE >= 3]))
            whole = next(updates)
        finally:
            frames.put(None)
    assert (half.summary.conclusive, min(half.set_rows)) == (False, 0)
    assert (whole.summary.conclusive, whole.summary.total_space, pushed.result()) == (True, "torus", 1200)


def test_a_push_outlasts_a_killed_server(tmp_path: Path) -> None:
    def batches() -> Iterator[tuple[Array, Array]]:
        for first in range(0, 1200, 10):
            yield SAMPLES[first : first + 10], BASE[first : first + 10]
            if first in (300, 1190):
                server.kill()
                server.start()

    def abandoned() -> Iterator[tuple[Array, Array]]:
        yield SAMPLES, BASE
        server.kill()
        yield SAMPLES, BASE

    with support.Server(tmp_path) as server, seifert.Client(server.address) as client:
        assert client.push("run", batches(), base_space="circle", producer="camera", retry_for=60) == 1200
        assert client.get_producer("run", "camera").checksums == checksums(SAMPLES, BASE)
        with pytest.raises(seifert.UnavailableError):
            client.push("run", abandoned(), retry_for=0.1)


def test_a_push_outlasts_its_own_silence(tmp_path: Path) -> None:
    def batches() -> Iterator[tuple[Array, Array]]:
        yield SAMPLES, BASE
        assert support.eventually(lambda: "code=Unavailable" in server.log.read_text())
        yield SAMPLES, BASE

    with support.Server(tmp_path, "--idle-timeout=200ms") as server, seifert.Client(server.address) as client:
        assert client.push("run", batches(), base_space="circle") == 2400


def test_a_busy_server_may_be_tried_again(tmp_path: Path) -> None:
    with (
        support.Server(tmp_path, "--max-streams=1", "--max-sets=8") as server,
        seifert.Client(server.address) as client,
    ):
        client.create_dataset("run", SAMPLES, **CIRCLE)
        with pytest.raises(seifert.LimitError, match="--max-sets") as too_large:
            client.fit(SAMPLES, sets=9, **CIRCLE)
        updates = client.watch("run")
        next(updates)
        with pytest.raises(seifert.LimitError, match="--max-streams") as busy:
            client.fit(SAMPLES, sets=8, **CIRCLE)
    assert (too_large.value.retryable, busy.value.retryable) == (False, True)


def test_a_flipped_bit_is_data_loss(client: seifert.Client, server: support.Server) -> None:
    marked = SAMPLES + 7
    client.push("run", marked, **CIRCLE)
    (file,) = (path for path in server.data.rglob("*") if path.is_file() and marked[5].tobytes() in path.read_bytes())
    file.write_bytes(file.read_bytes().replace(marked[5].tobytes(), (marked[5] * [-1, 1, 1, 1]).tobytes()))
    with pytest.raises(seifert.DataLossError):
        client.get_dataset("run", verify=True)


def test_pushing_again_repairs_a_row(client: seifert.Client, server: support.Server) -> None:
    marked = SAMPLES + 9
    client.push("run", marked, producer="camera", **CIRCLE)
    (file,) = (path for path in server.data.rglob("*") if path.is_file() and marked[5].tobytes() in path.read_bytes())
    sound = file.read_bytes()
    file.write_bytes(sound.replace(marked[5].tobytes(), (-marked[5]).tobytes()))
    assert client.push("run", marked, producer="camera", **CIRCLE) == len(marked)
    assert file.read_bytes() == sound
