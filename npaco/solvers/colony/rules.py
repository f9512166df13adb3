"""The colonies, each as a set of rules for the one engine."""

from dataclasses import dataclass
from enum import Enum, auto

from ...settings import Settings, Solver


class Deposit(Enum):
    """Which routes get pheromone at the end of an iteration."""

    ELITIST = auto()
    """The best route so far in each cost."""
    TWO_BEST = auto()
    """The iteration's best and second best route in each cost."""
    NONDOMINATED = auto()
    """The iteration's routes that no other of them dominates."""
    ALL = auto()
    """Every route: the lower its first cost, the more."""
    NOBODY = auto()
    """No route, to measure what pheromone contributes."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What sets one colony apart from another."""

    deposit: Deposit
    elite_level: float = 1.5
    """The pheromone at which repeated deposits settle: Q / p of eq. 6.

    A front needs ants that keep finding new routes, so by default it is low. A search for one
    best route gains from a stronger pull.
    """
    local_update: bool = False
    """Whether walking an arc wears its pheromone down (eq. 11)."""
    weakening: bool = False
    """Whether a superseded best route loses the pheromone that it was given (eq. 7)."""
    niching: bool = False
    """Whether ants are drawn to the sparse parts of the front (eq. 12 to 14)."""
    anneals: bool = False
    """Whether `Settings.annealing` applies."""
    exploits: bool = True
    """Whether an ant takes the most attractive arc outright with the chance q0 (eq. 9)."""
    blends: bool = False
    """Whether an arc's pheromones are combined by their geometric mean, and not by their sum."""


NPACO = Rules(
    deposit=Deposit.ELITIST, local_update=True, weakening=True, niching=True, anneals=True
)
# Doerner, Gutjahr, Hartl, Strauss and Stummer, Annals of Operations Research 131, 2004.
PACO = Rules(deposit=Deposit.TWO_BEST, local_update=True)
# Iredi, Merkle and Middendorf, 2001.
BICRITERION_ANT = Rules(deposit=Deposit.NONDOMINATED, exploits=False, blends=True)
# For one cost: the paper's "elitist ants and weakened strategy", and the colony that it improves.
EAWS = Rules(deposit=Deposit.ELITIST, elite_level=8, local_update=True, weakening=True)
PLAIN_ACO = Rules(deposit=Deposit.ALL, elite_level=8, exploits=False)


def rules_for(settings: Settings) -> Rules:
    """The rules of the colony that the settings name, and NPACO's if they name none."""
    rivals = {Solver.PACO: PACO, Solver.BICRITERION_ANT: BICRITERION_ANT}
    return NPACO if settings.solver is None else rivals.get(settings.solver, NPACO)
