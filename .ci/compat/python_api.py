"""Holds the Python package's public names and signatures to those of a release.

python_api.py --write FILE    describes the package
python_api.py FILE            lists the changes that would break a program written against that description
"""

import argparse
import dataclasses
import importlib
import inspect
import json
import re
import sys
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MODULES = ("seifert", "seifert.sklearn")
SPECIAL_METHODS = ("__init__", "__enter__", "__exit__")


def describe() -> dict[str, dict[str, Any]]:
    """Returns an entry for each public name, and for each public attribute of a class."""
    entries: dict[str, dict[str, Any]] = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                entries[path] = describe_value(value)
                continue
            entries[path] = {"bases": [base.__name__ for base in value.__mro__[1:-1] if is_promised(base)]}
            entries |= {f"{path}.{key}": describe_value(member) for key, member in members(value).items()}
    return entries


def is_promised(base: type) -> bool:
    """Leaves out private base classes, and those of scikit-learn, which change with its version."""
    return base.__module__ == "builtins" or base.__name__ in importlib.import_module("seifert").__all__


def members(kind: type) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("seifert"):
            found |= {name: getattr(kind, name) for name in vars(base) if hasattr(kind, name)}
    if dataclasses.is_dataclass(kind):
        found |= {field.name: None for field in dataclasses.fields(kind)}
    return {name: value for name, value in found.items() if not name.startswith("_") or name in SPECIAL_METHODS}


def describe_value(value: Any) -> dict[str, Any]:
    if not inspect.isroutine(value):
        return {}
    entry: dict[str, list[str]] = {"positional": [], "keywords": [], "required": []}
    for name, parameter in inspect.signature(value).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            entry["keywords"] += unpacked_keywords(parameter.annotation)
        elif not name.startswith("_"):
            entry["keywords" if parameter.kind is parameter.KEYWORD_ONLY else "positional"].append(name)
            if parameter.default is parameter.empty:
                entry["required"].append(name)
    return entry


def unpacked_keywords(annotation: object) -> list[str]:
    """Returns the keys of the TypedDict in `**options: Unpack[Options]`."""
    if not (match := re.fullmatch(r"Unpack\[(\w+)\]", str(annotation))):
        return []
    # A module may import the TypedDict for the type checker alone, so look in the whole package.
    modules = [module for name, module in sys.modules.items() if name.startswith("seifert.")]
    options = next(getattr(module, match[1]) for module in modules if typing.is_typeddict(vars(module).get(match[1])))
    return sorted(options.__annotations__)


def breaks(released: dict[str, Any], current: dict[str, Any]) -> Iterator[str]:
    if "positional" in released and "positional" not in current:
        yield "it is no longer a function"
        return
    for base in set(released.get("bases", ())) - set(current.get("bases", ())):
        yield f"it no longer derives from {base}"
    if "positional" in released:
        if current["positional"][: len(released["positional"])] != released["positional"]:
            yield f"its positional parameters must start with {', '.join(released['positional'])}"
        for name in set(released["keywords"]) - set(current["keywords"] + current["positional"]):
            yield f"the keyword {name} is gone"
        for name in set(current["required"]) - set(released["required"]):
            yield f"{name} needs a default"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("file", type=Path)
    arguments, current = parser.parse_args(), describe()
    if arguments.write:
        lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in sorted(current.items()))
        arguments.file.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        return
    faults = [
        f"  {name}: {fault}"
        for name, entry in json.loads(arguments.file.read_text()).items()
        for fault in (breaks(entry, current[name]) if name in current else ["it is gone"])
    ]
    if faults:
        sys.exit("\n".join(["These changes break the released Python API:", *faults]))


if __name__ == "__main__":
    main()
