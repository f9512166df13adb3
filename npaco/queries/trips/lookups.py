"""Look-ups: while one end of a trip stays, the front to any place is read from one search to all.

The search grows in spare moments. It covers a whole town, or of a larger network a window round the
fixed end, as far as a limit on memory lets it. A look-up gives only a front that is proven whole.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...graph.dominance import MAX_FRONT, PRUNING, ROUNDING
from ...graph.weightings import first_cost_cap
from ...progress import NO_FEEDBACK, Feedback
from ...routing.confinement import Outside
from ...routing.fans import FanPaths, root_graph
from ...routing.geometry import LegGeometry
from ...routing.network import Network
from ...routing.places import Positions, SnappedPoint
from ...routing.snapping import snap
from ...routing.virtual_arcs import ArcTable, arrival_table, departure_table
from ...routing.windows import window_of_size
from ...solvers.timing import Timing
from ...solvers.to_all import LabelStore, LastSteps, NodeFronts, SearchToAll
from .assembling import SolvedTrip

# A label is kept in 28 bytes, and there are two searches.
MAX_LOOKUP_LABELS = 5_000_000
MAX_LOOKUP_STATES = 80_000


class Lookups:
    """The searches from the start of a trip and to its end, for a network with two costs."""

    def __init__(self, network: Network) -> None:
        self._network = network
        # By whether the search is inward: its point, and the search once that has begun.
        self._points: dict[bool, Floats] = {}
        self._searches: dict[bool, _FrontsOfRoot] = {}
        self._last_ends: dict[bool, Floats] = {}

    def expect(self, points: Sequence[Floats], *, is_dragging: bool) -> None:
        """Take note of the trip. Each end that is not being dragged is to have a search."""
        if len(points) != 2 or self._network.objectives != 2:
            self._points = {}
            self._searches = {}
            return
        for inward, point in ((False, points[0]), (True, points[1])):
            has_moved = not np.array_equal(self._last_ends.get(inward, []), point)
            self._last_ends[inward] = point
            if has_moved:
                self._points.pop(inward, None)
                self._searches.pop(inward, None)
            if not (has_moved and is_dragging):
                self._points[inward] = point

    def grow(self, feedback: Feedback) -> None:
        """Finish the searches. If it is cancelled, the next call goes on from there."""
        # The end is dragged more often than the start, so the search from the start comes first.
        for inward in sorted(self._points):
            feedback.check()
            if inward not in self._searches:
                roads = self._network.roads
                try:
                    root = snap(roads, self._points[inward], "point", None, feedback.quietly())
                except InputError:
                    continue
                self._searches[inward] = _FrontsOfRoot(self._network, root, feedback, inward=inward)
            self._searches[inward].grow(feedback)

    def trip(
        self, start: SnappedPoint, end: SnappedPoint, detour_factor: float
    ) -> SolvedTrip | None:
        """The trip with its whole front, if a finished search has that."""
        shares_edge = {edge for edge, _ in start.positions} & {edge for edge, _ in end.positions}
        if shares_edge or start.coincides_with(end, self._network.roads):
            return None
        for inward, search in self._searches.items():
            if np.array_equal(search.root.point, (end if inward else start).point):
                solved = search.trip(start, end, detour_factor)
                if solved is not None:
                    return solved
        return None


class _FrontsOfRoot:
    """The fronts between one point and all the states of a window."""

    def __init__(
        self, network: Network, root: SnappedPoint, feedback: Feedback, *, inward: bool
    ) -> None:
        self.root = root
        self._network = network
        self._inward = inward
        _, root_states = self._arcs_and_states(root, is_root=True)
        self._window = window_of_size(network, root.lonlat, root_states, MAX_LOOKUP_STATES)
        feedback.check()
        self._fan = fan = root_graph(network, root, self._window, inward=inward)
        outside = Outside(network, self._window, fan.graph, fan.root, inward=inward)
        # Nodes × 2: the lowest costs within the window, and those of the routes that leave it.
        self._lowest = np.empty((fan.graph.node_count, 2))
        self._lowest_outside = np.empty((fan.graph.node_count, 2))
        for objective, lengths in enumerate(fan.graph.costs.T):
            feedback.check()
            self._lowest[:, objective] = within = fan.graph.distances(lengths, fan.root)
            self._lowest_outside[:, objective] = outside.lowest(objective, within)
        self._search: SearchToAll | None = SearchToAll(fan.graph, fan.root)
        self._store = LabelStore(np.ones(fan.graph.node_count, dtype=bool))
        self._settled_below = 0.0
        self._finished: tuple[NodeFronts, FanPaths] | None = None

    def grow(self, feedback: Feedback) -> None:
        search = self._search
        if search is None:
            return
        while not (
            search.is_done or search.has_too_many_open or search.label_count > MAX_LOOKUP_LABELS
        ):
            feedback.check()
            # If a round fails, as for want of memory, labels are lost and the search must end.
            self._search = None
            self._store.add(search.advance())
            self._search = search
        self._search = None
        self._settled_below = search.settled_below
        # It must not be cancelled half-way, as the labels would be lost.
        fronts = self._store.emptied(NO_FEEDBACK)
        paths = self._fan.paths_of(fronts.paths)
        self._finished = replace(fronts, paths=paths.tree), paths

    def trip(
        self, start: SnappedPoint, end: SnappedPoint, detour_factor: float
    ) -> SolvedTrip | None:
        arcs, states = self._arcs_and_states(start if self._inward else end, is_root=False)
        if self._finished is None or not len(states) or not self._window.holds(states):
            return None
        fronts, paths = self._finished
        nodes = self._window.nodes_of(states)
        violations = self._fan.violations[nodes] + arcs.violates_local_access
        rows = np.flatnonzero(violations == violations.min())
        arcs = arcs.take(rows)
        steps = LastSteps(np.zeros_like(rows), nodes[rows], arcs.partial_edges.costs(self._network))
        shortest, cheapest = (self._lowest[steps.node] + steps.costs).min(axis=0)
        if np.isinf(shortest):
            return None
        cap = first_cost_cap(shortest, detour_factor)
        routes = fronts.routes_by(steps, np.tile([cap, np.inf], (len(rows), 1)))
        if not 0 < len(routes.costs) <= MAX_FRONT:
            return None

        # No route that is still to be found, or that leaves the window, has lower costs than these.
        outside = (self._lowest_outside[steps.node] + steps.costs).min(axis=0)
        unsettled = np.array([self._settled_below, cheapest])
        for lowest in (outside, unsettled):
            is_beaten = routes.costs[-1, 1] <= lowest[1] * (1 + PRUNING)
            is_beaten &= routes.costs[-1, 0] * (1 + ROUNDING) < lowest[0]
            if not (is_beaten or lowest[0] > cap):
                return None

        def legs_of(rows: Sequence[int]) -> list[tuple[LegGeometry, ...]]:
            wanted = np.array(rows)
            last_arcs = arcs.take(routes.step[wanted])
            legs = paths.geometries(self._network, start, end, routes.label[wanted], last_arcs)
            return [(leg,) for leg in legs]

        graph = self._fan.graph
        return SolvedTrip(
            network=self._network,
            start=start,
            end=end,
            costs=routes.costs,
            within_pct=0.0,
            warnings=[],
            timings=[
                Timing(name="Look-up", nodes=graph.node_count, arcs=graph.arc_count, seconds=0)
            ],
            legs_of=legs_of,
        )

    def _arcs_and_states(self, point: SnappedPoint, *, is_root: bool) -> tuple[ArcTable, Ints]:
        """The virtual arcs of the root or of another point, and the states that they touch."""
        positions = Positions.of([point])
        if is_root == self._inward:
            arcs = arrival_table(self._network, positions)
            return arcs, arcs.from_state
        arcs = departure_table(self._network, positions)
        return arcs, arcs.state_ahead
