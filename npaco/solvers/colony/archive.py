"""The Pareto archive: the routes that no route found so far dominates."""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...graph.dominance import MAX_FRONT, covered, nondominated
from ...graph.problem import Problem


class Archive:
    """Sorted by first cost. `arcs` marks every arc that an admitted or noted route has used."""

    def __init__(self, problem: Problem) -> None:
        self.costs: Floats = np.zeros((0, problem.graph.objectives))
        self.paths: list[Ints] = []
        self.arcs: Mask = np.zeros(problem.graph.arc_count, dtype=bool)

    def __len__(self) -> int:
        return len(self.paths)

    @property
    def full(self) -> bool:
        return len(self) > MAX_FRONT

    def note_arcs(self, paths: list[Ints]) -> None:
        if paths:
            self.arcs[np.concatenate(paths)] = True

    def offer(self, costs: Floats, paths: list[Ints]) -> int:
        """Admit the routes that nothing dominates or equals, and return how many."""
        fresh = nondominated(costs)
        fresh = fresh[~covered(costs[fresh], self.costs)]
        if not len(fresh):
            return 0
        merged = np.concatenate([self.costs, costs[fresh]])
        if merged.shape[1] == 2:
            order = nondominated(merged)
        else:
            order = np.flatnonzero(np.r_[~covered(self.costs, costs[fresh]), [True] * len(fresh)])
            order = order[np.lexsort(merged[order].T[::-1])]
        admitted = [paths[index].copy() for index in fresh]
        self.note_arcs(admitted)
        candidates = self.paths + admitted
        self.costs, self.paths = merged[order], [candidates[index] for index in order]
        return len(fresh)
