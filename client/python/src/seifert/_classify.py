"""Builds the request of a Classify call."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import integers, numbers
from ._codec import tensor
from ._errors import invalid
from .v1 import cochain_pb2, cover_pb2, service_pb2


def classify_request(
    simplices: dict[str, ArrayLike],
    turns: ArrayLike,
    determinants: ArrayLike | None,
    weights: ArrayLike | None,
    vertices: int | None,
) -> service_pb2.ClassifyRequest:
    """`simplices` holds the edges, triangles and tetrahedra, in that order."""
    arrays = {name: _simplices(name, value, size) for size, (name, value) in enumerate(simplices.items(), start=2)}
    if vertices is None:
        vertices = int(arrays["edges"].max(initial=-1)) + 1
    if determinants is None:
        determinants = np.ones(len(arrays["edges"]))
    return service_pb2.ClassifyRequest(
        nerve=cover_pb2.Nerve(vertices=vertices, **{name: tensor(array) for name, array in arrays.items()}),
        transitions=cochain_pb2.O2Cochain(
            turns=tensor(numbers("turns", turns).astype("<f8")),
            determinants=tensor(integers("determinants", determinants, "i1")),
        ),
        weights=None if weights is None else tensor(numbers("weights", weights).astype("<f8")),
    )


def _simplices(name: str, value: ArrayLike, size: int) -> NDArray[Any]:
    array = integers(name, value, "<i4")
    if array.size and array.shape[1:] != (size,):
        raise invalid(name, f"it must have {size} columns, not shape {array.shape}")
    return array.reshape(-1, size)
