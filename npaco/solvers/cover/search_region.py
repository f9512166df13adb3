"""The cost vectors that a route might still have, and that no found route covers."""

import numpy as np

from ...arrays import Floats, Mask
from ...graph.dominance import SUM_NOISE
from ...progress import Feedback
from ..heuristic import Heuristic
from .bitsets import HighPoints

_MOST_CORNERS = 20_000
_MOST_SPLIT = 1_500


class SearchRegion:
    """Each such vector lies under a corner. Leaving a route out only makes the region larger."""

    def __init__(self, heuristic: Heuristic) -> None:
        problem = heuristic.problem
        self._weights = heuristic.weights
        self._lowest = heuristic.to_end[:, [problem.start]] * (1 - SUM_NOISE)
        ceiling = 2 * problem.graph.costs.sum(axis=0) + 1
        ceiling[0] = min(ceiling[0], heuristic.cap + np.finfo(float).tiny)
        self._corners, self._highest = ceiling[:, None], heuristic.costs.max(axis=0)
        self._table = self._tabled()
        self.is_exact = True

    def cut(self, points: Floats, feedback: Feedback) -> None:
        """Take away all that is at least as high as one of the points."""
        corners, self._highest = self._corners, np.max([self._highest, *points.T], axis=0)
        for point in points.T:
            if corners.shape[1] > _MOST_CORNERS or feedback.out_of_time():
                self.is_exact = False
                break
            above = (corners > point[:, None]).all(axis=0)
            if (count := np.count_nonzero(above)) > _MOST_SPLIT:
                self.is_exact = False
            elif count:
                parts = self._split(corners.compress(above, axis=1), point)
                corners = np.concatenate([corners.compress(~above, axis=1), parts], axis=1)
        if corners is not self._corners:
            self._corners = corners
            self._table = self._tabled()

    def has_room(self, bounds: Floats) -> Mask:
        """`bounds` is weightings × labels: the least that their routes cost under each."""
        return self._table.reach(bounds)

    def _tabled(self) -> HighPoints:
        return HighPoints(self._weights @ self._corners, self._weights @ self._highest)

    def _split(self, corners: Floats, point: Floats) -> Floats:
        """A corner for each cost, lowered to the point's, unless it is under another or a bound."""
        higher = corners[:, :, None] > corners[:, None]
        elsewhere = higher.sum(axis=0, dtype=np.int16) == higher
        earlier = np.tri(corners.shape[1], k=-1, dtype=bool)
        under = elsewhere & (earlier | ~elsewhere.transpose(0, 2, 1))
        cost, corner = np.nonzero(~under.any(axis=2))
        parts = corners[:, corner]
        parts[cost, np.arange(len(cost))] = point[cost]
        return parts.compress((self._weights @ parts > self._lowest).all(axis=0), axis=1)
