"""Weightings of the costs, and what their lower bounds can rule out."""

import itertools

import numpy as np

from ..arrays import Floats, Mask
from ..graph.dominance import PRUNING, ROUNDING, nondominated


def bisecting(known: Floats, tried: list[Floats], cap: float) -> list[Floats]:
    """Untried weightings (s, 1) under which two neighbouring known routes cost the same."""
    front = known[nondominated(known)]
    slopes = [weights[0] for weights in tried if weights[1]]
    fresh = []
    for left, right in itertools.pairwise(front):
        slope = (left[1] - right[1]) / (right[0] - left[0])
        if left[0] <= cap and all(abs(slope - other) > 1e-6 * slope for other in slopes):
            slopes.append(slope)
            fresh.append(np.array([slope, 1.0]))
    return fresh


def mixtures(known: Floats, most: int) -> list[Floats]:
    """Even mixtures of three or more costs, each scaled by its range over the known routes."""
    objectives = known.shape[1]
    span = np.ptp(known, axis=0)
    span = np.where(span > ROUNDING * known.max(axis=0), span, known.max(axis=0))
    shares = {(1.0,) * objectives: None}
    for parts in range(2, 6 if most < 50 else 25):
        if len(shares) >= most:
            break
        picks = itertools.combinations_with_replacement(range(objectives), parts)
        for pick in itertools.islice(picks, most + objectives):
            counts = np.bincount(pick, minlength=objectives)
            if counts.max() < parts:
                shares[tuple(counts / counts.max())] = None
    return [np.array(share) / np.where(span > 0, span, 1) for share in list(shares)[:most]]


def steepest_first(weights: list[Floats]) -> list[int]:
    """The order of two-cost weightings from (1, 0) to (0, 1)."""
    return sorted(range(len(weights)), key=lambda i: (weights[i][1], -weights[i][0]))


def corners_of(front: Floats, cap: float) -> Floats:
    """An unknown Pareto route lies under one of these corners between neighbouring routes.

    The front is sorted, and its ends are the best in their cost or lie beyond the cap.
    """
    corners = np.column_stack([front[1:, 0], front[:-1, 1]])[front[:-1, 0] <= cap] * (1 - PRUNING)
    corners[:, 0] = np.minimum(corners[:, 0], cap)
    return np.asarray(corners)


class CornerTest:
    """Can a route whose weighted costs have these lower bounds lie under some corner?

    The bounds cut out a convex region. Each weighting forms its edge over one range of first
    costs, so a table of range maxima tests all the corners in that range at once.
    """

    def __init__(self, corners: Floats, weights: Floats) -> None:
        """`weights` run from (1, 0) through (s, 1) with falling s to (0, 1)."""
        count, slopes = len(corners), weights[1:, :1]
        self._first_costs = np.ascontiguousarray(corners[:, 0])
        self._slope_steps = slopes[:-1] - slopes[1:]
        self._levels = np.frexp(np.arange(count + 1))[1].astype(np.intp)
        self._widths = (1 << self._levels) >> 1
        # Level 0 answers empty ranges; level n holds the maxima of 2 ** (n - 1) corners.
        table = np.full((len(slopes), self._levels[-1] + 1, count + 1), -np.inf)
        table[:, 1:2, :count] = (slopes * corners[:, 0] + corners[:, 1])[:, None]
        for level in range(2, table.shape[1]):
            half, below = 1 << (level - 2), table[:, level - 1]
            np.maximum(below[:, :-half], below[:, half:], out=table[:, level, :-half])
        self._table = table
        self._rows = np.arange(len(slopes))[:, None] * table[0].size

    def passes(self, bounds: Floats) -> Mask:
        """`bounds` is weightings × candidates."""
        count = len(self._first_costs)
        breaks = bounds[:-1].copy()
        breaks[1:] = (bounds[1:-1] - bounds[2:]) / self._slope_steps
        cuts = np.full(bounds.shape, count)
        cuts[:-1] = self._first_costs.searchsorted(breaks)
        for row in range(1, len(cuts) - 1):
            np.maximum(cuts[row - 1], cuts[row], out=cuts[row])
        sizes = cuts[1:] - cuts[:-1]
        base = self._rows + self._levels[sizes] * (count + 1)
        highest = np.maximum(
            self._table.take(base + cuts[:-1]),
            self._table.take(base + cuts[1:] - self._widths[sizes]),
        )
        passing: Mask = (highest >= bounds[1:]).any(axis=0)
        return passing


def first_cost_cap(lowest: float, stretch: float) -> float:
    return np.inf if np.isinf(stretch) else lowest * stretch * (1 + ROUNDING)
