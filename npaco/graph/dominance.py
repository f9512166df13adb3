"""Dominance between cost vectors (the paper's Definition 1), as points × objectives arrays.

Ties: costs within `ROUNDING` of each other, relative to their size, are equal, and of equal
vectors the first is kept. Ties do not chain: every point is within that of one that is kept.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, chunks, norms
from ..progress import NO_FEEDBACK, Feedback

# The three margins for rounding, each relative to the size of a cost.
# Routes whose costs are this close are equal.
ROUNDING = 1e-9
# What a stage or a search may overlook. Several do, one after the other, within ROUNDING in all.
PRUNING = ROUNDING / 4
# A search compares partial sums at every node, so its margin must stay far below ROUNDING.
SUM_NOISE = 1e-12
# A search gives up on listing a front of more routes than this.
MAX_FRONT = 20_000
_BLOCK = 256


def nondominated(points: Floats, feedback: Feedback = NO_FEEDBACK, tie: float = ROUNDING) -> Ints:
    """Indices of the Pareto front, by rising first cost. O(n log n) for two costs, else O(n²)."""
    if not len(points):
        return np.zeros(0, dtype=np.intp)
    ranks = np.column_stack([_ranks(column, tie) for column in points.T])
    order: Ints = np.lexsort(ranks.T[::-1])
    ranks = ranks[order]
    keep = np.ones(len(order), dtype=bool)
    if points.shape[1] <= 2:
        keep[1:] = ranks[1:, -1] < np.minimum.accumulate(ranks[:-1, -1])
        return np.asarray(order[keep])
    for block in chunks(len(order), _BLOCK, feedback.without_progress()):
        rest = ranks[block, 1:]
        earlier = ranks[: block.start, 1:][keep[: block.start]]
        keep[block] = ~(
            _no_worse(earlier, rest).any(axis=0) | np.triu(_no_worse(rest, rest), 1).any(axis=0)
        )
    return np.asarray(order[keep])


def staircase(points: Floats) -> Ints:
    """Indices of a two-cost front, by rising first cost.

    It is quicker than `nondominated`, but may keep both of two points that tie in the first cost.
    """
    # Complex numbers sort by their real part, and then by their imaginary part.
    order = np.argsort(points[:, 0] + 1j * points[:, 1], kind="stable")
    second = points[order, 1]
    keep = np.ones(len(order), dtype=bool)
    keep[1:] = second[1:] < np.minimum.accumulate(second[:-1]) * (1 - SUM_NOISE)
    return np.asarray(order[keep])


def covered(
    points: Floats, front: Floats, feedback: Feedback = NO_FEEDBACK, tie: float = ROUNDING
) -> Mask:
    """Which points are dominated by, or equal to, a point of the front."""
    result = np.zeros(len(points), dtype=bool)
    for block in chunks(len(points), _BLOCK, feedback.without_progress()):
        result[block] = _no_worse(-points[block] * (1 + tie), -front).any(axis=1)
    return result


def unit_scaled(points: Floats, like: Floats | None = None) -> Floats:
    """Scale each cost so that `like` (by default the points themselves) spans 0 to 1."""
    like = points if like is None else like
    span = np.ptp(like, axis=0)
    scaled: Floats = (points - like.min(axis=0)) / np.where(span > 0, span, 1)
    return scaled


def best_per_cost(points: Floats) -> Ints:
    """The lowest point in each cost. Ties go to the earlier row."""
    best: Ints = np.argmax(points <= points.min(axis=0) * (1 + ROUNDING), axis=0)
    return best


def thinned(front: Floats, count: int) -> Ints:
    """Rising indices of at most `count` well-spread points, with the best in each cost."""
    if len(front) <= count:
        return np.arange(len(front))
    scaled = unit_scaled(front)
    chosen = list(dict.fromkeys(best_per_cost(front).tolist()))
    distance = np.min([norms(scaled - scaled[index]) for index in chosen], axis=0)
    while len(chosen) < count:
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, norms(scaled - scaled[chosen[-1]]))
    return np.asarray(np.unique(chosen))


def _ranks(values: Floats, tie: float) -> Ints:
    """The rank of each value. It shares the rank of the lowest value that it ties with."""
    order = np.argsort(values)
    rising = values[order]
    ties_up_to = rising + tie * np.abs(rising)
    starts_rank = np.r_[True, rising[1:] > ties_up_to[:-1]]
    bounds = np.r_[np.flatnonzero(starts_rank), len(rising)]
    # A run of values that each tie with the next may span more than one tie. Split it up.
    for run in np.flatnonzero(rising[bounds[1:] - 1] > ties_up_to[bounds[:-1]]):
        lowest = rising.searchsorted(ties_up_to[bounds[run]], "right")
        while lowest < bounds[run + 1]:
            starts_rank[lowest] = True
            lowest = rising.searchsorted(ties_up_to[lowest], "right")
    ranks = np.empty(len(values), dtype=np.int32)
    ranks[order] = np.cumsum(starts_rank)
    return ranks


def _no_worse(rows: Floats | Ints, columns: Floats | Ints) -> Mask:
    """A table of whether each of the first points is at most each of the second, in all costs."""
    table = np.ones((len(rows), len(columns)), dtype=bool)
    for row_costs, column_costs in zip(rows.T, columns.T, strict=True):
        table &= row_costs[:, None] <= column_costs
    return table
