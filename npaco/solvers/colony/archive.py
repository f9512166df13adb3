"""The Pareto archive: the routes that no route found so far dominates."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...graph.dominance import MAX_FRONT, covered, nondominated
from ...graph.problem import Problem


class Archive:
    """The `paths` and `costs` of the best routes so far, by rising first cost.

    `used_arcs` marks the arcs that recombination may use: those of every route that was ever
    admitted or noted, even if it has been displaced since.
    """

    def __init__(self, problem: Problem) -> None:
        self.costs: Floats = np.zeros((0, problem.graph.objectives))
        self.paths: list[Ints] = []
        self.used_arcs: Mask = np.zeros(problem.graph.arc_count, dtype=bool)

    def __len__(self) -> int:
        return len(self.paths)

    @property
    def is_full(self) -> bool:
        return len(self) > MAX_FRONT

    def note_arcs(self, paths: list[Ints]) -> None:
        """Add the arcs of the paths to `used_arcs`, without admitting the paths."""
        if paths:
            self.used_arcs[np.concatenate(paths)] = True

    def offer(self, costs: Floats, paths: list[Ints]) -> int:
        """Admit the routes that nothing dominates or equals, and return how many."""
        admitted = nondominated(costs)
        admitted = admitted[~covered(costs[admitted], self.costs)]
        if not len(admitted):
            return 0
        # A path may be a view, which would keep the paths of all the other ants in memory.
        admitted_paths = [paths[index].copy() for index in admitted]
        self.note_arcs(admitted_paths)
        self._merge(costs[admitted], admitted_paths)
        return len(admitted)

    def _merge(self, new_costs: Floats, new_paths: list[Ints]) -> None:
        """Add routes that nothing dominates, and drop the old routes that they dominate."""
        costs = np.concatenate([self.costs, new_costs])
        paths = self.paths + new_paths
        if costs.shape[1] == 2:
            kept = nondominated(costs)
        else:
            # Here `nondominated` is quadratic, and old routes need no comparing with each other.
            is_kept = np.ones(len(costs), dtype=bool)
            is_kept[: len(self)] = ~covered(self.costs, new_costs)
            kept = np.flatnonzero(is_kept)
            kept = kept[np.lexsort(costs[kept].T[::-1])]
        self.costs = costs[kept]
        self.paths = [paths[index] for index in kept]
