"""Channels, credentials and the mechanics of a call."""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from . import _local
from ._errors import ForkError, SeifertError, UnavailableError, from_status, invalid
from ._pipe import Pipe
from .v1 import service_pb2

FilePath = str | os.PathLike[str]
Response = TypeVar("Response", bound=Message)

_SERVICE = service_pb2.DESCRIPTOR.services_by_name["SeifertService"].full_name
_THIS_MACHINE = r"unix:.*|(localhost|127(\.\d+){3}|\[::1\])(:\d+)?"
_CHANNEL_OPTIONS = {
    # Pings find a server that has vanished during a long, silent computation.
    "grpc.keepalive_time_ms": 30_000,
    "grpc.keepalive_timeout_ms": 60_000,
    "grpc.http2.max_pings_without_data": 0,
    # With retries on, gRPC keeps a copy of what it has sent.
    "grpc.enable_retries": 0,
    # By default a server that has come back would go unnoticed for up to two minutes.
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 5_000,
    # A shared connection would pass its back-off on to a new client.
    "grpc.use_local_subchannel_pool": 1,
}

_grpc_owner: int | None = None  # the process that opened the first channel


@dataclass(frozen=True)
class Endpoint:
    """The arguments of `Client`."""

    address: str | None
    tls: bool | None
    ca_file: FilePath | None
    cert_file: FilePath | None
    key_file: FilePath | None
    server_name: str | None
    token: str | None = field(repr=False)
    timeout: float | None
    wait_for_ready: bool
    channel_options: Mapping[str, Any]

    def credentials(self) -> grpc.ChannelCredentials | None:
        """Checks the settings, and returns None for a connection without TLS."""
        files = (self.ca_file, self.key_file, self.cert_file)
        implied = any(files) or bool(self.server_name)
        if self.address is None and (self.tls or implied or self.token):
            raise invalid("address", "TLS and tokens are for a remote server, so give its address")
        if (self.cert_file is None) != (self.key_file is None):
            raise invalid("key_file", "cert_file and key_file go together")
        if self.tls is False and implied:
            raise invalid("tls", "it is False, but certificates or a server name are given")
        if self.token is not None and not re.fullmatch(r"[!-~]+", self.token):
            raise invalid("token", "it must be printable ASCII, with no spaces or line ends")
        exposed = self.token is not None and not re.fullmatch(_THIS_MACHINE, self.address or "")
        if not (implied or exposed if self.tls is None else self.tls):
            return None
        return grpc.ssl_channel_credentials(*(Path(file).read_bytes() if file else None for file in files))


class Connection:
    """Opens its channels on first use, so that importing and forking before a call are safe."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._credentials = endpoint.credentials()
        self._lock = threading.Lock()
        self._channels: dict[tuple[str, bool], grpc.Channel] = {}

    def close(self) -> None:
        if _grpc_owner != os.getpid():
            return
        with self._lock:
            while self._channels:
                self._channels.popitem()[1].close()

    def unary(self, method: str, request: Message, kind: type[Response]) -> Response:
        """Makes a call whose response has no parts, and so may be of any size."""
        stub: Any = self._channel(unlimited=True).unary_unary(f"/{_SERVICE}/{method}")
        call = stub.future(request.SerializeToString(), **self._call_options())
        try:
            return kind.FromString(call.result())
        except grpc.RpcError as failure:
            raise self._error(failure) from None
        finally:
            call.cancel()

    def stream(
        self, method: str, requests: Iterator[bytes], kind: type[Response], pipe: Pipe | None = None
    ) -> Generator[Response, None, None]:
        """Sends serialized requests from another thread, and yields whole responses.

        The call is cancelled when the generator is closed or interrupted. An exception from `requests`,
        which gRPC would hide, cancels it too and is raised here.
        """
        started: Future[Any] = Future()
        raised: list[BaseException] = []

        def guarded() -> Iterator[bytes]:
            try:
                yield from requests
            except GeneratorExit:
                raise
            except BaseException as error:
                raised.append(error)
                started.result().cancel()  # before returning, which would pass for the end of the rows

        stub: Any = self._channel().stream_stream(f"/{_SERVICE}/{method}", response_deserializer=kind.FromString)
        call = stub(guarded(), **self._call_options(pipe))
        started.set_result(call)
        try:
            if pipe:
                pipe.write(lambda: not call.done())
            yield from _reassembled(call, kind)
        except grpc.RpcError as failure:
            if not raised:
                raise self._error(failure) from None
        finally:
            call.cancel()
        if raised:
            raise raised[0]

    def _channel(self, unlimited: bool = False) -> grpc.Channel:
        global _grpc_owner
        if _grpc_owner not in (None, os.getpid()):
            raise ForkError(
                "this process was forked after Seifert had opened a connection, and gRPC does not survive a fork; "
                'start workers with multiprocessing.get_context("spawn")'
            )
        _grpc_owner = os.getpid()
        address = self.endpoint.address or _local.address()
        with self._lock:
            if (address, unlimited) not in self._channels:
                self._channels[address, unlimited] = self._open(address, unlimited)
            return self._channels[address, unlimited]

    def _open(self, address: str, unlimited: bool) -> grpc.Channel:
        options: dict[str, Any] = dict(_CHANNEL_OPTIONS)
        if unlimited:
            options["grpc.max_receive_message_length"] = -1
        if re.fullmatch(f"(dns:/*|ipv[46]:)?({_THIS_MACHINE})", address, re.IGNORECASE):
            options["grpc.enable_http_proxy"] = 0  # a proxy would see the token, and reach its own machine
        if self.endpoint.server_name:
            options["grpc.ssl_target_name_override"] = self.endpoint.server_name
        elif address.startswith("unix:"):
            options["grpc.default_authority"] = "localhost"
        options.update(self.endpoint.channel_options)
        if self._credentials is None:
            return grpc.insecure_channel(address, list(options.items()))
        return grpc.secure_channel(address, self._credentials, list(options.items()))

    def _call_options(self, pipe: Pipe | None = None) -> dict[str, Any]:
        token, metadata = self.endpoint.token, [pipe.metadata] if pipe else []
        return {
            "timeout": self.endpoint.timeout,
            "wait_for_ready": self.endpoint.wait_for_ready,
            "metadata": [("authorization", f"Bearer {token}"), *metadata] if token else metadata,
        }

    def _error(self, failure: grpc.RpcError) -> SeifertError:
        error = from_status(failure)
        if isinstance(error, UnavailableError) and self.endpoint.address is None:
            error.args = (f"{error}{_local.last_words()}",)
        return error


def _reassembled(responses: Iterator[Any], kind: type[Response]) -> Iterator[Response]:
    parts: list[bytes] = []
    has_parts = "oversized" in kind.DESCRIPTOR.fields_by_name
    for response in responses:
        if not (has_parts and response.HasField("oversized")):
            yield response
            continue
        parts.append(response.oversized.data)
        if response.oversized.last:
            whole, parts = b"".join(parts), []
            yield kind.FromString(whole)
    if parts:
        raise SeifertError("the server ended the call without the last part of an event")
