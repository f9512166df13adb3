"""The search for an ε-cover: for every route, one that costs at most 1 + ε times as much in all.

It follows A*pex (Zhang, Salzman, Kumar, Felner, Hernández Ulloa and Koenig, ICAPS 2022). A label
stands for several paths to a node. Its `apex` is no higher than any of them in any cost, and one of
them is its `representative`. Each round takes the open labels that have come the least far, and

1. drops those whose lower bounds leave no room in the region that is not yet covered,
2. drops those that a label expanded at their node dominates,
3. at each node, lets a label absorb those whose apex its representative nearly covers,
4. completes the rest along some of the heuristic's trees, which finds routes,
5. extends them by one arc.

Every route is at all times either covered or begins with a path that an open label stands for. So
when no label is open, every route is covered. docs/method.md has the argument.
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
from .expanded import ExpandedApexes
from .routes import FoundRoutes
from .search_region import SearchRegion

# Labels times costs, so that memory is bounded for any number of costs.
MAX_EXPANDED = 10_000_000
MAX_OPEN = 6_000_000
# A round takes this share of the open labels, within these limits.
_ROUND_SHARE = 0.3
_FEWEST_LABELS_A_ROUND = 300
_MOST_LABELS_A_ROUND = 30_000
_MOST_ARCS_A_ROUND = 200_000
# The shares of ε by which a representative may lie above its apex, and by which a completed route
# must differ from the known ones to be kept. They decide only the speed.
_MERGING_SHARE = 0.65
_SPACING_SHARE = 0.75
_COMPLETIONS_A_LABEL = 3
# The found routes are settled whenever they have grown by this factor.
_GROWTH_BEFORE_SETTLING = 1.1


class _Labels(NamedTuple):
    """Labels. Their costs are objectives × labels, and include the lowest costs to the end."""

    node: Ints
    parent: Ints
    arc: Ints
    came_from: Ints
    """The node before, if all of the label's paths came from the same one. Otherwise -1."""
    progress: Floats
    """How far the label has come: the scaled sum of its apex, without the way to the end."""
    apex: Floats
    representative: Floats

    def take(self, rows: Ints) -> "_Labels":
        return _Labels._make(column.take(rows, axis=-1) for column in self)

    def where(self, wanted: Mask) -> "_Labels":
        return self.take(np.flatnonzero(wanted))


class CoverSearch:
    """The state of a search. It can be run again with a smaller ε, and keeps its routes."""

    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic = heuristic
        self._graph = heuristic.problem.graph
        self._rng = np.random.default_rng(0)
        to_end = heuristic.to_end[heuristic.single_cost_rows]
        # Labels include `to_end` already, so these hold only what a tree adds to it.
        self._extra_bounds = np.maximum(heuristic.to_end - heuristic.weights @ to_end, 0)
        self._completions = heuristic.completions(feedback)
        self._completions -= to_end[:, None]
        ideal = heuristic.ideal[:, 0]
        units = np.where(ideal > 0, ideal, heuristic.costs.max(axis=0))
        self._scale = 1 / np.where(units > 0, np.maximum(units, 1e-200), 1)
        self._scaled_to_end = self._scale @ to_end
        self.predecessors = Predecessors(heuristic)
        trees = np.flatnonzero(heuristic.costs[:, 0] <= heuristic.cap)
        origins = np.array([np.zeros_like(trees), trees])
        self.routes = FoundRoutes(heuristic.costs[trees].T, origins, feedback.without_progress())

    def run(
        self, epsilon: float, feedback: Feedback, most_labels: float = math.inf
    ) -> Ending | None:
        """Search until every route is covered. Returns the limit that stopped it, if one did."""
        objectives = self._graph.objectives
        # The margin is for the routes that are later dropped as equal to another.
        factor = max((1 + epsilon) * (1 - 4 * ROUNDING), 1 + PRUNING)
        expanded = ExpandedApexes(self._graph.node_count, objectives)
        region = SearchRegion(self._heuristic)
        region.cut(self.routes.costs / factor, feedback)
        open_labels = self._start_label()
        earlier_labels = self.predecessors.label_count
        rounds = 0
        tried = 0
        while len(open_labels.node):
            rounds += 1
            # How many rounds are left is unknown, so the bar only ever nears its end.
            if feedback.out_of_time(rounds / (rounds + 100)):
                return Ending.TIME
            if (
                (self.predecessors.label_count - earlier_labels) * objectives > MAX_EXPANDED
                or open_labels.apex.size > MAX_OPEN
                or self.routes.settled > MAX_FRONT
                or tried > most_labels
            ):
                return Ending.SIZE
            due = _due(open_labels)
            labels = open_labels.where(due)
            tried += len(labels.node)
            labels = self._not_covered(labels, region, factor)
            labels = self._not_dominated(labels, expanded, feedback)
            labels = _merged(labels, 1 + _MERGING_SHARE * (factor - 1), feedback)
            labels, postponed = self._as_many_as_fit(labels)

            expanded.add(labels.node, labels.apex)
            numbers = self.predecessors.add(labels.parent, labels.arc) + np.arange(len(labels.node))
            self._complete(labels, numbers, factor)
            if len(self.routes) > _GROWTH_BEFORE_SETTLING * self.routes.settled:
                region.cut(self.routes.settle() / factor, feedback)
            parts = open_labels.where(~due), postponed, self._extended(labels, numbers)
            open_labels = _Labels._make(
                np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)
            )
        return None

    def _start_label(self) -> _Labels:
        none = np.full(1, -1, dtype=np.intp)
        return _Labels(
            node=np.array([self._heuristic.problem.start]),
            parent=np.zeros(1, dtype=np.intp),
            arc=none,
            came_from=none,
            progress=np.zeros(1),
            apex=self._heuristic.ideal,
            representative=self._heuristic.ideal,
        )

    def _lower_bounds(self, labels: _Labels) -> Floats:
        """Weightings × labels: the least that a route of each label costs under each."""
        weighted_apex = self._heuristic.weights @ labels.apex
        return np.asarray(weighted_apex + self._extra_bounds.take(labels.node, axis=1))

    def _not_covered(self, labels: _Labels, region: SearchRegion, factor: float) -> _Labels:
        """Step 1."""
        is_short_enough = labels.apex[0] <= self._heuristic.cap
        labels = labels.where(region.has_room(self._lower_bounds(labels)) & is_short_enough)
        if region.is_exact:
            return labels
        return labels.where(~self.routes.have_one_within(labels.apex * factor))

    def _not_dominated(
        self, labels: _Labels, expanded: ExpandedApexes, feedback: Feedback
    ) -> _Labels:
        """Step 2. The labels come back by node, and those that should absorb others first."""
        # With a cap the shortest leads, as any other could pass it where that one would not.
        key = labels.representative[0] if math.isfinite(self._heuristic.cap) else labels.progress
        labels = labels.take(np.lexsort((key, labels.node)))
        return labels.where(~expanded.dominate(labels.node, labels.apex, feedback))

    def _as_many_as_fit(self, labels: _Labels) -> tuple[_Labels, _Labels]:
        """The labels that one round can extend, and the rest."""
        arcs = np.cumsum(self._graph.out_degree[labels.node])
        fits = np.arange(len(arcs)) <= arcs.searchsorted(_MOST_ARCS_A_ROUND)
        return labels.where(fits), labels.where(~fits)

    def _complete(self, labels: _Labels, numbers: Ints, factor: float) -> None:
        """Step 4. The proof needs only the labels at the end; the others find routes sooner."""
        heuristic = self._heuristic
        at_end = np.flatnonzero(labels.node == heuristic.problem.end)
        if len(at_end):
            origins = np.array([numbers[at_end], np.zeros_like(at_end)])
            limits = labels.apex[:, at_end] * factor
            self.routes.offer(labels.representative[:, at_end], origins, limits)

        # Each label follows the tree under which it has lost the least, and some random ones.
        row = np.tile(np.arange(len(numbers)), _COMPLETIONS_A_LABEL)
        tree = self._rng.integers(len(heuristic.weights), size=len(row))
        lowest = np.maximum(heuristic.to_end[:, [heuristic.problem.start]], 1e-200)
        tree[: len(numbers)] = (self._lower_bounds(labels) / lowest).argmin(axis=0)
        costs = labels.representative.take(row, axis=1)
        costs += self._completions[:, tree, labels.node[row]]
        limits = costs * (1 + _SPACING_SHARE * (factor - 1))
        new = np.flatnonzero(~self.routes.may_have_one_within(limits) & (costs[0] <= heuristic.cap))
        if len(new):
            new = new[np.argsort(self._scale @ costs[:, new])]
            origins = np.array([numbers[row[new]], tree[new]])
            self.routes.offer(costs[:, new], origins, limits[:, new])

    def _extended(self, labels: _Labels, numbers: Ints) -> _Labels:
        """Step 5. A step straight back would close a loop, which no Pareto path needs."""
        arc = self._graph.arcs_from(labels.node)
        row = np.repeat(np.arange(len(numbers)), self._graph.out_degree[labels.node])
        onward = np.flatnonzero(self._graph.head[arc] != labels.came_from[row])
        arc = arc[onward]
        row = row[onward]
        node = self._graph.head[arc]
        step = self._heuristic.reduced_costs.take(arc, axis=1)
        apex = labels.apex.take(row, axis=1) + step
        return _Labels(
            node=node,
            parent=numbers[row],
            arc=arc,
            came_from=labels.node[row],
            progress=self._scale @ apex - self._scaled_to_end[node],
            apex=apex,
            representative=labels.representative.take(row, axis=1) + step,
        )


def _due(open_labels: _Labels) -> Mask:
    """A mask of the labels for the next round: those that have come the least far."""
    total = len(open_labels.node)
    count = max(int(_ROUND_SHARE * total), _FEWEST_LABELS_A_ROUND)
    count = min(count, _MOST_LABELS_A_ROUND, total)
    return marked(np.argpartition(open_labels.progress, count - 1)[:count], total)


def _merged(labels: _Labels, factor: float, feedback: Feedback) -> _Labels:
    """Step 3, for labels sorted by node. A representative stays within `factor` of its apex."""
    rows = np.arange(len(labels.node))
    absorbed_by = np.arange(len(labels.node))
    lowest_apex = labels.representative / factor
    while len(rows):
        feedback.check()
        # The first label that is left at each node absorbs all that it can.
        leads = run_starts(labels.node[rows])
        leader = np.maximum.accumulate(np.where(leads, rows, 0))
        fits = (lowest_apex.take(leader, axis=1) <= labels.apex.take(rows, axis=1)).all(axis=0)
        absorbed_by[rows] = leader
        rows = rows[~(leads | fits)]
    order = np.argsort(absorbed_by, kind="stable")
    first = np.flatnonzero(run_starts(absorbed_by[order]))
    if not len(first):
        return labels
    apex = np.minimum.reduceat(labels.apex.take(order, axis=1), first, axis=1)
    leaders = labels.take(order[first])
    # A better path that was absorbed may have come from elsewhere, and may need the way back.
    came_from = np.where((apex < leaders.apex).any(axis=0), -1, leaders.came_from)
    return leaders._replace(apex=apex, came_from=came_from)
