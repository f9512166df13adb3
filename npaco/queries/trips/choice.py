"""Choosing from a front: the three roles of the paper's Fig. 14, and a few distinct routes."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, best_of_each, norms
from ...graph.dominance import best_per_cost, thinned, unit_scaled
from ...progress import Feedback

SHORTEST, BALANCED, CHEAPEST = ROLES = "shortest", "balanced", "cheapest"
_CANDIDATES = 2000


def roles(front: Floats) -> dict[str, int]:
    """The row of each role. A lone route is the shortest; two routes have no balanced one."""
    found = {SHORTEST: 0}
    if front.shape[1] > 1 and (cheapest := int(best_per_cost(front)[1])):
        found[CHEAPEST] = cheapest
    inner = np.setdiff1d(np.arange(len(front)), list(found.values()))
    if len(inner):
        found[BALANCED] = int(inner[knee(unit_scaled(front)[inner])])
    for cost, row in enumerate(best_per_cost(front).tolist()):
        if row not in found.values():
            found[lowest(cost)] = row
    return found


def role_rows(front: Floats) -> dict[str, int]:
    """All three roles. Where a front lacks one, the shortest route stands in."""
    found = roles(front)
    return {role: found.get(role, 0) for role in ROLES}


def lowest(cost: int) -> str:
    """The role of the best route in a further cost, unless it has one of the three."""
    return f"lowest_cost{cost + 1}"


def knee(scaled: Floats) -> int:
    """The point farthest below the line between the ends, or else the nearest to the ideal."""
    height = np.minimum(np.round(scaled.sum(axis=1), 9), scaled.shape[1] - 1)
    return int(best_of_each(np.zeros(len(scaled), dtype=np.intp), height, norms(scaled))[0])


def distinct_routes(
    front: Floats,
    edges_of: Callable[[int], Ints],
    lengths: Floats,
    count: int,
    first: list[int],
    feedback: Feedback,
) -> Ints:
    """Rising rows of `count` routes: those in `first`, then the least like any chosen so far.

    Unlikeness is distance along the front times the share of road length that is not shared.
    """
    if count >= min(len(front), _CANDIDATES):
        spread = thinned(front, count)
        return np.sort(np.array(list(dict.fromkeys([*first, *spread.tolist()]))[:count]))
    rows = np.union1d(thinned(front, _CANDIDATES), first)
    scaled = unit_scaled(front)[rows]
    edges = list(map(edges_of, rows.tolist()))
    owner, used = np.repeat(np.arange(len(rows)), list(map(len, edges))), np.concatenate(edges)
    total = np.bincount(owner, lengths[used], len(rows))
    chosen: list[int] = []
    unlike = np.full(len(rows), np.inf)
    while len(chosen) < count:
        feedback.check()
        chosen.append(first[len(chosen)] if len(chosen) < len(first) else rows[unlike.argmax()])
        at = rows.searchsorted(chosen[-1])
        on_route = np.zeros(len(lengths))
        on_route[edges[at]] = lengths[edges[at]]
        shared = np.bincount(owner, on_route[used], len(rows)) / np.maximum(total, total[at])
        unlike = np.minimum(unlike, norms(scaled - scaled[at]) * (1.05 - shared))
        unlike[at] = -1
    return np.sort(chosen)
