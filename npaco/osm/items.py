"""What the readers of both formats give: only the items that bear on roads."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..progress import Feedback

Tags = dict[str, str]
IS_HISTORY_FILE = (
    "it is a history file, with old versions of the roads. Use a current extract, or make one "
    "with osmium time-filter"
)


class UnreadableError(InputError):
    """A file that is damaged, or of a kind that cannot be imported.

    The message is a clause, which `files.open_reader` puts after "<file> cannot be imported:".
    """


def damaged(detail: object) -> UnreadableError:
    """The error for a damaged file, with what showed the damage."""
    return UnreadableError(f"it is damaged or cut short ({detail}). Download it again")


class Nodes(NamedTuple):
    """A batch of nodes. `barriers` has the tags of those with the key barrier, by id."""

    ids: Ints
    lonlat: Floats
    barriers: dict[int, Tags]


class Way(NamedTuple):
    """A highway or a ferry route."""

    id: int
    tags: Tags
    node_ids: Ints


class Member(NamedTuple):
    """A member of a relation. Its `kind` is "node", "way" or "relation"."""

    kind: str
    id: int
    role: str


class Relation(NamedTuple):
    """A turn restriction, as the file has it."""

    id: int
    tags: Tags
    members: list[Member]


class Reader(Protocol):
    """An open file. Each call is a pass through it, so the order of its items does not matter."""

    def roads(self, feedback: Feedback) -> Iterator[Way | Relation | Nodes]:
        """The highways, ferries and turn restrictions.

        Some files have the places of a way's nodes inline. Those come as `Nodes`, before the way.
        """

    def nodes(self, feedback: Feedback) -> Iterator[Nodes]:
        """All the nodes, in batches."""


def is_road(tags: Tags) -> bool:
    return "highway" in tags or tags.get("route") == "ferry"


def is_turn_restriction(tags: Tags) -> bool:
    return tags.get("type", "").startswith("restriction")


def is_in_sorted(ids: Ints, sorted_ids: Ints) -> Mask:
    """`np.isin` by binary search, which stays quick however many `sorted_ids` there are."""
    if not len(sorted_ids):
        return np.zeros(len(ids), dtype=bool)
    position = np.minimum(sorted_ids.searchsorted(ids), len(sorted_ids) - 1)
    return np.asarray(sorted_ids[position] == ids)
