"""Restriction by cost bounds: dropping the arcs that no Pareto route needs.

Dijkstra's algorithm from both ends, under a weighting of the costs, gives one Pareto route. It also
gives every arc a lower bound on the weighted cost of any route through it. An arc is dropped if its
bounds show that a known route is at least as good as every route through it. The arcs of the known
routes always stay, so no cost vector of the front is lost.

The idea is that of the two-phase method (Raith and Ehrgott, Computers & Operations Research 36,
2009), applied to arcs before the search. docs/method.md has the argument.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, chunks
from ..graph.dominance import PRUNING, ROUNDING, SUM_NOISE, nondominated
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..graph.weightings import (
    UpperBoundTest,
    bisecting_weights,
    first_cost_cap,
    local_upper_bounds,
    mixed_weights,
    steepest_first,
)
from ..progress import Feedback

_ROUNDS_OF_BISECTION = 3
_MIXED_WEIGHTINGS = 4
_ARCS_AT_ONCE = 16_384
_WITH_MARGIN = 1 + ROUNDING


def restrict_by_cost_bounds(problem: Problem, detour_factor: float, feedback: Feedback) -> Problem:
    """A smaller problem with the same front, up to `detour_factor` times the lowest first cost."""
    restriction = _Restriction(problem, detour_factor, feedback)
    if problem.graph.objectives == 1:
        restriction.cut_for_one_cost()
    elif problem.graph.objectives == 2:
        restriction.cut_for_two_costs()
    else:
        restriction.cut_for_many_costs()
    return restriction.problem


class _Restriction:
    """The shrinking problem, with the routes and the lower bounds that are known so far."""

    def __init__(self, problem: Problem, detour_factor: float, feedback: Feedback) -> None:
        self.problem = problem
        self._feedback = feedback
        self._single_costs: list[Floats] = list(np.eye(problem.graph.objectives))
        self._known_costs: list[Floats] = []
        self._on_known_route = np.zeros(problem.graph.arc_count, dtype=bool)
        # For each weighting, every arc's lower bound.
        self._weights: list[Floats] = []
        self._lower_bounds: list[Floats] = []
        self._cap = np.inf
        # Any route says how far the first search must look. Many costs need its bounds everywhere.
        radius = np.inf
        if problem.graph.objectives <= 2:
            radius = problem.cost_of(problem.fewest_arcs())[0] * _WITH_MARGIN
        self._first_to_end = np.minimum(self._explore(self._single_costs[0], radius), radius)
        self._cap = first_cost_cap(self._known_costs[0][0], detour_factor)

    def cut_for_one_cost(self) -> None:
        self._keep_up_to(self._single_costs[0], self._first_to_end, self._known_costs[0][0])

    def cut_for_two_costs(self) -> None:
        self._cut_to_box()
        for _ in range(_ROUNDS_OF_BISECTION):
            untried = bisecting_weights(np.array(self._known_costs), self._weights, self._cap)
            distances = []
            for weights in untried:
                if self._feedback.out_of_time():
                    return
                distances.append(self._explore(weights))
            known = np.array(self._known_costs)
            upper_bounds = local_upper_bounds(known[nondominated(known, tie=SUM_NOISE)], self._cap)
            for weights, to_end in zip(untried, distances, strict=True):
                self._add_lower_bounds(weights, to_end, (upper_bounds @ weights).max(initial=0))
            self._cut_to_upper_bounds(upper_bounds)
            if not untried:
                return

    def cut_for_many_costs(self) -> None:
        """Drop each arc whose lower bounds in the single costs one known route dominates."""
        distances = [self._first_to_end, *map(self._explore, self._single_costs[1:])]
        for weights, to_end in zip(self._single_costs, distances, strict=True):
            self._add_lower_bounds(weights, to_end, np.inf)
        lowest = np.array(self._lower_bounds)
        for weights in mixed_weights(np.array(self._known_costs), _MIXED_WEIGHTINGS):
            if not self._feedback.out_of_time():
                self._explore(weights)
        beaten = lowest[0] > self._cap
        for costs in self._known_costs:
            if costs[0] <= self._cap:
                beaten |= (lowest >= costs[:, None] * (1 - PRUNING)).all(axis=0)
        self._keep(~beaten)

    def _cut_to_box(self) -> None:
        """Drop the arcs of routes longer than the cheapest, or dearer than the shortest."""
        graph = self.problem.graph
        start = self.problem.start
        first_cost, second_cost = self._single_costs
        dearest = self._known_costs[0][1]
        # Where every arc has a least cost for its length, the first search guides the second.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rate = np.fmin.reduce(graph.costs[:, 1] / graph.costs[:, 0], initial=np.inf)
        heuristic = self._first_to_end * (rate if np.isfinite(rate) else 0)
        slack = max(dearest * _WITH_MARGIN - heuristic[start], 0)
        self._feedback.check()
        cheapest = graph.tree(_reduced_costs(graph, graph.costs[:, 1], heuristic), start, slack)
        self._feedback.check()
        self._remember(cheapest.with_ties_broken(start).path_from(self.problem.end)[::-1])
        longest = min(self._known_costs[1][0], self._cap)
        to_end = np.where(np.isfinite(cheapest.distance), self._first_to_end, np.inf)
        self._keep_up_to(first_cost, to_end, longest)
        self._feedback.check()
        self._keep_up_to(second_cost, self.problem.tree_to_end(second_cost).distance, dearest)

    def _cut_to_upper_bounds(self, upper_bounds: Floats) -> None:
        """Drop the arcs whose routes cannot lie below any of the local upper bounds."""
        order = steepest_first(self._weights)
        test = UpperBoundTest(upper_bounds, np.array(self._weights)[order])
        lower_bounds = np.array(self._lower_bounds)[order]
        needed = np.isfinite(lower_bounds).all(axis=0)
        candidates = np.flatnonzero(needed)
        for block in chunks(len(candidates), _ARCS_AT_ONCE, self._feedback.without_progress()):
            arcs = candidates[block]
            needed[arcs] = test.passes(lower_bounds.take(arcs, axis=1))
        self._keep(needed)

    def _explore(self, weights: Floats, radius: float = np.inf) -> Floats:
        """Find and remember the best route under a weighting. Returns the distances to the end."""
        self._feedback.check(len(self._known_costs) / 10)
        tree = self.problem.tree_to_end(weights, radius)
        self._remember(self.problem.best_path(tree))
        return tree.distance

    def _remember(self, path: Ints) -> None:
        costs = self.problem.cost_of(path)
        self._known_costs.append(costs)
        if costs[0] <= self._cap:
            self._on_known_route[path] = True

    def _add_lower_bounds(self, weights: Floats, to_end: Floats, highest: float) -> None:
        """Note the least weighted cost of a route through each arc: infinite above `highest`."""
        graph = self.problem.graph
        start = self.problem.start
        self._feedback.check()
        reduced = _reduced_costs(graph, graph.weighted(weights), to_end)
        slack = highest * _WITH_MARGIN - to_end[start]
        from_start = graph.distances(reduced, start, max(slack, 0))
        self._feedback.check()
        excess = reduced + np.repeat(from_start, graph.out_degree)
        excess[excess > slack] = np.inf
        self._weights.append(weights)
        self._lower_bounds.append(excess + to_end[start])

    def _keep_up_to(self, weights: Floats, to_end: Floats, highest: float) -> None:
        """Keep the arcs of the routes whose weighted cost is at most `highest`."""
        self._add_lower_bounds(weights, to_end, highest)
        self._keep(np.isfinite(self._lower_bounds[-1]))

    def _keep(self, arcs: Mask) -> None:
        arcs = arcs | self._on_known_route
        self.problem = self.problem.keep(arcs)
        self._on_known_route = self._on_known_route[arcs]
        self._lower_bounds = [bounds[arcs] for bounds in self._lower_bounds]


def _reduced_costs(graph: Graph, lengths: Floats, to_end: Floats) -> Floats:
    """What each arc adds to the best way to the end.

    With these as lengths, Dijkstra's algorithm with a limit keeps close to the best routes.
    """
    reduced = to_end[graph.head]
    reduced += lengths
    reduced -= np.repeat(np.where(np.isfinite(to_end), to_end, 0), graph.out_degree)
    return np.maximum(reduced, 0, out=reduced)
