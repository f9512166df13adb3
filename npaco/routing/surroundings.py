"""The query graph of a reach: from one point to every place on the roads near it, or back."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged
from ..graph.free_components import ComponentDistances
from ..graph.multigraph import Graph
from ..graph.vicinity import BoundaryArcs, Vicinity, local_graph
from ..progress import Feedback
from .network import Network
from .places import SnappedPoint
from .reachability import fewest_violations
from .virtual_arcs import arrivals, departures, virtual_costs


class Spans(NamedTuple):
    """Edges, or the parts into which the point cuts them, from share `low` to share `high`."""

    edge: Ints
    low: Floats
    high: Floats
    street_side: Ints
    """Spans × (low, high): which end of which street that is. Street i has ends 2i and 2i + 1.

    A street is a span together with its twins, which lie on it.
    """


class Surroundings(NamedTuple):
    """The graph near a point, and the arcs by which a search from it enters the spans there."""

    graph: Graph
    origin: int
    spans: Spans
    boundary: BoundaryArcs
    """Those of group 2i enter span i at its low end, and those of group 2i + 1 at its high end."""


class _Roots(NamedTuple):
    """The virtual arcs of the point: the state at each one's other end, and its two costs."""

    state: Ints
    costs: Floats
    violates_local_access: Mask


class _Entrances(NamedTuple):
    """Ways onto parts of edges, from nodes of the local graph."""

    node: Ints
    edge: Ints
    low: Floats
    high: Floats
    is_at_high: Mask
    turn_costs: Floats


class SurroundingsFinder:
    """Makes the surroundings of any number of points. It uses the first two costs alone.

    Outward, routes begin at the point, and may end on any arc of the expanded graph. `inward`, they
    end at the point and may begin on any arc of the road graph, and the search runs backwards.
    Those arcs are the candidates.
    """

    def __init__(self, network: Network, *, inward: bool) -> None:
        self._network = network
        self._inward = inward
        expanded = network.expanded
        graph = replace(expanded.graph, costs=np.ascontiguousarray(expanded.graph.costs[:, :2]))
        if inward:
            self._graph = graph.reverse
            self._violates = expanded.violates_local_access[graph.by_head]
            self._candidate_state = expanded.state_after_arc
        else:
            self._graph = graph
            self._violates = expanded.violates_local_access
            self._candidate_state = graph.tail
        self._vicinity = Vicinity(self._graph)
        self._candidates_at = Ragged.grouping(self._candidate_state, graph.node_count)

    def around(self, point: SnappedPoint, radius: float, feedback: Feedback) -> Surroundings:
        """All that is within `radius` of the point, by the first cost."""
        roots = self._roots(point)
        states = self._vicinity.nodes_within(roots.state, radius, feedback)
        arcs = self._graph.arcs_from(states)
        candidates = self._candidates_at.gather(states)
        is_usable = np.ones(len(roots.state), dtype=bool)
        if self._violates[arcs].any() or roots.violates_local_access.any():
            # As on a trip, a route cuts through roads for local access no more often than it must.
            violations = fewest_violations(
                self._network, roots.state, roots.violates_local_access, backwards=self._inward
            )
            is_usable = violations[roots.state] == roots.violates_local_access
            after_arc = violations[self._graph.tail[arcs]] + self._violates[arcs]
            arcs = arcs[violations[self._graph.head[arcs]] == after_arc]
            candidates = self._with_fewest_violations(candidates, violations)
        graph = local_graph(
            self._graph, states, arcs, roots.state[is_usable], roots.costs[is_usable]
        )
        origin = len(states)
        parts = self._from_junctions(point, states, candidates), self._from_point(point, origin)
        entrances = _Entrances._make(map(np.concatenate, zip(*parts, strict=True)))
        spans, boundary = self._spans_of(entrances, point)
        return Surroundings(graph=graph, origin=origin, spans=spans, boundary=boundary)

    def _roots(self, point: SnappedPoint) -> _Roots:
        if self._inward:
            arcs = arrivals(self._network, point)
            states = [arc.from_state for arc in arcs]
        else:
            arcs = departures(self._network, point)
            states = [arc.state_ahead for arc in arcs]
        return _Roots(
            np.array(states, dtype=np.intp),
            virtual_costs(self._network, arcs)[:, :2],
            np.array([arc.violates_local_access for arc in arcs], dtype=bool),
        )

    def _base_arcs(self, candidates: Ints) -> Ints:
        return candidates if self._inward else self._network.expanded.base_arc[candidates]

    def _from_junctions(self, point: SnappedPoint, states: Ints, candidates: Ints) -> _Entrances:
        """The candidates as entrances. On the point's own edges, they lead only as far as it."""
        roads = self._network.roads
        expanded = self._network.expanded
        base_arcs = self._base_arcs(candidates)
        edge = roads.arc_edge[base_arcs]
        is_at_high = roads.arc_backward[base_arcs] != self._inward
        low = np.zeros(len(edge))
        high = np.ones(len(edge))
        for cut_edge, cuts in _cuts(point).items():
            high[(edge == cut_edge) & ~is_at_high] = cuts[1]
            low[(edge == cut_edge) & is_at_high] = cuts[-2]
        # A route that begins on an arc makes no turn to get onto it.
        turn = np.zeros_like(candidates) if self._inward else expanded.turn[candidates]
        return _Entrances(
            node=states.searchsorted(self._candidate_state[candidates]),
            edge=edge,
            low=low,
            high=high,
            is_at_high=is_at_high,
            turn_costs=expanded.turn_costs[turn, :2],
        )

    def _from_point(self, point: SnappedPoint, origin: int) -> _Entrances:
        """The entrances from the point itself, onto the spans on either side of it."""
        cuts = _cuts(point)
        rows = []
        for edge, share in point.positions:
            for low, high in pairwise(cuts[edge]):
                is_backward = (share == high) != self._inward
                if share in (low, high) and self._network.roads.is_open[edge, int(is_backward)]:
                    rows.append((edge, low, high, share))
        edges, lows, highs, shares = np.array(rows, dtype=float).reshape(-1, 4).T
        return _Entrances(
            node=np.full(len(rows), origin),
            edge=edges.astype(np.intp),
            low=lows,
            high=highs,
            is_at_high=shares == highs,
            turn_costs=np.zeros((len(rows), 2)),
        )

    def _spans_of(self, entrances: _Entrances, point: SnappedPoint) -> tuple[Spans, BoundaryArcs]:
        # A complex number sorts by its real part first, so this finds the distinct pairs.
        keys = entrances.edge + 1j * entrances.low
        _, first, span = np.unique(keys, return_index=True, return_inverse=True)
        edge = entrances.edge[first]
        low = entrances.low[first]
        high = entrances.high[first]
        edge_costs = np.nan_to_num(self._network.roads.edge_costs[edge, :, :2])
        if self._inward:
            edge_costs = edge_costs[:, ::-1]
        # Spans × (entered at low, entered at high) × 2 costs.
        span_costs = edge_costs * (high - low)[:, None, None]
        spans = Spans(
            edge=edge,
            low=low,
            high=high,
            street_side=self._street_sides(edge, (low + high) / 2, point),
        )
        group = np.where(entrances.is_at_high, 2 * span + 1, 2 * span)
        boundary = BoundaryArcs(
            tail=entrances.node,
            group=group,
            turn_costs=entrances.turn_costs,
            costs=span_costs.reshape(-1, 2)[group],
        )
        return spans, boundary

    def _street_sides(self, edge: Ints, middle: Floats, point: SnappedPoint) -> Ints:
        """`Spans.street_side`, for the spans with these shares at their middles."""
        twins = self._network.roads.twins
        first_twin = twins.first[edge]
        is_opposite = twins.is_opposite[edge]
        middle = np.where(is_opposite, 1 - middle, middle)
        # Twins are cut at shares that differ by rounding, so their parts are compared by number.
        part = np.zeros(len(edge))
        for cut_edge, cuts in _cuts(point).items():
            is_cut = first_twin == cut_edge
            part[is_cut] = np.searchsorted(cuts, middle[is_cut])
        street = np.unique(first_twin + 1j * part, return_inverse=True)[1]
        sides = np.column_stack([2 * street, 2 * street + 1])
        return np.where(is_opposite[:, None], sides[:, ::-1], sides)

    def _with_fewest_violations(self, candidates: Ints, violations: ComponentDistances) -> Ints:
        """The candidates that take no more violations than any other on their edge."""
        roads = self._network.roads
        expanded = self._network.expanded

        def violations_of(some: Ints) -> Floats:
            before = violations[self._candidate_state[some]]
            return before if self._inward else before + expanded.violates_local_access[some]

        fewest = np.full(len(candidates), np.inf)
        for base_arcs in roads.arc_of[roads.arc_edge[self._base_arcs(candidates)]].T:
            rows = np.flatnonzero(base_arcs >= 0)
            rivals = base_arcs[rows]
            if not self._inward:
                rows = np.repeat(rows, expanded.arcs_of_base_arc.counts(rivals))
                rivals = expanded.arcs_of_base_arc.gather(rivals)
            np.minimum.at(fewest, rows, violations_of(rivals))
        return np.asarray(candidates[violations_of(candidates) == fewest])


def _cuts(point: SnappedPoint) -> dict[int, list[float]]:
    """For each edge through the point, the rising shares of its two ends and of the point."""
    cuts: dict[int, set[float]] = {}
    for edge, share in point.positions:
        cuts.setdefault(edge, {0.0, 1.0}).add(share)
    return {edge: sorted(shares) for edge, shares in cuts.items()}
