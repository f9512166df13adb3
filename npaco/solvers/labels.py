"""Two-cost labels in arrays, and the test that drops the dominated ones.

A label is a path from the start, known by its last node and its two costs. The searches that use
these take their labels by buckets: all those within some width of the lowest open first cost.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..graph.dominance import SUM_NOISE
from ..graph.multigraph import Graph

MAX_LABELS = 30_000_000
MAX_OPEN_LABELS = 2_000_000
_BUCKET_WIDTH_IN_ARCS = 3.0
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


def bucket_width(graph: Graph) -> float:
    """The range of first costs that a search takes at once."""
    return _BUCKET_WIDTH_IN_ARCS * float(graph.costs[:, 0].mean())


class Dominance:
    """The labels admitted so far, as far as they can still dominate a later one.

    A label whose first cost is behind the current bucket beats all later ones in that cost. So of
    those, only each node's `lowest_second` cost is kept. The others are kept whole.
    """

    def __init__(self, node_count: int) -> None:
        self.lowest_second = np.full(node_count, np.inf)
        # Complex numbers sort by their real part first, so one sort or running minimum serves
        # all nodes. These are node + i·first cost, and -node + i·second cost.
        self._firsts = np.zeros(0, dtype=complex)
        self._seconds = np.zeros(0, dtype=complex)

    def __len__(self) -> int:
        return len(self._firsts)

    def admit(self, labels: Labels, bucket_start: float) -> Ints:
        """Remember the labels that no other at their node dominates, and return their rows."""
        behind = self._firsts.imag <= bucket_start
        nodes_behind = self._firsts.real[behind].astype(np.intp)
        self.lowest_second[nodes_behind] = self._seconds.imag[behind] * _WITHOUT_NOISE
        old_count = len(behind) - np.count_nonzero(behind)

        rows = np.flatnonzero(labels.second < self.lowest_second[labels.node])
        node = labels.node[rows]
        firsts = np.concatenate([self._firsts[~behind], node + 1j * labels.first[rows]])
        seconds = np.concatenate([self._seconds[~behind], 1j * labels.second[rows] - node])
        order = np.argsort(firsts, kind="stable")
        seconds = seconds[order]
        best_before = np.minimum.accumulate(seconds)[:-1]
        is_first_at_node = seconds.real[1:] != best_before.real
        keep = np.ones(len(order), dtype=bool)
        keep[1:] = is_first_at_node | (seconds.imag[1:] < best_before.imag * _WITHOUT_NOISE)
        order = order[keep]
        self._firsts = firsts[order]
        self._seconds = seconds[keep]
        return np.asarray(rows[order[order >= old_count] - old_count])
