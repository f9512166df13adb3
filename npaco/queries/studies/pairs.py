"""Routing one chunk of pairs, whose points are snapped once and share their trees."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Mask
from ...errors import InputError, NoRouteError
from ...progress import Feedback
from ...routing.leg_graph import leg_graph
from ...routing.snapping import SnappedPoint, snap
from ...settings import Restriction, Simplification
from ...solvers.exact import HEAP_ARCS
from ..trips.results import TripResult
from ..trips.routes import routable_leg, route_leg
from .corridors import EndTrees, corridor, lowest_costs_from, trees_to
from .pairing import Chunk
from .plan import StudyPlan


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of one pair.

    Attributes:
        start: The row of its start, from 0.
        end: The row of its end.
        result: Its routes, or None if it has none.
        reason: Why it has no routes, or else "".
    """

    start: int
    end: int
    result: TripResult | None
    reason: str = ""


def route_chunk(plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> Iterator[Outcome]:
    """The outcome of each pair. Its warnings are in its result, and nothing is logged."""
    router = _ChunkRouter(plan, chunk, feedback)
    for start, end in chunk:
        feedback.check()
        try:
            outcome = Outcome(start, end, router.result_of(start, end))
        except (InputError, NoRouteError) as error:
            outcome = Outcome(start=start, end=end, result=None, reason=str(error))
        yield outcome


class _ChunkRouter:
    """Keeps what is known of each point for as long as the chunk lasts."""

    def __init__(self, plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> None:
        self._plan = plan
        self._feedback = feedback
        self._pairs_of_start = Counter(start for start, _ in chunk)
        self._pairs_of_end = Counter(end for _, end in chunk)
        self._snapped: dict[tuple[str, int], tuple[SnappedPoint, list[str]]] = {}
        self._from_start: dict[int, Floats] = {}
        self._to_end: dict[int, EndTrees] = {}
        settings = plan.settings
        # Only an exact search is sure to find the same routes on a smaller graph.
        self._uses_corridors = (
            plan.network.objectives == 2
            and settings.accuracy_for(2) == 0
            and settings.restriction is Restriction.COST_BOUNDS
            and settings.lossless
        )
        self._without_stages = replace(
            settings, restriction=Restriction.NONE, simplification=Simplification.NONE
        )

    def result_of(self, start_row: int, end_row: int) -> TripResult:
        plan = self._plan
        start, start_warnings = self._snap("start point", plan.starts.xy, start_row)
        end, end_warnings = self._snap("end point", plan.ends.xy, end_row)
        warnings = start_warnings + end_warnings
        feedback = self._feedback.collecting(warnings)
        settings = plan.settings
        arcs = self._corridor(start, start_row, end, end_row)
        if arcs is None:
            leg = routable_leg(plan.network, start, end, plan.snapping, feedback)
        else:
            leg = leg_graph(plan.network, start, end, usable=arcs)
            if np.count_nonzero(arcs) < HEAP_ARCS:
                # In so narrow a corridor, the stages would take longer than they save.
                settings = self._without_stages
        result = route_leg(leg, settings, feedback, detail=plan.detail)
        return replace(result, warnings=warnings)

    def _snap(self, name: str, points: Floats, row: int) -> tuple[SnappedPoint, list[str]]:
        """The snapped point, and the warnings about it."""
        if (name, row) not in self._snapped:
            warnings: list[str] = []
            roads = self._plan.network.roads
            tolerance = self._plan.snapping.tolerance
            snapped = snap(roads, points[row], name, tolerance, self._feedback.collecting(warnings))
            self._snapped[name, row] = snapped, warnings
        return self._snapped[name, row]

    def _corridor(
        self, start: SnappedPoint, start_row: int, end: SnappedPoint, end_row: int
    ) -> Mask | None:
        # Trees pay only if several pairs use them, and a start's are of no use without the end's.
        if not self._uses_corridors or self._pairs_of_end[end_row] == 1:
            return None
        network = self._plan.network
        if end_row not in self._to_end:
            self._to_end[end_row] = trees_to(network, end, self._feedback)
        if start_row not in self._from_start and self._pairs_of_start[start_row] > 1:
            self._from_start[start_row] = lowest_costs_from(network, start)
        return corridor(network, start, end, self._from_start.get(start_row), self._to_end[end_row])
