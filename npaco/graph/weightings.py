"""Weighted sums of the costs, and what their lower bounds can rule out.

A weighting turns the costs of an arc into one length. Dijkstra's algorithm then gives the route
that is best under it, and a lower bound on the weighted cost of every other route.
"""

import itertools

import numpy as np

from ..arrays import Floats, Mask
from .dominance import PRUNING, ROUNDING, nondominated

# Slopes that differ by less than this share give the same bounds.
_SAME_SLOPE = 1e-6


def first_cost_cap(lowest: float, detour_factor: float) -> float:
    """The highest first cost that a route may have, with a margin for rounding."""
    return np.inf if np.isinf(detour_factor) else lowest * detour_factor * (1 + ROUNDING)


def bisecting_weights(known: Floats, tried: list[Floats], cap: float) -> list[Floats]:
    """The untried weightings (slope, 1) under which two neighbouring known routes cost the same.

    The best route under each lies between the two, if any lies below the line that joins them
    (the dichotomic search of Aneja and Nair, Management Science 25, 1979).
    """
    front = known[nondominated(known)]
    slopes = [weights[0] for weights in tried if weights[1]]
    untried = []
    for left, right in itertools.pairwise(front):
        slope = (left[1] - right[1]) / (right[0] - left[0])
        if left[0] <= cap and all(abs(slope - other) > _SAME_SLOPE * slope for other in slopes):
            slopes.append(slope)
            untried.append(np.array([slope, 1.0]))
    return untried


def mixed_weights(known: Floats, most: int) -> list[Floats]:
    """Up to `most` evenly spread weightings of three or more costs, the coarsest first.

    Each cost is scaled by its range over the known routes.
    """
    objectives = known.shape[1]
    span = np.ptp(known, axis=0)
    span = np.where(span > ROUNDING * known.max(axis=0), span, known.max(axis=0))
    # A dict, to keep the order. Each mixture deals out a few equal parts among the costs.
    mixtures = {(1.0,) * objectives: None}
    most_parts = 5 if most < 50 else 24
    for parts in range(2, most_parts + 1):
        if len(mixtures) >= most:
            break
        deals = itertools.combinations_with_replacement(range(objectives), parts)
        for deal in itertools.islice(deals, most + objectives):
            counts = np.bincount(deal, minlength=objectives)
            if counts.max() < parts:
                mixtures[tuple(counts / counts.max())] = None
    return [np.array(mixture) / np.where(span > 0, span, 1) for mixture in list(mixtures)[:most]]


def steepest_first(weights: list[Floats]) -> list[int]:
    """The order of two-cost weightings from (1, 0) to (0, 1)."""
    return sorted(range(len(weights)), key=lambda row: (weights[row][1], -weights[row][0]))


def local_upper_bounds(front: Floats, cap: float) -> Floats:
    """The outer corners of a two-cost front's staircase, one between each two neighbours.

    Any route that the front does not dominate lies below one of them in both costs. The front
    must be sorted, and each of its ends must be the best in its cost or lie beyond the cap.
    """
    corners = np.column_stack([front[1:, 0], front[:-1, 1]])
    upper_bounds = corners[front[:-1, 0] <= cap] * (1 - PRUNING)
    upper_bounds[:, 0] = np.minimum(upper_bounds[:, 0], cap)
    return np.asarray(upper_bounds)


class UpperBoundTest:
    """Tells whether a route with given lower bounds could lie below some local upper bound.

    The lower bounds of all weightings leave a convex region of costs. Each weighting forms its
    border over one range of first costs. So it is enough to ask, for each weighting, whether the
    highest weighted upper bound in that range reaches its lower bound. A sparse table of range
    maxima answers that in constant time.
    """

    def __init__(self, upper_bounds: Floats, weights: Floats) -> None:
        """`weights` run from (1, 0) through (slope, 1) with falling slopes to (0, 1)."""
        count = len(upper_bounds)
        slopes = weights[1:, :1]
        self._first_costs = np.ascontiguousarray(upper_bounds[:, 0])
        self._slope_steps = slopes[:-1] - slopes[1:]
        # Level 0 answers empty ranges. Level n holds the maxima of 2 ** (n - 1) upper bounds.
        self._level_of_size = np.frexp(np.arange(count + 1))[1].astype(np.intp)
        self._width_of_size = (1 << self._level_of_size) >> 1
        table = np.full((len(slopes), self._level_of_size[-1] + 1, count + 1), -np.inf)
        table[:, 1:2, :count] = (slopes * upper_bounds[:, 0] + upper_bounds[:, 1])[:, None]
        for level in range(2, table.shape[1]):
            half = 1 << (level - 2)
            below = table[:, level - 1]
            np.maximum(below[:, :-half], below[:, half:], out=table[:, level, :-half])
        self._table = table
        self._row_starts = np.arange(len(slopes))[:, None] * table[0].size

    def passes(self, lower_bounds: Floats) -> Mask:
        """A mask of the candidates that could. `lower_bounds` is weightings × candidates."""
        count = len(self._first_costs)
        # The first costs at which the border passes from one weighting to the next.
        bends = lower_bounds[:-1].copy()
        bends[1:] = (lower_bounds[1:-1] - lower_bounds[2:]) / self._slope_steps
        cuts = np.full(lower_bounds.shape, count)
        cuts[:-1] = self._first_costs.searchsorted(bends)
        for row in range(1, len(cuts) - 1):
            np.maximum(cuts[row - 1], cuts[row], out=cuts[row])
        sizes = cuts[1:] - cuts[:-1]
        base = self._row_starts + self._level_of_size[sizes] * (count + 1)
        highest = np.maximum(
            self._table.take(base + cuts[:-1]),
            self._table.take(base + cuts[1:] - self._width_of_size[sizes]),
        )
        passing: Mask = (highest >= lower_bounds[1:]).any(axis=0)
        return passing
