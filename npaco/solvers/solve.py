"""The pipeline on a graph: restrict, simplify, search, and put the front in order."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints, chunks
from ..graph.dominance import nondominated, thinned
from ..graph.multigraph import Graph
from ..graph.problem import PATHS_AT_ONCE, Problem
from ..graph.weightings import first_cost_cap
from ..progress import Feedback
from ..settings import Restriction, Settings, ShortestSolver, Simplification, Solver
from ..stages.bounds import restrict_by_cost_bounds
from ..stages.simplify import simplify
from .automatic import automatic_front
from .colony.engine import colony_front
from .colony.rules import EAWS, PLAIN_ACO, Rules, rules_for
from .exact import CUT_SHORT_FRONT, exact_front
from .found import Ending, Found, proof_in_words

_LARGE_FRONT = 500
# A round of simplifying that removes a smaller share of the arcs saves less time than it takes.
_LEAST_GAIN = 0.1
Search = Callable[[Problem, Settings, Feedback], Found]


@dataclass(frozen=True)
class Timing:
    """What a stage left, and how long it took."""

    name: str
    nodes: int
    arcs: int
    seconds: float


@dataclass
class Stopwatch:
    """Times the stages, and logs a line for each."""

    feedback: Feedback
    done: list[Timing] = field(default_factory=list)
    _since: float = field(default_factory=time.perf_counter)

    def record(self, name: str, problem: Problem, detail: str = "") -> None:
        now, graph = time.perf_counter(), problem.graph
        self.done.append(
            Timing(
                name=name, nodes=graph.node_count, arcs=graph.arc_count, seconds=now - self._since
            )
        )
        detail = detail or f"{graph.node_count:,} nodes, {graph.arc_count:,} arcs"
        self.feedback.info(f"{name}: {detail} ({now - self._since:.2f} s)")
        self._since = now


@dataclass(frozen=True)
class Front:
    """One path for each Pareto cost vector, by rising first cost. Paths list original arcs."""

    costs: Floats
    paths: list[Ints]
    complete: bool
    warnings: list[str]
    within_pct: float | None


def pareto_search(problem: Problem, settings: Settings, feedback: Feedback) -> Found:
    if settings.accuracy_for(problem.graph.objectives) is None:
        return colony_front(problem, settings, rules_for(settings), feedback)
    return automatic_front(problem, settings, feedback)


def shortest_search(solver: ShortestSolver) -> Search:
    """A search for the lowest first cost, on a graph that has no other."""
    if solver is ShortestSolver.DIJKSTRA:
        return lambda problem, settings, feedback: exact_front(problem, settings.stretch, feedback)
    return colony_search(EAWS if solver is ShortestSolver.EAWS else PLAIN_ACO)


def colony_search(rules: Rules) -> Search:
    return lambda problem, settings, feedback: colony_front(problem, settings, rules, feedback)


def shrink(problem: Problem, settings: Settings, stages: Stopwatch, feedback: Feedback) -> Problem:
    """The stages that need no geometry. A search area is applied before them."""
    if settings.restriction is Restriction.COST_BOUNDS:
        problem = restrict_by_cost_bounds(problem, settings.stretch, feedback.part(0, 0.7))
        stages.record("Restriction by cost bounds", problem)
    if settings.simplification is Simplification.NONE:
        return problem.trimmed()
    shorter_side = settings.simplification is Simplification.SHORTER_SIDE
    least_gain = 0 if shorter_side else _LEAST_GAIN
    problem = simplify(problem, feedback.part(0.7, 1), shorter_side, least_gain)
    stages.record("Simplification", problem)
    return problem


def solve(
    problem: Problem, settings: Settings, stages: Stopwatch, search: Search = pareto_search
) -> Front:
    if problem.start == problem.end:
        return Front(
            costs=np.zeros((1, problem.graph.objectives)),
            paths=[np.zeros(0, dtype=np.intp)],
            complete=True,
            warnings=[],
            within_pct=0.0,
        )
    whole, feedback = problem.graph, stages.feedback.within(settings.seconds)
    problem = shrink(problem, settings, stages, feedback.part(0, 0.25))
    found = search(problem, settings, feedback.part(0.25, 0.95))
    paths, costs = _loop_free(problem, found.paths, feedback.without_progress())
    order = np.flatnonzero(
        costs[:, 0] <= first_cost_cap(float(costs[:, 0].min()), settings.stretch)
    )
    order = order[nondominated(costs[order], feedback.without_progress())]
    if found.ending is Ending.SIZE and found.within_pct is None:
        order = order[thinned(costs[order], CUT_SHORT_FRONT)]
    stages.record("Search", problem, f"{len(order):,} routes; {found.effort}; {found.ending.value}")
    within = float(found.within_pct) if settings.lossless and found.within_pct is not None else None
    if whole.objectives > 1:
        log_proof(within, settings, feedback)
    if len(order) == 1 and whole.objectives > 1:
        feedback.info(_why_one_route(whole, settings, found.ending))
    originals = problem.original_paths([paths[index] for index in order], feedback)
    warnings = _warnings(found.ending, len(order), settings)
    if settings.accuracy is not None and settings.solver is not Solver.AUTOMATIC:
        warnings.append("ACCURACY was ignored: only the Automatic SOLVER uses it.")
    return Front(
        costs=costs[order],
        paths=originals,
        complete=within == 0,
        warnings=warnings,
        within_pct=within,
    )


def log_proof(within_pct: float | None, settings: Settings, feedback: Feedback) -> None:
    feedback.info(proof_in_words(within_pct, "those found" if settings.max_routes else "these"))


def _loop_free(
    problem: Problem, found: list[Ints], feedback: Feedback
) -> tuple[list[Ints], Floats]:
    paths: list[Ints] = []
    costs = []
    for block in chunks(len(found), PATHS_AT_ONCE, feedback):
        paths += map(problem.without_loops, found[block])
        costs.append(problem.costs_of(paths[block]))
    return paths, np.concatenate(costs)


def _warnings(ending: Ending, count: int, settings: Settings) -> list[str]:
    if ending is Ending.TIME:
        return [
            f"The time limit of {settings.time_limit:g} s was reached: these are the best routes "
            "so far, not the whole front. Raise TIME_LIMIT, or set MAX_DETOUR to search less."
        ]
    if ending is Ending.SIZE:
        return [
            "The front is too large to list: these routes are a sample spread along it. "
            "Set ACCURACY with the Automatic solver, or MAX_DETOUR, to make it smaller."
        ]
    if ending in (Ending.CONVERGED, Ending.ITERATIONS) and count >= _LARGE_FRONT:
        return [
            f"The front is large: a colony's {count:,} routes are a sample of it, and many may be "
            "missing. Try the Automatic SOLVER, or set MAX_DETOUR to make the front smaller."
        ]
    return []


def _why_one_route(graph: Graph, settings: Settings, ending: Ending) -> str:
    sample = graph.costs[:: max(1, graph.arc_count // 10_000)]
    first, others = sample[:, :1], sample[:, 1:]
    if np.allclose(others, first * others.sum(axis=0) / (first.sum() or 1), rtol=1e-6, atol=0):
        return (
            "There is one route because the second cost is proportional to the first, as time is "
            "to length at one speed. Choose a SECOND_COST or SPEED_FIELD that differs by road."
        )
    if settings.max_detour is not None:
        return "There is one route: no cheaper one was found within MAX_DETOUR."
    if ending is Ending.PROVEN and settings.lossless:
        return "There is one route because the shortest route is also the cheapest."
    return "There is one route: of those found, the shortest is also the cheapest."
