"""A directed multigraph in flat arrays, and its shortest-path trees."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_matrix

from ..arrays import Floats, Ints, Mask, marked, offsets, pair_keys, ranges
from ..errors import InputError

MAX_COST = 1e100
_MOSTLY = 0.8


@dataclass(frozen=True, eq=False)
class Graph:
    """Arcs sorted by tail. Parallel arcs, loops and zero costs are ordinary.

    An arc is known by its position. `costs` is arcs × objectives. Only a graph made by `from_arcs`
    has `input_position`: where each arc stood in the caller's arrays.
    """

    node_count: int
    tail: Ints
    head: Ints
    costs: Floats
    input_position: Ints | None = None

    @classmethod
    def from_arcs(cls, tail: ArrayLike, head: ArrayLike, costs: ArrayLike) -> "Graph":
        """Check and sort arcs given in any order. Nodes are numbered from 0."""
        tails, heads = np.asarray(tail), np.asarray(head)
        try:
            table = np.asarray(costs, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"Costs must be a table of numbers: {error}") from None
        if table.ndim != 2 or not table.size or not tails.shape == heads.shape == table.shape[:1]:
            raise InputError("Give one tail, one head and one row of costs for every arc.")
        ends = np.concatenate([tails, heads])
        if ends.dtype.kind not in "iu" or ends.min() < 0 or ends.max() > 100 * len(ends) + 10**6:
            raise InputError(
                "Nodes must be whole numbers counted from 0. Renumber other ids with "
                "numpy.unique(..., return_inverse=True)."
            )
        if len(bad := np.flatnonzero(~((table >= 0) & (table <= MAX_COST)).all(axis=1))):
            raise InputError(
                f"Arc {bad[0]} costs {table[bad[0]].tolist()}. "
                "Costs must be finite and not negative: correct the arc or leave it out."
            )
        graph, order = cls.sorting(
            int(ends.max()) + 1, tails.astype(np.intp), heads.astype(np.intp), table
        )
        return replace(graph, input_position=order)

    @classmethod
    def sorting(
        cls, node_count: int, tail: Ints, head: Ints, costs: Floats
    ) -> tuple["Graph", Ints]:
        """The graph, and where each of its arcs stood in these arrays."""
        order = np.argsort(tail, kind="stable")
        return cls(
            node_count=node_count,
            tail=tail[order],
            head=head[order],
            costs=costs.take(order, axis=0),
        ), order

    @property
    def arc_count(self) -> int:
        return len(self.tail)

    @property
    def objectives(self) -> int:
        return int(self.costs.shape[1])

    @cached_property
    def first_out(self) -> Ints:
        return offsets(np.bincount(self.tail, minlength=self.node_count))

    @cached_property
    def out_degree(self) -> Ints:
        return np.diff(self.first_out)

    @cached_property
    def by_head(self) -> Ints:
        """The arcs, sorted by head. Arc i of `reverse` is arc `by_head[i]` turned round."""
        return np.argsort(self.head, kind="stable")

    @cached_property
    def reverse(self) -> "Graph":
        arcs = self.by_head
        return Graph(
            node_count=self.node_count,
            tail=self.head[arcs],
            head=self.tail[arcs],
            costs=self.costs.take(arcs, axis=0),
        )

    def with_arcs(self, arcs: Ints) -> "Graph":
        """Only these arcs, which must rise. The nodes keep their numbers."""
        return Graph(
            node_count=self.node_count,
            tail=self.tail[arcs],
            head=self.head[arcs],
            costs=self.costs.take(arcs, axis=0),
        )

    def arcs_from(self, nodes: Ints) -> Ints:
        return ranges(self.first_out[nodes], self.out_degree[nodes])

    def weighted(self, weights: Floats) -> Floats:
        # Not a matrix product: BLAS threads cost more than they save on a few columns.
        first, *others = np.flatnonzero(weights)
        total: Floats = weights[first] * self.costs[:, first]
        for objective in others:
            total += weights[objective] * self.costs[:, objective]
        return total

    def matrix(self, lengths: Floats) -> Any:
        # SciPy's checks of a new matrix take longer than a search of a small graph.
        matrix = copy.copy(self._unweighted)
        matrix.data = np.ascontiguousarray(lengths, dtype=float)
        return matrix

    def distances(self, lengths: Floats, roots: int | Ints, limit: float = np.inf) -> Floats:
        """From the nearest of the roots."""
        matrix = self.matrix(lengths)
        found: Floats = csgraph.dijkstra(
            matrix, indices=roots, limit=limit, min_only=bool(np.ndim(roots))
        )
        return found

    def tree(self, lengths: Floats, root: int, limit: float = np.inf) -> "Tree":
        distance, parent = csgraph.dijkstra(
            self.matrix(lengths), indices=root, limit=limit, return_predecessors=True
        )
        return Tree(graph=self, lengths=lengths, distance=distance, parent=parent)

    def hops(self, root: int) -> "Tree":
        """A tree of the paths with the fewest arcs, without their distances."""
        parent = csgraph.breadth_first_order(self._unweighted, root)[1]
        return Tree(
            graph=self,
            lengths=np.zeros(self.arc_count),
            distance=np.zeros(self.node_count),
            parent=parent,
        )

    def reachable(self, roots: Ints) -> Mask:
        matrix = self._unweighted
        seen = np.zeros(self.node_count, dtype=bool)
        for root in roots.tolist():
            if not seen[root]:
                seen[csgraph.breadth_first_order(matrix, root, return_predecessors=False)] = True
        return seen

    @cached_property
    def _unweighted(self) -> Any:
        # Built from its own arrays: SciPy would add up parallel arcs given as pairs.
        arrays = (
            np.ones(self.arc_count),
            self.head.astype(np.int32),
            self.first_out.astype(np.int32),
        )
        return csr_matrix(arrays, shape=(self.node_count, self.node_count))


@dataclass(frozen=True, eq=False)
class Tree:
    """Dijkstra's result. Arcs are positions in `graph`."""

    graph: Graph
    lengths: Floats
    distance: Floats
    parent: Ints

    def path_from(self, node: int) -> Ints:
        """The arcs met on the way from a node back to the root."""
        nodes = [node]
        while (node := self.parent.item(node)) >= 0:
            nodes.append(node)
        along = np.array(nodes)
        arcs = self.graph.arcs_from(along[1:])
        child = np.repeat(along[:-1], self.graph.out_degree[along[1:]])
        arcs = self._tight(arcs[self.graph.head[arcs] == child])
        return np.asarray(arcs[np.diff(self.graph.head[arcs], prepend=-1) != 0])

    @cached_property
    def parent_arc(self) -> Ints:
        """The arc by which each node is reached, or -1. Of equal arcs, the one of `path_from`."""
        graph = self.graph
        arcs = self._tight(np.flatnonzero(self.parent[graph.head] == graph.tail))[::-1]
        parent_arc = np.full(graph.node_count, -1)
        parent_arc[graph.head[arcs]] = arcs
        return parent_arc

    def with_ties_broken(self, root: int) -> "Tree":
        """Of the equally cheap paths, the shortest. Where many arcs are free, others meander."""
        graph = self.graph
        if np.count_nonzero(graph.costs[:, 1]) > _MOSTLY * graph.arc_count:
            return self
        ahead = self.distance[graph.head]
        is_tight = (self.distance[graph.tail] + self.lengths <= ahead) & np.isfinite(ahead)
        return graph.tree(np.where(is_tight, graph.costs[:, 0], np.inf), root)

    def summed(self, values: Floats) -> Floats:
        """The arcs' rows of values added up from the root to every node, by pointer doubling."""
        linked = self.parent >= 0
        total = np.zeros((len(linked), *values.shape[1:]))
        total[linked] = values.take(self.parent_arc[linked], axis=0)
        jump = np.where(linked, self.parent, np.arange(len(linked)))
        while linked[jump].any():
            total += total.take(jump, axis=0)
            jump = jump[jump]
        return total

    def _tight(self, arcs: Ints) -> Ints:
        """Of parallel arcs, the ones that Dijkstra could have taken."""
        reached = self.distance[self.graph.tail[arcs]] + self.lengths[arcs]
        return np.asarray(arcs[reached <= self.distance[self.graph.head[arcs]]])


def components(node_count: int, tail: Ints, head: Ints, *, strong: bool = False) -> Ints:
    """A component number for every node."""
    matrix = csr_matrix((np.ones(len(tail)), (tail, head)), shape=(node_count, node_count))
    labels: Ints = csgraph.connected_components(matrix, connection="strong" if strong else "weak")[
        1
    ]
    return labels.astype(np.intp)


def spanning_forest(node_count: int, tail: Ints, head: Ints) -> Mask:
    """Kruskal's choice among links that are given best first."""
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    first = np.unique(pair_keys(low, high, node_count), return_index=True)[1]
    first = first[low[first] != high[first]]
    ranked = csr_matrix((first + 1.0, (low[first], high[first])), shape=(node_count, node_count))
    return marked(csgraph.minimum_spanning_tree(ranked).data.astype(np.intp) - 1, len(tail))
