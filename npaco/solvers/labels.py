"""Two-cost labels in arrays, the test that drops the dominated ones, and their queue.

A label is a path from the start, known by its last node and its two costs. The searches that use
these take their labels by buckets: all those within some width of the lowest open first cost.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..graph.dominance import ROUNDING, SUM_NOISE
from ..graph.fronts import staircases
from ..graph.multigraph import Graph
from ..progress import Feedback

MAX_LABELS = 30_000_000
MAX_OPEN_LABELS = 2_000_000
_BUCKET_WIDTH_IN_ARCS = 3.0
# A label is sorted again in each round until its bucket is left behind, so large buckets narrow.
_LABELS_OF_A_LARGE_BUCKET = 4_000
_MAX_ARCS_A_ROUND = 200_000
_WITHOUT_NOISE = 1 - SUM_NOISE


class Labels(NamedTuple):
    """Labels, each made from the label numbered `parent` by its last `arc`."""

    node: Ints
    first: Floats
    second: Floats
    parent: Ints
    arc: Ints

    @classmethod
    def at_start(cls, node: int) -> "Labels":
        """The one label of the empty path."""
        none = np.array([-1])
        zero = np.zeros(1)
        return cls(node=np.array([node]), first=zero, second=zero, parent=none, arc=none)

    def take(self, rows: Ints) -> "Labels":
        return Labels(
            node=self.node[rows],
            first=self.first[rows],
            second=self.second[rows],
            parent=self.parent[rows],
            arc=self.arc[rows],
        )

    def followed_by(self, others: "Labels") -> "Labels":
        return Labels._make(map(np.concatenate, zip(self, others, strict=True)))


class Allowance(NamedTuple):
    """The most that a label may have spent at each node, under each of some weightings."""

    weightings: Floats
    """Weightings × 2."""
    highest: Floats
    """Weightings × nodes."""

    @classmethod
    def to_arrive_with(
        cls, graph: Graph, nodes: Ints, weightings: Floats, highest: Floats, feedback: Feedback
    ) -> "Allowance":
        """What may be spent anywhere, to get to some of the nodes with at most its `highest`.

        `highest` is weightings × those nodes, and finite.
        """
        reverse = graph.reverse
        rows = []
        for weights, at_nodes in zip(weightings, highest, strict=True):
            feedback.check()
            # Each node begins with what it may spend less than the node that may spend most.
            most = float(at_nodes.max(initial=0))
            limit = most * (1 + ROUNDING)
            less = reverse.distances_after(reverse.weighted(weights), nodes, most - at_nodes, limit)
            rows.append(limit - less)
        return cls(weightings, np.array(rows))

    def admits(self, node: Ints, first: Floats, second: Floats) -> Mask:
        admitted = np.ones(len(node), dtype=bool)
        for (of_first, of_second), highest in zip(self.weightings, self.highest, strict=True):
            admitted &= of_first * first + of_second * second <= highest[node]
        return admitted


class Dominance:
    """The labels admitted so far, as far as they can still dominate a later one.

    A label whose first cost is behind the current bucket beats all later ones in that cost. So of
    those, only each node's `lowest_second` cost is kept. The others are kept whole.
    """

    def __init__(self, node_count: int) -> None:
        self.lowest_second = np.full(node_count, np.inf)
        # Sorted by node, and then by first cost.
        self._node: Ints = np.zeros(0, dtype=np.intp)
        self._first: Floats = np.zeros(0)
        self._second: Floats = np.zeros(0)

    def __len__(self) -> int:
        return len(self._node)

    def admit(self, labels: Labels, rows: Ints, bucket_start: float) -> Ints:
        """Remember and return those of the rows that no other label at their node dominates."""
        is_behind = self._first <= bucket_start
        behind = np.flatnonzero(is_behind)
        # Of several values for one node, the last that is written stays.
        self.lowest_second[self._node[behind]] = self._second[behind] * _WITHOUT_NOISE
        old = np.flatnonzero(~is_behind)

        rows = rows[labels.second[rows] < self.lowest_second[labels.node[rows]]]
        node = np.concatenate([self._node[old], labels.node[rows]])
        first = np.concatenate([self._first[old], labels.first[rows]])
        second = np.concatenate([self._second[old], labels.second[rows]])
        kept = staircases(node, first, second)
        self._node = node[kept]
        self._first = first[kept]
        self._second = second[kept]
        return np.asarray(rows[kept[kept >= len(old)] - len(old)])


class LabelQueue:
    """The open labels of a search. A round takes one bucket of them, and extends those it keeps."""

    def __init__(self, graph: Graph, start: int) -> None:
        self._graph = graph
        self._first, self._second = np.ascontiguousarray(graph.costs.T)
        self._widest = _BUCKET_WIDTH_IN_ARCS * float(self._first.sum()) / max(graph.arc_count, 1)
        self._width = self._widest
        self._most_out_degree = int(graph.out_degree.max())
        # The start's label has the arc -1.
        self._tail_or_none = np.r_[graph.tail, -1]
        self._dominance = Dominance(graph.node_count)
        self._open = Labels.at_start(start)

    def __bool__(self) -> bool:
        return len(self._open.node) > 0

    @property
    def lowest_first(self) -> float:
        """No label that is still to come has a lower first cost."""
        return float(self._open.first.min(initial=np.inf))

    @property
    def is_too_large(self) -> bool:
        return len(self._open.node) + len(self._dominance) > MAX_OPEN_LABELS

    def take_bucket(self) -> Labels:
        """Remove the lowest labels, and return those that no other at their node dominates.

        A later one may still dominate them, as the labels of a bucket are in no order.
        """
        bucket_start = self.lowest_first
        is_due = self._due(bucket_start + self._width)
        admitted = self._dominance.admit(self._open, np.flatnonzero(is_due), bucket_start)
        labels = self._open.take(admitted)
        self._open = self._open.take(np.flatnonzero(~is_due))
        change = 0.9 if len(admitted) > _LABELS_OF_A_LARGE_BUCKET else 1.1
        self._width = min(max(self._width * change, self._widest / 10), self._widest)
        return labels

    def extend(self, labels: Labels, first_number: int, allowance: Allowance | None = None) -> None:
        """Open the labels that are one arc longer than these, which are numbered in a row."""
        graph = self._graph
        arc = graph.arcs_from(labels.node)
        row = np.repeat(np.arange(len(labels.node)), graph.out_degree[labels.node])
        node = graph.head[arc]
        second = labels.second[row] + self._second[arc]
        # A label that goes straight back is dominated by its own beginning.
        came_from = self._tail_or_none[labels.arc][row]
        alive = np.flatnonzero((second < self._dominance.lowest_second[node]) & (node != came_from))
        arc = arc[alive]
        row = row[alive]
        extended = Labels(
            node=node[alive],
            first=labels.first[row] + self._first[arc],
            second=second[alive],
            parent=row + first_number,
            arc=arc,
        )
        if allowance is not None:
            is_allowed = allowance.admits(extended.node, extended.first, extended.second)
            extended = extended.take(np.flatnonzero(is_allowed))
        self._open = self._open.followed_by(extended)

    def _due(self, bucket_end: float) -> Mask:
        """A mask of the labels in the bucket, or of its lowest if all would take too long."""
        out_degree = self._graph.out_degree
        labels = self._open
        due = labels.first <= bucket_end
        may_be_too_many = len(due) * (self._most_out_degree + 1) > _MAX_ARCS_A_ROUND
        if may_be_too_many and (out_degree[labels.node[due]] + 1).sum() > _MAX_ARCS_A_ROUND:
            order = np.flatnonzero(due)[np.argsort(labels.first[due])]
            work = np.cumsum(out_degree[labels.node[order]] + 1)
            due[order[1:][work[1:] > _MAX_ARCS_A_ROUND]] = False
        return due
