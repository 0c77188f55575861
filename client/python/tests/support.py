"""Data with known answers, and servers, for the Python and C++ tests."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import grpc
import numpy as np
from numpy.typing import NDArray

CHECKOUT = Path(__file__).resolve().parents[3]
COMMAND = Path(sys.executable).with_name("seifert")  # as the wheel installed it
SERVICE = "seifert.v1.SeifertService"
TOKEN = "open-sesame-and-forty-thieves-in-jars"

Array = NDArray[Any]


def hopf(rows: int = 3000) -> tuple[Array, Array]:
    """Points of the 3-sphere, and their images under the Hopf map."""
    samples = np.random.default_rng(1).normal(size=(rows, 4))
    samples /= np.linalg.norm(samples, axis=1, keepdims=True)
    z, w = samples.view(complex).T
    product = 2 * z * w.conj()
    return samples, np.column_stack([product.real, product.imag, abs(z) ** 2 - abs(w) ** 2])


def torus(rows: int = 1200) -> tuple[Array, Array, Array]:
    """Points of a flat torus, with their base and fiber angles."""
    base, fiber = np.random.default_rng(2).uniform(0, 2 * np.pi, (2, rows))
    return np.column_stack([np.cos(fiber), np.sin(fiber), np.cos(base) / 4, np.sin(base) / 4]), base, fiber


def agreement(angles: Array, truth: Array) -> float:
    """Is 1 if the angles are the true ones, up to a rotation or a reflection."""
    return max(abs(np.exp(1j * (angles - sign * truth)).mean()) for sign in (1, -1))


def run(*words: object, **options: Any) -> str:
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False, timeout=100, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def eventually(condition: Callable[[], object], seconds: float = 20) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


class Server:
    """A real server on a free loopback port, with its log and its data in a folder."""

    def __init__(self, folder: Path, *flags: object) -> None:
        self.log, self.data, self.address = folder / "log", folder / "data", "127.0.0.1:0"
        self._flags = [f"--data-dir={self.data}", "--exit-with-stdin", *map(str, flags)]
        self.start()

    def start(self) -> None:
        words, pipe = [COMMAND, "serve", f"--listen={self.address}", *self._flags], subprocess.PIPE
        with self.log.open("a") as log:
            self._process = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=log, text=True)
        line = self._process.stdout.readline()
        assert line, self.log.read_text()
        self.address = line.split()[2]

    def kill(self) -> None:
        with self._process:
            self._process.kill()

    def __enter__(self) -> Server:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()


@contextlib.contextmanager
def mock(handlers: dict[str, Callable[..., Any]]) -> Iterator[str]:
    """Serves streaming methods whose messages are bytes, and yields the address."""
    server = grpc.server(ThreadPoolExecutor(2))
    methods = {name: grpc.stream_stream_rpc_method_handler(handler) for name, handler in handlers.items()}
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(SERVICE, methods)])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(None).wait()


@contextlib.contextmanager
def guarded(folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    """Runs a real server with mutual TLS and a token. Yields its address, and the options that it accepts."""
    for name in ("server", "client"):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", f"{name}.key"]
        subject = ["-subj", f"/CN={name}.test", "-addext", f"subjectAltName=DNS:{name}.test"]
        run("openssl", "req", "-x509", *key, *subject, "-out", f"{name}.pem", cwd=folder)
    (folder / "tokens").touch(0o600)
    (folder / "tokens").write_text(TOKEN + "\n")
    flags = {"tls-cert": "server.pem", "tls-key": "server.key", "tls-client-ca": "client.pem", "token-file": "tokens"}
    files = {"ca_file": "server.pem", "cert_file": "client.pem", "key_file": "client.key"}
    options = {option: str(folder / name) for option, name in files.items()}
    with Server(folder, *(f"--{flag}={folder / name}" for flag, name in flags.items())) as server:
        yield server.address, options | {"server_name": "server.test", "token": TOKEN}


# Changes to those options, and the status that each must end in.
REFUSED = [
    ({"token": "wrong"}, grpc.StatusCode.UNAUTHENTICATED),
    ({"token": None}, grpc.StatusCode.UNAUTHENTICATED),
    ({"cert_file": None, "key_file": None}, grpc.StatusCode.UNAUTHENTICATED),
    ({"server_name": "another.test"}, grpc.StatusCode.UNAVAILABLE),
    ({"ca_file": None}, grpc.StatusCode.UNAVAILABLE),
]
