"""The roads that one route can reach from a point, or reach it from, within both budgets."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, Ragged, best_of_each, offsets
from ...errors import InputError
from ...graph.dominance import ROUNDING
from ...graph.multigraph import Graph, components
from ...graph.vicinity import Vicinity, part_of
from ...progress import Feedback
from ...routing.network import Network
from ...routing.snapping import SnappedPoint
from ...routing.virtual_arcs import connectors, piece_costs, pieces_of, places_of
from ...settings import require_in_range
from ...solvers.budgets import Leaves, Reached, within_budgets


@dataclass(frozen=True)
class Budgets:
    first: float
    second: float | None = None

    def __post_init__(self) -> None:
        require_in_range("first_budget", self.first)
        if self.second is not None:
            require_in_range("second_budget", self.second)


class Stretches(NamedTuple):
    """Parts of edges, each from its end nearer the point. `costs` are those at its far end."""

    edge: Ints
    near: Floats
    far: Floats
    costs: Floats


class Reach(NamedTuple):
    """`lost` is what only the first budget allows."""

    within: Stretches
    lost: Stretches


class _Spans(NamedTuple):
    """Edges, cut at the point. Span i is entered by side 2i at `low`, and by 2i + 1 at `high`."""

    edge: Ints
    low: Floats
    high: Floats
    costs: Floats


class Reaching:
    """All that the points of one run share. `inward` is travel to the points."""

    def __init__(self, network: Network, budgets: Budgets, *, inward: bool) -> None:
        self._network, self._inward, travel = network, inward, network.travel
        self._budgets = np.array(
            [budgets.first, np.inf if budgets.second is None else budgets.second], dtype=float
        )
        graph = replace(travel.graph, costs=np.ascontiguousarray(travel.graph.costs[:, :2]))
        self._graph, self._is_resort = graph, travel.last_resort
        if inward:
            self._graph, self._is_resort = graph.reverse, travel.last_resort[graph.by_head]
        self._vicinity = Vicinity(self._graph)
        # Outward, a leaf is an arc. Inward, it is a step on which a route begins.
        self._leaf_node = travel.entry if inward else graph.tail
        counts = np.bincount(self._leaf_node, minlength=graph.node_count)
        self._leaves = Ragged(offsets(counts), np.argsort(self._leaf_node, kind="stable"))

    def around(self, tied: SnappedPoint, feedback: Feedback) -> Reach:
        roots, first_steps, resorts = self._first_steps(tied)
        nodes = self._vicinity.nodes_within(roots, self._budgets[0] * (1 + ROUNDING), feedback)
        arcs, leaves = self._graph.arcs_from(nodes), self._leaves.gather(nodes)
        if self._is_resort[arcs].any() or resorts.any():
            arcs, leaves, usable = self._with_fewest_resorts(arcs, leaves, roots, resorts)
            roots, first_steps = roots[usable], first_steps[usable]
        graph = part_of(self._graph, nodes, arcs, roots, first_steps)
        spans, ways = self._ways_on(tied, nodes, leaves)
        alone, both = (
            _covered(spans, ways, reached)
            for reached in within_budgets(graph, len(nodes), ways, self._budgets, feedback)
        )
        within = self._stretches(spans, np.zeros_like(both.share), *both)
        if not len(within.edge):
            raise InputError(
                "No road is within the budgets. Raise them, or check the one-way roads there."
            )
        # Of what each side reaches by the first budget, the other side may reach some by both.
        since, until = both.share, np.minimum(alone.share, 1 - both.share[:, ::-1])
        return Reach(within, self._stretches(spans, since, until, alone.before))

    def _first_steps(self, tied: SnappedPoint) -> tuple[Ints, Floats, Mask]:
        if self._inward:
            last = connectors(self._network, None, tied)
            roots, resorts = [arc.tail for arc in last], [arc.last_resort for arc in last]
        else:
            last = connectors(self._network, tied, None)
            roots, resorts = [arc.head for arc in last], [False] * len(last)
        costs = piece_costs(self._network, pieces_of(last))[:, :2]
        return np.array(roots, dtype=np.intp), costs, np.array(resorts, dtype=bool)

    def _ways_on(self, tied: SnappedPoint, nodes: Ints, leaves: Ints) -> tuple[_Spans, Leaves]:
        network, travel = self._network, self._network.travel
        step = leaves if self._inward else travel.step[leaves]
        edge, from_high = network.arc_edge[step], network.arc_backward[step] ^ self._inward
        low, high = np.zeros(len(edge)), np.ones(len(edge))
        node = nodes.searchsorted(self._leaf_node[leaves])
        toll = travel.turn_costs[travel.turn[leaves] if not self._inward else 0 * leaves, :2]
        places, own = places_of(network, tied), []
        for on, share in places:
            cuts = sorted({0.0, 1.0, *(at for other, at in places if other == on)})
            high[(edge == on) & ~from_high], low[(edge == on) & from_high] = cuts[1], cuts[-2]
            for since, until in pairwise(cuts):
                if (
                    share in (since, until)
                    and network.is_open[on, int((share == until) ^ self._inward)]
                ):
                    own.append((on, since, until, share == until))
        more = np.array(own, dtype=float).reshape(-1, 4).T
        edge, from_high = np.r_[edge, more[0].astype(np.intp)], np.r_[from_high, more[3] > 0]
        low, high = np.r_[low, more[1]], np.r_[high, more[2]]
        _, first, span = np.unique(edge + 1j * low, return_index=True, return_inverse=True)
        rates = network.edge_costs[edge[first], :, :2][:, :: -1 if self._inward else 1]
        spans = _Spans(
            edge=edge[first],
            low=low[first],
            high=high[first],
            costs=np.nan_to_num(rates) * (high - low)[first, None, None],
        )
        side = 2 * span + from_high
        node, toll = (
            np.r_[node, np.full(len(own), len(nodes))],
            np.r_[toll, np.zeros((len(own), 2))],
        )
        return spans, Leaves(
            node=node, side=side, toll=toll, costs=spans.costs.reshape(-1, 2)[side]
        )

    def _stretches(self, spans: _Spans, since: Floats, until: Floats, before: Floats) -> Stretches:
        width, geodesy = spans.high - spans.low, self._network.lines.geodesy
        metres = (until - since) * (width * self._network.edges.length[spans.edge])[:, None]
        span, side = np.nonzero(metres > geodesy.resolution)
        entry, way = np.where(side, spans.high[span], spans.low[span]), width[span] * (1 - 2 * side)
        near, far = (np.clip(entry + way * share[span, side], 0, 1) for share in (since, until))
        costs = before[span, side] + spans.costs[span, side] * until[span, side, None]
        return Stretches(edge=spans.edge[span], near=near, far=far, costs=costs)

    def _with_fewest_resorts(
        self, arcs: Ints, leaves: Ints, roots: Ints, resorts: Mask
    ) -> tuple[Ints, Ints, Mask]:
        """As for a trip: no short cut through roads for access only, unless it must be."""
        (part, parts), network, travel = self._parts, self._network, self._network.travel
        counts = np.full(parts.node_count, np.inf)
        for extra in np.unique(resorts):
            own = parts.distances(parts.costs[:, 0], part[roots[resorts == extra]])
            counts = np.minimum(counts, own + extra)
        tail, head = (counts[part[ends[arcs]]] for ends in (self._graph.tail, self._graph.head))

        def needed(leaf: Ints) -> Floats:
            return np.asarray(
                counts[part[self._leaf_node[leaf]]]
                + (False if self._inward else travel.last_resort[leaf])
            )

        fewest = np.full(len(leaves), np.inf)
        for steps in network.arc_of[
            network.arc_edge[leaves if self._inward else travel.step[leaves]]
        ].T:
            rows = np.flatnonzero(steps >= 0)
            rivals = steps[rows]
            if not self._inward:
                rows, rivals = (
                    np.repeat(rows, travel.arcs_of_step.counts(rivals)),
                    travel.arcs_of_step.gather(rivals),
                )
            np.minimum.at(fewest, rows, needed(rivals))
        usable: Mask = counts[part[roots]] == resorts
        return arcs[head == tail + self._is_resort[arcs]], leaves[needed(leaves) == fewest], usable

    @cached_property
    def _parts(self) -> tuple[Ints, Graph]:
        """Sets of nodes that reach each other with no last resort, and the arcs between them."""
        graph, usual = self._graph, ~self._is_resort
        part = components(graph.node_count, graph.tail[usual], graph.head[usual], strong=True)
        between = np.flatnonzero(part[graph.tail] != part[graph.head])
        ends = part[graph.tail[between]], part[graph.head[between]]
        return part, Graph.sorting(
            int(part.max()) + 1, *ends, self._is_resort[between, None] * 1.0
        )[0]


def _covered(spans: _Spans, ways: Leaves, reached: Reached) -> Reached:
    """By span and side. Where the sides overlap, they meet at an equal first cost if they can."""
    share: Floats = np.zeros(2 * len(spans.edge))
    before: Floats = np.zeros((len(share), 2))
    best = best_of_each(ways.side, -reached.share, reached.before[:, 0])
    share[ways.side[best]] = np.maximum(reached.share[best], 0)
    before[ways.side[best]] = reached.before[best]
    share, before = share.reshape(-1, 2), before.reshape(-1, 2, 2)
    both = np.flatnonzero(share.sum(axis=1) > 1)
    spent, rate = before[both, :, 0].T, spans.costs[both, :, 0].T
    meeting = (
        ((spent[1] + rate[1] - spent[0]) / np.maximum(rate.sum(axis=0), 1e-200)).clip(0, 1).round(9)
    )
    share[both, 0] = np.clip(meeting, 1 - share[both, 1], share[both, 0])
    share[both, 1] = 1 - share[both, 0]
    return Reached(share, before)
