"""Exact two-cost fronts from one node to all the others, in one search.

It is the bucketed search of `buckets.py` with no end to aim for: a label is dropped only if another
at its node dominates it, or if it has spent more than an allowance. So once no open label has a
first cost as low as that of a node's cheapest route, the labels at that node hold its whole front.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..graph.multigraph import Graph
from ..graph.path_tree import PathTree
from .labels import Allowance, LabelQueue, Labels


class SearchToAll:
    """A search that its caller advances a round at a time, and may leave at any point.

    Its labels are numbered in the order in which they are returned. The root's is 0.
    """

    def __init__(self, graph: Graph, root: int, allowance: Allowance | None = None) -> None:
        self.allowance = allowance
        self.label_count = 0
        self._queue = LabelQueue(graph, root)

    @property
    def is_done(self) -> bool:
        return not self._queue

    @property
    def settled_below(self) -> float:
        """All the labels with a lower first cost than this have been returned."""
        return self._queue.lowest_first

    @property
    def has_too_many_open(self) -> bool:
        return self._queue.is_too_large

    def advance(self) -> Labels:
        """The next labels. A few of them will be dominated by later ones."""
        labels = self._queue.take_bucket()
        self._queue.extend(labels, self.label_count, self.allowance)
        self.label_count += len(labels.node)
        return labels


class NodeLabels(NamedTuple):
    """Some labels of a search: the number of each, its node, and its row of two costs."""

    number: Ints
    node: Ints
    costs: Floats


class LabelStore:
    """Keeps the paths of all the labels of a search, and the costs of those at some nodes."""

    def __init__(self, is_wanted_node: Mask) -> None:
        self._is_wanted_node = is_wanted_node
        self._count = 0
        self._steps: list[tuple[Ints, Ints]] = []
        self._wanted: list[NodeLabels] = []

    def add(self, labels: Labels) -> NodeLabels:
        """Keep the labels of the next round. Returns those that are at the wanted nodes."""
        rows = np.flatnonzero(self._is_wanted_node[labels.node])
        wanted = NodeLabels(
            number=(rows + self._count).astype(np.int32),
            node=labels.node[rows].astype(np.int32),
            costs=np.column_stack([labels.first[rows], labels.second[rows]]),
        )
        self._wanted.append(wanted)
        self._steps.append((labels.parent.astype(np.int32), labels.arc.astype(np.int32)))
        self._count += len(labels.node)
        return wanted

    def paths(self) -> PathTree:
        """The tree whose node i is the path of label i."""
        return PathTree(*map(np.concatenate, zip(*self._steps, strict=True)))

    def at_wanted_nodes(self) -> NodeLabels:
        return NodeLabels._make(map(np.concatenate, zip(*self._wanted, strict=True)))
