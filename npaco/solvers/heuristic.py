"""Shortest-path trees to the end under several weightings: the solvers' lower bounds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..graph.dominance import SUM_NOISE
from ..graph.multigraph import Tree
from ..graph.problem import Problem
from ..graph.weightings import bisecting, first_cost_cap, mixtures, steepest_first
from ..progress import Feedback

_TREES, _TREES_FOR_MANY_COSTS = 8, 32


@dataclass(frozen=True, eq=False)
class Heuristic:
    """Row i of each array is for `weights[i]`. Two-cost weightings run from (1, 0) to (0, 1)."""

    problem: Problem
    weights: Floats
    trees: list[Tree]
    paths: list[Ints]
    stretch: float
    cap: float

    @classmethod
    def build(
        cls, problem: Problem, stretch: float, most: int | None, feedback: Feedback
    ) -> "Heuristic":
        """One tree for each cost, then mixtures of the costs, up to `most` trees."""
        objectives = problem.graph.objectives
        if most is None:
            most = _TREES if objectives <= 2 else _TREES_FOR_MANY_COSTS
        weights: list[Floats] = []
        trees: list[Tree] = []
        paths: list[Ints] = []
        fresh: list[Floats] = list(np.eye(objectives))
        while fresh:
            for weighting in fresh:
                if feedback.out_of_time() and len(weights) >= objectives:
                    most = 0
                    break
                weights.append(weighting)
                trees.append(problem.tree_to_end(weighting))
                paths.append(problem.best_path(trees[-1]))
            known = np.array([problem.cost_of(path) for path in paths])
            cap, room = first_cost_cap(known[0, 0], stretch), max(most - len(weights), 0)
            if objectives == 2 and room:
                fresh = bisecting(known, weights, cap)[:room]
            else:
                fresh = mixtures(known, room) if 2 < objectives == len(weights) else []
        order = steepest_first(weights) if objectives == 2 else list(range(len(weights)))
        trees, paths = [trees[i] for i in order], [paths[i] for i in order]
        return cls(
            problem=problem,
            weights=np.array(weights)[order],
            trees=trees,
            paths=paths,
            stretch=stretch,
            cap=cap,
        )

    @cached_property
    def costs(self) -> Floats:
        """The cost vector of each weighting's best route."""
        return np.array([self.problem.cost_of(path) for path in self.paths])

    @cached_property
    def to_end(self) -> Floats:
        return np.array([tree.distance for tree in self.trees])

    @cached_property
    def next_arc(self) -> Ints:
        """Each node's arc towards the end, and -1 at the end."""
        arcs = np.array([tree.parent_arc for tree in self.trees])
        return np.where(arcs < 0, -1, self.problem.graph.by_head[arcs])

    @cached_property
    def axes(self) -> list[int]:
        """The row of each cost's own weighting."""
        objectives = self.problem.graph.objectives
        return [0, -1] if objectives == 2 else list(range(objectives))

    @cached_property
    def ideal(self) -> Floats:
        """The lowest total in each cost, as a column."""
        return self.to_end[self.axes, self.problem.start][:, None]

    @cached_property
    def reduced_costs(self) -> Floats:
        """Objectives × arcs: what an arc adds to a path's cost plus its bound to the end."""
        graph, left = self.problem.graph, self.to_end[self.axes]
        before = left.take(graph.tail, axis=1)
        reduced_costs: Floats = graph.costs.T + left.take(graph.head, axis=1) - before
        reduced_costs[reduced_costs <= SUM_NOISE * before] = 0
        return reduced_costs

    def completions(self, feedback: Feedback) -> Floats:
        """Objectives × trees × nodes: the cost of following a tree from a node to the end."""
        graph = self.problem.graph
        costs = np.empty((graph.objectives, len(self.trees), graph.node_count))
        for row, tree in enumerate(self.trees):
            feedback.check()
            costs[:, row] = tree.summed(graph.reverse.costs).T
        return costs
