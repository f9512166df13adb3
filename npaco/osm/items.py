"""What the readers of both formats give: only the items that bear on roads."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..progress import Feedback

Tags = dict[str, str]
HISTORY = (
    "it is a history file, with old versions of the roads. Use a current extract, or make one "
    "with osmium time-filter"
)


class UnreadableError(InputError):
    """The message follows the words "The file cannot be imported:"."""


def damaged(detail: object) -> UnreadableError:
    return UnreadableError(f"it is damaged or cut short ({detail}). Download it again")


class Nodes(NamedTuple):
    """Many at once. `barriers` has the tags of those with the key barrier, by id."""

    ids: Ints
    lonlat: Floats
    barriers: dict[int, Tags]


class Way(NamedTuple):
    id: int
    tags: Tags
    nodes: Ints


class Member(NamedTuple):
    kind: str
    id: int
    role: str


class Relation(NamedTuple):
    id: int
    tags: Tags
    members: list[Member]


class Reader(Protocol):
    """Each call is a pass through the file, so the order of its items does not matter."""

    def roads(self, feedback: Feedback) -> Iterator[Way | Relation | Nodes]:
        """Highways, ferries, restrictions, and the places that ways give for their own nodes."""

    def nodes(self, feedback: Feedback) -> Iterator[Nodes]: ...


def is_road(tags: Tags) -> bool:
    return "highway" in tags or tags.get("route") == "ferry"


def is_restriction(tags: Tags) -> bool:
    return tags.get("type", "").startswith("restriction")


def among(ids: Ints, known: Ints) -> Mask:
    """`known` is sorted. Unlike np.isin, this takes no time for its size."""
    if not len(known):
        return np.zeros(len(ids), dtype=bool)
    return np.asarray(known[np.minimum(known.searchsorted(ids), len(known) - 1)] == ids)
