"""Choosing from a front: the recommended route, the roles of the paper's Fig. 14, and others."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, norms
from ...graph.dominance import ROUNDING, best_per_cost, thinned, unit_scaled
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
    best_rows = best_per_cost(front).tolist()
    row_of_role = {SHORTEST: 0}
    if len(best_rows) > 1 and best_rows[1] != 0:
        row_of_role[CHEAPEST] = best_rows[1]
    others = np.setdiff1d(np.arange(len(front)), list(row_of_role.values()))
    if len(others):
        row_of_role[BALANCED] = int(others[knee(unit_scaled(front)[others])])
    for cost, row in enumerate(best_rows):
        if row not in row_of_role.values():
            row_of_role[role_of_lowest(cost)] = row
    return row_of_role


def recommended_row(front: Floats, detour_worth: float) -> int:
    """The row of the route whose savings most outweigh its detour.

    Each cost counts as a multiple of the shortest route's. Being rid of all of a further cost is
    worth a detour of `detour_worth` percent. Of equally good routes, the shorter is taken.
    """
    shortest = front[0]
    has_scale = shortest > 0
    weights = np.full(len(shortest), detour_worth / 100)
    weights[0] = 1
    scores = front[:, has_scale] / shortest[has_scale] @ weights[has_scale]
    # Any amount of a cost that the shortest route does not have is infinitely many times as much.
    scores[(front[:, ~has_scale] > 0).any(axis=1)] = np.inf
    return int(np.argmax(scores <= scores.min() * (1 + ROUNDING)))


def pick_rows(front: Floats, detour_worth: float, row_of_role: dict[str, int]) -> dict[str, int]:
    """The row of each of the `PICKS`. Where a front lacks a role, the shortest stands in."""
    rows = {role: row_of_role.get(role, 0) for role in ROLES}
    return rows | {RECOMMENDED: recommended_row(front, detour_worth)}


def role_of_lowest(cost: int) -> str:
    """The role of the best route in a further cost, unless it has one of the three main ones."""
    return f"lowest_cost{cost + 1}"


def knee(scaled: Floats) -> int:
    """The row farthest below the line between the ends, or if none is below, nearest the ideal."""
    height = np.minimum(np.round(scaled.sum(axis=1), 9), scaled.shape[1] - 1)
    return int(np.lexsort((norms(scaled), height))[0])


def distinct_routes(
    front: Floats,
    edges_of: Callable[[int], Ints],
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
    edges = list(map(edges_of, candidates.tolist()))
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
