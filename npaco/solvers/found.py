"""What a solver returns."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context
from enum import Enum

from ..arrays import Ints
from ..graph.problem import Problem
from ..progress import Feedback


class Ending(Enum):
    PROVEN = "the front is proven whole"
    COVERED = "the accuracy is proven"
    CONVERGED = "the colony converged"
    ITERATIONS = "the colony ran all its iterations"
    TIME = "the time limit was reached"
    SIZE = "the front is too large to list"


@dataclass(frozen=True)
class Found:
    """Paths as arc positions in the problem's graph. Some may be dominated or hold a loop.

    `within_pct` is how much better than one of them, at most, any path is proven to be.
    """

    paths: list[Ints]
    ending: Ending
    effort: str
    within_pct: float | None = None

    def before(self, shrunken: Problem, feedback: Feedback) -> "Found":
        """Found on a shrunken problem; with the arcs of the one that it came from."""
        return replace(self, paths=shrunken.original_paths(self.paths, feedback))


def proof_in_words(within_pct: float | None, routes: str = "these") -> str:
    if within_pct is None:
        return (
            "The front is not proven complete: other or better routes may exist. The Automatic "
            "solver gives a proof, with lossless stages."
        )
    if not within_pct:
        return "The front is proven complete: no other trade-off exists within the settings."
    return f"No route is more than {rounded_up(within_pct)} % better than one of {routes}."


def rounded_up(percent: float) -> str:
    """To three digits, and never less than is proven."""
    return f"{Context(3, ROUND_CEILING).create_decimal(repr(percent)).normalize():,f}"
