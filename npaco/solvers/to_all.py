"""Exact two-cost fronts from one node to all the others, in one search.

It is the bucketed search of `buckets.py` with no end to aim for: a label is dropped only if another
at its node dominates it, or if it has spent more than an allowance. So once no open label has a
first cost as low as that of a node's cheapest route, the labels at that node hold its whole front.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, ranges
from ..graph.fronts import nondominated_of_each
from ..graph.multigraph import Graph
from ..graph.path_tree import PathTree
from ..progress import Feedback
from .labels import Allowance, LabelQueue, Labels


class SearchToAll:
    """A search that its caller advances a round at a time, and may leave at any point.

    Its labels are numbered in the order in which they are returned. The root's is 0.
    """

    def __init__(self, graph: Graph, root: int, allowance: Allowance | None = None) -> None:
        self._allowance = allowance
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
        self._queue.extend(labels, self.label_count, self._allowance)
        self.label_count += len(labels.node)
        return labels


class LastSteps(NamedTuple):
    """Steps from nodes to some places, each with its two costs. They are sorted by `place`."""

    place: Ints
    node: Ints
    costs: Floats


class Routes(NamedTuple):
    """The fronts of some places, by place and then by rising first cost."""

    place: Ints
    label: Ints
    step: Ints
    """The row of the last step, which follows the label."""
    costs: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeFronts:
    """The labels at each of the wanted nodes of a search, with the paths of all its labels."""

    labels_at: Ragged
    costs: Floats
    """A row for each of the items of `labels_at`."""
    paths: PathTree
    """Path i is that of label i."""

    def routes_by(self, steps: LastSteps, highest: Floats) -> Routes:
        """The routes that end in these steps. `highest` has a row of two limits for each step."""
        counts = self.labels_at.counts(steps.node)
        rows = ranges(self.labels_at.first[steps.node], counts)
        step = np.repeat(np.arange(len(counts)), counts)
        costs = self.costs.take(rows, axis=0) + np.repeat(steps.costs, counts, axis=0)
        is_within = costs[:, 0] <= np.repeat(highest[:, 0], counts)
        is_within &= costs[:, 1] <= np.repeat(highest[:, 1], counts)
        kept = np.flatnonzero(is_within)
        kept = kept[nondominated_of_each(steps.place[step[kept]], costs.take(kept, axis=0))]
        return Routes(
            place=steps.place[step[kept]],
            label=self.labels_at.items[rows[kept]],
            step=step[kept],
            costs=costs.take(kept, axis=0),
        )


class LabelStore:
    """Keeps the paths of all the labels of a search, and the costs of those at some nodes."""

    def __init__(self, is_wanted_node: Mask) -> None:
        self._is_wanted_node = is_wanted_node
        self._count = 0
        self.size = 0
        """The bytes that it holds."""
        self._steps: list[tuple[Ints, Ints]] = []
        self._wanted: list[tuple[Ints, Ints, Floats]] = []

    def add(self, labels: Labels) -> None:
        """Keep the labels of the next round."""
        rows = np.flatnonzero(self._is_wanted_node[labels.node])
        number = (rows + self._count).astype(np.int32)
        costs = np.column_stack([labels.first[rows], labels.second[rows]])
        self._wanted.append((number, labels.node[rows].astype(np.int32), costs))
        self._steps.append((labels.parent.astype(np.int32), labels.arc.astype(np.int32)))
        self._count += len(labels.node)
        self.size += sum(array.nbytes for array in (*self._wanted[-1], *self._steps[-1]))

    def emptied(self, feedback: Feedback) -> NodeFronts:
        """All that was kept, sorted by node. The store lets go of it, to save memory."""
        paths = PathTree(*map(np.concatenate, zip(*self._steps, strict=True)))
        self._steps = []
        feedback.check()
        number, node, costs = map(np.concatenate, zip(*self._wanted, strict=True))
        self._wanted = []
        feedback.check()
        at_node = Ragged.grouping(node, len(self._is_wanted_node))
        feedback.check()
        return NodeFronts(
            labels_at=Ragged(at_node.first, number[at_node.items]),
            costs=costs.take(at_node.items, axis=0),
            paths=paths,
        )
