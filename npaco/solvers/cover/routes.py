"""The routes that a cover search has found."""

import numpy as np

from ...arrays import Floats, Ints, Mask, chunks
from ...graph.dominance import ROUNDING, SUM_NOISE, covered, nondominated
from ...progress import Feedback
from .bitsets import DominanceTable

_OFFERS_AT_ONCE = 256


class FoundRoutes:
    """Routes, each a column of `costs` and of `origins`: a label, and the tree that completes it.

    The first `settled` of them do not dominate each other, and are in a table for quick tests.
    Later ones wait until `settle` is called.
    """

    def __init__(self, costs: Floats, origins: Ints, feedback: Feedback) -> None:
        self.costs = costs
        self.origins = origins
        self.settled = 0
        self._feedback = feedback
        self.settle()

    def __len__(self) -> int:
        return len(self.costs.T)

    def settle(self) -> Floats:
        """Drop the dominated routes. Returns the costs of those that are new since last time."""
        old, new = np.split(self.costs.T, [self.settled])
        new_kept = nondominated(new, self._feedback, tie=0)
        old_kept = np.flatnonzero(~covered(old, new[new_kept], self._feedback, tie=0))
        kept = np.r_[old_kept, self.settled + new_kept]
        self.costs = self.costs[:, kept]
        self.origins = self.origins[:, kept]
        self.settled = len(kept)
        # The table looks for higher points, so it is given the costs with their signs changed.
        self._table = DominanceTable(-self.costs, -self.costs.min(axis=1))
        return np.asarray(self.costs[:, len(old_kept) :])

    def may_have_one_within(self, limits: Floats) -> Mask:
        """For each column of limits: false only if no settled route is within it."""
        return self._table.may_be_as_high_as(-limits)

    def have_one_within(self, limits: Floats) -> Mask:
        """For each column of limits, whether some route is within it in every cost."""
        settled, waiting = np.split(self.costs.T, [self.settled])
        is_met = covered(limits.T, waiting, self._feedback, tie=0)
        likely = np.flatnonzero(~is_met & self.may_have_one_within(limits))
        is_met[likely] = covered(limits.T[likely], settled, self._feedback, tie=0)
        return is_met

    def offer(self, costs: Floats, origins: Ints, limits: Floats) -> None:
        """Add as few of these routes as leave some route within each column of limits.

        Each offered route must be within its own limits.
        """
        for block in chunks(costs.shape[1], _OFFERS_AT_ONCE, self._feedback):
            needed = block.start + np.flatnonzero(~self.have_one_within(limits[:, block]))
            serves = (costs[:, needed, None] <= limits[:, None, needed]).all(axis=0)
            is_unmet = np.ones(len(needed), dtype=bool)
            chosen = []
            for row in range(len(needed)):
                if is_unmet[row]:
                    is_unmet &= ~serves[row]
                    chosen.append(needed[row])
            if chosen:
                self.costs = np.concatenate([self.costs, costs[:, chosen]], axis=1)
                self.origins = np.concatenate([self.origins, origins[:, chosen]], axis=1)

    def within_pct_of(self, ideal: Floats) -> float:
        """How many percent the closest route lies above the ideal point, and so above any route."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            excess = float(np.fmax(self.costs / ideal, 1).max(axis=0).min()) - 1
        if excess <= SUM_NOISE:
            return 0.0
        # The margin is for a route that is later dropped as equal to another.
        return 100 * (excess + 4 * ROUNDING * (1 + excess))
