"""How far along each arc one route can get within two budgets.

Shortest-path trees under a few weightings settle nearly every arc: each gives a route, and a bound
on what any route can do. A label search, pruned by the same weightings, settles the rest.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged, best_of_each, offsets
from ..errors import InputError
from ..graph.dominance import ROUNDING
from ..graph.multigraph import Graph
from ..progress import Feedback
from .buckets import BAND_IN_ARCS, MAX_LABELS, MAX_OPEN_LABELS, Dominance, Labels

# The first cost's shares in the mixed weightings, with each cost measured in its budget.
_MIXTURES = 0.02, 0.25, 0.5, 0.75, 0.95
_MOST_PAIRS_A_WAVE = 500_000


class Leaves(NamedTuple):
    """Ways on from nodes, which may be travelled in part. Those of one `side` are rivals."""

    node: Ints
    side: Ints
    toll: Floats
    costs: Floats


class Reached(NamedTuple):
    """For each leaf: the greatest share of it, or -1, and what a route to that costs before it."""

    share: Floats
    before: Floats


def within_budgets(
    graph: Graph, origin: int, leaves: Leaves, budgets: Floats, feedback: Feedback
) -> tuple[Reached, Reached]:
    """With the first budget alone, and with both. The second may be infinite."""
    weightings, shortest = list(np.eye(2)), None
    if budgets.all() and np.isfinite(budgets[1]):
        weightings += [np.array([share, 1 - share]) / budgets for share in _MIXTURES]
    best = Reached(np.full(len(leaves.node), -1.0), np.zeros((len(leaves.node), 2)))
    bound = np.ones(len(leaves.node))
    for weights in weightings:
        feedback.check()
        budget = budgets[:1] if shortest is None else np.array([weights @ budgets])
        tree = graph.tree(graph.weighted(weights), origin, float(budget[0]) * (1 + ROUNDING))
        lowest = tree.distance[leaves.node] + leaves.toll @ weights
        most = _shares(lowest[:, None], (leaves.costs @ weights)[:, None], budget)
        before = tree.summed(graph.costs).take(leaves.node, axis=0) + leaves.toll
        if shortest is None:
            shortest = Reached(most, before)
            if np.isinf(budgets[1]):
                return shortest, shortest
        bound = np.minimum(bound, most)
        shares = np.where(most < 0, -1, _shares(before, leaves.costs, budgets))
        _improve(best, np.arange(len(shares)), shares, before)
        if not len(doubtful := _doubtful(leaves, best, bound)):
            return shortest, best
    assert shortest is not None
    _search(graph, origin, leaves, doubtful, best, np.array(weightings), budgets, feedback)
    return shortest, best


def _shares(before: Floats, costs: Floats, budgets: Floats) -> Floats:
    share = np.ones(len(before))
    for spent, cost, budget in zip(before.T, costs.T, budgets, strict=True):
        short = np.flatnonzero(spent + cost > budget * (1 + ROUNDING))
        left = np.maximum(budget - spent[short], 0) / np.maximum(cost[short], 1e-300)
        share[short] = np.minimum(
            share[short], np.where(spent[short] > budget * (1 + ROUNDING), -1, left)
        )
    return share


def _improve(best: Reached, rows: Ints, shares: Floats, before: Floats) -> None:
    is_shorter = (shares == best.share[rows]) & (before[:, 0] < best.before[rows, 0])
    better = np.flatnonzero((shares > best.share[rows]) | is_shorter)
    best.share[rows[better]], best.before[rows[better]] = shares[better], before[better]


def _doubtful(leaves: Leaves, best: Reached, bound: Floats) -> Ints:
    of_side = np.zeros(leaves.side.max(initial=0) + 1)
    rising = np.argsort(best.share)
    of_side[leaves.side[rising]] = np.maximum(best.share[rising], 0)
    return np.flatnonzero(bound > of_side[leaves.side] + ROUNDING)


def _search(
    graph: Graph,
    origin: int,
    leaves: Leaves,
    doubtful: Ints,
    best: Reached,
    weightings: Floats,
    budgets: Floats,
    feedback: Feedback,
) -> None:
    doubtful = doubtful[np.argsort(leaves.node[doubtful])]
    at_node = Ragged(
        offsets(np.bincount(leaves.node[doubtful], minlength=graph.node_count)), doubtful
    )
    needed = (
        leaves.toll[doubtful]
        + np.maximum(best.share[doubtful], 0)[:, None] * leaves.costs[doubtful]
    )
    room = (weightings @ budgets * (1 + ROUNDING))[:, None] - _to_any(
        graph, leaves.node[doubtful], needed, weightings, feedback
    )
    dominance, band = Dominance(graph.node_count), BAND_IN_ARCS * float(graph.costs[:, 0].mean())
    start, zero, count = np.array([origin]), np.zeros(1), 0
    waiting = Labels(node=start, first=zero, second=zero, parent=start, arc=start)
    while len(waiting.node):
        feedback.check()
        band_start = float(waiting.first.min())
        due = waiting.first <= band_start + band
        due &= np.cumsum(due * (graph.out_degree[waiting.node] + 1)) <= _MOST_PAIRS_A_WAVE
        labels = waiting.take(np.flatnonzero(due))
        labels = labels.take(dominance.admit(labels, band_start))
        spent = np.column_stack([labels.first, labels.second])
        if len(rows := at_node.gather(labels.node)):
            before = np.repeat(spent, at_node.counts(labels.node), axis=0) + leaves.toll[rows]
            shares = _shares(before, leaves.costs[rows], budgets)
            top = best_of_each(rows, -shares, before[:, 0])
            _improve(best, rows[top], shares[top], before[top])
        arc = graph.arcs_from(labels.node)
        node = graph.head[arc]
        spent = np.repeat(spent, graph.out_degree[labels.node], axis=0) + graph.costs.take(
            arc, axis=0
        )
        alive = np.flatnonzero((weightings @ spent.T <= room.take(node, axis=1)).all(axis=0))
        further = Labels(
            node=node, first=spent[:, 0], second=spent[:, 1], parent=arc, arc=arc
        ).take(alive)
        parts = zip(waiting.take(np.flatnonzero(~due)), further, strict=True)
        waiting = Labels._make(map(np.concatenate, parts))
        if (count := count + len(labels.node)) > MAX_LABELS or len(waiting.node) > MAX_OPEN_LABELS:
            raise InputError(
                "There are too many trade-offs within the budgets to try them all. Lower "
                "FIRST_BUDGET, or round the costs."
            )


def _to_any(
    graph: Graph, nodes: Ints, needed: Floats, weightings: Floats, feedback: Feedback
) -> Floats:
    """Weightings × nodes: the least that it costs from there to do better on any doubtful leaf."""
    sink = graph.node_count
    tail, head = np.r_[graph.head, np.full(len(nodes), sink)], np.r_[graph.tail, nodes]
    back, bounds = Graph.sorting(sink + 1, tail, head, np.r_[graph.costs, needed])[0], []
    for weights in weightings:
        feedback.check()
        bounds.append(back.distances(back.weighted(weights), sink)[:sink])
    return np.array(bounds)
