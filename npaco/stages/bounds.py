"""Lossless restriction by cost bounds.

Dijkstra from both ends under a weighting w gives one Pareto route and, for every arc, a lower
bound on w·cost of any route through it. An arc stays if it is on a known route, or if its bounds
leave room for a route that no known route beats.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, chunks
from ..graph.dominance import PRUNING, ROUNDING, SUM_NOISE, nondominated
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..graph.weightings import (
    CornerTest,
    bisecting,
    corners_of,
    first_cost_cap,
    mixtures,
    steepest_first,
)
from ..progress import Feedback

_BISECTIONS = 3
_MIXTURES = 4
_ABOVE = 1 + ROUNDING


def restrict_by_cost_bounds(problem: Problem, stretch: float, feedback: Feedback) -> Problem:
    """Keep a route for every Pareto cost vector within `stretch` times the lowest first cost."""
    bounds = _Bounds(problem, stretch, feedback)
    if problem.graph.objectives == 2:
        bounds.cut_between_two_costs()
    elif problem.graph.objectives > 2:
        bounds.cut_among_many_costs()
    else:
        bounds.keep(np.isfinite(bounds.bound(bounds.axes[0], bounds.to_end, bounds.known[0][0])))
    return bounds.problem


class _Bounds:
    """The shrinking problem, with the routes and the bounds found so far."""

    def __init__(self, problem: Problem, stretch: float, feedback: Feedback) -> None:
        self.problem, self.feedback = problem, feedback
        self.axes: list[Floats] = list(np.eye(problem.graph.objectives))
        self.known: list[Floats] = []
        self.weights: list[Floats] = []
        self.through: list[Floats] = []
        self.on_known = np.zeros(problem.graph.arc_count, dtype=bool)
        self.cap = np.inf
        # Any route says how far the first search must look. Many costs need its bounds everywhere.
        reach = np.inf if len(self.axes) > 2 else problem.cost_of(problem.fewest_arcs())[0] * _ABOVE
        self.to_end = np.minimum(self.explore(self.axes[0], reach), reach)
        self.cap = first_cost_cap(self.known[0][0], stretch)

    def explore(self, weights: Floats, limit: float = np.inf) -> Floats:
        """Find and remember the best route under a weighting. Returns the distances to the end."""
        self.feedback.check(len(self.known) / 10)
        tree = self.problem.tree_to_end(weights, limit)
        self.remember(self.problem.best_path(tree))
        return tree.distance

    def remember(self, path: Ints) -> None:
        self.known.append(self.problem.cost_of(path))
        if self.known[-1][0] <= self.cap:
            self.on_known[path] = True

    def bound(self, weights: Floats, to_end: Floats, highest: float) -> Floats:
        """The least weighted cost of a route through each arc; infinite if above `highest`."""
        graph, start = self.problem.graph, self.problem.start
        self.feedback.check()
        reduced_costs, room = (
            _waste(graph, graph.weighted(weights), to_end),
            highest * _ABOVE - to_end[start],
        )
        through = reduced_costs + np.repeat(
            graph.distances(reduced_costs, start, max(room, 0)), graph.out_degree
        )
        through[through > room] = np.inf
        self.weights.append(weights)
        self.through.append(through + to_end[start])
        return self.through[-1]

    def keep(self, arcs: Mask) -> None:
        arcs = arcs | self.on_known
        self.problem = self.problem.keep(arcs)
        self.on_known = self.on_known[arcs]
        self.through = [bounds[arcs] for bounds in self.through]

    def cut_between_two_costs(self) -> None:
        self._cut_to_box()
        for _ in range(_BISECTIONS):
            fresh, trees = bisecting(np.array(self.known), self.weights, self.cap), []
            for weights in fresh:
                if self.feedback.out_of_time():
                    return
                trees.append(self.explore(weights))
            known = np.array(self.known)
            corners = corners_of(known[nondominated(known, tie=SUM_NOISE)], self.cap)
            for weights, to_end in zip(fresh, trees, strict=True):
                self.bound(weights, to_end, (corners @ weights).max(initial=0))
            self._cut_to_corners(corners)
            if not fresh:
                return

    def cut_among_many_costs(self) -> None:
        trees = [self.to_end, *(self.explore(axis) for axis in self.axes[1:])]
        lowest = np.array(
            [self.bound(*pair, np.inf) for pair in zip(self.axes, trees, strict=True)]
        )
        for weights in mixtures(np.array(self.known), _MIXTURES):
            if not self.feedback.out_of_time():
                self.explore(weights)
        beaten = lowest[0] > self.cap
        for route in self.known:
            if route[0] <= self.cap:
                beaten |= (lowest >= route[:, None] * (1 - PRUNING)).all(axis=0)
        self.keep(~beaten)

    def _cut_to_box(self) -> None:
        """No Pareto route is longer than the cheapest, or dearer than the shortest."""
        graph, start, dearest = self.problem.graph, self.problem.start, self.known[0][1]
        # Where every arc has a least cost for its length, the first search guides the second.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rate = np.fmin.reduce(graph.costs[:, 1] / graph.costs[:, 0], initial=np.inf)
        to_end = self.to_end * (rate if np.isfinite(rate) else 0)
        room = max(dearest * _ABOVE - to_end[start], 0)
        self.feedback.check()
        cheapest = graph.tree(_waste(graph, graph.costs[:, 1], to_end), start, room)
        self.remember(cheapest.with_ties_broken(start).path_from(self.problem.end)[::-1])
        to_end = np.where(np.isfinite(cheapest.distance), self.to_end, np.inf)
        self.keep(np.isfinite(self.bound(self.axes[0], to_end, min(self.known[1][0], self.cap))))
        to_end = self.problem.tree_to_end(self.axes[1]).distance
        self.keep(np.isfinite(self.bound(self.axes[1], to_end, dearest)))

    def _cut_to_corners(self, corners: Floats) -> None:
        order = steepest_first(self.weights)
        test = CornerTest(corners, np.array(self.weights)[order])
        bounds = np.array(self.through)[order]
        arcs = np.isfinite(bounds).all(axis=0)
        likely = np.flatnonzero(arcs)
        for block in chunks(len(likely), 16_384, self.feedback.without_progress()):
            arcs[likely[block]] = test.passes(bounds.take(likely[block], axis=1))
        self.keep(arcs)


def _waste(graph: Graph, lengths: Floats, to_end: Floats) -> Floats:
    """Reduced costs. On them, Dijkstra with a limit keeps close to the best routes."""
    reduced_costs = to_end[graph.head]
    reduced_costs += lengths
    reduced_costs -= np.repeat(np.where(np.isfinite(to_end), to_end, 0), graph.out_degree)
    return np.maximum(reduced_costs, 0, out=reduced_costs)
