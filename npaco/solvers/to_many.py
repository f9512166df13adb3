"""The fronts from one node to each of many, by a search to all that goes only as far as they need.

No route of a front is longer than the cheapest, or dearer than the shortest. Two shortest-path
trees give those limits for every target, and from them comes each node's allowance.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask, marked, offsets
from ..graph.dominance import MAX_FRONT, ROUNDING
from ..graph.fronts import Fronts, nondominated_of_each
from ..graph.multigraph import Graph
from ..graph.path_tree import PathTree
from ..graph.weightings import first_cost_cap
from ..progress import Feedback
from .labels import Allowance
from .to_all import LabelStore, SearchToAll

# A label takes up to about 50 bytes while its search lasts.
MAX_SHARED_LABELS = 12_000_000
NO_BUDGETS = np.full(2, np.inf)
# However few labels a round has, it takes as long as this many.
_WORK_OF_A_ROUND = 400


@dataclass(frozen=True, eq=False, kw_only=True)
class FrontsToMany:
    """The whole fronts of those targets that have any, and that the search has finished."""

    targets: Ints
    """Their positions among the targets that were asked for, rising."""
    fronts: Fronts
    paths: PathTree
    path_of_route: Ints
    """For each row of the fronts' costs, its number in `paths`."""
    is_unfinished: Mask
    """By position: the targets that have routes, but whose front is not known."""


def fronts_to_many(
    graph: Graph,
    root: int,
    targets: Ints,
    feedback: Feedback,
    *,
    detour_factor: float = np.inf,
    budgets: Floats = NO_BUDGETS,
    work_a_target: float = np.inf,
) -> FrontsToMany:
    """The fronts of the routes that keep both `budgets`, and each target's own detour.

    The search is left at the deadline, at `MAX_SHARED_LABELS`, or when it stops being quicker than
    a search for each target, which takes as long as `work_a_target` labels. The near targets are
    mostly finished by then.
    """
    limits = _Limits(graph, root, targets, detour_factor, budgets, feedback)
    search = SearchToAll(graph, root, limits.allowance(feedback))
    store = LabelStore(marked(targets, graph.node_count))
    unfinished = limits.unfinished(0.0)
    # How much more the search has lately cost than searching alone for the targets it finished.
    loss = 0.0
    while True:
        labels = search.advance()
        store.add(labels)
        unfinished_before, unfinished = unfinished, limits.unfinished(search.settled_below)
        saved = work_a_target * (unfinished_before - unfinished) if work_a_target < np.inf else 0
        loss = max(loss + len(labels.node) + _WORK_OF_A_ROUND - saved, 0)
        if (
            unfinished == 0
            or feedback.out_of_time(1 - unfinished / len(targets))
            or search.label_count > MAX_SHARED_LABELS
            or search.has_too_many_open
            or loss > work_a_target * unfinished
        ):
            return _finished_fronts(store, limits, search.settled_below, feedback)


class _Limits:
    """For each target, the highest costs that a route which is still missing can have."""

    def __init__(
        self,
        graph: Graph,
        root: int,
        targets: Ints,
        detour_factor: float,
        budgets: Floats,
        feedback: Feedback,
    ) -> None:
        self._graph = graph
        self.targets = targets
        self.position_of_node = np.full(graph.node_count, -1)
        self.position_of_node[targets] = np.arange(len(targets))
        first_costs, second_costs = np.ascontiguousarray(graph.costs.T)
        feedback.check()
        shortest = graph.tree(first_costs, root).costs_to(targets)
        feedback.check()
        cheapest_tree = graph.tree(second_costs, root)
        feedback.check()
        cheapest = cheapest_tree.with_ties_broken(root).costs_to(targets)

        # Targets × 2: what no returned route may exceed.
        self.caps = np.tile(budgets * (1 + ROUNDING), (len(targets), 1))
        if detour_factor < np.inf:
            by_detour = shortest[:, 0] * first_cost_cap(1, detour_factor)
            self.caps[:, 0] = np.minimum(self.caps[:, 0], by_detour)
        # With a margin, as a route that ties with one in a cost may be better in the other.
        self.longest = np.minimum(cheapest[:, 0] * (1 + ROUNDING), self.caps[:, 0])
        self._dearest = np.minimum(shortest[:, 1] * (1 + ROUNDING), self.caps[:, 1])
        self.may_have_route = np.isfinite(shortest[:, 0]) & (shortest[:, 0] <= self.longest)
        self.may_have_route &= cheapest[:, 1] <= self._dearest
        self._rising_longest = np.sort(self.longest[self.may_have_route])

    def unfinished(self, settled_below: float) -> int:
        """How many targets may still get a route of their front."""
        return len(self._rising_longest) - int(self._rising_longest.searchsorted(settled_below))

    def allowance(self, feedback: Feedback) -> Allowance:
        is_open = self.may_have_route
        highest = np.array([self.longest[is_open], self._dearest[is_open]])
        nodes = self.targets[is_open]
        return Allowance.to_arrive_with(self._graph, nodes, np.eye(2), highest, feedback)


def _finished_fronts(
    store: LabelStore, limits: _Limits, settled_below: float, feedback: Feedback
) -> FrontsToMany:
    labels = store.at_wanted_nodes()
    position = limits.position_of_node[labels.node]
    is_unfinished = limits.may_have_route & (limits.longest >= settled_below)
    is_allowed = (labels.costs <= limits.caps[position]).all(axis=1)
    rows = np.flatnonzero(is_allowed & ~is_unfinished[position])
    feedback.check()
    rows = rows[nondominated_of_each(position[rows], labels.costs[rows])]
    feedback.check()
    sizes = np.bincount(position[rows], minlength=len(is_unfinished))
    # A search for one trip would not list so large a front, and must say so itself.
    is_unfinished |= sizes > MAX_FRONT
    rows = rows[~is_unfinished[position[rows]]]
    finished = np.flatnonzero((sizes > 0) & ~is_unfinished)
    return FrontsToMany(
        targets=finished,
        fronts=Fronts(labels.costs[rows], offsets(sizes[finished])),
        paths=store.paths(),
        path_of_route=labels.number[rows],
        is_unfinished=is_unfinished,
    )
