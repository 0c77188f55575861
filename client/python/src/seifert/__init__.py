"""Find the circle bundle that samples fill.

    result = seifert.fit(samples, base=base, base_space="sphere")
    result.conclusive, result.orientable, result.euler_number, result.coordinates

`fit` and `classify` run on a private server that starts on first use. `Client` calls any other.
"""

# An editable install keeps the generated seifert.v1 in another folder.
__path__ = __import__("pkgutil").extend_path(__path__, __name__)

from ._calls import Event
from ._client import Client, classify, fit
from ._errors import (
    AlreadyExistsError,
    AuthError,
    DataLossError,
    DeadlineExceededError,
    ForkError,
    InconclusiveWarning,
    InputError,
    InputWarning,
    LimitError,
    NoResultError,
    NotFoundError,
    PreconditionError,
    SeifertError,
    StrangerWarning,
    UnavailableError,
)
from ._findings import (
    BaseAndAngle,
    Classes,
    Classification,
    Coordinates,
    Cover,
    Diagram,
    Nerve,
    Progress,
    Reduction,
    Transitions,
    Trivialization,
    Witness,
)
from ._reading import Data, patches, read
from ._result import Result, load
from ._stored import ArrayHeader, Arrays, Dataset, Producer, StoredModel, WatchUpdate
from ._summary import (
    Attempt,
    Cloud,
    Finding,
    Guarantee,
    Lifetime,
    Persistence,
    Piece,
    Quality,
    Settings,
    Stage,
    Summary,
    SymmetryAxis,
)

__all__ = [
    "AlreadyExistsError",
    "ArrayHeader",
    "Arrays",
    "Attempt",
    "AuthError",
    "BaseAndAngle",
    "Classes",
    "Classification",
    "Client",
    "Cloud",
    "Coordinates",
    "Cover",
    "Data",
    "DataLossError",
    "Dataset",
    "DeadlineExceededError",
    "Diagram",
    "Event",
    "Finding",
    "ForkError",
    "Guarantee",
    "InconclusiveWarning",
    "InputError",
    "InputWarning",
    "Lifetime",
    "LimitError",
    "Nerve",
    "NoResultError",
    "NotFoundError",
    "Persistence",
    "Piece",
    "PreconditionError",
    "Producer",
    "Progress",
    "Quality",
    "Reduction",
    "Result",
    "SeifertError",
    "Settings",
    "Stage",
    "StoredModel",
    "StrangerWarning",
    "Summary",
    "SymmetryAxis",
    "Transitions",
    "Trivialization",
    "UnavailableError",
    "WatchUpdate",
    "Witness",
    "classify",
    "fit",
    "load",
    "patches",
    "read",
]
