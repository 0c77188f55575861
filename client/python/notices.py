"""Prints the licences and notices of the code that is compiled into the seifert command.

The wheel and the archives carry them. GOOS and GOARCH choose the platform, as they do for a build.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

_NOTICE = re.compile(r"(third_party_)?(licen[cs]es?|notices?|copying|patents|authors)([.-].*)?", re.IGNORECASE)
_PACKAGE = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"


def notices(checkout: Path) -> str:
    """Returns the text for the command that would be built from a checkout."""

    def go(*words: str) -> list[str]:
        environment = os.environ | {"CGO_ENABLED": "0"}
        return subprocess.check_output(["go", *words], cwd=checkout, env=environment, text=True).splitlines()

    modules: dict[str, dict[str, Path]] = {}
    for line in filter(None, go("list", "-deps", "-f", _PACKAGE, "./cmd/seifert")):
        module, root, package = line.split("\t")
        modules.setdefault(module, {}).update(_files(Path(root), Path(package)))
    if unlicensed := [module for module, files in modules.items() if not files]:
        raise SystemExit(f"There is no licence file in {', '.join(unlicensed)}.")

    # Some distributions of Go move its licence elsewhere. The Go project's modules have the same one.
    version, root = go("env", "GOVERSION", "GOROOT")
    same = next(files for module, files in modules.items() if module.startswith("golang.org/x/sys "))
    modules[f"Go's runtime and standard library, {version}"] = _files(Path(root), Path(root)) or same

    text = "The seifert command includes the following software, under these terms.\n"
    for module, files in sorted(modules.items()):
        for name, path in sorted(files.items()):
            text += f"\n{'=' * 100}\n{module}: {name}\n{'=' * 100}\n\n{path.read_text('utf-8', 'replace').rstrip()}\n"
    return text


def _files(root: Path, package: Path) -> dict[str, Path]:
    """Finds the notices from a package's folder up to its module's, since a part may have terms of its own."""
    folders = (folder for folder in (package, *package.parents) if folder.is_relative_to(root))
    found = (path for folder in folders for path in folder.iterdir() if _NOTICE.fullmatch(path.name))
    files = (file for path in found for file in (path.iterdir() if path.is_dir() else [path]))
    return {str(file.relative_to(root)): file for file in files if file.is_file() and file.suffix != ".go"}


if __name__ == "__main__":
    sys.stdout.buffer.write(notices(Path(__file__).resolve().parents[2]).encode())
