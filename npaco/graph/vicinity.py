"""The part of a graph that lies near some nodes, found without touching the rest."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Feedback
from .multigraph import Graph

# Beyond this share of the nodes, SciPy's search of the whole graph is quicker.
_LOCAL_SHARE = 0.05
_SMALL_GRAPH = 30_000
# A round of array operations takes as long as this many nodes, however few it handles.
_WORK_OF_A_ROUND = 50


class Vicinity:
    """Finds the nodes near some roots, in time that grows with their number and not the graph's."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._lengths = np.ascontiguousarray(graph.costs[:, 0])
        # Kept from search to search, as filling it would take longer than a small search.
        self._distance = np.full(graph.node_count, np.inf)

    def nodes_within(self, roots: Ints, limit: float, feedback: Feedback) -> Ints:
        """The nodes, sorted, whose first cost from one of the roots is at most the limit."""
        if self.graph.node_count > _SMALL_GRAPH or not len(roots):
            nodes = self._searched_locally(roots, limit, feedback)
            if nodes is not None:
                return nodes
        return np.flatnonzero(np.isfinite(self.graph.distances(self._lengths, roots, limit)))

    def _searched_locally(self, roots: Ints, limit: float, feedback: Feedback) -> Ints | None:
        """The nodes by rounds of Bellman and Ford's search, or None if they are too many."""
        graph = self.graph
        distance = self._distance
        improved = [roots]
        work = 0
        distance[roots] = 0
        try:
            while len(improved[-1]):
                if work > _LOCAL_SHARE * graph.node_count:
                    return None
                feedback.check()
                arcs = graph.arcs_from(improved[-1])
                head = graph.head[arcs]
                total = distance[graph.tail[arcs]] + self._lengths[arcs]
                better = np.flatnonzero((total < distance[head]) & (total <= limit))
                # Of several values for one node, the last that is written stays.
                better = better[np.argsort(-total[better])]
                distance[head[better]] = total[better]
                improved.append(np.unique(head[better]))
                work += len(better) + _WORK_OF_A_ROUND
            return np.asarray(np.unique(np.concatenate(improved)))
        finally:
            distance[np.concatenate(improved)] = np.inf


def local_graph(graph: Graph, nodes: Ints, arcs: Ints, roots: Ints, root_costs: Floats) -> Graph:
    """The graph of those `arcs` that stay among the sorted `nodes`, which are renumbered.

    One more node, the last, has an arc to each of the roots, with a row of `root_costs`.
    """
    old_head = np.r_[graph.head[arcs], roots]
    head = np.minimum(nodes.searchsorted(old_head), len(nodes) - 1)
    tail = np.r_[nodes.searchsorted(graph.tail[arcs]), np.full(len(roots), len(nodes))]
    costs = np.r_[graph.costs.take(arcs, axis=0), root_costs]
    local = Graph(node_count=len(nodes) + 1, tail=tail, head=head, costs=costs)
    return local.with_arcs(np.flatnonzero(nodes[head] == old_head))


class BoundaryArcs(NamedTuple):
    """Arcs on which a route may end part of the way along. The costs are arcs × 2."""

    tail: Ints
    group: Ints
    """Arcs of one group run along the same road, so only the farthest of them matters."""
    turn_costs: Floats
    """Paid in full, to get onto the arc."""
    costs: Floats
    """Paid by the share that is travelled."""
