"""How far along each arc one route can get within two budgets.

This is a constrained shortest path to every arc at once. Shortest-path trees under a few weightings
resolve nearly every arc: each tree gives a route, and a bound on what any route can do (the
Lagrangian bound of Handler and Zang, Networks 10, 1980). Where the best route meets the bound,
nothing can do better. A label search resolves the rest. It drops only labels that are dominated, or
that the same weightings show cannot improve on any unresolved arc, so it loses no route.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged, best_of_each
from ..errors import InputError
from ..graph.dominance import ROUNDING
from ..graph.multigraph import Graph
from ..graph.vicinity import BoundaryArcs
from ..progress import Feedback
from .labels import MAX_LABELS, Allowance
from .to_all import SearchToAll

# The first cost's shares in the mixed weightings, with each cost measured in its budget.
_FIRST_COST_SHARES = 0.02, 0.25, 0.5, 0.75, 0.95


class Advance(NamedTuple):
    """How far routes get along boundary arcs."""

    share: Floats
    """The greatest share of each arc, or -1 if no route gets onto it."""
    costs_before: Floats
    """What the route that gets so far has cost where the arc begins."""


def within_budgets(
    graph: Graph, origin: int, arcs: BoundaryArcs, budgets: Floats, feedback: Feedback
) -> tuple[Advance, Advance]:
    """The advance within the first budget alone, and within both. The second may be infinite."""
    weightings = list(np.eye(2))
    feedback.check()
    shortest = _advance_under(weightings[0], budgets[0], graph, origin, arcs)
    if np.isinf(budgets[1]):
        return shortest, shortest
    if budgets.all():
        weightings += [np.array([share, 1 - share]) / budgets for share in _FIRST_COST_SHARES]

    every_arc = np.arange(len(arcs.tail))
    best = Advance(np.full(len(every_arc), -1.0), np.zeros((len(every_arc), 2)))
    upper_bound = np.ones(len(every_arc))
    for number, weights in enumerate(weightings):
        feedback.check()
        relaxed = shortest
        if number > 0:
            relaxed = _advance_under(weights, float(weights @ budgets), graph, origin, arcs)
        # A route within both budgets is within their weighted sum, so none gets farther than this.
        upper_bound = np.minimum(upper_bound, relaxed.share)
        shares = _affordable_shares(relaxed.costs_before, arcs.costs, budgets)
        _improve(best, every_arc, np.where(relaxed.share < 0, -1, shares), relaxed.costs_before)
        unresolved = _unresolved(arcs, best, upper_bound)
        if not len(unresolved):
            return shortest, best
    _search(graph, origin, arcs, unresolved, best, np.array(weightings), budgets, feedback)
    return shortest, best


def _advance_under(
    weights: Floats, budget: float, graph: Graph, origin: int, arcs: BoundaryArcs
) -> Advance:
    """The advance within a single budget for the weighted sum of the costs."""
    tree = graph.tree(graph.weighted(weights), origin, float(budget) * (1 + ROUNDING))
    spent = tree.distance[arcs.tail] + arcs.turn_costs @ weights
    share = _affordable_shares(spent[:, None], (arcs.costs @ weights)[:, None], np.array([budget]))
    return Advance(share, tree.summed(graph.costs).take(arcs.tail, axis=0) + arcs.turn_costs)


def _affordable_shares(costs_before: Floats, costs: Floats, budgets: Floats) -> Floats:
    """The share of each arc that the budgets still pay for, or -1 if they are spent before it."""
    share = np.ones(len(costs_before))
    for spent, cost, budget in zip(costs_before.T, costs.T, budgets, strict=True):
        limit = budget * (1 + ROUNDING)
        short = np.flatnonzero(spent + cost > limit)
        affordable = np.maximum(budget - spent[short], 0) / np.maximum(cost[short], 1e-300)
        share[short] = np.minimum(share[short], np.where(spent[short] > limit, -1, affordable))
    return share


def _improve(best: Advance, rows: Ints, shares: Floats, costs_before: Floats) -> None:
    """Put into `best` the routes that get farther, or as far at a lower first cost."""
    is_shorter = (shares == best.share[rows]) & (costs_before[:, 0] < best.costs_before[rows, 0])
    better = np.flatnonzero((shares > best.share[rows]) | is_shorter)
    best.share[rows[better]] = shares[better]
    best.costs_before[rows[better]] = costs_before[better]


def _unresolved(arcs: BoundaryArcs, best: Advance, upper_bound: Floats) -> Ints:
    """The arcs on which a route might get farther than the best one of their group."""
    best_of_group = np.zeros(arcs.group.max(initial=0) + 1)
    # Of several values for one group, the last that is written stays.
    rising = np.argsort(best.share)
    best_of_group[arcs.group[rising]] = np.maximum(best.share[rising], 0)
    return np.flatnonzero(upper_bound > best_of_group[arcs.group] + ROUNDING)


def _search(
    graph: Graph,
    origin: int,
    arcs: BoundaryArcs,
    unresolved: Ints,
    best: Advance,
    weightings: Floats,
    budgets: Floats,
    feedback: Feedback,
) -> None:
    """Improve `best` on the unresolved arcs, by a search to all nodes."""
    tails = arcs.tail[unresolved]
    unresolved_at = Ragged.grouping(tails, graph.node_count)
    known_share = np.maximum(best.share[unresolved], 0)[:, None]
    costs_to_match = arcs.turn_costs[unresolved] + known_share * arcs.costs[unresolved]
    # Weightings × unresolved arcs: the most that a label may have spent there and still do better.
    to_spare = weightings @ (budgets * (1 + ROUNDING) - costs_to_match).T
    allowance = Allowance.to_arrive_with(graph, tails, weightings, to_spare, feedback)

    search = SearchToAll(graph, origin, allowance)
    while not search.is_done:
        feedback.check()
        labels = search.advance()
        spent = np.column_stack([labels.first, labels.second])

        rows = unresolved[unresolved_at.gather(labels.node)]
        if len(rows):
            before = np.repeat(spent, unresolved_at.counts(labels.node), axis=0)
            before += arcs.turn_costs[rows]
            shares = _affordable_shares(before, arcs.costs[rows], budgets)
            farthest = best_of_each(rows, -shares, before[:, 0])
            _improve(best, rows[farthest], shares[farthest], before[farthest])

        if search.label_count > MAX_LABELS or search.has_too_many_open:
            raise InputError(
                "There are too many trade-offs within the budgets to try them all. Lower "
                "FIRST_BUDGET, or round the costs."
            )
