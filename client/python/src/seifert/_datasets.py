"""The calls that need a server with a data directory."""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Generator
from typing import TYPE_CHECKING

from google.protobuf.message import Message

from . import _codec
from ._append import after_stored, append
from ._arrays import Rows
from ._connection import Connection, Response
from ._errors import DataLossError, NotFoundError
from ._findings import Progress
from ._options import DatasetOptions, EngineOptions, create_request, watch_request
from ._progress import ShowProgress, reporter
from ._stored import Dataset, Producer, StoredModel, WatchUpdate
from ._upload import Upload
from .v1 import dataset_pb2, service_pb2

if TYPE_CHECKING:
    from typing_extensions import Unpack


class DatasetCalls:
    """The part of `Client` that manages datasets and stored models."""

    _connection: Connection

    def push(
        self,
        dataset: str,
        samples: Rows | None = None,
        *,
        producer: str | None = None,
        first_row: int = 0,
        retry_for: float = 600,
        progress: ShowProgress = None,
        **options: Unpack[DatasetOptions],
    ) -> int:
        """Adds rows to a dataset, which is created if it is new. Once they are on disk, returns how many it has.

        The arrays, `base_space` and `base_map` are as in `seifert.fit`. Each batch of an iterator is sent
        as it comes, and those before an exception are kept.

        Args:
            producer: Names the source of the rows. Those that it has already stored are checked and
                skipped, so the same call may be made again after a crash. Default: a new name.
            first_row: The producer's own number for the first of these rows.
            retry_for: Seconds to keep trying to resume after the connection drops.
        """
        request = create_request(dataset, options)
        upload = Upload(samples, options)
        blocks = upload.blocks()
        request.arrays.CopyFrom(upload.headers())
        if request.base_space or request.base_map or not self._has_dataset(dataset):
            self._ask(request, dataset_pb2.CreateDatasetResponse)
        name = f"python-{uuid.uuid4().hex}" if producer is None else producer
        try:
            known = self._producer(dataset, name, verify=first_row == 0)
        except DataLossError:  # sending all the rows again repairs them
            known = Producer(name, 0, ())
        total = 0 if upload.rows is None else first_row + upload.rows
        if first_row == 0 and (upload.rows is None or upload.rows >= known.rows):  # else the server compares
            blocks, first_row = after_stored(blocks, known), known.rows
        start = dataset_pb2.AppendStart(dataset=dataset, producer=known.name, arrays=request.arrays)
        with reporter(progress) as report:
            return append(
                self._connection, start, blocks, first_row, retry_for, lambda n: report(Progress("push", n, total))
            )

    def create_dataset(self, name: str, samples: Rows | None = None, **options: Unpack[DatasetOptions]) -> Dataset:
        """Makes an empty dataset for rows of the types and shapes of these. Making it again is harmless."""
        request = create_request(name, options)
        request.arrays.CopyFrom(Upload(samples, options).headers())
        return _codec.decode(Dataset, self._ask(request, dataset_pb2.CreateDatasetResponse).dataset)

    def get_dataset(self, name: str, *, verify: bool = False) -> Dataset:
        """Describes a dataset. With `verify` the server reads every row, and damage is a DataLossError."""
        request = dataset_pb2.GetDatasetRequest(name=name, verify=verify)
        return _codec.decode(Dataset, self._ask(request, dataset_pb2.GetDatasetResponse).dataset)

    def list_datasets(self) -> list[Dataset]:
        """Describes the datasets, in order of name."""
        response = self._ask(dataset_pb2.ListDatasetsRequest(), dataset_pb2.ListDatasetsResponse)
        return list(_codec.native(response.datasets))

    def delete_dataset(self, name: str) -> None:
        """Removes a dataset's rows. Its stored models remain."""
        self._ask(dataset_pb2.DeleteDatasetRequest(name=name), dataset_pb2.DeleteDatasetResponse)

    def get_producer(self, dataset: str, name: str) -> Producer:
        """Tells where a producer resumes. One that has sent nothing has 0 rows."""
        return self._producer(dataset, name, verify=False)

    def _producer(self, dataset: str, name: str, *, verify: bool) -> Producer:
        request = dataset_pb2.GetDatasetRequest(name=dataset, producer=name, verify_producer=verify)
        found = self._ask(request, dataset_pb2.GetDatasetResponse).producers
        return next((_codec.decode(Producer, one) for one in found if one.name == name), Producer(name, 0, ()))

    def list_producers(self, dataset: str) -> list[Producer]:
        """Describes a dataset's first 1,000 producers, in order of name."""
        response = self._ask(dataset_pb2.GetDatasetRequest(name=dataset), dataset_pb2.GetDatasetResponse)
        return list(_codec.native(response.producers))

    def watch(
        self, dataset: str, *, interval: float | None = None, **options: Unpack[EngineOptions]
    ) -> Generator[WatchUpdate, None, None]:
        """Yields the answer on the rows so far, and again as more arrive, until the generator is closed.

        The options are those of `seifert.fit`, and `interval` is the least pause between updates, in seconds.
        """
        request = watch_request(dataset, interval, options).SerializeToString()
        return _updates(self._connection.stream("Watch", iter([request]), service_pb2.WatchResponse))

    def get_model(self, name: str) -> StoredModel:
        """Describes a model that a fit kept with `store_model`. `transform` takes its name."""
        response = self._ask(dataset_pb2.GetModelRequest(name=name), dataset_pb2.GetModelResponse)
        return _codec.decode(StoredModel, response.model)

    def list_models(self) -> list[StoredModel]:
        """Describes the stored models, in order of name. Their summaries hold only the answer and settings."""
        return list(_codec.native(self._ask(dataset_pb2.ListModelsRequest(), dataset_pb2.ListModelsResponse).models))

    def delete_model(self, name: str) -> None:
        """Removes a stored model."""
        self._ask(dataset_pb2.DeleteModelRequest(name=name), dataset_pb2.DeleteModelResponse)

    def _has_dataset(self, name: str) -> bool:
        try:
            self.get_dataset(name)
        except NotFoundError:
            return False
        return True

    def _ask(self, request: Message, kind: type[Response]) -> Response:
        return self._connection.unary(request.DESCRIPTOR.name.removesuffix("Request"), request, kind)


def _updates(responses: Generator[service_pb2.WatchResponse, None, None]) -> Generator[WatchUpdate, None, None]:
    with contextlib.closing(responses):
        for response in responses:
            if response.HasField("update"):
                yield _codec.decode(WatchUpdate, response.update)
