"""How each label of a search in waves came about, and the paths that follow from that."""

import numpy as np

from ..arrays import Ints, Ragged
from .heuristic import Heuristic


class Predecessors:
    """Labels are numbered as they are added. Label 0 is the start."""

    def __init__(self, heuristic: Heuristic) -> None:
        self._heuristic = heuristic
        self._parents: list[Ints] = [np.zeros(1, dtype=np.int32)]
        self._arcs: list[Ints] = [np.full(1, -1, dtype=np.int32)]
        self.label_count = 1

    def add(self, parents: Ints, arcs: Ints) -> int:
        """Returns the number of the first."""
        self._parents.append(parents.astype(np.int32))
        self._arcs.append(arcs.astype(np.int32))
        self.label_count += len(arcs)
        return self.label_count - len(arcs)

    def paths(self, label: Ints, tree: Ints) -> list[Ints]:
        """To each label, and from there along a tree of the guide. All are traced at once."""
        heuristic, head = self._heuristic, self._heuristic.problem.graph.head
        parents, arcs = np.concatenate(self._parents), np.concatenate(self._arcs)
        steps = [arcs[label]]
        node = np.where(steps[0] >= 0, head[steps[0]], heuristic.problem.start)
        while (label := parents[label]).any():
            steps.append(arcs[label])
        steps.reverse()
        while ((arc := heuristic.next_arc[tree, node]) >= 0).any():
            steps.append(arc.astype(np.int32))
            node = np.where(arc >= 0, head[arc], node)
        return Ragged.from_padded(np.column_stack(steps)).rows()
