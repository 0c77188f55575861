"""The exceptions, and the one place where a gRPC status becomes one."""

from __future__ import annotations

import re
from typing import Any

import grpc
from google.protobuf import empty_pb2, message, unknown_fields


class SeifertError(Exception):
    """Any failure of a call. `code` is its gRPC status, if it came from the server or the connection."""

    code: grpc.StatusCode | None = None


class InputError(SeifertError, ValueError):
    """A fault in the options or arrays. `field`, `row` and `column` say where, as far as is known."""

    field: str | None = None
    row: int | None = None
    column: int | None = None


class LimitError(SeifertError):
    """The work is past one of the server's limits."""


class UnavailableError(SeifertError, ConnectionError):
    """The server could not be started or reached, or it went away."""


class DeadlineExceededError(SeifertError, TimeoutError):
    """The client's timeout ran out."""


class AuthError(SeifertError, PermissionError):
    """The server refused the client's credentials."""


class ForkError(SeifertError):
    """This process was forked from one that had used gRPC."""


class NoResultError(SeifertError):
    """The fit did not make what was asked of it, such as a model."""


class InconclusiveWarning(UserWarning):
    """The scikit-learn transformer's fit did not pass every check."""


_KINDS: dict[grpc.StatusCode, type[SeifertError]] = {
    grpc.StatusCode.INVALID_ARGUMENT: InputError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: LimitError,
    grpc.StatusCode.UNAVAILABLE: UnavailableError,
    grpc.StatusCode.DEADLINE_EXCEEDED: DeadlineExceededError,
    grpc.StatusCode.UNAUTHENTICATED: AuthError,
    grpc.StatusCode.PERMISSION_DENIED: AuthError,
}


def invalid(field: str, reason: str) -> InputError:
    """Reports a fault that the client found, in the form of the server's reports."""
    error = InputError(f"{field}: {reason}")
    error.field = field
    return error


def from_status(failure: grpc.RpcError) -> SeifertError:
    error = _KINDS.get(failure.code(), SeifertError)(failure.details() or failure.code().name)
    error.code = failure.code()
    if isinstance(error, InputError) and (place := re.fullmatch(_PLACE, _violated_field(failure))):
        error.field = place[1]
        error.row, error.column = (None if index is None else int(index) for index in place.groups()[1:])
    return error


_PLACE = r"([^\[]+)(?:\[(\d+)\])?(?:\[(\d+)\])?"


def _violated_field(failure: grpc.RpcError) -> str:
    """Reads google.rpc.Status by field number, since the package that defines it pins protobuf."""
    details, type_url, value, violations, field = 3, 1, 2, 1, 1
    metadata: Any = failure.trailing_metadata() or ()
    status = dict(metadata).get("grpc-status-details-bin")
    try:
        for detail in _fields(status, details) if isinstance(status, bytes) else ():
            if _fields(detail, type_url)[0].endswith(b"/google.rpc.BadRequest"):
                return _fields(_fields(_fields(detail, value)[0], violations)[0], field)[0].decode()
    except (message.DecodeError, IndexError, UnicodeDecodeError):
        pass  # The status's own message still names the fault.
    return ""


def _fields(serialized: bytes, number: int) -> list[bytes]:
    fields: Any = unknown_fields.UnknownFieldSet(empty_pb2.Empty.FromString(serialized))
    return [field.data for field in fields if field.field_number == number and isinstance(field.data, bytes)]
