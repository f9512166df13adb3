"""The part of a graph that lies near some nodes, found without touching the rest."""

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Feedback
from .multigraph import Graph

# Beyond this share of the nodes, SciPy's search of the whole graph is quicker.
_LOCAL_SHARE = 0.05
_SMALL_GRAPH = 30_000


class Vicinity:
    def __init__(self, graph: Graph) -> None:
        self.graph, self._lengths = graph, np.ascontiguousarray(graph.costs[:, 0])
        self._distance = np.full(graph.node_count, np.inf)

    def nodes_within(self, roots: Ints, limit: float, feedback: Feedback) -> Ints:
        """Sorted, by the first cost from any of the roots."""
        graph, distance = self.graph, self._distance
        touched, work = [roots], 0
        distance[roots] = 0
        try:
            while len(touched[-1]) and graph.node_count > _SMALL_GRAPH:
                feedback.check()
                arcs = graph.arcs_from(touched[-1])
                head, total = graph.head[arcs], distance[graph.tail[arcs]] + self._lengths[arcs]
                better = np.flatnonzero((total < distance[head]) & (total <= limit))
                better = better[np.argsort(-total[better])]
                distance[head[better]] = total[better]
                touched.append(np.unique(head[better]))
                if (work := work + len(better) + 50) > _LOCAL_SHARE * graph.node_count:
                    break
            if not len(touched[-1]):
                return np.asarray(np.unique(np.concatenate(touched)))
        finally:
            distance[np.concatenate(touched)] = np.inf
        return np.flatnonzero(np.isfinite(graph.distances(self._lengths, roots, limit)))


def part_of(graph: Graph, nodes: Ints, arcs: Ints, roots: Ints, first_steps: Floats) -> Graph:
    """The `arcs` that stay among the `nodes`, and from one more node an arc to each root."""
    heads = np.r_[graph.head[arcs], roots]
    head = np.minimum(nodes.searchsorted(heads), len(nodes) - 1)
    tail = np.r_[nodes.searchsorted(graph.tail[arcs]), np.full(len(roots), len(nodes))]
    costs = np.r_[graph.costs.take(arcs, axis=0), first_steps]
    return Graph(node_count=len(nodes) + 1, tail=tail, head=head, costs=costs).with_arcs(
        np.flatnonzero(nodes[head] == heads)
    )
