"""Choosing from a front: the recommended route, the roles of the paper's Fig. 14, and others."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, norms
from ...graph.dominance import ROUNDING, best_per_cost, thinned, unit_scaled
from ...graph.fronts import Fronts
from ...progress import Feedback

SHORTEST = "shortest"
BALANCED = "balanced"
CHEAPEST = "cheapest"
ROLES = SHORTEST, BALANCED, CHEAPEST
# It is no role, as the recommended route may have one too.
RECOMMENDED = "recommended"
# The routes by which a study sums up each pair.
PICKS = *ROLES, RECOMMENDED
_MOST_CANDIDATES = 2000
# Routes that share all their roads still count as this unlike, so that distance decides among them.
_LEAST_UNSHARED = 0.05


def roles(front: Floats) -> dict[str, int]:
    """The row of each role. A lone route is the shortest, and two routes have no balanced one."""
    fronts = Fronts.of_one(front)
    cheapest = cheapest_rows(fronts)
    row_of_role = {SHORTEST: 0}
    for role, rows in ((CHEAPEST, cheapest), (BALANCED, balanced_rows(fronts, cheapest))):
        if rows[0] != 0:
            row_of_role[role] = int(rows[0])
    for cost, row in enumerate(best_per_cost(front).tolist()):
        if row not in row_of_role.values():
            row_of_role[role_of_lowest(cost)] = row
    return row_of_role


def pick_rows(fronts: Fronts, detour_worth: float) -> Ints:
    """Fronts × `PICKS`: each one's row in its front. The shortest stands in for a missing role."""
    cheapest = cheapest_rows(fronts)
    balanced = balanced_rows(fronts, cheapest)
    recommended = recommended_rows(fronts, detour_worth)
    return np.column_stack([np.zeros_like(cheapest), balanced, cheapest, recommended])


def cheapest_rows(fronts: Fronts) -> Ints:
    """In each front, the row with the lowest second cost. With one cost, that is the first."""
    return fronts.first_lowest(fronts.costs[:, :2][:, -1], ROUNDING)


def balanced_rows(fronts: Fronts, cheapest: Ints) -> Ints:
    """In each front, the row of the knee, or 0 if it has only its shortest and its cheapest.

    The knee lies farthest below the line between the ends, or if none is below, nearest the ideal.
    """
    height = np.zeros(len(fronts.costs))
    squares = np.zeros(len(fronts.costs))
    for costs in fronts.costs.T:
        lowest = fronts.lowest(costs)
        span = -fronts.lowest(-costs) - lowest
        scaled = (costs - fronts.spread(lowest)) / fronts.spread(np.where(span > 0, span, 1))
        height += scaled
        squares += scaled**2
    height = np.minimum(np.round(height, 9), fronts.costs.shape[1] - 1)
    height[fronts.first[:-1]] = np.inf
    height[fronts.first[:-1] + cheapest] = np.inf
    lowest_height = fronts.lowest(height)
    knee = fronts.first_lowest(np.where(height == fronts.spread(lowest_height), squares, np.inf))
    return np.where(np.isfinite(lowest_height), knee, 0)


def recommended_rows(fronts: Fronts, detour_worth: float) -> Ints:
    """In each front, the row of the route whose savings most outweigh its detour.

    Each cost counts as a multiple of the shortest route's. Being rid of all of a further cost is
    worth a detour of `detour_worth` percent. Of equally good routes, the shorter is taken.
    """
    scores = np.zeros(len(fronts.costs))
    for objective, costs in enumerate(fronts.costs.T):
        weight = 1 if objective == 0 else detour_worth / 100
        shortest = fronts.spread(costs[fronts.first[:-1]])
        scores += costs / np.where(shortest > 0, shortest, np.inf) * weight
        # Any amount of a cost that the shortest route lacks is infinitely many times as much.
        scores[(shortest == 0) & (costs > 0)] = np.inf
    return fronts.first_lowest(scores, ROUNDING)


def role_of_lowest(cost: int) -> str:
    """The role of the best route in a further cost, unless it has one of the three main ones."""
    return f"lowest_cost{cost + 1}"


def distinct_routes(
    front: Floats,
    edges_of: Callable[[list[int]], list[Ints]],
    edge_lengths: Floats,
    count: int,
    first: list[int],
    feedback: Feedback,
) -> Ints:
    """The sorted rows of `count` routes: those in `first`, then the least like any chosen so far.

    Two routes are as unlike as their distance along the front, times the share of their length
    that they do not have in common.
    """
    if count >= min(len(front), _MOST_CANDIDATES):
        spread = thinned(front, count).tolist()
        return np.sort(np.array(list(dict.fromkeys([*first, *spread]))[:count]))
    candidates = np.union1d(thinned(front, _MOST_CANDIDATES), first)
    scaled = unit_scaled(front)[candidates]
    edges = edges_of(candidates.tolist())
    all_edges = np.concatenate(edges)
    candidate_of_edge = np.repeat(np.arange(len(candidates)), list(map(len, edges)))
    lengths = np.bincount(candidate_of_edge, edge_lengths[all_edges], len(candidates))
    chosen: list[int] = []
    unlikeness = np.full(len(candidates), np.inf)
    while len(chosen) < count:
        feedback.check()
        if len(chosen) < len(first):
            newest = candidates.searchsorted(first[len(chosen)])
        else:
            newest = unlikeness.argmax()
        chosen.append(candidates[newest])
        on_newest = np.zeros(len(edge_lengths))
        on_newest[edges[newest]] = edge_lengths[edges[newest]]
        shared = np.bincount(candidate_of_edge, on_newest[all_edges], len(candidates))
        unshared = 1 + _LEAST_UNSHARED - shared / np.maximum(lengths, lengths[newest])
        unlikeness = np.minimum(unlikeness, norms(scaled - scaled[newest]) * unshared)
        unlikeness[newest] = -1
    return np.sort(chosen)
