"""The fronts from one node to each of many, by a search to all that goes only as far as they need.

No route of a front is longer than the cheapest, or dearer than the shortest. Two shortest-path
trees give those limits for every target, and from them comes each node's allowance.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask, marked, offsets
from ..graph.dominance import MAX_FRONT, ROUNDING
from ..graph.fronts import Fronts
from ..graph.multigraph import Graph
from ..graph.path_tree import PathTree
from ..graph.weightings import first_cost_cap
from ..progress import Feedback
from .labels import Allowance
from .to_all import LabelStore, LastSteps, NodeFronts, SearchToAll

# At their peak, the labels take about three times the first, and a route takes 60 bytes.
MAX_BYTES_OF_LABELS = 350_000_000
MAX_SHARED_ROUTES = 12_000_000
_CANDIDATES_AT_ONCE = 200_000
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

    The root is no target.

    The search is left at the deadline, at a limit on memory, or when it stops being quicker than
    a search for each target, which takes as long as `work_a_target` labels. The near targets are
    mostly finished by then.
    """
    limits = _Limits(graph, root, targets, detour_factor, budgets, feedback)
    # The last arcs are added afterwards, which is quicker. So a target that leads nowhere, as a
    # snapped point does, needs no labels.
    is_target = marked(targets, graph.node_count)
    allowance = limits.allowance(feedback)
    allowance.highest[:, is_target & (graph.out_degree == 0)] = -1
    search = SearchToAll(graph, root, allowance)
    store = LabelStore(marked(graph.tail[is_target[graph.head]], graph.node_count))
    unfinished = at_first = limits.unfinished(0.0)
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
            or feedback.out_of_time((at_first - unfinished) / len(targets))
            or store.size > MAX_BYTES_OF_LABELS
            or search.has_too_many_open
            or loss > work_a_target * unfinished
        ):
            is_unfinished = limits.may_have_route & (limits.longest >= search.settled_below)
            return _fronts(graph, store.emptied(feedback), limits, is_unfinished, feedback)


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
        first_costs, second_costs = np.ascontiguousarray(graph.costs.T)
        feedback.check()
        shortest = graph.tree(first_costs, root).costs_to(targets)
        feedback.check()
        cheapest_tree = graph.tree(second_costs, root)
        feedback.check()
        cheapest = cheapest_tree.with_ties_broken(root).costs_to(targets)

        # With a margin, as a route that ties with one in a cost may be better in the other.
        self.longest = np.minimum(cheapest[:, 0], budgets[0]) * (1 + ROUNDING)
        self.dearest = np.minimum(shortest[:, 1], budgets[1]) * (1 + ROUNDING)
        if detour_factor < np.inf:
            by_detour = shortest[:, 0] * first_cost_cap(1, detour_factor)
            self.longest = np.minimum(self.longest, by_detour)
        self.may_have_route = np.isfinite(shortest[:, 0]) & (shortest[:, 0] <= self.longest)
        self.may_have_route &= cheapest[:, 1] <= self.dearest
        self._rising_longest = np.sort(self.longest[self.may_have_route])

    def unfinished(self, settled_below: float) -> int:
        """How many targets may still get a route of their front."""
        return len(self._rising_longest) - int(self._rising_longest.searchsorted(settled_below))

    def allowance(self, feedback: Feedback) -> Allowance:
        is_open = self.may_have_route
        highest = np.array([self.longest[is_open], self.dearest[is_open]])
        nodes = self.targets[is_open]
        return Allowance.to_arrive_with(self._graph, nodes, np.eye(2), highest, feedback)


def _fronts(
    graph: Graph, at_nodes: NodeFronts, limits: _Limits, is_unfinished: Mask, feedback: Feedback
) -> FrontsToMany:
    """The fronts of the finished targets, from the labels one arc before them."""
    finished = np.flatnonzero(limits.may_have_route & ~is_unfinished)
    nodes = limits.targets[finished]
    last_arcs = graph.by_head[graph.reverse.arcs_from(nodes)]
    position = np.repeat(finished, graph.reverse.out_degree[nodes])
    highest = np.column_stack([limits.longest, limits.dearest])
    candidates = np.bincount(position, at_nodes.labels_at.counts(graph.tail[last_arcs]))
    block_of_arc = (np.cumsum(candidates) // _CANDIDATES_AT_ONCE)[position]

    sizes = np.zeros(len(is_unfinished), dtype=np.intp)
    blocks = []
    for rows in np.split(np.arange(len(position)), np.flatnonzero(np.diff(block_of_arc)) + 1):
        feedback.check()
        if sizes.sum() > MAX_SHARED_ROUTES:
            is_unfinished[position[rows]] = True
            continue
        arcs = last_arcs[rows]
        steps = LastSteps(position[rows], graph.tail[arcs], graph.costs.take(arcs, axis=0))
        routes = at_nodes.routes_by(steps, highest[steps.place])
        counts = np.bincount(routes.place, minlength=len(sizes))
        # A search for one trip would not list so large a front, and must say so itself.
        is_unfinished |= counts > MAX_FRONT
        sizes += np.where(counts > MAX_FRONT, 0, counts)
        kept = np.flatnonzero(~is_unfinished[routes.place])
        last_arc = arcs[routes.step[kept]].astype(np.int32)
        blocks.append((routes.costs.take(kept, axis=0), routes.label[kept], last_arc))
    costs, label, last_arc = map(np.concatenate, zip(*blocks, strict=True))
    tree = at_nodes.paths
    return FrontsToMany(
        targets=np.flatnonzero(sizes),
        fronts=Fronts(costs, offsets(sizes[sizes > 0])),
        paths=PathTree(np.r_[tree.parent, label], np.r_[tree.arc, last_arc]),
        path_of_route=len(tree.arc) + np.arange(len(label), dtype=np.int32),
        is_unfinished=is_unfinished,
    )
