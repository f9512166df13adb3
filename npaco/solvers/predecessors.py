"""The predecessor of each label of a search, from which its paths are traced."""

import numpy as np

from ..arrays import Ints, Ragged
from .heuristic import Heuristic


class Predecessors:
    """Each label's parent label and last arc. Labels are numbered as added; 0 is the start."""

    def __init__(self, heuristic: Heuristic) -> None:
        self._heuristic = heuristic
        self._parents: list[Ints] = [np.zeros(1, dtype=np.int32)]
        self._arcs: list[Ints] = [np.full(1, -1, dtype=np.int32)]
        self.label_count = 1

    def add(self, parents: Ints, arcs: Ints) -> int:
        """Add labels, and return the number of the first."""
        self._parents.append(parents.astype(np.int32))
        self._arcs.append(arcs.astype(np.int32))
        self.label_count += len(arcs)
        return self.label_count - len(arcs)

    def paths(self, labels: Ints, trees: Ints) -> list[Ints]:
        """The paths that lead to each label, and on from there along a tree of the heuristic.

        All are traced at once, a step at a time, with -1 for a path that has no such step.
        """
        problem = self._heuristic.problem
        head = problem.graph.head
        parents = np.concatenate(self._parents)
        arcs = np.concatenate(self._arcs)
        steps = [arcs[labels]]
        nodes = np.where(steps[0] >= 0, head[steps[0]], problem.start)
        while (labels := parents[labels]).any():
            steps.append(arcs[labels])
        steps.reverse()
        while ((onward := self._heuristic.next_arc[trees, nodes]) >= 0).any():
            steps.append(onward.astype(np.int32))
            nodes = np.where(onward >= 0, head[onward], nodes)
        return Ragged.from_padded(np.column_stack(steps)).rows()
