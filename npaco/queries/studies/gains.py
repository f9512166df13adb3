"""Over many pairs: how much saving each detour buys, and the pairs that gain most."""

import heapq
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...graph.dominance import ROUNDING
from ..trips.choice import BALANCED, role_rows
from ..trips.results import TripResult

DETOURS_PCT = np.r_[0:10:0.5, 10:51.0]
_LISTED = 20


class Gain(NamedTuple):
    """`saved` is the second cost that the balanced route saves, times the pair's weight."""

    saved: float
    name: str
    weight: float
    shortest: list[float]
    balanced: list[float]


class Gains:
    """Its memory does not grow with the pairs: savings are counted by whole percent."""

    def __init__(self) -> None:
        self.pairs = self.failed = self.with_a_choice = 0
        self.weight = 0.0
        self._counts = np.zeros((len(DETOURS_PCT), 101))
        self._sums = np.zeros(len(DETOURS_PCT))
        self._most: list[Gain] = []

    def add(self, name: str, result: TripResult | None, weight: float) -> None:
        self.pairs += 1
        if result is None:
            self.failed += 1
            return
        front, shortest = result.front, result.front[0].tolist()
        longest = shortest[0] * (1 + DETOURS_PCT / 100 + ROUNDING)
        lowest = np.minimum.accumulate(front[:, 1])[front[:, 0].searchsorted(longest, "right") - 1]
        saving = 100 * (1 - lowest / shortest[1]) if shortest[1] else 0 * lowest
        self._counts[np.arange(len(saving)), saving.round().astype(np.intp)] += weight
        self._sums += weight * saving
        self.weight += weight
        self.with_a_choice += len(front) > 1
        balanced = front[role_rows(front)[BALANCED]].tolist()
        if (saved := weight * (shortest[1] - balanced[1])) > 0:
            push = heapq.heappush if len(self._most) < _LISTED else heapq.heappushpop
            push(
                self._most,
                Gain(saved=saved, name=name, weight=weight, shortest=shortest, balanced=balanced),
            )

    @property
    def mean_saving(self) -> Floats:
        """In percent, for each of `DETOURS_PCT`."""
        return self._sums / (self.weight or 1)

    def saving_of(self, share: float) -> Floats:
        """The percentage that this share of the trips stays at or under."""
        return np.asarray(
            (self._counts.cumsum(axis=1) >= share * self.weight * (1 - ROUNDING)).argmax(axis=1)
            * 1.0
        )

    @property
    def most(self) -> list[Gain]:
        return sorted(self._most, reverse=True)
