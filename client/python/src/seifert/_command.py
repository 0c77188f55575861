"""Runs the `seifert` command, which holds the one implementation of each file format and of the report."""

from __future__ import annotations

import functools
import os
import re
import subprocess
from collections.abc import Mapping
from typing import Any

from ._errors import InputError, SeifertError, UnavailableError
from ._local import find_binary
from ._wording import as_keywords

_BAD_USAGE = 2


def run(*words: str | os.PathLike[str]) -> str:
    """Returns what the command prints. Its complaints are raised, with flags spelled as keywords."""
    binary = find_binary()
    environment = os.environ | {"SEIFERT_SERVER": ""}  # all that is asked of it here is local work
    try:
        done = subprocess.run([binary, *words], stdin=subprocess.DEVNULL, capture_output=True, env=environment)
    except OSError as error:
        raise UnavailableError(f"cannot run {binary}: {error}") from None
    if done.returncode == 0:
        return done.stdout.decode(errors="replace")
    lines = done.stderr.decode(errors="replace").splitlines()
    message = " ".join(line.removeprefix("seifert: ") for line in lines if not line.startswith('See "seifert'))
    kind = InputError if done.returncode == _BAD_USAGE else SeifertError
    raise kind(as_keywords(message) or f"the seifert command ended with status {done.returncode}")


@functools.cache
def keywords_of(command: str) -> frozenset[str]:
    """Returns a command's flags, spelled as keywords."""
    return frozenset(re.findall(r"^  __(\w+)", run(command, "--help").replace("-", "_"), re.MULTILINE))


def flags(keywords: Mapping[str, Any]) -> list[str]:
    return [f"--{name.replace('_', '-')}={_spelled(value)}" for name, value in keywords.items() if value is not None]


def _spelled(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):  # the command reads a list as a line of CSV
        items = (str(item) for item in value)
        return ",".join('"' + item.replace('"', '""') + '"' if set(item) & set('",') else item for item in items)
    if isinstance(value, bool):
        return str(value).lower()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
