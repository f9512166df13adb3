"""What a solver returns."""

from dataclasses import dataclass
from enum import Enum

from ..arrays import Ints


class Ending(Enum):
    PROVEN = "the front is proven whole"
    CONVERGED = "the colony converged"
    ITERATIONS = "the colony ran all its iterations"
    TIME = "the time limit was reached"
    SIZE = "the front is too large to list"


@dataclass(frozen=True)
class Found:
    """Paths as arc positions in the problem's graph. Some may be dominated or hold a loop."""

    paths: list[Ints]
    ending: Ending
    effort: str
