"""One leg of a journey, which remembers its answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, chunks
from ...errors import NoRouteError
from ...progress import NO_FEEDBACK, Feedback
from ...routing.geometry import LegGeometry
from ...routing.leg_graph import LegEnds, LegGraph, leg_graph_near
from ...routing.network import Network
from ...routing.places import SnappedPoint
from ...settings import Settings
from ...solvers.choosing import Search, pareto_search
from ...solvers.sketch import sketched_front
from ...solvers.solve import solve
from ...solvers.timing import Stopwatch, Timing
from .assembling import ROUTES_AT_ONCE
from .routes import leg_to_search, leg_to_sketch, within_area, without_stages


class ShortestRoute(NamedTuple):
    """A leg's route with the lowest first cost, and how often it must violate local access."""

    costs: Floats
    geometry: LegGeometry
    violations: int


@dataclass(frozen=True, kw_only=True)
class LegFront:
    """A leg's routes, by rising first cost, and what is proven of them."""

    costs: Floats
    geometries: list[LegGeometry]
    within_pct: float | None
    warnings: list[str]
    timings: list[Timing]


class LegVariant:
    """A leg, for one set of ways to leave its start and to arrive at its end. Mostly that is all.

    It keeps its answers, but not its graph, which may be as large as the network.
    """

    def __init__(
        self, network: Network, start: SnappedPoint, end: SnappedPoint, ends: LegEnds | None = None
    ) -> None:
        self._network = network
        self._start = start
        self._end = end
        self._ends = ends
        self._last: tuple[Settings, LegFront] | None = None

    @cached_property
    def shortest(self) -> ShortestRoute | None:
        """Its shortest route, or None if it has no route."""
        graph = leg_graph_near(self._network, self._start, self._end, 1, NO_FEEDBACK, self._ends)
        problem = graph.problem
        try:
            path = np.zeros(0, dtype=np.intp) if graph.has_no_length else problem.shortest_path()
        except NoRouteError:
            return None
        return ShortestRoute(problem.cost_of(path), graph.geometries([path])[0], graph.violations)

    def known_front(self, settings: Settings) -> LegFront | None:
        """The front from an earlier search, if that proves all that these settings ask."""
        if self._last is None:
            return None
        old_settings, front = self._last
        wanted_pct = settings.accuracy_for(self._network.objectives)
        if wanted_pct is None or front.within_pct is None or front.within_pct > wanted_pct:
            return None
        is_alike = settings.lossless and old_settings.max_detour == settings.max_detour
        return front if is_alike else None

    def search(self, settings: Settings, feedback: Feedback) -> LegFront:
        """Find its front. The warnings go into the result, and nothing is logged."""
        graph = leg_to_search(self._network, self._start, self._end, settings, feedback, self._ends)
        found = self._front_of(graph, settings, pareto_search, feedback)
        self._last = settings, found
        return found

    def sketch(self, settings: Settings, feedback: Feedback) -> LegFront:
        """Find only a few of its routes, quickly."""
        graph = leg_to_sketch(self._network, self._start, self._end, feedback, self._ends)
        return self._front_of(graph, without_stages(settings), sketched_front, feedback)

    @staticmethod
    def _front_of(
        graph: LegGraph, settings: Settings, search: Search, feedback: Feedback
    ) -> LegFront:
        warnings: list[str] = []
        stopwatch = Stopwatch(feedback.collecting(warnings))
        problem, _ = within_area(graph, settings, stopwatch)
        front = solve(problem, settings, stopwatch, search)
        geometries = []
        for block in chunks(len(front.paths), ROUTES_AT_ONCE, stopwatch.feedback):
            geometries += graph.geometries(front.paths[block])
        return LegFront(
            costs=front.costs,
            geometries=geometries,
            within_pct=front.within_pct,
            warnings=warnings + front.warnings,
            timings=stopwatch.timings,
        )
