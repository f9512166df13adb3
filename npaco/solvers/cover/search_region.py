"""The search region: the cost vectors that a route might still have, and that no found one covers.

It is kept as a list of local upper bounds, as in Klamroth, Lacour and Vanderpooten (European
Journal of Operational Research 245, 2015). Every vector of the region lies below one of them.
"""

import numpy as np

from ...arrays import Floats, Mask
from ...graph.dominance import SUM_NOISE
from ...progress import Feedback
from ..heuristic import Heuristic
from .bitsets import DominanceTable

_MOST_UPPER_BOUNDS = 20_000
_MOST_SPLIT_BY_A_POINT = 1_500


class SearchRegion:
    """The region, or at a limit a larger one, which prunes less but loses nothing.

    `is_exact` is false once a point has been left out.
    """

    def __init__(self, heuristic: Heuristic) -> None:
        problem = heuristic.problem
        self._weights = heuristic.weights
        self._lowest = heuristic.to_end[:, [problem.start]] * (1 - SUM_NOISE)
        above_all = 2 * problem.graph.costs.sum(axis=0) + 1
        above_all[0] = min(above_all[0], heuristic.cap + np.finfo(float).tiny)
        self._upper_bounds = above_all[:, None]
        self._highest = heuristic.costs.max(axis=0)
        self._table = self._new_table()
        self.is_exact = True

    def cut(self, points: Floats, feedback: Feedback) -> None:
        """Take away all that is at least as high as one of the points."""
        bounds = self._upper_bounds
        self._highest = np.max([self._highest, *points.T], axis=0)
        for point in points.T:
            if bounds.shape[1] > _MOST_UPPER_BOUNDS or feedback.out_of_time():
                self.is_exact = False
                break
            above = (bounds > point[:, None]).all(axis=0)
            count = np.count_nonzero(above)
            if count > _MOST_SPLIT_BY_A_POINT:
                self.is_exact = False
            elif count > 0:
                lowered = self._split(bounds.compress(above, axis=1), point)
                bounds = np.concatenate([bounds.compress(~above, axis=1), lowered], axis=1)
        if bounds is not self._upper_bounds:
            self._upper_bounds = bounds
            self._table = self._new_table()

    def has_room(self, lower_bounds: Floats) -> Mask:
        """A mask of the labels whose routes might lie in the region.

        `lower_bounds` is weightings × labels: the least that their routes cost under each.
        """
        return self._table.may_be_as_high_as(lower_bounds)

    def _new_table(self) -> DominanceTable:
        return DominanceTable(self._weights @ self._upper_bounds, self._weights @ self._highest)

    def _split(self, bounds: Floats, point: Floats) -> Floats:
        """The upper bounds that replace those above a point: each, lowered to it in one cost.

        One is left out if it lies below another, or below what any route costs.
        """
        # Cost × a × b: whether bound a is no higher than bound b in all the other costs.
        higher = bounds[:, :, None] > bounds[:, None]
        below_in_others = higher.sum(axis=0, dtype=np.int16) == higher
        # Of two that are equal, the earlier stays.
        earlier = np.tri(bounds.shape[1], k=-1, dtype=bool)
        is_redundant = below_in_others & (earlier | ~below_in_others.transpose(0, 2, 1))
        cost, column = np.nonzero(~is_redundant.any(axis=2))
        lowered = bounds[:, column]
        lowered[cost, np.arange(len(cost))] = point[cost]
        return lowered.compress((self._weights @ lowered > self._lowest).all(axis=0), axis=1)
