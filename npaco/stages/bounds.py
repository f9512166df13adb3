"""Lossless restriction by cost bounds.

Dijkstra from both ends under a weighting w gives one Pareto route and, for every arc, a lower
bound on w·cost of any route through it. An arc stays if it is on a known route, or if its bounds
leave room for a route that no known route beats.
"""

import numpy as np

from ..arrays import Floats, Mask, chunks
from ..graph.dominance import PRUNING, ROUNDING, SUM_NOISE, nondominated
from ..graph.multigraph import Tree
from ..graph.problem import Problem
from ..progress import Watch
from .weightings import CornerTest, bisecting, corners_of, first_cost_cap, mixtures, steepest_first

_BISECTIONS = 3
_MIXTURES = 7
_ABOVE = 1 + ROUNDING


def restrict_by_cost_bounds(problem: Problem, stretch: float, watch: Watch) -> Problem:
    """Keep a route for every Pareto cost vector within `stretch` times the lowest first cost."""
    bounds = _Bounds(problem, stretch, watch)
    if problem.graph.objectives == 2:
        bounds.cut_between_two_costs()
    elif problem.graph.objectives > 2:
        bounds.cut_among_many_costs()
    else:
        bounds.keep(bounds.bound(bounds.axes[0], bounds.shortest) <= bounds.known[0][0] * _ABOVE)
    return bounds.problem


class _Bounds:
    """The shrinking problem, with the routes and the bounds found so far."""

    def __init__(self, problem: Problem, stretch: float, watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        self.axes: list[Floats] = list(np.eye(problem.graph.objectives))
        self.known: list[Floats] = []
        self.weights: list[Floats] = []
        self.through: list[Floats] = []
        self.on_known = np.zeros(problem.graph.arc_count, dtype=bool)
        self.cap = np.inf
        self.shortest = self.explore(self.axes[0])
        self.cap = first_cost_cap(self.known[0][0], stretch)

    def explore(self, weights: Floats, limit: float = np.inf) -> Tree:
        """Find and remember the best route under a weighting."""
        self.watch.check(len(self.known) / 10)
        tree = self.problem.tree_to_end(weights, limit)
        path = self.problem.best_path(tree)
        self.known.append(self.problem.cost_of(path))
        if self.known[-1][0] <= self.cap:
            self.on_known[path] = True
        return tree

    def bound(self, weights: Floats, to_end: Tree) -> Floats:
        graph = self.problem.graph
        lengths = graph.weighted(weights)
        from_start = graph.distances(lengths, self.problem.start)
        self.weights.append(weights)
        self.through.append(from_start[graph.tail] + lengths + to_end.distance[graph.head])
        return self.through[-1]

    def keep(self, arcs: Mask) -> None:
        arcs = arcs | self.on_known
        self.problem = self.problem.keep(arcs)
        self.on_known = self.on_known[arcs]
        self.through = [bounds[arcs] for bounds in self.through]

    def cut_between_two_costs(self) -> None:
        self._cut_to_box()
        for _ in range(_BISECTIONS):
            fresh = bisecting(np.array(self.known), self.weights, self.cap)
            for weights in fresh:
                if self.watch.out_of_time():
                    return
                self.bound(weights, self.explore(weights))
            self._cut_to_corners()
            if not fresh:
                return

    def cut_among_many_costs(self) -> None:
        trees = [self.shortest, *(self.explore(axis) for axis in self.axes[1:])]
        lowest = np.array([self.bound(*pair) for pair in zip(self.axes, trees, strict=True)])
        for weights in mixtures(np.array(self.known), _MIXTURES):
            if not self.watch.out_of_time():
                self.explore(weights)
        beaten = lowest[0] > self.cap
        for route in self.known:
            if route[0] <= self.cap:
                beaten |= (lowest >= route[:, None] * (1 - PRUNING)).all(axis=0)
        self.keep(~beaten)

    def _cut_to_box(self) -> None:
        """No Pareto route is longer than the cheapest, or dearer than the shortest."""
        dearest = self.known[0][1] * _ABOVE
        cheapest = self.explore(self.axes[1], dearest)
        longest = min(self.known[1][0] * _ABOVE, self.cap)
        graph, to_end = self.problem.graph, self.shortest.distance
        # On reduced costs, Dijkstra with a limit visits only what lies within the box.
        inside = (to_end <= longest) & (cheapest.distance <= dearest)
        with np.errstate(invalid="ignore"):
            reduced = graph.costs[:, 0] + np.where(inside, to_end, np.inf)[graph.head]
            reduced -= np.where(inside, to_end, 0)[graph.tail]
        np.maximum(reduced, 0, out=reduced)
        lowest = to_end[self.problem.start]
        self.watch.check()
        excess = graph.distances(reduced, self.problem.start, max(longest - lowest, 0))
        self.weights.append(self.axes[0])
        self.through.append(excess[graph.tail] + reduced + lowest)
        arcs = (self.through[0] <= longest) | self.on_known
        ahead = cheapest.distance[graph.head[arcs]]
        self.keep(arcs)
        graph = self.problem.graph
        second = np.ascontiguousarray(graph.costs[:, 1])
        self.weights.append(self.axes[1])
        self.through.append(
            graph.distances(second, self.problem.start)[graph.tail] + second + ahead
        )
        self.keep(self.through[1] <= dearest)

    def _cut_to_corners(self) -> None:
        known = np.array(self.known)
        order = steepest_first(self.weights)
        corners = corners_of(known[nondominated(known, tie=SUM_NOISE)], self.cap)
        test = CornerTest(corners, np.array(self.weights)[order])
        bounds = np.array(self.through)[order]
        arcs = np.isfinite(bounds).all(axis=0)
        bounds[:, ~arcs] = 0
        for block in chunks(len(arcs), 16_384, self.watch.part(1, 1)):
            arcs[block] &= test.passes(bounds[:, block])
        self.keep(arcs)
