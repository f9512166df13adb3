"""How many trips would use each road, if all took the route of one role, or the recommended one."""

from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Floats, Ints, Objects, run_starts
from ...routing.network import Network
from ..trips.choice import PICKS, SHORTEST
from ..trips.results import TripResult


class UsedRoads(NamedTuple):
    """The roads that some trip uses, with their whole lines."""

    roads: Ints
    road_keys: list[object]
    lines: Objects
    trips: dict[str, Floats]
    """For each of the `PICKS`, roads × (forward, backward)."""

    def more_than_shortest(self, pick: str) -> Floats:
        """How many more trips each road has by this pick than by the shortest."""
        more = self.trips[pick].sum(axis=1) - self.trips[SHORTEST].sum(axis=1)
        return np.asarray(more.round(9))


class RoadUse:
    """Counts trips. One counts once for each direction in which it uses any part of a road."""

    def __init__(self, network: Network) -> None:
        self._network = network
        road_count = network.lines.road_count
        self._trips = {pick: np.zeros((road_count, 2)) for pick in PICKS}
        self._is_used = np.zeros(road_count, dtype=bool)

    def add(self, result: TripResult, weight: float) -> None:
        for pick, trips in self._trips.items():
            (leg,) = result.by_pick[pick].legs
            road = self._network.roads.edge_road[leg.edges.edge]
            is_road = road >= 0
            # An index that is repeated adds only once.
            trips[road[is_road], leg.edges.is_backward[is_road].astype(np.intp)] += weight
            self._is_used[road[is_road]] = True

    def used_roads(self) -> UsedRoads:
        roads = np.flatnonzero(self._is_used)
        shapes = np.empty(0, dtype=object)
        if len(roads):
            lines = self._network.roads.given_lines.of_roads(self._is_used)
            parts = shapely.linestrings(lines.xy, indices=lines.part)
            row_of_part = roads.searchsorted(lines.road[run_starts(lines.part)])
            shapes = shapely.multilinestrings(parts, indices=row_of_part)
        return UsedRoads(
            roads=roads,
            road_keys=self._network.keys_of(roads),
            lines=shapes,
            trips={pick: trips[roads] for pick, trips in self._trips.items()},
        )
