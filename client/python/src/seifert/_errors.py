"""The exceptions, and the one place where a gRPC status becomes one."""

from __future__ import annotations

import re
from typing import Any

import grpc
from google.protobuf import empty_pb2, message, unknown_fields

from ._wording import as_keywords


class SeifertError(Exception):
    """Any failure of a call.

    Attributes:
        code: The gRPC status, if the failure came from the server or the connection.
        retryable: Whether the same call may succeed later, since the server is away or busy.
    """

    code: grpc.StatusCode | None = None
    retryable = False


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


class NotFoundError(SeifertError, LookupError):
    """The server has no dataset or model of that name."""


class AlreadyExistsError(SeifertError):
    """A dataset of that name has other arrays, or another base."""


class PreconditionError(SeifertError):
    """The server is in no state for the call, as when it has no data directory."""


class DataLossError(SeifertError):
    """Stored data failed its checksum."""


class ForkError(SeifertError):
    """This process was forked from one that had used gRPC."""


class NoResultError(SeifertError):
    """The fit did not make what was asked of it, such as a model."""


class InconclusiveWarning(UserWarning):
    """The scikit-learn transformer's fit did not pass every check."""


class InputWarning(UserWarning):
    """Something in a file or a data frame was odd, guessed or left out."""


class StrangerWarning(UserWarning):
    """Many of the rows given to `transform` do not resemble those of the fit."""


_KINDS: dict[grpc.StatusCode, type[SeifertError]] = {
    grpc.StatusCode.INVALID_ARGUMENT: InputError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: LimitError,
    grpc.StatusCode.UNAVAILABLE: UnavailableError,
    grpc.StatusCode.DEADLINE_EXCEEDED: DeadlineExceededError,
    grpc.StatusCode.UNAUTHENTICATED: AuthError,
    grpc.StatusCode.PERMISSION_DENIED: AuthError,
    grpc.StatusCode.NOT_FOUND: NotFoundError,
    grpc.StatusCode.ALREADY_EXISTS: AlreadyExistsError,
    grpc.StatusCode.FAILED_PRECONDITION: PreconditionError,
    grpc.StatusCode.DATA_LOSS: DataLossError,
}


def invalid(field: str, reason: str) -> InputError:
    """Reports a fault that the client found, in the form of the server's reports."""
    error = InputError(f"{field}: {reason}")
    error.field = field
    return error


def from_status(failure: grpc.RpcError) -> SeifertError:
    error = _KINDS.get(failure.code(), SeifertError)(failure.details() or failure.code().name)
    if isinstance(error, InputError):
        error.args = (as_keywords(str(error)),)
    error.code = failure.code()
    details = _details(failure)
    error.retryable = isinstance(error, UnavailableError) or b"google.rpc.RetryInfo" in details
    if isinstance(error, InputError) and (place := re.fullmatch(_PLACE, _violated_field(details))):
        error.field = place[1]
        error.row, error.column = (None if index is None else int(index) for index in place.groups()[1:])
    return error


_PLACE = r"([^\[]+)(?:\[(\d+)\])?(?:\[(\d+)\])?"


def _details(failure: grpc.RpcError) -> dict[bytes, bytes]:
    """Reads google.rpc.Status by field number, since the package that defines it pins protobuf."""
    details, type_url, value = 3, 1, 2
    metadata: Any = failure.trailing_metadata() or ()
    status = dict(metadata).get("grpc-status-details-bin", b"")
    return {_first(one, type_url).rpartition(b"/")[2]: _first(one, value) for one in _fields(status, details)}


def _violated_field(details: dict[bytes, bytes]) -> str:
    violations, field = 1, 1
    return _first(_first(details.get(b"google.rpc.BadRequest", b""), violations), field).decode(errors="replace")


def _first(serialized: bytes, number: int) -> bytes:
    return next(iter(_fields(serialized, number)), b"")


def _fields(serialized: bytes, number: int) -> list[bytes]:
    try:
        fields: Any = unknown_fields.UnknownFieldSet(empty_pb2.Empty.FromString(serialized))
    except message.DecodeError:
        return []  # The status's own message still names the fault.
    return [field.data for field in fields if field.field_number == number and isinstance(field.data, bytes)]
