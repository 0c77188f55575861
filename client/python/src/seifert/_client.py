"""The calls."""

from __future__ import annotations

import contextlib
import itertools
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from . import _codec, _pipe
from ._arrays import CHUNK_BYTES, Rows
from ._classify import classify_request
from ._connection import Connection, Endpoint, FilePath
from ._datasets import DatasetCalls
from ._errors import SeifertError
from ._findings import (
    Classes,
    Classification,
    Coordinates,
    Cover,
    Diagram,
    Progress,
    Reduction,
    Trivialization,
    Witness,
)
from ._options import FitOptions, TransformOptions, fit_start, transform_start
from ._progress import ShowProgress, reporter
from ._result import Result, collect, model_bytes
from ._summary import Persistence, Quality, Summary
from ._upload import Upload
from .v1 import service_pb2, tensor_pb2

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

# The Diagram is that of a circular base map, and the bytes are a model file.
Event: TypeAlias = (
    Progress
    | Cover
    | Trivialization
    | Witness
    | Quality
    | Classes
    | Persistence
    | Reduction
    | Diagram
    | Summary
    | Coordinates
    | bytes
)


class Client(DatasetCalls):
    """Calls the server at `address`, "host:port" or "unix:PATH", or else this process's private server.

    It connects on the first call, and threads may share it.

    Args:
        tls: Whether to encrypt. By default it is on if a certificate file or a server name is given,
            or if a token would leave this machine.
        ca_file: PEM certificates that vouch for the server. Default: gRPC's public roots.
        cert_file, key_file: The client's PEM certificate and key, for mutual TLS.
        server_name: The name in the server's certificate, if it is not the address's.
        token: A bearer token, sent with each call.
        timeout: Seconds that each call may take.
        wait_for_ready: Whether a call waits for the server to come up, instead of failing at once.
        channel_options: gRPC channel arguments, by name.
    """

    def __init__(
        self,
        address: str | None = None,
        *,
        tls: bool | None = None,
        ca_file: FilePath | None = None,
        cert_file: FilePath | None = None,
        key_file: FilePath | None = None,
        server_name: str | None = None,
        token: str | None = None,
        timeout: float | None = None,
        wait_for_ready: bool = False,
        channel_options: Mapping[str, Any] | None = None,
    ) -> None:
        options = dict(channel_options or {})
        self._connection = Connection(
            Endpoint(address, tls, ca_file, cert_file, key_file, server_name, token, timeout, wait_for_ready, options)
        )

    def fit(
        self, samples: Rows | None = None, *, progress: ShowProgress = None, **options: Unpack[FitOptions]
    ) -> Result:
        """Finds the circle bundle that the samples fill. See `seifert.fit`."""
        with reporter(progress) as report, contextlib.closing(self._fit(samples, options, report)) as events:
            return collect(events, report, self)

    def fit_events(self, samples: Rows | None = None, **options: Unpack[FitOptions]) -> Generator[Event, None, None]:
        """Is `fit`, but yields each event as it comes and keeps none. Closing the generator cancels the call."""
        return self._fit(samples, options, lambda _: None)

    def transform(
        self,
        model: Result | bytes | str,
        samples: Rows | None = None,
        *,
        progress: ShowProgress = None,
        **options: Unpack[TransformOptions],
    ) -> Coordinates:
        """Gives new rows their coordinates, and any `extras`. They need the arrays that the fit had.

        The model is a result, the bytes of a model file, or the name of a model that the server keeps.
        """
        with reporter(progress) as report:
            return _codec.join(list(self._transform(model, samples, options, report)))

    def transform_chunks(
        self, model: Result | bytes | str, samples: Rows | None = None, **options: Unpack[TransformOptions]
    ) -> Generator[Coordinates, None, None]:
        """Is `transform`, but yields the results in order while the rows are still being sent."""
        return self._transform(model, samples, options, lambda _: None)

    def classify(
        self,
        edges: ArrayLike,
        turns: ArrayLike,
        determinants: ArrayLike | None = None,
        *,
        triangles: ArrayLike = (),
        tetrahedra: ArrayLike = (),
        weights: ArrayLike | None = None,
        vertices: int | None = None,
    ) -> Classification:
        """Computes the classes of the caller's own transition maps.

        Args:
            edges, triangles, tetrahedra: The nerve. Each simplex lists its vertices in ascending order.
            turns, determinants: For each edge j < k, Ω = R(2π turns) diag(1, determinant), with
                f_j ≈ Ω f_k. The determinants are +1 by default.
            weights: One per edge. They order the filtration, and without them there is no persistence.
            vertices: Default: one more than the highest in `edges`.
        """
        simplices = {"edges": edges, "triangles": triangles, "tetrahedra": tetrahedra}
        request = classify_request(simplices, turns, determinants, weights, vertices)
        return _codec.decode(Classification, self._connection.unary("Classify", request, service_pb2.ClassifyResponse))

    def close(self) -> None:
        """Cancels the calls under way and closes the connection. A later call opens a new one."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        address = self._connection.endpoint.address
        return "Client()" if address is None else f"Client({address!r})"

    def __deepcopy__(self, memo: object) -> Self:
        return self  # scikit-learn copies an estimator's parameters

    def __getstate__(self) -> Endpoint:
        if self._connection.endpoint.token is not None:
            raise TypeError("a Client with a token is not pickled, since that would write the token out")
        return self._connection.endpoint

    def __setstate__(self, endpoint: Endpoint) -> None:
        self._connection = Connection(endpoint)

    def _fit(
        self, samples: Rows | None, keywords: Mapping[str, Any], report: Callable[[Progress], None]
    ) -> Generator[Event, None, None]:
        start = fit_start(keywords)
        upload = Upload(samples, keywords)
        if upload.row_bytes or not start.dataset:
            start.arrays.CopyFrom(upload.headers())
        opening = [service_pb2.FitRequest(start=start).SerializeToString()]
        field = service_pb2.FitRequest.CHUNK_FIELD_NUMBER

        def sent(rows: int) -> None:
            report(Progress("upload", rows, upload.rows or 0))

        def responses() -> Generator[service_pb2.FitResponse, None, None]:
            local = upload.samples if self._connection.endpoint.address is None else None
            with _pipe.open_for(local, sent) as pipe:
                chunks = upload.requests(field, lambda _: None, omit=local) if pipe else upload.requests(field, sent)
                yield from self._connection.stream(
                    "Fit", itertools.chain(opening, chunks), service_pb2.FitResponse, pipe
                )

        return _fit_events(responses())

    def _transform(
        self,
        model: Result | bytes | str,
        samples: Rows | None,
        keywords: Mapping[str, Any],
        report: Callable[[Progress], None],
    ) -> Generator[Coordinates, None, None]:
        start, data = transform_start(keywords), None
        if isinstance(model, str):
            start.model_name = model
        else:
            data = model_bytes(model)
        upload = Upload(samples, keywords)
        start.arrays.CopyFrom(upload.headers())
        pacer = _Pacer(upload.row_bytes)
        chunks = upload.requests(service_pb2.TransformRequest.CHUNK_FIELD_NUMBER, pacer.hold)
        requests = itertools.chain(_transform_opening(start, data), chunks)

        def coordinates() -> Generator[Coordinates, None, None]:
            responses = self._connection.stream("Transform", requests, service_pb2.TransformResponse)
            with contextlib.closing(pacer), contextlib.closing(responses):
                for response in responses:
                    if response.HasField("coordinates"):
                        chunk = _codec.decode(Coordinates, response.coordinates)
                        pacer.advance(chunk.rows)
                        report(Progress("transform", chunk.first_row + chunk.rows, upload.rows or 0))
                        yield chunk

        return coordinates()


def _fit_events(responses: Generator[service_pb2.FitResponse, None, None]) -> Generator[Event, None, None]:
    model: list[bytes] = []
    answered = False
    with contextlib.closing(responses):
        for response in responses:
            name = response.WhichOneof("event")  # None for an event from a later API
            answered = answered or name == "summary"
            if name == "model":
                model.append(response.model.data)
                if response.model.last:
                    whole, model = b"".join(model), []
                    yield whole
            elif name is not None:
                yield _codec.native(getattr(response, name))
    if model or not answered:
        raise SeifertError(f"the server ended the call without {'all of the model' if model else 'a summary'}")


def _transform_opening(start: service_pb2.TransformStart, model: bytes | None) -> Iterator[bytes]:
    yield service_pb2.TransformRequest(start=start).SerializeToString()
    if model is None:
        return
    for first in range(0, max(len(model), 1), CHUNK_BYTES):
        part = tensor_pb2.Part(data=model[first : first + CHUNK_BYTES], last=first + CHUNK_BYTES >= len(model))
        yield service_pb2.TransformRequest(model=part).SerializeToString()


class _Pacer:
    """Holds a transform's upload to a lead over the results. The server would have to store the rest."""

    _LEAD_BYTES, _LEAD_ROWS = 16 << 20, 32

    def __init__(self, row_bytes: int) -> None:
        self._allowed: float = max(self._LEAD_BYTES // max(row_bytes, 1), self._LEAD_ROWS)
        self._moved = threading.Condition()

    def hold(self, sent: int) -> None:
        with self._moved:
            self._moved.wait_for(lambda: sent <= self._allowed)

    def advance(self, rows: float) -> None:
        with self._moved:
            self._allowed += rows
            self._moved.notify()

    def close(self) -> None:
        self.advance(float("inf"))


PRIVATE = Client()
classify = PRIVATE.classify


def fit(samples: Rows | None = None, *, progress: ShowProgress = None, **options: Unpack[FitOptions]) -> Result:
    """Finds the circle bundle that the samples fill. An inconclusive fit is a result, so check `conclusive`.

    The options are those of the command `seifert fit`, and None means the default.

    Args:
        samples: One sample per row, of any numeric dtype and layout, or an iterator of batches of rows.
            A batch may be a tuple (samples, base). Iterators are read in another thread.
        base: One base point per row: radians, or vectors for "sphere" and "rp2".
        base_space: "circle", "rp1", "sphere", "rp2", "torus", "klein" or "euclidean".
        base_map: Computes the base instead: "flow-axis", "gradient-axis", "inertia-axis" or "circular",
            which is the default when there is neither a base nor a cover.
        member_sets: Your own cover, rows x k: the numbers of each row's sets, padded with -1.
        membership: Or as a matrix, rows x sets, dense or sparse, of booleans or weights.
        set_rows: Or as a list of row numbers for each set.
        member_weights, local_angles: Each row's weight, and its own angle in radians, in each of its
            sets, laid out as the cover is. With local angles no chart is fitted and no samples are needed.
        sets: Uses exactly this many cover sets. Default: search, and confirm on a second cover.
        cover: "stars" or "balls". `landmarks` and `radius` place the balls.
        fitter: "pca", "graph" or "cohomology". Default: from cheap to dear until the checks pass.
        components: Denoises by keeping this many principal components.
        witness: "least-squares" or "minimax".
        distance_matrix: Declares that the samples are the distances between the rows.
        coordinates: "none", "angle" or "bundle-map". Default: an angle if the bundle is trivial.
        angle_method: "exact" or "spectral".
        dim: Reduces a bundle map to this dimension.
        cut: Removes this many of the heaviest edges before making coordinates.
        extras: What else to return for each row, of "base", "local_angles", "frames" and
            "classifying_map". Default: the first two.
        omit_trivializations, omit_coordinates, omit_model: Leave these out of the result.
        dataset, dataset_rows: On a `Client`, fits a stored dataset, or only its first rows, in place of arrays.
        store_model: On a `Client`, keeps the model on the server under this name.
        seed: Fixes every random choice. Default: 0.
        workers: Default: all cores.
        progress: Whether to show a bar, or a function of a `Progress`. Default: a bar in a terminal or
            a notebook.

    Raises:
        InputError: An option or a value is at fault.
        LimitError: The work is past one of the server's limits.
    """
    return PRIVATE.fit(samples, progress=progress, **options)
