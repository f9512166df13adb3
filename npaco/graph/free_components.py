"""The lowest costs in a graph where most arcs are free, as with tolls or stress.

Dijkstra's algorithm with a limit does not stay near its root there, as nearly every node is within
any limit. So the nodes that reach each other for nothing are made one, once, and what is left is
small enough to search whole.
"""

import numpy as np

from ..arrays import Floats, Ints
from .multigraph import Graph, components


class FreeComponents:
    """A graph with one length for each arc, without its cycles of no length.

    Arcs of infinite length are left out.
    """

    def __init__(self, graph: Graph, lengths: Floats) -> None:
        is_free = lengths == 0
        self._of_node = components(
            graph.node_count, graph.tail[is_free], graph.head[is_free], strong=True
        )
        tail = self._of_node[graph.tail]
        head = self._of_node[graph.head]
        arcs = np.flatnonzero((tail != head) & np.isfinite(lengths))
        count = int(self._of_node.max(initial=0)) + 1
        self._between, _ = Graph.sorting(count, tail[arcs], head[arcs], lengths[arcs, None])

    def distances(
        self, roots: Ints, costs_before: Floats, limit: float = np.inf, *, backwards: bool = False
    ) -> "ComponentDistances":
        """As `Graph.distances_after`, or if `backwards` the distances to the roots."""
        graph = self._between.reverse if backwards else self._between
        found = graph.distances_after(graph.costs[:, 0], self._of_node[roots], costs_before, limit)
        return ComponentDistances(self._of_node, found)


class ComponentDistances:
    """A distance for each node. It is kept by component, so that a small search stays small."""

    def __init__(self, component: Ints, distances: Floats) -> None:
        self._component = component
        self._distances = distances

    def __getitem__(self, nodes: Ints) -> Floats:
        return np.asarray(self._distances[self._component[nodes]])
