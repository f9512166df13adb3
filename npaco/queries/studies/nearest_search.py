"""The search for the nearest of some destinations by road, from many starts at once.

A destination is as far as the shortest route that a trip there would get. Such a route violates
local access only as often as it must for that destination.

1. One search backwards from all the destinations, on all arcs, gives each start a lower bound. If
   that way is lawful, it is the answer. So it mostly is.
2. A second, on the lawful arcs, gives the other starts their nearest lawful destination.
3. A nearer one can then only be one that they have no lawful route to. Those are searched singly.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, best_of_each
from ...progress import Feedback
from ...routing.network import Network
from ...routing.places import Positions, SnappedPoint, SnappedPoints
from ...routing.query_graph import QueryGraph
from ...routing.reachability import are_reached, fewest_violations
from ...routing.virtual_arcs import (
    ArcTable,
    arcs_along_one_edge,
    arrival_table,
    departure_table,
    departures,
    virtual_costs,
)

NO_DESTINATION = -1


class _Ways(NamedTuple):
    """Ways from starts to destinations, as a table."""

    start: Ints
    cost: Floats
    is_violating: Mask
    destination: Ints

    @classmethod
    def best_among(cls, *tables: "_Ways") -> "_Ways":
        """The best way of each start that has any, by rising start."""
        ways = cls._make(map(np.concatenate, zip(*tables, strict=True)))
        ways = ways.take(np.isfinite(ways.cost))
        return ways.take(best_of_each(ways.start, ways.cost, ways.is_violating, ways.destination))

    def take(self, rows: Ints | Mask) -> "_Ways":
        return _Ways._make(column[rows] for column in self)


class _Forest(NamedTuple):
    """For each state, its best way to some destination."""

    cost: Floats
    is_violating: Mask
    destination: Ints


class NearestSearch:
    """Finds the nearest destination of any starts. Destinations are known by their positions."""

    def __init__(self, network: Network, destinations: Sequence[SnappedPoint]) -> None:
        self._network = network
        self._destinations = destinations
        positions = Positions.of(destinations)
        self._destinations_on_edge: dict[int, set[int]] = {}
        for number, edge in zip(positions.point.tolist(), positions.edge.tolist(), strict=True):
            self._destinations_on_edge.setdefault(edge, set()).add(number)
        self._arrivals = arrival_table(network, positions)
        to_one_target = self._arrivals._replace(point=np.zeros_like(self._arrivals.point))
        self._query = QueryGraph.of_tables(network, ArcTable.of([]), to_one_target, (1, 1))
        self._on_all_arcs = self._forest(lawful=False)

    @property
    def leads_to_a_destination(self) -> Mask:
        """A mask of the states from which one can be reached."""
        return np.isfinite(self._on_all_arcs.cost)

    def nearest(self, starts: SnappedPoints, feedback: Feedback) -> Ints:
        """Each start's nearest destination, or `NO_DESTINATION` if it reaches none."""
        best = self._best_ways(starts, self._on_all_arcs)
        nearest = np.full(len(starts), NO_DESTINATION)
        nearest[best.start] = best.destination
        in_doubt = best.start[best.is_violating]
        if len(in_doubt):
            feedback.check()
            best = self._with_fewest_violations(starts.take(in_doubt), feedback)
            nearest[in_doubt[best.start]] = best.destination
        return nearest

    def reached_from(self, starts: SnappedPoints) -> Ints:
        """The destinations that some start can reach."""
        first_states = departure_table(self._network, starts.positions).state_ahead
        is_reached = are_reached(self._network, first_states, self._arrivals.from_state)
        along_one_edge = self._along_one_edge(starts).destination
        return np.union1d(self._arrivals.point[is_reached], along_one_edge)

    def _forest(self, *, lawful: bool) -> _Forest:
        query = self._query
        graph = query.graph
        violates = query.violates_local_access[graph.by_head]
        lengths = graph.reverse.costs[:, 0]
        if lawful:
            lengths = np.where(violates, np.inf, lengths)
        tree = graph.reverse.tree(lengths, query.target)
        # Each path has one arrival. So with 0 on all other arcs, its sum is that arrival's number.
        virtual_number = query.virtual_number[graph.by_head]
        numbers = np.zeros(graph.arc_count)
        numbers[virtual_number >= 0] = self._arrivals.point[virtual_number[virtual_number >= 0]]
        destination, violations = tree.summed(np.column_stack([numbers, violates])).T
        return _Forest(tree.distance, violations > 0, destination.astype(np.intp))

    def _best_ways(self, starts: SnappedPoints, forest: _Forest) -> _Ways:
        leaving = departure_table(self._network, starts.positions)
        state = leaving.state_ahead
        by_junctions = _Ways(
            start=leaving.point,
            cost=self._first_costs(leaving) + forest.cost[state],
            is_violating=forest.is_violating[state],
            destination=forest.destination[state],
        )
        return _Ways.best_among(by_junctions, self._along_one_edge(starts))

    def _along_one_edge(self, starts: SnappedPoints) -> _Ways:
        network = self._network
        found = []
        edges = np.array(list(self._destinations_on_edge))
        for row in np.flatnonzero(starts.share_an_edge_with(edges)).tolist():
            start = starts[row]
            first_arcs = departures(network, start)
            on_edges = [self._destinations_on_edge.get(edge, set()) for edge, _ in start.positions]
            for number in set().union(*on_edges):
                place = self._destinations[number]
                costs = virtual_costs(network, arcs_along_one_edge(first_arcs, place))[:, 0]
                found += [(row, cost, number) for cost in costs.tolist()]
                if start.coincides_with(place, network.roads):
                    found.append((row, 0.0, number))
        rows, costs, numbers = np.array(found, dtype=float).reshape(-1, 3).T
        return _Ways(
            start=rows.astype(np.intp),
            cost=costs,
            is_violating=np.zeros(len(costs), dtype=bool),
            destination=numbers.astype(np.intp),
        )

    def _with_fewest_violations(self, starts: SnappedPoints, feedback: Feedback) -> _Ways:
        """Steps 2 and 3. The searches of step 3 begin on the side that has fewer points."""
        best = self._best_ways(starts, self._forest(lawful=True))
        leaving = departure_table(self._network, starts.positions)
        # A trip along one edge is lawful, so its pair is settled.
        along = self._along_one_edge(starts)
        settled = set(zip(along.start.tolist(), along.destination.tolist(), strict=True))
        inward = len(self._destinations) <= len(starts)
        roots, others = (self._arrivals, leaving) if inward else (leaving, self._arrivals)
        for root, own_arcs in _by_point(roots, feedback):
            limits = np.full(len(starts), np.inf)
            limits[best.start] = best.cost
            limit_of_arc = (
                limits[others.point] if inward else np.full(len(others.point), limits[root])
            )
            point, cost = self._violating_costs(own_arcs, others, limit_of_arc, inward=inward)
            start, destination = point, np.full(len(point), root)
            if not inward:
                start, destination = destination, start
            pairs = zip(start.tolist(), destination.tolist(), strict=True)
            is_open = np.array([pair not in settled for pair in pairs], dtype=bool)
            is_violating = np.ones(len(point), dtype=bool)
            ways = _Ways(start=start, cost=cost, is_violating=is_violating, destination=destination)
            best = _Ways.best_among(best, ways.take(is_open))
        return best

    def _violating_costs(
        self, root: ArcTable, others: ArcTable, limit_of_arc: Floats, *, inward: bool
    ) -> tuple[Ints, Floats]:
        """The first costs of the trips between a root and the points with no lawful route.

        A point may come several times, and a cost above its limit may be given as infinite.
        """
        expanded = self._network.expanded
        root_states = root.from_state if inward else root.state_ahead
        states = others.state_ahead if inward else others.from_state
        violations = fewest_violations(
            self._network, root_states, root.violates_local_access, backwards=inward
        )
        of_arc = violations[states] + others.violates_local_access
        of_point = np.full(others.point.max(initial=0) + 1, np.inf)
        np.minimum.at(of_point, others.point, of_arc)
        rows = np.flatnonzero((of_arc == of_point[others.point]) & (of_arc > 0) & (of_arc < np.inf))
        if not len(rows):
            return rows, np.zeros(0)

        graph = expanded.graph.reverse if inward else expanded.graph
        violates = expanded.violates_local_access
        violates = violates[expanded.graph.by_head] if inward else violates
        is_usable = violations[graph.tail] + violates == violations[graph.head]
        is_usable_root = violations[root_states] == root.violates_local_access
        costs = graph.distances_after(
            np.where(is_usable, graph.costs[:, 0], np.inf),
            root_states[is_usable_root],
            self._first_costs(root)[is_usable_root],
            limit=float(limit_of_arc[rows].max()),
        )
        return others.point[rows], costs[states[rows]] + self._first_costs(others)[rows]

    def _first_costs(self, arcs: ArcTable) -> Floats:
        return arcs.partial_edges.costs(self._network)[:, 0]


def _by_point(arcs: ArcTable, feedback: Feedback) -> Iterator[tuple[int, ArcTable]]:
    points = np.unique(arcs.point).tolist()
    for done, point in enumerate(points):
        feedback.check(done / len(points))
        yield point, arcs.take(arcs.point == point)
