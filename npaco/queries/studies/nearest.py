"""Each start with the end that it can reach at the lowest first cost."""

from collections import defaultdict

import numpy as np

from ...arrays import Floats, norms
from ...errors import InputError
from ...progress import Feedback
from ...routing.network import Network
from ...routing.query_graph import at_one_place
from ...routing.snapping import SnappedPoint
from ...routing.virtual_arcs import (
    Connector,
    connectors,
    piece_costs,
    pieces_of,
    places_of,
    with_connectors,
)
from ...settings import Snapping
from ..trips.legs import Leg
from ..trips.routes import tied
from .pairing import Pairing


def nearest_ends(
    network: Network, starts: Floats, ends: Floats, snapping: Snapping, feedback: Feedback
) -> Pairing:
    """A start that reaches none gets the nearest in a straight line, whose trip will say why."""
    goals: dict[int, SnappedPoint] = {}
    unmatched: list[tuple[int | None, int | None, str]] = []
    for row, point in enumerate(ends):
        feedback.check()
        try:
            goals[row] = tied(network, point, "end point", snapping, feedback.quietly())
        except InputError as error:
            unmatched.append((None, row, str(error)))
    groups, finder = defaultdict(list), _Finder(network, goals) if goals else None
    for row, point in enumerate(starts):
        feedback.check(row / len(starts))
        try:
            place = tied(network, point, "start point", snapping, feedback.quietly())
            if finder is None:
                raise InputError("None of the end points is on a road.")
            groups[finder.nearest(place, feedback)].append(row)
        except InputError as error:
            unmatched.append((row, None, str(error)))
    return Pairing([(groups[end], [end]) for end in sorted(groups)], unmatched)


class _Finder:
    """One search backwards from all the ends serves every start."""

    def __init__(self, network: Network, goals: dict[int, SnappedPoint]) -> None:
        self._network, self._goals = network, goals
        self._on_edge: dict[int, list[int]] = defaultdict(list)
        self._last: list[Connector] = []
        owners: list[int] = []
        for row, goal in goals.items():
            self._last += (own := connectors(network, None, goal))
            owners += [row] * len(own)
            for edge, _ in places_of(network, goal):
                self._on_edge[edge].append(row)
        self._owners, travel = np.array(owners, dtype=np.intp), network.travel
        graph, _, is_resort = with_connectors(
            network, self._last, np.ones(len(travel.step), dtype=bool)
        )
        sink = travel.graph.node_count + 1
        owner = np.zeros(graph.arc_count)
        owner[graph.head == sink] = self._owners[
            np.argsort([arc.tail for arc in self._last], kind="stable")
        ]
        tree = graph.reverse.tree(graph.reverse.costs[:, 0], sink)
        self._distance = tree.distance
        self._end, self._resorts = tree.summed(np.column_stack([owner, is_resort])[graph.by_head]).T

    def nearest(self, start: SnappedPoint, feedback: Feedback) -> int:
        network, options = self._network, []
        first = connectors(network, start, None)
        for arc, cost in zip(first, self._first_costs(first), strict=True):
            options.append(
                (cost + self._distance[arc.head], self._resorts[arc.head], int(self._end[arc.head]))
            )
        for row in {row for edge, _ in places_of(network, start) for row in self._on_edge[edge]}:
            direct = [
                arc
                for arc in connectors(network, start, self._goals[row])
                if arc.head > arc.tail >= len(self._end) - 2
            ]
            options += [(cost, 0, row) for cost in self._first_costs(direct)]
            options += [(0.0, 0, row)] * at_one_place(network, start, self._goals[row])
        cost, resorts, row = min(options, default=(np.inf, 0, 0))
        if np.isinf(cost):
            in_space = network.lines.geodesy.in_space
            away = norms(
                in_space(np.array([goal.lonlat for goal in self._goals.values()]))
                - in_space(start.lonlat[None])
            )
            return list(self._goals)[int(away.argmin())]
        return self._by_real_trips(start, options, feedback) if resorts else row

    def _by_real_trips(
        self, start: SnappedPoint, options: list[tuple[float, float, int]], feedback: Feedback
    ) -> int:
        """The way found cuts through roads for access only, which a trip does only if it must."""
        network = self._network
        graph = with_connectors(
            network, connectors(network, start, None), np.ones(len(network.travel.step), dtype=bool)
        )[0]
        lowest = graph.distances(graph.costs[:, 0], network.travel.graph.node_count)
        bounds = lowest[[arc.tail for arc in self._last]] + self._first_costs(self._last)
        best = min(
            ((cost, row) for cost, resorts, row in options if not resorts), default=(np.inf, 0)
        )
        for row in dict.fromkeys(self._owners[np.argsort(bounds)].tolist()):
            feedback.check()
            if bounds[self._owners == row].min() >= best[0]:
                break
            if np.isfinite(
                (
                    leg := Leg(network=network, here=start, there=self._goals[row], connectors=None)
                ).last_resorts
            ):
                best = min(best, (leg.lowest, row))
        return best[1]

    def _first_costs(self, arcs: list[Connector]) -> Floats:
        return piece_costs(self._network, pieces_of(arcs))[:, 0]
