"""How many trips would use each road, if all took the route of one role."""

import numpy as np
import shapely

from ...arrays import Ints, Objects, run_starts
from ...routing.network import Network
from ..fields import Columns
from ..trips.choice import BALANCED, ROLES, SHORTEST
from ..trips.results import TripResult

_WAYS = "_forward", "_backward", ""
USE_COLUMNS: Columns = [
    *((role + way, float) for role in ROLES for way in _WAYS),
    ("change", float),
]


class Use:
    """A trip counts once for each direction in which it uses any part of a road."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._trips = np.zeros((network.lines.road_count, len(ROLES), 2))
        self._used = np.zeros(network.lines.road_count, dtype=bool)

    def add(self, result: TripResult, weight: float) -> None:
        for column, role in enumerate(ROLES):
            (pieces,) = (leg.pieces for leg in result.by_role[role].legs)
            road = self._network.edge_road[pieces.edge]
            backward = (pieces.until < pieces.since)[road >= 0].astype(np.intp)
            self._trips[road[road >= 0], column, backward] += weight
            self._used[road[road >= 0]] = True

    def table(self) -> tuple[Ints, Objects, list[list[float]]]:
        """The roads that some trip uses, their lines, and the values of `USE_COLUMNS`."""
        roads = np.flatnonzero(self._used)
        trips = self._trips[roads]
        totals = trips.sum(axis=2, keepdims=True)
        change = totals[:, ROLES.index(BALANCED)] - totals[:, ROLES.index(SHORTEST)]
        values = np.c_[
            np.concatenate([trips, totals], axis=2).reshape(-1, 3 * len(ROLES)), change.round(9)
        ]
        if not len(roads):
            return roads, np.empty(0, dtype=object), []
        lines = self._network.drawn.of_roads(self._used)
        parts = shapely.linestrings(lines.xy, indices=lines.part)
        owner = roads.searchsorted(lines.road[run_starts(lines.part)])
        return roads, shapely.multilinestrings(parts, indices=owner), values.tolist()
