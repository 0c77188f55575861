"""The private server: a child process on a Unix socket that only this user can reach."""

from __future__ import annotations

import atexit
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
import threading
from pathlib import Path

from ._errors import UnavailableError

# A socket's path has room for 104 bytes on macOS, and the private folder and socket take 24.
_LONGEST_TEMP_DIR = 78
# gRPC reads an address as a URI, and as a list if it has commas, so other characters could change its meaning.
_PLAIN_PATH = r"[A-Za-z0-9_./-]+"


def find_binary() -> str:
    """Returns $SEIFERT_BINARY, else the command that was installed with this package, else one on PATH."""
    if chosen := os.environ.get("SEIFERT_BINARY"):
        return chosen
    site = Path(__file__).resolve().parents[1]
    # `pip install --target` puts commands in site/bin; every other scheme, in a bin folder above lib.
    beside = [site / "bin", *(lib.parent / "bin" for lib in site.parents[:2] if lib.name in ("lib", "lib64"))]
    folders = [*map(str, beside), sysconfig.get_path("scripts"), *os.get_exec_path()]
    if found := shutil.which("seifert", path=os.pathsep.join(folders)):
        return found
    raise UnavailableError("the seifert command is missing; install the package again, or set SEIFERT_BINARY")


class _Server:
    """Stops when its standard input closes, which the kernel sees to however this process ends."""

    def __init__(self) -> None:
        binary, temp = find_binary(), tempfile.gettempdir()
        usable = len(os.fsencode(temp)) <= _LONGEST_TEMP_DIR and re.fullmatch(_PLAIN_PATH, temp)
        self.folder = tempfile.mkdtemp(prefix="seifert-", dir=temp if usable else "/tmp")
        self.address = f"unix:{self.folder}/socket"
        self.log = tempfile.TemporaryFile()  # noqa: SIM115 - closed by stop
        places = ["--listen", self.address, "--pipe-dir", self.folder]
        try:
            self.process = subprocess.Popen(
                [binary, "serve", "--private", "--log-level", "error", *places],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.log,
                bufsize=0,
                start_new_session=True,  # so that Ctrl-C at a terminal ends the call, and not the server
            )
        except OSError as error:
            self.log.close()
            os.rmdir(self.folder)
            raise UnavailableError(f"cannot run {binary}: {error}") from None
        assert self.process.stdout is not None
        try:
            with self.process.stdout as output:
                if not output.readline().startswith(b"listening"):
                    raise UnavailableError(f"{binary} did not start{self.last_words()}")
        except BaseException:
            self.stop()
            raise

    def last_words(self) -> str:
        """Tells how the process ended, or nothing if it runs on."""
        try:
            status = self.process.wait(timeout=1)
        except subprocess.TimeoutExpired:
            return ""
        self.log.seek(0)
        log = self.log.read(2000).decode(errors="replace").strip()
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        return f": the server {how}" + (f": {log}" if log else "")

    def release(self) -> None:
        assert self.process.stdin is not None
        self.process.stdin.close()

    def stop(self) -> None:
        self.release()
        try:
            self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.log.close()
        shutil.rmtree(self.folder, ignore_errors=True)


_lock = threading.Lock()
_server: _Server | None = None


def address() -> str:
    return _running().address


def folder() -> str:
    return _running().folder


def _running() -> _Server:
    """Returns the private server, which is started if it is not running."""
    global _server
    with _lock:
        if _server is not None and _server.process.poll() is not None:
            _stop()
        if _server is None:
            _server = _Server()
        return _server


def last_words() -> str:
    with _lock:
        return "" if _server is None else _server.last_words()


@atexit.register
def _stop() -> None:
    global _server
    server, _server = _server, None
    if server is not None:
        server.stop()


def _disown() -> None:
    """Keeps a forked child from holding the server's input open after the parent has gone."""
    global _lock, _server
    if _server is not None:
        _server.release()
    _lock, _server = threading.Lock(), None


os.register_at_fork(after_in_child=_disown)
