"""Many fronts in one array, so that all of them are sorted out and summed up at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from .dominance import ROUNDING, SUM_NOISE, nondominated


@dataclass(frozen=True, eq=False)
class Fronts:
    """Fronts end to end, each by rising first cost. None is empty.

    Front i is `costs[first[i] : first[i + 1]]`.
    """

    costs: Floats
    first: Ints

    @classmethod
    def of_one(cls, front: Floats) -> "Fronts":
        return cls(front, np.array([0, len(front)]))

    def __len__(self) -> int:
        return len(self.first) - 1

    def __getitem__(self, number: int) -> Floats:
        return self.costs[self.first[number] : self.first[number + 1]]

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.first)

    def spread(self, of_fronts: NDArray[Any]) -> NDArray[Any]:
        """From a value for each front to one for each route."""
        return np.repeat(of_fronts, self.sizes)

    def lowest(self, of_routes: Floats) -> Floats:
        """From a value for each route to the lowest of each front."""
        return np.asarray(np.minimum.reduceat(of_routes, self.first[:-1]))

    def first_lowest(self, of_routes: Floats, tie: float = 0.0) -> Ints:
        """In each front, the first row whose value is the lowest, but for a relative `tie`."""
        rows = np.flatnonzero(of_routes <= self.spread(self.lowest(of_routes) * (1 + tie)))
        return np.asarray(rows[rows.searchsorted(self.first[:-1])] - self.first[:-1])


def staircases(group: Ints, first: Floats, second: Floats) -> Ints:
    """The two-cost points that no other of their group dominates, by group and rising first cost.

    A second cost must be lower by more than `SUM_NOISE` to count. Of equal points the first is
    kept, but of two that tie in the first cost, both may be.
    """
    # Complex numbers compare by their real part first, so one sort and one running minimum serve
    # all the groups.
    order = np.argsort(_as_complex(group, first), kind="stable")
    seconds = _as_complex(-group[order], second[order])
    best_before = np.minimum.accumulate(seconds)[:-1]
    is_step = np.ones(len(order), dtype=bool)
    is_step[1:] = seconds.real[1:] != best_before.real
    is_step[1:] |= seconds.imag[1:] < best_before.imag * (1 - SUM_NOISE)
    return order.take(np.flatnonzero(is_step))


def _as_complex(real: Ints, imaginary: Floats) -> NDArray[np.complex128]:
    numbers = np.empty(len(real), dtype=np.complex128)
    numbers.real = real
    numbers.imag = imaginary
    return numbers


def nondominated_of_each(group: Ints, costs: Floats) -> Ints:
    """What `nondominated` gives for each group of two-cost points, by rising group."""
    order = staircases(group, costs[:, 0], costs[:, 1])

    # That is the answer, except where two neighbours tie in a cost.
    group = group[order]
    first, second = costs.take(order, axis=0).T
    ties = (first[1:] <= first[:-1] * (1 + ROUNDING)) | (second[:-1] <= second[1:] * (1 + ROUNDING))
    ties &= group[1:] == group[:-1]
    bounds = np.flatnonzero(np.diff(ties, prepend=False, append=False)).reshape(-1, 2)
    low, high = bounds.T
    is_kept = np.ones(len(order), dtype=bool)
    # Mostly they are two, and the second is as short as the first and clearly cheaper.
    is_plain = (high == low + 1) & (second[low] > second[high] * (1 + ROUNDING))
    is_kept[low[is_plain]] = False
    for since, until in bounds[~is_plain].tolist():
        is_kept[since : until + 1] = False
        is_kept[since + nondominated(costs[order[since : until + 1]])] = True
    return np.asarray(order[is_kept])
