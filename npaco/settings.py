"""Choices, limits, and the settings of a search. Enum values are the Processing enum positions."""

import math
from dataclasses import dataclass, fields
from enum import IntEnum
from numbers import Real
from typing import cast

from .errors import InputError


class Solver(IntEnum):
    NPACO = 0
    EXACT = 1
    PACO = 2
    BICRITERION_ANT = 3
    AUTOMATIC = 4


class Unnamed(IntEnum):
    """The solver of settings that name none. A batch takes the exact one instead."""

    NPACO = Solver.NPACO


class ShortestSolver(IntEnum):
    EAWS = 0
    PLAIN_ACO = 1
    DIJKSTRA = 2


class Restriction(IntEnum):
    COST_BOUNDS = 0
    ELLIPSE = 1
    BOUNDING_RECTANGLE = 2
    AXIS_RECTANGLE = 3
    NONE = 4

    @property
    def is_area(self) -> bool:
        return self not in (Restriction.COST_BOUNDS, Restriction.NONE)


class Simplification(IntEnum):
    LOSSLESS = 0
    SHORTER_SIDE = 1
    NONE = 2


class Visibility(IntEnum):
    GUIDED = 0
    INVERSE_LENGTH = 1


class Direction(IntEnum):
    FORWARD = 0
    BACKWARD = 1
    BOTH = 2
    CLOSED = 3


class CostMode(IntEnum):
    TOTAL = 0
    PER_KILOMETRE = 1


class MissingCost(IntEnum):
    STOP = 0
    LEAVE_OUT = 1
    ZERO = 2


class UTurns(IntEnum):
    DEAD_ENDS = 0
    JUNCTIONS = 1
    NEVER = 2


class Mode(IntEnum):
    CAR = 0
    BICYCLE = 1
    FOOT = 2

    @property
    def travellers(self) -> str:
        return ("cars", "bicycles", "walkers")[self]


_UNNAMED = cast(Solver, Unnamed.NPACO)
SAMPLE_SIZE = 2000
RANGES: dict[str, tuple[float, float]] = {
    "max_routes": (0, 2**31 - 1),
    "max_detour": (0, 1e9),
    "accuracy": (0, 1000),
    "confidence": (0.01, 1),
    "detour_ratio": (1, 1000),
    "ants": (1, 100_000),
    "iterations": (1, 1_000_000),
    "patience": (1, 1_000_000),
    "alpha": (0, 20),
    "beta": (0, 20),
    "evaporation": (0.001, 0.999),
    "q0": (0, 1),
    "seed": (0, 2**31 - 1),
    "time_limit": (0, 1e9),
    "sample_size": (10, 1_000_000),
    "tolerance": (0, 500),
    "point_tolerance": (0, 1e9),
    "default_speed": (0.001, 1e6),
    "near_distance": (0, 500),
    "distance": (0, 100_000),
    "threshold": (-1e12, 1e12),
    "noise": (0, 1000),
    "first_budget": (0, 1e12),
    "second_budget": (0, 1e12),
    "area_distance": (0.001, 5000),
}
WHOLE_NUMBERS = {"max_routes", "ants", "iterations", "patience", "seed", "sample_size"}


def require_in_range(name: str, value: float) -> None:
    low, high = RANGES[name]
    whole = name in WHOLE_NUMBERS
    is_number = isinstance(value, Real)
    if not is_number or not low <= value <= high or (whole and value != int(value)):
        kind = "a whole number" if whole else "a number"
        shown = f"{value:,}" if is_number else repr(value)
        raise InputError(
            f"{name.upper()} is {shown}. Set it to {kind} from {low:,.10g} to {high:,.10g}."
        )


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is the Processing parameter of the same name in capitals. None: its default."""

    solver: Solver = _UNNAMED
    max_routes: int = 0
    max_detour: float | None = None
    restriction: Restriction = Restriction.COST_BOUNDS
    confidence: float = 0.95
    detour_ratio: float | None = None
    simplification: Simplification = Simplification.LOSSLESS
    ants: int = 600
    iterations: int = 1000
    patience: int = 4
    alpha: float = 2.0
    beta: float = 5.0
    evaporation: float = 0.5
    q0: float = 0.2
    visibility: Visibility = Visibility.GUIDED
    recombine: bool = True
    seed: int = 1
    time_limit: float = 60.0
    accuracy: float | None = None
    annealing: bool = True

    def __post_init__(self) -> None:
        for entry in fields(self):
            if (value := getattr(self, name := entry.name)) is None:
                value = entry.default
            elif name in RANGES:
                require_in_range(name, value)
                value = int(value) if name in WHOLE_NUMBERS else float(value)
            object.__setattr__(self, name, value)
        for choices in (Solver, Restriction, Simplification, Visibility):
            name = choices.__name__.lower()
            value = getattr(self, name)
            value = (
                choices.__members__.get(value.upper(), value) if isinstance(value, str) else value
            )
            if value not in list(choices):
                listed = ", ".join(f"{choice.value} ({choice.name})" for choice in choices)
                raise InputError(f"{name.upper()} is {value!r}. Choose one of {listed}.")
            if value is not Unnamed.NPACO:
                object.__setattr__(self, name, choices(value))

    def accuracy_for(self, objectives: int) -> float | None:
        """The percentage that the solver sets out to prove. None for a colony."""
        if self.solver is not Solver.AUTOMATIC:
            return 0.0 if self.solver is Solver.EXACT else None
        return float(objectives > 2) if self.accuracy is None else self.accuracy

    @property
    def seconds(self) -> float:
        return self.time_limit or math.inf

    @property
    def stretch(self) -> float:
        """The highest first cost allowed, as a multiple of the lowest."""
        return math.inf if self.max_detour is None else 1 + self.max_detour / 100

    @property
    def lossless(self) -> bool:
        return not self.restriction.is_area and self.simplification != Simplification.SHORTER_SIDE


@dataclass(frozen=True)
class Snapping:
    """The POINT_TOLERANCE and SNAP_TO_CONNECTED parameters."""

    tolerance: float | None = None
    to_connected: bool = False

    def __post_init__(self) -> None:
        if self.tolerance is not None:
            require_in_range("point_tolerance", self.tolerance)
