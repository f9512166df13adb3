"""An ε-cover, as in A*pex (Zhang, Salzman, Kumar, Felner, Hernández Ulloa and Koenig, ICAPS 2022).

A label stands for several paths to a node. It has one `real` path, and an `apex` that is no higher
than any of them. Both include the least cost from there to the end. Each wave takes the best open
labels and

1. drops those that a label expanded at their node dominates,
2. drops those whose bounds leave no room in the region that is not yet covered,
3. at each node, lets a label absorb those whose apex its real path nearly covers,
4. finishes the rest along some of the guide's trees, which finds routes,
5. extends them by one arc.

When no label is open, every route is covered. docs/method.md has the argument.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, marked, run_starts
from ...graph.dominance import MAX_FRONT, PRUNING, ROUNDING
from ...progress import Feedback
from ..found import Ending
from ..heuristic import Heuristic
from ..predecessors import Predecessors
from .expanded import Expanded
from .routes import Routes
from .search_region import SearchRegion

# Labels times costs, so that memory is bounded for any number of costs.
MAX_EXPANDED = 10_000_000
MAX_OPEN = 6_000_000
_WAVE_SHARE, _LEAST_WAVE, _MOST_WAVE = 0.3, 300, 30_000
_MOST_ARCS_A_WAVE = 200_000
_MERGING, _SPACING = 0.65, 0.75
_FINISHES = 3
_GROWTH = 1.1


class _Labels(NamedTuple):
    """`behind` is the node that all of a label's paths came from, or -1."""

    node: Ints
    parent: Ints
    arc: Ints
    behind: Ints
    rank: Floats
    apex: Floats
    real: Floats

    def take(self, rows: Ints) -> "_Labels":
        return _Labels._make(column.take(rows, axis=-1) for column in self)

    def where(self, wanted: Mask) -> "_Labels":
        return self.take(np.flatnonzero(wanted))


class CoverSearch:
    """It can be run again with a smaller ε, and keeps its routes."""

    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic, graph = heuristic, heuristic.problem.graph
        self._graph, self._rng = graph, np.random.default_rng(0)
        left = heuristic.to_end[heuristic.axes]
        self._ideal = heuristic.ideal
        self._beyond = np.maximum(heuristic.to_end - heuristic.weights @ left, 0)
        self._finishes = heuristic.completions(feedback)
        self._finishes -= left[:, None]
        units = np.where(self._ideal[:, 0] > 0, self._ideal[:, 0], heuristic.costs.max(axis=0))
        self._scale = 1 / np.where(units > 0, np.maximum(units, 1e-200), 1)
        self._scaled_left = self._scale @ left
        self.trail = Predecessors(heuristic)
        trees = np.flatnonzero(heuristic.costs[:, 0] <= heuristic.cap)
        self.routes = Routes(
            heuristic.costs[trees].T, np.array([0 * trees, trees]), feedback.without_progress()
        )

    def run(self, epsilon: float, feedback: Feedback, most_labels: float = math.inf) -> Ending:
        routes, cap = self.routes, self._heuristic.cap
        # The margin is for the routes that are later dropped as equal to another.
        factor = max((1 + epsilon) * (1 - 4 * ROUNDING), 1 + PRUNING)
        merging, objectives = 1 + _MERGING * (factor - 1), len(self._ideal)
        uncovered, expanded = (
            SearchRegion(self._heuristic),
            Expanded(self._graph.node_count, objectives),
        )
        uncovered.cut(routes.costs / factor, feedback)
        start, none = np.array([self._heuristic.problem.start]), np.zeros(1, dtype=np.intp)
        waiting = _Labels(
            node=start,
            parent=none,
            arc=none - 1,
            behind=none - 1,
            rank=np.zeros(1),
            apex=self._ideal,
            real=self._ideal,
        )
        began, waves, tried = self.trail.label_count, 0, 0
        while len(waiting.node):
            if feedback.out_of_time((waves := waves + 1) / (waves + 100)):
                return Ending.TIME
            if (
                (self.trail.label_count - began) * objectives > MAX_EXPANDED
                or waiting.apex.size > MAX_OPEN
                or routes.settled > MAX_FRONT
                or tried > most_labels
            ):
                return Ending.SIZE
            due = self._due(waiting)
            labels = waiting.where(due)
            tried += len(labels.node)
            labels = labels.where(
                uncovered.has_room(self._bounds(labels)) & (labels.apex[0] <= cap)
            )
            if not uncovered.is_exact:
                labels = labels.where(~routes.cover(labels.apex * factor))
            # With a cap the shortest leads, as any other could pass it where that one would not.
            key = labels.real[0] if math.isfinite(cap) else labels.rank
            labels = labels.take(np.lexsort((key, labels.node)))
            labels = labels.where(~expanded.dominate(labels.node, labels.apex, feedback))
            labels = _merged(labels, merging, feedback)
            arcs = np.cumsum(self._graph.out_degree[labels.node])
            now = np.arange(len(arcs)) <= arcs.searchsorted(_MOST_ARCS_A_WAVE)
            labels, later = labels.where(now), labels.where(~now)
            expanded.add(labels.node, labels.apex)
            numbers = self.trail.add(labels.parent, labels.arc) + np.arange(len(labels.node))
            self._finish(labels, numbers, factor)
            if len(routes) > _GROWTH * routes.settled:
                uncovered.cut(routes.settle() / factor, feedback)
            parts = waiting.where(~due), later, self._extended(labels, numbers)
            waiting = _Labels._make(
                np.concatenate(pair, axis=-1) for pair in zip(*parts, strict=True)
            )
        return Ending.PROVEN

    def _bounds(self, labels: _Labels) -> Floats:
        return np.asarray(
            self._heuristic.weights @ labels.apex + self._beyond.take(labels.node, axis=1)
        )

    def _due(self, waiting: _Labels) -> Mask:
        """Those that have come the least far."""
        total = len(waiting.node)
        count = min(max(int(_WAVE_SHARE * total), _LEAST_WAVE), _MOST_WAVE, total)
        return marked(np.argpartition(waiting.rank, count - 1)[:count], total)

    def _finish(self, labels: _Labels, numbers: Ints, factor: float) -> None:
        there = np.flatnonzero(labels.node == self._heuristic.problem.end)
        if len(there):
            sources = np.array([numbers[there], 0 * there])
            self.routes.offer(labels.real[:, there], sources, labels.apex[:, there] * factor)
        row = np.tile(np.arange(len(numbers)), _FINISHES)
        tree = self._rng.integers(len(self._heuristic.weights), size=len(row))
        # One is the weighting under which the label has wasted the least.
        lowest = self._heuristic.to_end[:, [self._heuristic.problem.start]]
        tree[: len(numbers)] = (self._bounds(labels) / np.maximum(lowest, 1e-200)).argmin(axis=0)
        costs = labels.real.take(row, axis=1)
        costs += self._finishes[:, tree, labels.node[row]]
        limits = costs * (1 + _SPACING * (factor - 1))
        new = np.flatnonzero(~self.routes.may_cover(limits) & (costs[0] <= self._heuristic.cap))
        if len(new):
            new = new[np.argsort(self._scale @ costs[:, new])]
            self.routes.offer(
                costs[:, new], np.array([numbers[row[new]], tree[new]]), limits[:, new]
            )

    def _extended(self, labels: _Labels, numbers: Ints) -> _Labels:
        arc = self._graph.arcs_from(labels.node)
        row = np.repeat(np.arange(len(numbers)), self._graph.out_degree[labels.node])
        onward = np.flatnonzero(self._graph.head[arc] != labels.behind[row])
        arc, row = arc[onward], row[onward]
        step = self._heuristic.reduced_costs.take(arc, axis=1)
        apex, real = labels.apex.take(row, axis=1) + step, labels.real.take(row, axis=1) + step
        node = self._graph.head[arc]
        rank = self._scale @ apex - self._scaled_left[node]
        return _Labels(
            node=node,
            parent=numbers[row],
            arc=arc,
            behind=labels.node[row],
            rank=rank,
            apex=apex,
            real=real,
        )


def _merged(labels: _Labels, merging: float, feedback: Feedback) -> _Labels:
    """Step 3, in order of node. A label's real path stays within `merging` of the joint apex."""
    rows, owner = np.arange(len(labels.node)), np.arange(len(labels.node))
    real = labels.real / merging
    while len(rows):
        feedback.check()
        leads = run_starts(labels.node[rows])
        leader = np.maximum.accumulate(rows * leads)
        absorbed = leads | (real.take(leader, axis=1) <= labels.apex.take(rows, axis=1)).all(axis=0)
        owner[rows] = leader
        rows = rows[~absorbed]
    order = np.argsort(owner, kind="stable")
    first = np.flatnonzero(run_starts(owner[order]))
    if not len(first):
        return labels
    apex = np.minimum.reduceat(labels.apex.take(order, axis=1), first, axis=1)
    leaders = labels.take(order[first])
    behind = np.where((apex < leaders.apex).any(axis=0), -1, leaders.behind)
    return leaders._replace(apex=apex, behind=behind)
