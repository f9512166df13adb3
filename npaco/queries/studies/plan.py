"""What all the pairs of a study share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...arrays import Floats
from ...routing.network import Network
from ...settings import Settings, Snapping
from ..trips.results import Detail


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
    def can_share_searches(self) -> bool:
        """Whether a search to all gives each pair what it would get alone: its whole front."""
        is_exact = self.settings.accuracy_for(self.network.objectives) == 0
        return self.network.objectives == 2 and is_exact and self.settings.lossless
