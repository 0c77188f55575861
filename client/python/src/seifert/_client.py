"""The client, and the functions that call the private server."""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _applying, _calls, _codec, _model
from ._arrays import Rows
from ._calls import Event
from ._classify import classify_request
from ._connection import Connection, Endpoint, FilePath
from ._datasets import DatasetCalls
from ._findings import (
    BaseAndAngle,
    Classification,
    Coordinates,
    Floats,
)
from ._inputs import Samples, prepare
from ._options import DecodeOptions, FitKeywords, FitOptions, TransformKeywords, TransformOptions
from ._progress import ShowProgress, reporter
from ._reading import Data, is_path
from ._result import Result, collect, model_bytes
from ._summary import Summary
from ._tables import is_frame
from .v1 import service_pb2

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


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
        self, samples: Samples | None = None, *, progress: ShowProgress = None, **options: Unpack[FitKeywords]
    ) -> Result:
        """Finds the circle bundle that the samples fill. See `seifert.fit`."""
        inputs = prepare(samples, options, FitOptions.__optional_keys__)
        with reporter(progress) as report, inputs.locating_faults():
            events = _calls.fit_events(self._connection, inputs.samples, inputs.keywords, report)
            with contextlib.closing(events):
                return collect(events, report, self._connection, inputs)

    def fit_events(
        self, samples: Samples | None = None, **options: Unpack[FitKeywords]
    ) -> Generator[Event, None, None]:
        """Is `fit`, but yields each event as it comes and keeps none. Closing the generator cancels the call."""
        inputs = prepare(samples, options, FitOptions.__optional_keys__)
        return _calls.fit_events(self._connection, inputs.samples, inputs.keywords, lambda _: None)

    def transform(
        self,
        model: Result | bytes | str,
        samples: Samples | None = None,
        *,
        progress: ShowProgress = None,
        **options: Unpack[TransformKeywords],
    ) -> Coordinates:
        """Gives new rows their coordinates, and any `extras`, such as "scores". See `Result.transform`.

        The model is a result, the bytes of a model file, or the name of a model that the server keeps.
        """
        fit = self._summary_for(model, samples, options)
        return _applying.transform(self._connection, _sendable(model), fit, samples, options, progress)

    def transform_chunks(
        self, model: Result | bytes | str, samples: Samples | None = None, **options: Unpack[TransformKeywords]
    ) -> Generator[Coordinates, None, None]:
        """Is `transform`, but yields the results in order while the rows are still being sent.

        Rows that are dropped for missing values are not counted.
        """
        inputs = prepare(
            samples, options, TransformOptions.__optional_keys__, self._summary_for(model, samples, options)
        )
        return _calls.transform_chunks(
            self._connection, _sendable(model), inputs.samples, inputs.keywords, lambda _: None
        )

    def inverse_transform(
        self,
        model: Result | bytes | str,
        coordinates: Rows | BaseAndAngle | Coordinates,
        *,
        progress: ShowProgress = None,
        **options: Unpack[DecodeOptions],
    ) -> Floats:
        """Is `Result.inverse_transform`, for any model that `transform` takes."""
        with reporter(progress) as report:
            return _calls.decode(self._connection, _sendable(model), coordinates, options, report)

    def _summary_for(self, model: Result | bytes | str, samples: object, options: Mapping[str, Any]) -> Summary | None:
        """Returns the summary of a model's fit, unless the rows are plain arrays, which have no use for it."""
        if isinstance(model, Result):
            return model
        if not any(
            is_frame(rows) or is_path(rows) or isinstance(rows, Data) for rows in (samples, options.get("base"))
        ):
            return None
        return self.get_model(model).summary if isinstance(model, str) else _model.read_summary(model_bytes(model))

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


def _sendable(model: Result | bytes | str) -> bytes | str:
    return model if isinstance(model, str) else model_bytes(model)


PRIVATE = Client()
classify = PRIVATE.classify


def fit(samples: Samples | None = None, *, progress: ShowProgress = None, **options: Unpack[FitKeywords]) -> Result:
    """Finds the circle bundle that the samples fill. An inconclusive fit is a result, so check `conclusive`.

    The options are those of the command `seifert fit`, and None means the default.

    Args:
        samples: One sample per row, of any numeric dtype and layout, or an iterator of batches of rows.
            A batch may be a tuple (samples, base). Iterators are read in another thread. It may also be
            a data frame, the result of `read` or `patches`, or the paths of files or folders in any format
            that the command reads. Each reading flag is a keyword, as in `read`.
        base: One base point per row: radians, or vectors for "sphere" and "rp2". It may be a file, or
            the names of a data frame's columns. It is optional: without it, the base is found from the samples.
        drop_missing: Leaves out the rows with a missing value. `Result.kept` tells which remain.
        density_fraction: Keeps this share of the rows, densest first.
        column_names, base_column_names: Names for the columns of arrays. A table brings its own.
        base_space: "circle", "rp1", "sphere", "rp2", "torus", "klein" or "euclidean".
        base_map: Computes the base instead: "flow-axis", "gradient-axis", "inertia-axis", or, from the
            samples' loops, "point", "circular" or "toroidal". With neither a base nor a cover, the default is
            whichever of those three suits the samples. "orbit" finds the viewing directions of images.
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
        distance_matrix: Declares that the samples are the distances between the rows. In a sparse matrix,
            absent pairs are far apart.
        base_units: "radians", "degrees" or "turns", for base angles. Undeclared ones are read as radians, and are
            never conclusive if they look like degrees.
        base_form: "lat-lon", "polar", "euler-zyz" or "quaternion" (w, x, y, z), for points of the sphere or RP²
            that are not vectors. A rotation stands for the image of the z axis.
        scale: "none", or "columns" to give every column the same spread. Default: tried if the spreads differ widely.
        metric: "euclidean", "cosine" or "geodesic". Default: euclidean, then geodesic if that finds no base.
        action: "rotation" says that the fibers are the turns of square images; with no base, the base map is
            then "orbit". It is the default for a particle table, whose phases are flipped unless ctf="none".
        particles, phase_flipped: Say of an array what a particle table says of itself.
        lift: Fits fibers of several circles, over the covering of the base that has a sheet for each.
        coordinates: "none", "angle" or "bundle-map". Default: an angle if the bundle is trivial.
        angle_method: "exact" or "spectral".
        dim: Reduces a bundle map to this dimension.
        cut: Removes this many of the heaviest edges before making coordinates.
        extras: What else to return for each row, of "base", "local_angles", "scores", "fiber_angles",
            "frames" and "classifying_map". Default: the first four.
        omit_trivializations, omit_coordinates, omit_model: Leave these out of the result.
        omit_decoder: Saves time and space with a model that gives no scores and cannot decode.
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
