"""Choosing from a front: the three roles of the paper's Fig. 14, and a few distinct routes."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, norms
from ...graph.dominance import best_per_cost, thinned, unit_scaled
from ...progress import Feedback

SHORTEST = "shortest"
BALANCED = "balanced"
CHEAPEST = "cheapest"
ROLES = SHORTEST, BALANCED, CHEAPEST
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


def role_rows(front: Floats) -> dict[str, int]:
    """The rows of all three main roles. Where a front lacks one, the shortest route stands in."""
    row_of_role = roles(front)
    return {role: row_of_role.get(role, 0) for role in ROLES}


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
