"""The pheromone on the arcs, and how a colony's rules change it after each iteration."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...graph.dominance import ROUNDING, nondominated, unit_scaled
from .archive import Archive
from .niching import niche_counts
from .pheromone import FLOOR, INITIAL, TINY, local_update, reinforce, weaken
from .rules import Deposit, Rules

# The pheromone at which repeated local updates settle: Q / p of eq. 11.
_WORN_LEVEL = 0.5
# The shares of a deposit that the second best and the best ant lay.
_TWO_BEST_SHARES = (0.5, 1)


@dataclass
class _Elite:
    """The best route so far in one cost."""

    path: Ints
    cost: float
    times_reinforced: int = 0


class PheromoneTrails:
    """One pheromone for each cost. `pheromone` is arcs × objectives."""

    def __init__(self, arc_count: int, objectives: int, rules: Rules, evaporation: float) -> None:
        self.pheromone: Floats = np.full((arc_count, objectives), INITIAL)
        self._rules = rules
        self._evaporation = evaporation
        self._deposit = evaporation * rules.elite_level
        self._elites = [_Elite(np.zeros(0, dtype=np.intp), np.inf) for _ in range(objectives)]

    def update(self, costs: Floats, paths: list[Ints]) -> None:
        """Apply the routes of one iteration, in the order of the paper's Algorithm 1."""
        self._update_elites(costs, paths)
        relative_costs = self._relative_to_elites(costs)
        if self._rules.local_update:
            self._wear(paths, relative_costs.min(axis=0))
        match self._rules.deposit:
            case Deposit.ELITIST:
                self._reinforce_elites()
            case Deposit.TWO_BEST:
                self._reinforce_two_best(paths, relative_costs)
            case Deposit.NONDOMINATED:
                winners = nondominated(costs)
                self._evaporate_and_lay([paths[ant] for ant in winners], np.ones(len(winners)))
            case Deposit.ALL:
                self._evaporate_and_lay(paths, 1 / relative_costs[:, 0])

    def share_fitness(self, archive: Archive) -> Floats:
        """Apply niching to the archive's routes, and return their niche counts.

        The most crowded routes are weakened. The others are reinforced, the more the less crowded
        they are. An arc of several routes counts as part of the least crowded one.
        """
        counts = niche_counts(unit_scaled(archive.costs))
        if self._rules.deposit is Deposit.NOBODY:
            return counts
        count_of_arc = np.zeros(len(self.pheromone))
        for route in np.argsort(-counts, kind="stable"):
            count_of_arc[archive.paths[route]] = counts[route]
        to_reinforce = count_of_arc > 0
        if counts.max() > counts.min():
            to_weaken = count_of_arc == counts.max()
            self.pheromone[to_weaken] = weaken(self.pheromone[to_weaken], self._evaporation, 1)
            to_reinforce &= ~to_weaken
        arcs = np.flatnonzero(to_reinforce)
        self.pheromone[arcs] = reinforce(
            self.pheromone[arcs], self._evaporation, self._deposit, count_of_arc[arcs, None]
        )
        return counts

    def _update_elites(self, costs: Floats, paths: list[Ints]) -> None:
        """Replace each elite that an ant has beaten, and weaken the arcs that the new one omits."""
        for objective, ant in enumerate(costs.argmin(axis=0)):
            old = self._elites[objective]
            if costs[ant, objective] < old.cost * (1 - ROUNDING):
                self._elites[objective] = _Elite(paths[ant], costs[ant, objective])
                if self._rules.weakening:
                    abandoned = np.setdiff1d(old.path, paths[ant])
                    trail = self.pheromone[:, objective]
                    trail[abandoned] = weaken(
                        trail[abandoned], self._evaporation, old.times_reinforced
                    )

    def _relative_to_elites(self, costs: Floats) -> Floats:
        """The costs as multiples of the best so far."""
        best = np.array([elite.cost for elite in self._elites])
        # A best cost of zero is no unit to measure in; the offset keeps such ratios finite.
        offset = np.where(best > 0, 0, costs.mean(axis=0) + TINY)
        return np.asarray((costs + offset) / (best + offset))

    def _wear(self, paths: list[Ints], lowest_costs: Floats) -> None:
        """Apply the local update once to every arc that an ant has walked."""
        walked = np.flatnonzero(np.bincount(np.concatenate(paths)))
        deposit = self._evaporation * _WORN_LEVEL
        self.pheromone[walked] = local_update(
            self.pheromone[walked], self._evaporation, deposit, lowest_costs
        )

    def _reinforce_elites(self) -> None:
        for objective, elite in enumerate(self._elites):
            self._reinforce(elite.path, objective, self._deposit, 1.0)
            elite.times_reinforced += 1

    def _reinforce_two_best(self, paths: list[Ints], relative_costs: Floats) -> None:
        for objective, costs in enumerate(relative_costs.T):
            two_best = np.argsort(costs)[:2]
            # The best goes last, so that its deposit does not evaporate on the arcs of both.
            for ant, share in zip(two_best[::-1], _TWO_BEST_SHARES, strict=False):
                self._reinforce(paths[ant], objective, self._deposit * share, costs[ant])

    def _reinforce(self, path: Ints, objective: int, deposit: float, cost: float) -> None:
        trail = self.pheromone[:, objective]
        trail[path] = reinforce(trail[path], self._evaporation, deposit, cost)

    def _evaporate_and_lay(self, paths: list[Ints], quality: Floats) -> None:
        """Evaporate on every arc, and share one deposit among the paths, times their quality."""
        amounts = np.repeat(quality * self._deposit / len(paths), [len(path) for path in paths])
        laid = np.bincount(np.concatenate(paths), amounts, len(self.pheromone))
        self.pheromone = np.maximum(self.pheromone * (1 - self._evaporation) + laid[:, None], FLOOR)
