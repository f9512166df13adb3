"""The pipeline on a graph: restrict, simplify, search, and put the front in order."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints
from ..graph.dominance import nondominated, thinned
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..progress import Watch
from ..settings import Restriction, Settings, ShortestSolver, Simplification, Solver
from ..stages.bounds import restrict_by_cost_bounds
from ..stages.simplify import simplify
from ..stages.weightings import first_cost_cap
from .colony.engine import colony_front
from .colony.rules import EAWS, NPACO, PLAIN_ACO, Rules, rules_for
from .exact import CUT_SHORT_FRONT, exact_front
from .found import Ending, Found

_LARGE_FRONT = 500
Search = Callable[[Problem, Settings, Watch], Found]


@dataclass(frozen=True)
class Stage:
    """What a stage left, and how long it took."""

    name: str
    nodes: int
    arcs: int
    seconds: float


@dataclass
class Stages:
    """Times the stages, and logs a line for each."""

    watch: Watch
    done: list[Stage] = field(default_factory=list)
    _since: float = field(default_factory=time.perf_counter)

    def record(self, name: str, problem: Problem, detail: str = "") -> None:
        now, graph = time.perf_counter(), problem.graph
        self.done.append(Stage(name, graph.node_count, graph.arc_count, now - self._since))
        detail = detail or f"{graph.node_count:,} nodes, {graph.arc_count:,} arcs"
        self.watch.info(f"{name}: {detail} ({now - self._since:.2f} s)")
        self._since = now


@dataclass(frozen=True)
class Front:
    """One path for each Pareto cost vector, by rising first cost. Paths list original arcs."""

    costs: Floats
    paths: list[Ints]
    complete: bool
    warnings: list[str]


def pareto_search(problem: Problem, settings: Settings, watch: Watch) -> Found:
    if settings.solver is not Solver.EXACT:
        return colony_front(problem, settings, rules_for(settings.solver), watch)
    found = exact_front(problem, settings.stretch, watch)
    if found.ending is Ending.SIZE and problem.graph.objectives > 2:
        # The labels ran out at the short end of the front; ants sample the rest in the time left.
        sample = colony_front(problem, settings, NPACO, watch.part(1, 1))
        return Found(found.paths + sample.paths, Ending.SIZE, f"{found.effort}, {sample.effort}")
    return found


def shortest_search(solver: ShortestSolver) -> Search:
    """A search for the lowest first cost, on a graph that has no other."""
    if solver is ShortestSolver.DIJKSTRA:
        return lambda problem, settings, watch: exact_front(problem, settings.stretch, watch)
    return colony_search(EAWS if solver is ShortestSolver.EAWS else PLAIN_ACO)


def colony_search(rules: Rules) -> Search:
    return lambda problem, settings, watch: colony_front(problem, settings, rules, watch)


def shrink(problem: Problem, settings: Settings, stages: Stages, watch: Watch) -> Problem:
    """The stages that need no geometry. A search area is applied before them."""
    if settings.restriction is Restriction.COST_BOUNDS:
        problem = restrict_by_cost_bounds(problem, settings.stretch, watch.part(0, 0.7))
        stages.record("Restriction by cost bounds", problem)
    if settings.simplification is Simplification.NONE:
        return problem.trimmed()
    shorter_side = settings.simplification is Simplification.SHORTER_SIDE
    problem = simplify(problem, watch.part(0.7, 1), shorter_side=shorter_side)
    stages.record("Simplification", problem)
    return problem


def solve(
    problem: Problem, settings: Settings, stages: Stages, search: Search = pareto_search
) -> Front:
    if problem.start == problem.end:
        return Front(
            np.zeros((1, problem.graph.objectives)), [np.zeros(0, dtype=np.intp)], True, []
        )
    whole, watch = problem.graph, stages.watch.within(settings.seconds)
    problem = shrink(problem, settings, stages, watch.part(0, 0.25))
    found = search(problem, settings, watch.part(0.25, 0.95))
    paths, totals = [], []
    for path in found.paths:
        watch.check()
        paths.append(problem.without_loops(path))
        totals.append(problem.cost_of(paths[-1]))
    costs = np.array(totals)
    order = np.flatnonzero(
        costs[:, 0] <= first_cost_cap(float(costs[:, 0].min()), settings.stretch)
    )
    order = order[nondominated(costs[order], watch.part(1, 1))]
    if found.ending is Ending.SIZE:
        order = order[thinned(costs[order], CUT_SHORT_FRONT)]
    stages.record("Search", problem, f"{len(order):,} routes; {found.effort}; {found.ending.value}")
    if len(order) == 1 and whole.objectives > 1:
        watch.info(_why_one_route(whole, settings, found.ending))
    return Front(
        costs[order],
        [problem.original_arcs(paths[index]) for index in order],
        found.ending is Ending.PROVEN and settings.lossless,
        _warnings(found.ending, len(order), settings),
    )


def _warnings(ending: Ending, count: int, settings: Settings) -> list[str]:
    if ending is Ending.TIME:
        return [
            f"The time limit of {settings.time_limit:g} s was reached: these are the best routes "
            "so far, not the whole front. Raise TIME_LIMIT, or set MAX_DETOUR to search less."
        ]
    if ending is Ending.SIZE:
        return [
            "The front is too large to list: these routes are a sample spread along it. "
            "Set MAX_DETOUR, round the costs, or use fewer costs to make it smaller."
        ]
    if ending is not Ending.PROVEN and count >= _LARGE_FRONT:
        return [
            f"The front is large: a colony's {count:,} routes are a sample of it, and many may be "
            "missing. Try the exact SOLVER, or set MAX_DETOUR to make the front smaller."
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
