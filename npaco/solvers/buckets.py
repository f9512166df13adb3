"""The two-cost label search in batches, for problems too large for a Python heap.

Each wave takes the open labels within a band of first cost and

1. drops those that another label at their node dominates,
2. drops those whose bounds leave no room under a corner of the known front,
3. completes the rest along every tree of the guide, which improves the known front,
4. extends them by one arc.

When no label is open, the known front is the whole front.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..graph.dominance import MAX_FRONT, PRUNING, SUM_NOISE, staircase, thinned
from ..graph.weightings import CornerTest, corners_of
from ..progress import Feedback
from .found import Ending
from .heuristic import Heuristic
from .predecessors import Predecessors

MAX_LABELS = 30_000_000
MAX_OPEN_LABELS = 2_000_000
_MAX_ARCS_A_WAVE = 200_000
BAND_IN_ARCS = 3.0
_BELOW = 1 - SUM_NOISE


class Labels(NamedTuple):
    node: Ints
    first: Floats
    second: Floats
    parent: Ints
    arc: Ints

    def take(self, rows: Ints) -> "Labels":
        node, first, second, parent, arc = self
        return Labels(
            node=node[rows],
            first=first[rows],
            second=second[rows],
            parent=parent[rows],
            arc=arc[rows],
        )


class Dominance:
    """Step 1. Labels behind the band survive only as each node's lowest second cost."""

    def __init__(self, node_count: int) -> None:
        self.lowest = np.full(node_count, np.inf)
        # Complex numbers sort by their real part first: node + i·first cost, -node + i·second.
        self._places = np.zeros(0, dtype=complex)
        self._seconds = np.zeros(0, dtype=complex)

    def __len__(self) -> int:
        return len(self._places)

    def admit(self, labels: Labels, band_start: float) -> Ints:
        behind = self._places.imag <= band_start
        self.lowest[self._places.real[behind].astype(np.intp)] = self._seconds.imag[behind] * _BELOW
        fresh = np.flatnonzero(labels.second < self.lowest[labels.node])
        node, old = labels.node[fresh], len(behind) - np.count_nonzero(behind)
        places = np.concatenate([self._places[~behind], node + 1j * labels.first[fresh]])
        seconds = np.concatenate([self._seconds[~behind], 1j * labels.second[fresh] - node])
        order = np.argsort(places, kind="stable")
        seconds = seconds[order]
        best = np.minimum.accumulate(seconds)[:-1]
        keep = np.ones(len(order), dtype=bool)
        keep[1:] = (seconds.real[1:] != best.real) | (seconds.imag[1:] < best.imag * _BELOW)
        order = order[keep]
        self._places, self._seconds = places[order], seconds[keep]
        return np.asarray(fresh[order[order >= old] - old])


class _KnownFront:
    """Steps 2 and 3. Each route is a label followed by one of the guide's trees."""

    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic = heuristic
        self._completions = heuristic.completions(feedback)
        trees = np.arange(len(heuristic.weights))
        self._settle(heuristic.costs, np.column_stack([np.zeros_like(trees), trees]))

    def has_room_for(self, labels: Labels) -> Mask:
        weights = self._heuristic.weights
        bounds = self._heuristic.to_end.take(labels.node, axis=1)
        bounds += weights[:, :1] * labels.first
        bounds[1:] += labels.second
        return self._test.passes(bounds)

    def complete(self, labels: Labels, first_id: int) -> None:
        first = self._completions[0].take(labels.node, axis=1) + labels.first
        second = self._completions[1].take(labels.node, axis=1) + labels.second
        better = second < self._to_beat[self._steps.searchsorted(first)]
        tree, label = np.nonzero(better & (first <= self._heuristic.cap))
        if len(tree):
            costs = np.column_stack([first[tree, label], second[tree, label]])
            sources = np.column_stack([label + first_id, tree])
            self._settle(
                np.concatenate([self.costs, costs]), np.concatenate([self.sources, sources])
            )

    def _settle(self, costs: Floats, sources: Ints) -> None:
        front = staircase(costs)
        self.costs, self.sources = costs[front], sources[front]
        self._steps = self.costs[1:, 0] * (1 - PRUNING)
        self._to_beat = self.costs[:, 1] * (1 - PRUNING)
        if len(front) <= MAX_FRONT:
            self._test = CornerTest(
                corners_of(self.costs, self._heuristic.cap), self._heuristic.weights
            )


class BucketSearch:
    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic, self._graph = heuristic, heuristic.problem.graph
        self._first, self._second = np.ascontiguousarray(self._graph.costs.T)
        self._dominance = Dominance(self._graph.node_count)
        self._front = _KnownFront(heuristic, feedback)
        self.trail = Predecessors(heuristic)

    def run(self, feedback: Feedback, most_labels: int = MAX_LABELS) -> Ending:
        band = BAND_IN_ARCS * float(self._first.mean())
        longest = min(self._heuristic.costs[-1, 0], self._heuristic.cap) or 1.0
        zero, start = np.zeros(1), np.array([self._heuristic.problem.start])
        waiting = self._extended(
            Labels(node=start, first=zero, second=zero, parent=start, arc=start), 0
        )
        while len(waiting.node):
            band_start = float(waiting.first.min())
            if feedback.out_of_time(band_start / longest):
                return Ending.TIME
            due = self._due(waiting, band_start + band)
            labels = waiting.take(np.flatnonzero(due))
            labels = labels.take(self._dominance.admit(labels, band_start))
            labels = labels.take(np.flatnonzero(self._front.has_room_for(labels)))
            first_id = self.trail.add(labels.parent, labels.arc)
            self._front.complete(labels, first_id)
            parts = waiting.take(np.flatnonzero(~due)), self._extended(labels, first_id)
            waiting = Labels._make(map(np.concatenate, zip(*parts, strict=True)))
            if (
                self.trail.label_count > most_labels
                or len(waiting.node) + len(self._dominance) > MAX_OPEN_LABELS
                or len(self._front.costs) > MAX_FRONT
            ):
                return Ending.SIZE
        return Ending.PROVEN

    def paths(self, most: int) -> list[Ints]:
        return self.trail.paths(*self._front.sources[thinned(self._front.costs, most)].T)

    def _due(self, waiting: Labels, band_end: float) -> Mask:
        due = waiting.first <= band_end
        if self._graph.out_degree[waiting.node[due]].sum() + due.sum() > _MAX_ARCS_A_WAVE:
            order = np.flatnonzero(due)[np.argsort(waiting.first[due])]
            work = np.cumsum(self._graph.out_degree[waiting.node[order]] + 1)
            due[order[1:][work[1:] > _MAX_ARCS_A_WAVE]] = False
        return due

    def _extended(self, labels: Labels, first_id: int) -> Labels:
        arc = self._graph.arcs_from(labels.node)
        row = np.repeat(np.arange(len(labels.node)), self._graph.out_degree[labels.node])
        node, second = self._graph.head[arc], labels.second[row] + self._second[arc]
        alive = np.flatnonzero(second < self._dominance.lowest[node])
        arc, row = arc[alive], row[alive]
        first = labels.first[row] + self._first[arc]
        return Labels(
            node=node[alive], first=first, second=second[alive], parent=row + first_id, arc=arc
        )
