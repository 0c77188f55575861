"""Adds the generated stubs and the `seifert` command to the wheel.

The command is compiled with Go, unless SEIFERT_BINARY names one. GOOS and GOARCH choose the platform.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NOTICES = "THIRD_PARTY_NOTICES"

# The command is static and knows nothing of Python, so one wheel serves every version and C library.
PLATFORM_TAGS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
}


def target_platform() -> tuple[str, str]:
    machine = platform.machine().lower()
    system = os.environ.get("GOOS") or platform.system().lower()
    processor = os.environ.get("GOARCH") or {"x86_64": "amd64", "aarch64": "arm64"}.get(machine, machine)
    if (system, processor) not in PLATFORM_TAGS:
        raise SystemExit(f"Seifert is built for Linux and macOS on amd64 and arm64, not {system}/{processor}.")
    return system, processor


def compile_command(checkout: Path, output: Path) -> None:
    go = shutil.which("go")
    if go is None:
        raise SystemExit(
            "Seifert's server is written in Go, and there is no `go` on PATH. Install Go 1.26 or later "
            "(https://go.dev/dl/), install a built wheel, or set SEIFERT_BINARY to a built `seifert` command."
        )
    system, processor = target_platform()
    environment = os.environ | {"CGO_ENABLED": "0", "GOOS": system, "GOARCH": processor}
    command = [go, "build", "-trimpath", "-ldflags=-s -w", "-o", str(output), "./cmd/seifert"]
    if subprocess.run(command, cwd=checkout, env=environment, check=False).returncode != 0:
        raise SystemExit("Go could not build Seifert's server; its message is above. Go 1.26 or later is needed.")


def find_notices(checkout: Path, scratch: Path, built: str | None) -> Path | None:
    """Returns the notices that came with a built command, as in an archive, or else writes them."""
    if built and (beside := Path(built).with_name(NOTICES)).exists():
        return beside
    if shutil.which("go") is None:
        return None
    with (scratch / NOTICES).open("wb") as file:
        subprocess.run([sys.executable, checkout / "client/python/notices.py"], stdout=file, check=True)
    return scratch / NOTICES


class BuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).resolve().parents[1]
        if self.target_name != "wheel" or not (checkout / "go.mod").exists():
            raise SystemExit("Seifert builds as a wheel only, from client/python in a whole checkout.")
        build_data["tag"] = "py3-none-" + PLATFORM_TAGS[target_platform()]
        build_data["pure_python"] = False

        self.scratch = tempfile.TemporaryDirectory()
        command = Path(self.scratch.name, "seifert")
        if built := os.environ.get("SEIFERT_BINARY"):
            shutil.copy(built, command)
        else:
            compile_command(checkout, command)
        build_data["shared_scripts"][str(command)] = "seifert"
        build_data["extra_metadata"][str(checkout / "LICENSE")] = "LICENSE"
        if notices := find_notices(checkout, Path(self.scratch.name), built):
            build_data["extra_metadata"][str(notices)] = NOTICES
        else:
            self.app.display_warning(f"With no Go and no {NOTICES} beside {built}, this wheel is not fit to pass on.")
        for stub in sorted((checkout / "gen/python/seifert/v1").glob("*.py*")):
            build_data["force_include"][str(stub)] = f"seifert/v1/{stub.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
