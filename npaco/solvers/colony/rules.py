"""The colonies, as sets of rules for one engine, and the pheromone that those rules act on."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...arrays import Floats, Ints
from ...graph.dominance import ROUNDING, nondominated, unit_scaled
from ...settings import Settings, Solver
from .archive import Archive
from .niching import niche_counts
from .pheromone import FLOOR, INITIAL, local_update, reinforce, weaken

# Where repeated local updates settle: Q / p of eq. 11.
WORN_LEVEL = 0.5


class Deposit(Enum):
    """Which ants lay pheromone."""

    ELITIST = auto()
    TWO_BEST = auto()
    NONDOMINATED = auto()
    ALL = auto()
    NOBODY = auto()


@dataclass(frozen=True, kw_only=True)
class Rules:
    """`elite_level` is where repeated deposits settle: Q / p of eq. 6.

    A front needs ants that keep finding new routes, so by default it is low. A search for one
    best route gains from a stronger pull.
    """

    deposit: Deposit
    elite_level: float = 1.5
    local_update: bool = False
    weakening: bool = False
    niching: bool = False
    anneals: bool = False
    exploits: bool = True
    blends: bool = False


NPACO = Rules(
    deposit=Deposit.ELITIST, local_update=True, weakening=True, niching=True, anneals=True
)
# Doerner, Gutjahr, Hartl, Strauss and Stummer, Annals of Operations Research 131, 2004.
PACO = Rules(deposit=Deposit.TWO_BEST, local_update=True)
BICRITERION_ANT = Rules(deposit=Deposit.NONDOMINATED, exploits=False, blends=True)
EAWS = Rules(deposit=Deposit.ELITIST, elite_level=8, local_update=True, weakening=True)
PLAIN_ACO = Rules(deposit=Deposit.ALL, elite_level=8, exploits=False)


def rules_for(settings: Settings) -> Rules:
    rivals = {Solver.PACO: PACO, Solver.BICRITERION_ANT: BICRITERION_ANT}
    return rivals.get(settings.solver, NPACO)


@dataclass
class _Elite:
    path: Ints
    cost: float
    reinforced: int = 0


class PheromoneTrails:
    """One pheromone for each cost, as an arcs × objectives array."""

    def __init__(self, arc_count: int, objectives: int, rules: Rules, evaporation: float) -> None:
        self.pheromone: Floats = np.full((arc_count, objectives), INITIAL)
        self._rules, self._evaporation = rules, evaporation
        self._deposit = evaporation * rules.elite_level
        self._elites = [_Elite(np.zeros(0, dtype=np.intp), np.inf) for _ in range(objectives)]

    def update(self, costs: Floats, paths: list[Ints]) -> None:
        """The end of an iteration, in the order of the paper's Algorithm 1."""
        self._crown_elites(costs, paths)
        best = np.array([elite.cost for elite in self._elites])
        # A best cost of zero is no unit to measure in; the offset keeps such ratios finite.
        offset = np.where(best > 0, 0, costs.mean(axis=0) + 1e-300)
        relative = (costs + offset) / (best + offset)
        if self._rules.local_update:
            used = np.flatnonzero(np.bincount(np.concatenate(paths)))
            self.pheromone[used] = local_update(
                self.pheromone[used],
                self._evaporation,
                self._evaporation * WORN_LEVEL,
                relative.min(axis=0),
            )
        match self._rules.deposit:
            case Deposit.ELITIST:
                for objective, elite in enumerate(self._elites):
                    self._reinforce(elite.path, objective, self._deposit, 1.0)
                    elite.reinforced += 1
            case Deposit.TWO_BEST:
                for objective, column in enumerate(relative.T):
                    for ant, share in zip(np.argsort(column)[1::-1], (0.5, 1), strict=False):
                        self._reinforce(paths[ant], objective, self._deposit * share, column[ant])
            case Deposit.NONDOMINATED:
                winners = nondominated(costs)
                self._evaporate_and_lay([paths[ant] for ant in winners], np.ones(len(winners)))
            case Deposit.ALL:
                self._evaporate_and_lay(paths, 1 / relative[:, 0])

    def share_fitness(self, archive: Archive) -> Floats:
        """Reinforce routes the more the less crowded they are, and weaken the most crowded.

        Returns the niche counts.
        """
        counts = niche_counts(unit_scaled(archive.costs))
        if self._rules.deposit is Deposit.NOBODY:
            return counts
        crowded_first = np.argsort(-counts, kind="stable")
        lowest_count = np.zeros(len(self.pheromone))
        for route in crowded_first:
            lowest_count[archive.paths[route]] = counts[route]
        worst = (lowest_count == counts.max()) & (counts.max() > counts.min())
        rest = np.flatnonzero((lowest_count > 0) & ~worst)
        self.pheromone[worst] = weaken(self.pheromone[worst], self._evaporation, 1)
        self.pheromone[rest] = reinforce(
            self.pheromone[rest], self._evaporation, self._deposit, lowest_count[rest, None]
        )
        return counts

    def _crown_elites(self, costs: Floats, paths: list[Ints]) -> None:
        for objective, ant in enumerate(costs.argmin(axis=0)):
            old = self._elites[objective]
            if costs[ant, objective] < old.cost * (1 - ROUNDING):
                self._elites[objective] = _Elite(paths[ant], costs[ant, objective])
                if self._rules.weakening:
                    left = np.setdiff1d(old.path, paths[ant]), objective
                    self.pheromone[left] = weaken(
                        self.pheromone[left], self._evaporation, old.reinforced
                    )

    def _reinforce(self, path: Ints, objective: int, deposit: float, cost: float) -> None:
        on = path, objective
        self.pheromone[on] = reinforce(self.pheromone[on], self._evaporation, deposit, cost)

    def _evaporate_and_lay(self, paths: list[Ints], quality: Floats) -> None:
        amounts = np.repeat(quality * self._deposit / len(paths), [len(path) for path in paths])
        laid = np.bincount(np.concatenate(paths), amounts, len(self.pheromone))
        self.pheromone = np.maximum(self.pheromone * (1 - self._evaporation) + laid[:, None], FLOOR)
