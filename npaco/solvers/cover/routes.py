"""The routes that a cover has found. Each is a label followed by one of the guide's trees."""

import numpy as np

from ...arrays import Floats, Ints, Mask, chunks
from ...graph.dominance import ROUNDING, SUM_NOISE, covered, nondominated
from ...progress import Feedback
from .bitsets import HighPoints


class Routes:
    """The first `settled` dominate none of each other, and are known to the table."""

    def __init__(self, costs: Floats, sources: Ints, feedback: Feedback) -> None:
        self.costs, self.sources, self.settled = costs, sources, 0
        self._feedback = feedback
        self.settle()

    def __len__(self) -> int:
        return len(self.costs.T)

    def settle(self) -> Floats:
        """Drop the dominated routes. Returns the costs of those that are new since last time."""
        old, new = self.costs.T[: self.settled], self.costs.T[self.settled :]
        fresh = nondominated(new, self._feedback, tie=0)
        kept = np.flatnonzero(~covered(old, new[fresh], self._feedback, tie=0))
        rows = np.r_[kept, self.settled + fresh]
        self.costs, self.sources = self.costs[:, rows], self.sources[:, rows]
        self.settled, self._table = len(rows), HighPoints(-self.costs, -self.costs.min(axis=1))
        return np.asarray(self.costs[:, len(kept) :])

    def may_cover(self, limits: Floats) -> Mask:
        """If false, no settled route is within the limits."""
        return self._table.reach(-limits)

    def cover(self, limits: Floats) -> Mask:
        settled, others = np.split(self.costs.T, [self.settled])
        found = covered(limits.T, others, self._feedback, tie=0)
        likely = np.flatnonzero(~found & self.may_cover(limits))
        found[likely] = covered(limits.T[likely], settled, self._feedback, tie=0)
        return found

    def offer(self, costs: Floats, sources: Ints, limits: Floats) -> None:
        """Afterwards, some route is within each of the limits. The costs must be."""
        for block in chunks(costs.shape[1], 256, self._feedback):
            rows = block.start + np.flatnonzero(~self.cover(limits[:, block]))
            serves = (costs[:, rows, None] <= limits[:, None, rows]).all(axis=0)
            waiting, chosen = np.ones(len(rows), dtype=bool), []
            for row in range(len(rows)):
                if waiting[row]:
                    waiting &= ~serves[row]
                    chosen.append(rows[row])
            if chosen:
                self.costs = np.concatenate([self.costs, costs[:, chosen]], axis=1)
                self.sources = np.concatenate([self.sources, sources[:, chosen]], axis=1)

    def within_pct(self, ideal: Floats) -> float:
        """How close the best route is to a lower bound of all routes."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            excess = float(np.fmax(self.costs / ideal, 1).max(axis=0).min()) - 1
        return 0.0 if excess <= SUM_NOISE else 100 * (excess + 4 * ROUNDING * (1 + excess))
