"""Respells the command's flags, in the server's advice, as Python keywords."""

from __future__ import annotations

import re

from .v1 import service_pb2

_FLAG = re.compile(r"(?<![\w/-])--([a-z][a-z-]*)( [\w.-]*\w)?")
_OPTIONS = service_pb2.FitOptions.DESCRIPTOR.fields_by_name


def as_keywords(text: str) -> str:
    """Turns `--base-units degrees` into `base_units="degrees"`, and `--distance-matrix` into `distance_matrix=True`."""
    return _FLAG.sub(_keyword, text)


def _keyword(match: re.Match[str]) -> str:
    name, after = match[1].replace("-", "_"), match[2] or ""
    field, word = _OPTIONS.get(name), after.strip()
    if field is not None and field.type == field.TYPE_BOOL:
        return f"{name}=True{after}"
    if field is not None and field.enum_type is not None:
        suffix = "_" + word.upper().replace("-", "_")
        if word == "auto" or any(value.name.endswith(suffix) for value in field.enum_type.values):
            return f'{name}="{word}"'
    return f"{name}={word}" if re.fullmatch(r"-?\d[\d.]*", word) else name + after
