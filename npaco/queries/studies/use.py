"""How many trips would use each road, if all took the route of one role, or the recommended one."""

from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Floats, Ints, Objects, run_starts
from ...routing.fans import FanPaths
from ...routing.network import Network
from ...routing.partial_edges import PartialEdges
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


class RoadTrips(NamedTuple):
    """What some trips add. A trip counts once for each direction in which it uses a road."""

    way: Ints
    """Each road and direction that is used, once: twice the road, plus 1 if it is backward."""
    trips: Floats
    """Ways × `PICKS`."""


def trips_of_pair(network: Network, result: TripResult, weight: float) -> RoadTrips:
    """The use of the roads by one pair, whose picks have their lines."""
    ways_by_pick = [_ways(network, result.by_pick[pick].legs[0].edges) for pick in PICKS]
    way = np.unique(np.concatenate(ways_by_pick))
    way = way[way >= 0]
    return RoadTrips(way, np.column_stack([weight * np.isin(way, ways) for ways in ways_by_pick]))


def trips_along_tree(
    network: Network, fan: FanPaths, path_of_pick: Ints, weights: Floats
) -> RoadTrips:
    """The use of the roads by many pairs, whose picks make up a tree of paths.

    `path_of_pick` is pairs × `PICKS`. Each pair's weight is pushed from there towards the root.
    """
    paths = fan.tree
    way_of_path = np.r_[-1, _ways(network, fan.last_edges(network))]
    # A route may pass several edges of a road, or come back to it. It counts at the first.
    counted = np.flatnonzero(paths.first_with_key(way_of_path + 1) & (way_of_path >= 0))
    way, row = np.unique(way_of_path[counted], return_inverse=True)
    trips = np.zeros((len(way), len(PICKS)))
    for pick, ends in enumerate(path_of_pick.T):
        passing = paths.pushed_to_root(np.bincount(ends, weights, len(way_of_path)).astype(float))
        trips[:, pick] = np.bincount(row, passing[counted], len(way))
    return RoadTrips(way, trips)


def _ways(network: Network, travelled: PartialEdges) -> Ints:
    """The `RoadTrips.way` of each edge, and -1 for a link."""
    road = network.roads.edge_road[travelled.edge]
    return np.where(road >= 0, 2 * road + travelled.is_backward, -1)


class RoadUse:
    """Adds up the trips on each road."""

    def __init__(self, network: Network) -> None:
        self._network = network
        road_count = network.lines.road_count
        self._trips = np.zeros((2 * road_count, len(PICKS)))
        self._is_used = np.zeros(road_count, dtype=bool)

    def add(self, more: RoadTrips) -> None:
        self._trips[more.way] += more.trips
        self._is_used[more.way // 2] = True

    def used_roads(self) -> UsedRoads:
        roads = np.flatnonzero(self._is_used)
        shapes = np.empty(0, dtype=object)
        if len(roads):
            lines = self._network.roads.given_lines.of_roads(self._is_used)
            parts = shapely.linestrings(lines.xy, indices=lines.part)
            row_of_part = roads.searchsorted(lines.road[run_starts(lines.part)])
            shapes = shapely.multilinestrings(parts, indices=row_of_part)
        trips = self._trips.reshape(-1, 2, len(PICKS))[roads]
        return UsedRoads(
            roads=roads,
            road_keys=self._network.keys_of(roads),
            lines=shapes,
            trips={pick: trips[:, :, column] for column, pick in enumerate(PICKS)},
        )
