"""The private server's life, forks and the installed package, each in a Python of its own."""

from __future__ import annotations

import contextlib
import importlib.metadata
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest

import seifert
import support

PRELUDE = """
import os, signal, sys, time, seifert
def call():
    return seifert.classify([(0, 1)], [0]).classes.orientable
"""
REPORT = "call(); print(seifert._local._server.process.pid, seifert._local._server.folder, flush=True)\n"


@contextlib.contextmanager
def python(script: str) -> Iterator[tuple[subprocess.Popen[str], int, Path]]:
    """Yields a Python that has started its server, with that server's id and folder."""
    pipe = subprocess.PIPE
    words = [sys.executable, "-c", PRELUDE + script]
    with subprocess.Popen(words, stdin=pipe, stdout=pipe, text=True, start_new_session=True) as process:
        server, folder = process.stdout.readline().split()
        yield process, int(server), Path(folder)


def running(pid: int) -> bool:
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False).stdout
    return bool(state) and not state.strip().startswith("Z")


def test_the_server_is_private_and_ends_with_python() -> None:
    with python(REPORT + "sys.stdin.read()") as (_, server, folder):
        assert running(server)
        assert folder.stat().st_mode & 0o777 == 0o700
    assert not running(server)
    assert not folder.exists()


def test_the_server_ends_after_sigkill_even_if_a_fork_lives_on() -> None:
    with python("call()\nif os.fork():\n    " + REPORT + "sys.stdin.read(); os._exit(0)") as (process, server, folder):
        assert running(server)
        process.kill()
        assert support.eventually(lambda: not running(server))
        folder.rmdir()


def test_ctrl_c_at_a_terminal_spares_the_server() -> None:
    script = f"signal.signal(signal.SIGINT, lambda *_: None)\n{REPORT}input(); time.sleep(0.2)\n{REPORT}"
    with python(script) as (process, server, _):
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate("\n")[0].split()[0] == str(server)


def test_a_dead_server_is_explained_and_replaced() -> None:
    def batches() -> Iterator[list[list[float]]]:
        yield [[0.0, 1.0]]
        seifert._local._server.process.kill()
        yield from [[[0.0, 1.0]]] * 10_000

    with pytest.raises(seifert.UnavailableError, match="killed by signal 9"):
        seifert.fit(batches())
    assert seifert.classify([(0, 1)], [0]).classes.orientable


def test_a_fork_works_before_the_first_call_and_is_explained_after() -> None:
    script = """
def child():
    if os.fork():
        return os.wait()
    try:
        print(call(), flush=True)
    except seifert.ForkError as error:
        print(error, flush=True)
    seifert._local._stop()
    os._exit(0)
child(); call(); child(); print(call())
"""
    early, late, parent = support.run(sys.executable, "-c", PRELUDE + script).splitlines()
    assert early == parent == "True"
    assert "spawn" in late


def test_odd_surroundings(tmp_path: Path) -> None:
    """The temporary folder is too deep for a socket, PATH is empty, and SEIFERT_BINARY is wrong at first."""
    deep = tmp_path / ("deep" * 30)
    deep.mkdir()
    script = """
for binary in (os.environ["TMPDIR"] + "/absent", sys.executable, ""):
    os.environ["SEIFERT_BINARY"] = binary
    try:
        print(call())
    except seifert.UnavailableError as error:
        print(error)
print(sorted({"matplotlib", "sklearn", "tqdm"} & set(sys.modules)))
"""
    lines = support.run(sys.executable, "-c", PRELUDE + script, env={"TMPDIR": str(deep), "PATH": ""}).splitlines()
    assert lines[0].startswith("cannot run")
    assert "did not start: the server exited with status 2" in lines[1]
    assert lines[-2:] == ["True", "[]"]


@pytest.mark.parametrize("name", ["a,b", "a%20b", "a b;é"])
def test_the_temporary_folder_may_have_any_name(name: str) -> None:
    with tempfile.TemporaryDirectory(suffix=name) as folder:
        assert support.run(sys.executable, "-c", PRELUDE + "print(call())", env={"TMPDIR": folder}).strip() == "True"


def test_calls_to_this_machine_avoid_the_proxy(address: str) -> None:
    port = address.rpartition(":")[2]
    script = f"""
for host in ("127.0.0.1", "localhost", "dns:///localhost", "ipv4:127.0.0.1"):
    seifert.Client(host + ":{port}", token="secret", tls=False, timeout=5).classify([(0, 1)], [0])
"""
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        support.run(
            sys.executable, "-c", PRELUDE + script, env={"http_proxy": f"http://127.0.0.1:{proxy.getsockname()[1]}"}
        )
        assert select.select([proxy], [], [], 0)[0] == []


def test_the_wheel_is_whole() -> None:
    package = Path(seifert.__file__).parent
    assert package.is_relative_to(sys.prefix)
    assert (package / "py.typed").exists()
    notices = importlib.metadata.distribution("seifert").read_text("extra_metadata/THIRD_PARTY_NOTICES") or ""
    for part in ("google.golang.org/grpc v", "NOTICE.txt", "THIRD_PARTY_LICENSES/", "standard library"):
        assert part in notices
    assert (package / "v1/service_pb2.pyi").exists()
    assert seifert._local.find_binary() == str(support.COMMAND.resolve())
