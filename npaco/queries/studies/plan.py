"""What all the pairs of a study share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...routing.network import Network
from ...settings import Settings, Snapping
from ..trips.results import Detail

# The shortest-path trees of one chunk may take this much memory.
_BYTES_FOR_TREES = 200_000_000
# A start and an end together keep six numbers for each state.
_BYTES_A_STATE = 48
_LARGEST_CHUNK_SIDE = 24


class StudyPoints(NamedTuple):
    """The starts or the ends: rows of (x, y) in the roads' CRS, and what the output calls each."""

    xy: Floats
    ids: Sequence[object]


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyPlan:
    """All that is needed to route any pair of a study. It is what a worker is sent."""

    network: Network
    starts: StudyPoints
    ends: StudyPoints
    weights: Sequence[float]
    """The number of trips from each start."""
    settings: Settings
    snapping: Snapping
    detail: Detail = Detail.ROUTES
    counts_use: bool = False
    """Whether the use of the roads is added up. That needs at least `Detail.PICKS`."""

    @property
    def chunk_side(self) -> int:
        """How many starts, and how many ends, a chunk may have for their trees to fit in memory."""
        states = self.network.expanded.graph.node_count
        return int(np.clip(_BYTES_FOR_TREES // (_BYTES_A_STATE * states), 1, _LARGEST_CHUNK_SIDE))
