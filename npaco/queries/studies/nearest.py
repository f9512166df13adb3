"""Pairing each start with the end that it can reach at the lowest first cost."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, norms
from ...errors import InputError
from ...progress import Feedback
from ...routing.network import Network
from ...routing.query_graph import QueryGraph
from ...routing.snapping import SnappedPoint, snap
from ...routing.virtual_arcs import (
    Arcs,
    VirtualArc,
    arcs_along_one_edge,
    arrivals,
    departures,
    virtual_costs,
)
from ...settings import Snapping
from ..trips.legs import LegVariant
from .pairing import Pairing, Unpaired, grouped_pairs


class _Candidate(NamedTuple):
    """A way to an end. The best is the one that sorts first."""

    cost: float
    violations: float
    end: int


def pairs_with_nearest_end(
    network: Network, starts: Floats, ends: Floats, snapping: Snapping, feedback: Feedback
) -> Pairing:
    """A start that reaches no end gets the nearest in a straight line, whose trip will say why."""
    quiet = feedback.quietly()
    unpaired = []
    snapped_ends = {}
    for row, point in enumerate(ends):
        try:
            snapped_ends[row] = snap(network.roads, point, "end point", snapping.tolerance, quiet)
        except InputError as error:
            unpaired.append(Unpaired(None, row, str(error)))
    finder = _NearestEndFinder(network, snapped_ends) if snapped_ends else None
    starts_of_end = defaultdict(list)
    for row, point in enumerate(starts):
        feedback.check(row / len(starts))
        try:
            start = snap(network.roads, point, "start point", snapping.tolerance, quiet)
        except InputError as error:
            unpaired.append(Unpaired(row, None, str(error)))
            continue
        if finder is None:
            unpaired.append(Unpaired(row, None, "None of the end points is on a road."))
        else:
            starts_of_end[finder.nearest(start, feedback)].append(row)
    return grouped_pairs([(starts_of_end[end], [end]) for end in sorted(starts_of_end)], unpaired)


class _NearestEndFinder:
    """One search backwards from all the ends at once, which serves every start."""

    def __init__(self, network: Network, ends: dict[int, SnappedPoint]) -> None:
        self._network = network
        self._ends = ends
        self._ends_on_edge: dict[int, set[int]] = defaultdict(set)
        last_arcs: list[VirtualArc] = []
        end_of_arc: list[int] = []
        for row, end in ends.items():
            arcs = arrivals(network, end)
            last_arcs += arcs
            end_of_arc += [row] * len(arcs)
            for edge, _ in end.positions:
                self._ends_on_edge[edge].add(row)
        self._arrivals = tuple(last_arcs)
        self._end_of_arrival = np.array(end_of_arc, dtype=np.intp)

        query = QueryGraph.build(network, to_target=self._arrivals)
        graph = query.graph
        tree = graph.reverse.tree(graph.reverse.costs[:, 0], query.target)
        self._cost_from = tree.distance
        # Each path has one arrival. So with 0 on all other arcs, its sum is that arrival's end.
        is_arrival = query.virtual_number >= 0
        end_rows = np.zeros(graph.arc_count)
        end_rows[is_arrival] = self._end_of_arrival[query.virtual_number[is_arrival]]
        along_arcs = np.column_stack([end_rows, query.violates_local_access])
        self._end_from, self._violations_from = tree.summed(along_arcs[graph.by_head]).T

    def nearest(self, start: SnappedPoint, feedback: Feedback) -> int:
        """The row of the nearest end."""
        candidates = self._candidates(start)
        best = min(candidates, default=None)
        if best is None or np.isinf(best.cost):
            return self._nearest_in_a_straight_line(start)
        if best.violations:
            return self._nearest_by_real_trips(start, candidates, feedback)
        return best.end

    def _candidates(self, start: SnappedPoint) -> list[_Candidate]:
        first_arcs = departures(self._network, start)
        candidates = []
        for arc, cost in zip(first_arcs, self._first_costs(first_arcs), strict=True):
            state = arc.state_ahead
            candidates.append(
                _Candidate(
                    cost=cost + self._cost_from[state],
                    violations=self._violations_from[state],
                    end=int(self._end_from[state]),
                )
            )
        for row in {row for edge, _ in start.positions for row in self._ends_on_edge[edge]}:
            for cost in self._first_costs(arcs_along_one_edge(first_arcs, self._ends[row])):
                candidates.append(_Candidate(cost=cost, violations=0, end=row))
            if start.coincides_with(self._ends[row], self._network.roads):
                candidates.append(_Candidate(cost=0.0, violations=0, end=row))
        return candidates

    def _nearest_in_a_straight_line(self, start: SnappedPoint) -> int:
        in_space = self._network.lines.geodesy.in_space
        ends = in_space(np.array([end.lonlat for end in self._ends.values()]))
        return list(self._ends)[int(norms(ends - in_space(start.lonlat[None])).argmin())]

    def _nearest_by_real_trips(
        self, start: SnappedPoint, candidates: list[_Candidate], feedback: Feedback
    ) -> int:
        """The nearest end, where the way found cuts through roads for local access.

        A trip does so only if it must, so it may be longer. The ends are tried in the order of
        their lower bounds.
        """
        network = self._network
        query = QueryGraph.build(network, from_source=departures(network, start))
        cost_to = query.graph.distances(query.graph.costs[:, 0], query.source)
        states = [arc.from_state for arc in self._arrivals]
        lower_bounds = cost_to[states] + self._first_costs(self._arrivals)
        lawful = [(each.cost, each.end) for each in candidates if not each.violations]
        best_cost, best_end = min(lawful, default=(np.inf, 0))
        for row in dict.fromkeys(self._end_of_arrival[np.argsort(lower_bounds)].tolist()):
            feedback.check()
            if lower_bounds[self._end_of_arrival == row].min() >= best_cost:
                break
            shortest = LegVariant(network, start, self._ends[row]).shortest
            if shortest is not None:
                best_cost, best_end = min((best_cost, best_end), (float(shortest.costs[0]), row))
        return best_end

    def _first_costs(self, arcs: Arcs) -> Floats:
        return virtual_costs(self._network, arcs)[:, 0]
