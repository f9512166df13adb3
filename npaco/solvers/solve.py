"""The pipeline on a graph: restrict, simplify, search, and put the front in order."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, chunks
from ..graph.dominance import nondominated, thinned
from ..graph.problem import PATHS_AT_ONCE, Problem
from ..graph.weightings import first_cost_cap
from ..progress import Feedback
from ..settings import Restriction, Settings, Simplification, Solver
from ..stages.bounds import restrict_by_cost_bounds
from ..stages.hierarchy import Hierarchy
from ..stages.simplify import simplify
from .buckets import CUT_SHORT_FRONT
from .choosing import Search, pareto_search
from .found import Ending, Found
from .timing import Stopwatch

# A colony that finds this many routes has probably missed many.
_LARGE_FRONT = 500
# A round of simplifying that removes a smaller share of the arcs saves less time than it takes.
_LEAST_GAIN = 0.1


@dataclass(frozen=True, kw_only=True)
class Front:
    """The Pareto paths of a graph, one for each cost vector, by rising first cost.

    Attributes:
        costs: Paths × objectives.
        paths: The arcs of each path, in order.
        warnings: What limited the search, if anything did.
        within_pct: No path is more than this many percent better than one of these, in all
            costs at once. None if nothing is proven, as with a colony or a lossy stage.
    """

    costs: Floats
    paths: list[Ints]
    warnings: list[str]
    within_pct: float | None

    @property
    def complete(self) -> bool:
        """Whether these are proven to be the whole front."""
        return self.within_pct == 0

    def __repr__(self) -> str:
        return (
            f"Front(costs={self.costs!r}, paths={self.paths!r}, complete={self.complete}, "
            f"warnings={self.warnings!r}, within_pct={self.within_pct})"
        )


def solve(
    problem: Problem,
    settings: Settings,
    stopwatch: Stopwatch,
    search: Search = pareto_search,
    hierarchy: Hierarchy | None = None,
) -> Front:
    """The front of a problem. Its paths list the arcs of the original graph.

    A `hierarchy` of that graph, if it has one, saves the stages much of their work.
    """
    if problem.start == problem.end:
        no_costs = np.zeros((1, problem.graph.objectives))
        no_arcs = np.zeros(0, dtype=np.intp)
        return Front(costs=no_costs, paths=[no_arcs], warnings=[], within_pct=0.0)
    feedback = stopwatch.feedback.within(settings.seconds)
    original = problem
    if hierarchy is not None:
        problem = hierarchy.problem_between(problem.start, problem.end)
    problem = shrink(problem, settings, stopwatch, feedback.part(0, 0.25))
    found = search(problem, settings, feedback.part(0.25, 0.95))
    feedback = feedback.without_progress()
    if hierarchy is not None:
        # Two of its shortcuts may pass one node, so loops show only in the original arcs.
        found = found.unpacked(problem, feedback)
        problem = original

    paths, costs = _without_loops(problem, found.paths, feedback)
    cap = first_cost_cap(float(costs[:, 0].min()), settings.detour_factor)
    rows = np.flatnonzero(costs[:, 0] <= cap)
    rows = rows[nondominated(costs[rows], feedback)]
    # Routes may be left out only where no proof is about them.
    if found.ending is Ending.SIZE and found.within_pct is None:
        rows = rows[thinned(costs[rows], CUT_SHORT_FRONT)]
    detail = f"{len(rows):,} routes; {found.effort}; {found.ending.value}"
    stopwatch.record("Search", problem, detail)

    # A proof on a graph that has lost routes says nothing about the original one.
    within_pct = None
    if settings.lossless and found.within_pct is not None:
        within_pct = float(found.within_pct)
    return Front(
        costs=costs[rows],
        paths=problem.original_paths([paths[row] for row in rows], feedback),
        warnings=_warnings(found, len(rows), settings),
        within_pct=within_pct,
    )


def shrink(
    problem: Problem, settings: Settings, stopwatch: Stopwatch, feedback: Feedback
) -> Problem:
    """The problem after the stages that need no geometry. A search area comes before them."""
    if settings.restriction is Restriction.COST_BOUNDS:
        problem = restrict_by_cost_bounds(problem, settings.detour_factor, feedback.part(0, 0.7))
        stopwatch.record("Restriction by cost bounds", problem)
    if settings.simplification is Simplification.NONE:
        return problem.trimmed()
    shorter_side = settings.simplification is Simplification.SHORTER_SIDE
    least_gain = 0 if shorter_side else _LEAST_GAIN
    problem = simplify(problem, feedback.part(0.7, 1), shorter_side, least_gain)
    stopwatch.record("Simplification", problem)
    return problem


def _without_loops(
    problem: Problem, paths: list[Ints], feedback: Feedback
) -> tuple[list[Ints], Floats]:
    """The paths with their loops cut out, and their costs."""
    loop_free: list[Ints] = []
    costs = []
    for block in chunks(len(paths), PATHS_AT_ONCE, feedback):
        loop_free += map(problem.without_loops, paths[block])
        costs.append(problem.costs_of(loop_free[block]))
    return loop_free, np.concatenate(costs)


def _warnings(found: Found, route_count: int, settings: Settings) -> list[str]:
    warnings = []
    if found.ending is Ending.TIME:
        warnings.append(
            f"The time limit of {settings.time_limit:g} s was reached: these are the best routes "
            "so far, not the whole front. Raise TIME_LIMIT, or set MAX_DETOUR to search less."
        )
    elif found.ending is Ending.SIZE:
        warnings.append(
            "The front is too large to list: these routes are a sample spread along it. "
            "Set ACCURACY with the Automatic solver, or MAX_DETOUR, to make it smaller."
        )
    elif found.ending in (Ending.CONVERGED, Ending.ITERATIONS) and route_count >= _LARGE_FRONT:
        warnings.append(
            f"The front is large: a colony's {route_count:,} routes are a sample of it, and many "
            "may be missing. Try the Automatic SOLVER, or set MAX_DETOUR to make the front smaller."
        )
    if found.may_miss_lowest:
        warnings.append(
            "The search for the cheapest route within MAX_DETOUR reached a limit, so a slightly "
            "cheaper one may exist. What is proven of these routes still holds. Lower MAX_DETOUR, "
            "or raise TIME_LIMIT."
        )
    return warnings + ignored_settings(settings)


def ignored_settings(settings: Settings) -> list[str]:
    """A warning for each setting that the solver has no use for."""
    if settings.accuracy is not None and settings.solver is not Solver.AUTOMATIC:
        return ["ACCURACY was ignored: only the Automatic SOLVER uses it."]
    return []
