"""The solvers' heuristic: exact distances to the end, under several weightings of the costs.

Each weighting has a shortest-path tree to the end. It bounds from below what any way on from a node
can cost, and following it from any node completes a route.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..graph.dominance import SUM_NOISE
from ..graph.multigraph import Tree
from ..graph.problem import Problem
from ..graph.weightings import bisecting_weights, first_cost_cap, mixed_weights, steepest_first
from ..progress import Feedback

_TREES_FOR_TWO_COSTS = 8
_TREES_FOR_MANY_COSTS = 32


@dataclass(frozen=True, eq=False, kw_only=True)
class Heuristic:
    """A tree to the end for each of several weightings. Row i of each array is for `weights[i]`.

    Two costs have weightings from (1, 0) to (0, 1). With more costs, the single ones come first.
    """

    problem: Problem
    weights: Floats
    trees: list[Tree]
    paths: list[Ints]
    """The best route under each weighting."""
    cap: float
    """The highest first cost that a route may have."""

    @classmethod
    def build(
        cls, problem: Problem, detour_factor: float, most_trees: int | None, feedback: Feedback
    ) -> "Heuristic":
        """Grow a tree for each cost, and then for mixtures of them while there is time.

        `most_trees` limits only the mixtures, so 0 gives the single costs alone. None is the
        number that suits the count of costs.
        """
        objectives = problem.graph.objectives
        if most_trees is None:
            most_trees = _TREES_FOR_TWO_COSTS if objectives <= 2 else _TREES_FOR_MANY_COSTS
        weights: list[Floats] = []
        trees: list[Tree] = []
        paths: list[Ints] = []
        untried: list[Floats] = list(np.eye(objectives))
        while untried:
            for weighting in untried:
                if feedback.out_of_time() and len(weights) >= objectives:
                    most_trees = 0
                    break
                weights.append(weighting)
                trees.append(problem.tree_to_end(weighting))
                paths.append(problem.best_path(trees[-1]))
            known = np.array([problem.cost_of(path) for path in paths])
            cap = first_cost_cap(known[0, 0], detour_factor)
            untried = _next_weightings(known, weights, cap, most_trees - len(weights))
        order = steepest_first(weights) if objectives == 2 else list(range(len(weights)))
        return cls(
            problem=problem,
            weights=np.array(weights)[order],
            trees=[trees[row] for row in order],
            paths=[paths[row] for row in order],
            cap=cap,
        )

    @cached_property
    def costs(self) -> Floats:
        """Trees × objectives: the costs of each weighting's best route."""
        return np.array([self.problem.cost_of(path) for path in self.paths])

    @cached_property
    def to_end(self) -> Floats:
        """Trees × nodes: the lowest weighted cost from there to the end."""
        return np.array([tree.distance for tree in self.trees])

    @cached_property
    def next_arc(self) -> Ints:
        """Trees × nodes: the arc that leads on towards the end, and -1 at the end."""
        arcs = np.array([tree.parent_arc for tree in self.trees])
        return np.where(arcs < 0, -1, self.problem.graph.by_head[arcs])

    @cached_property
    def single_cost_rows(self) -> list[int]:
        """For each cost, the row of the weighting that counts it alone."""
        objectives = self.problem.graph.objectives
        return [0, -1] if objectives == 2 else list(range(objectives))

    @cached_property
    def ideal(self) -> Floats:
        """The ideal point: the lowest total in each cost, as a column."""
        return self.to_end[self.single_cost_rows, self.problem.start][:, None]

    @cached_property
    def reduced_costs(self) -> Floats:
        """Objectives × arcs: what an arc adds to a path's cost plus its lower bound to the end."""
        graph = self.problem.graph
        to_end = self.to_end[self.single_cost_rows]
        at_tail = to_end.take(graph.tail, axis=1)
        reduced: Floats = graph.costs.T + to_end.take(graph.head, axis=1) - at_tail
        reduced[reduced <= SUM_NOISE * at_tail] = 0
        return reduced

    def completions(self, feedback: Feedback) -> Floats:
        """Objectives × trees × nodes: the costs of following a tree from a node to the end."""
        graph = self.problem.graph
        costs = np.empty((graph.objectives, len(self.trees), graph.node_count))
        for row, tree in enumerate(self.trees):
            feedback.check()
            costs[:, row] = tree.summed(graph.reverse.costs).T
        return costs


def _next_weightings(known: Floats, tried: list[Floats], cap: float, most: int) -> list[Floats]:
    """Up to `most` weightings to try next, given the costs of the best routes under those tried."""
    objectives = known.shape[1]
    if most <= 0:
        return []
    if objectives == 2:
        return bisecting_weights(known, tried, cap)[:most]
    if objectives > 2 and len(tried) == objectives:
        return mixed_weights(known, most)
    return []
