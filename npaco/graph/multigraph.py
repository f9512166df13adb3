"""A directed multigraph in flat arrays, and its shortest-path trees."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_matrix

from ..arrays import Floats, Ints, Mask, marked, offsets, pair_keys, ranges, stable_order
from ..errors import InputError

MAX_COST = 1e100
# Where more than this share of the arcs have a second cost, equally cheap paths are rare.
_FEW_TIES_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Graph:
    """A directed multigraph whose arcs have several costs. Make one with `from_arcs`.

    Parallel arcs, loops and zero costs are ordinary. An arc is known by its position.

    Attributes:
        node_count: The nodes are numbered from 0 to one less than this.
        tail: The node that each arc leaves. The arcs are sorted by it.
        head: The node that each arc leads to.
        costs: Arcs × objectives.
        input_position: Where each arc stood in the arrays given to `from_arcs`, or else None.
    """

    node_count: int
    tail: Ints
    head: Ints
    costs: Floats
    input_position: Ints | None = None

    @classmethod
    def from_arcs(cls, tail: ArrayLike, head: ArrayLike, costs: ArrayLike) -> "Graph":
        """Make a graph of arcs that are given in any order.

        Args:
            tail: The node that each arc leaves. Nodes are whole numbers, counted from 0.
            head: The node that each arc leads to.
            costs: A row of costs for each arc, in any units: finite, and not negative. An array
                of durations is taken as minutes.

        Returns:
            The graph, for `pareto_front`.

        Raises:
            InputError: If the arrays differ in length, or hold a value that cannot be used.

        Example:
            >>> Graph.from_arcs([0, 0], [1, 1], [[1, 9], [2, 3]]).arc_count
            2
        """
        try:
            tails, heads, table = (_as_numbers(values) for values in (tail, head, costs))
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(
                f"Give nodes, and a table of numbers, with none empty: {error}"
            ) from None
        if table.ndim != 2 or not table.size or not tails.shape == heads.shape == table.shape[:1]:
            raise InputError("Give one tail, one head and one row of costs for every arc.")
        ends = np.concatenate([tails, heads])
        is_node = (ends == np.floor(ends)) & (ends >= 0) & (ends <= 100 * len(ends) + 10**6)
        if not is_node.all():
            raise InputError(
                "Nodes must be whole numbers counted from 0. Renumber other ids with "
                "numpy.unique(..., return_inverse=True)."
            )
        bad = rows_with_unusable_costs(table)
        if len(bad):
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
        """The graph of arcs in any order, and where each of its arcs stood in these arrays."""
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
        """The arcs that leave node i are those from `first_out[i]` to `first_out[i + 1]`."""
        return offsets(np.bincount(self.tail, minlength=self.node_count))

    @cached_property
    def out_degree(self) -> Ints:
        return np.diff(self.first_out)

    @cached_property
    def by_head(self) -> Ints:
        """The arcs, sorted by head. Arc i of `reverse` is arc `by_head[i]` turned round."""
        return stable_order(self.head, self.node_count)

    @cached_property
    def reverse(self) -> "Graph":
        """The graph with every arc turned round."""
        arcs = self.by_head
        return Graph(
            node_count=self.node_count,
            tail=self.head[arcs],
            head=self.tail[arcs],
            costs=self.costs.take(arcs, axis=0),
        )

    def with_arcs(self, arcs: Ints) -> "Graph":
        """The graph of only these arcs, which must be sorted. The nodes keep their numbers."""
        return Graph(
            node_count=self.node_count,
            tail=self.tail[arcs],
            head=self.head[arcs],
            costs=self.costs.take(arcs, axis=0),
        )

    def arcs_from(self, nodes: Ints) -> Ints:
        """The arcs that leave each of the nodes, end to end."""
        return ranges(self.first_out[nodes], self.out_degree[nodes])

    def weighted(self, weights: Floats) -> Floats:
        """Each arc's weighted sum of costs."""
        # Not a matrix product: BLAS threads cost more than they save on a few columns.
        first, *others = np.flatnonzero(weights)
        total: Floats = weights[first] * self.costs[:, first]
        for objective in others:
            total += weights[objective] * self.costs[:, objective]
        return total

    def matrix(self, lengths: Floats) -> Any:
        """The graph as a sparse matrix for SciPy, with these arc lengths."""
        # SciPy's checks of a new matrix take longer than a search of a small graph.
        matrix = copy.copy(self._unweighted)
        matrix.data = np.ascontiguousarray(lengths, dtype=float)
        return matrix

    def distances(self, lengths: Floats, roots: int | Ints, limit: float = np.inf) -> Floats:
        """Each node's distance from the nearest of the roots. It is infinite beyond the limit."""
        matrix = self.matrix(lengths)
        found: Floats = csgraph.dijkstra(
            matrix, indices=roots, limit=limit, min_only=bool(np.ndim(roots))
        )
        return found

    def distances_after(
        self, lengths: Floats, roots: Ints, costs_before: Floats, limit: float = np.inf
    ) -> Floats:
        """Like `distances`, where it has cost something to get to each of the roots."""
        # One more node, the last, has an arc to each root.
        arrays = (
            np.r_[lengths, costs_before],
            np.r_[self._unweighted.indices, roots.astype(np.int32)],
            np.r_[self._unweighted.indptr, np.array([self.arc_count + len(roots)], np.int32)],
        )
        matrix = csr_matrix(arrays, shape=(self.node_count + 1, self.node_count + 1))
        found: Floats = csgraph.dijkstra(matrix, indices=self.node_count, limit=limit)
        return found[:-1]

    def tree(self, lengths: Floats, root: int, limit: float = np.inf) -> "Tree":
        """The shortest paths from the root, as far as the limit."""
        distance, parent = csgraph.dijkstra(
            self.matrix(lengths), indices=root, limit=limit, return_predecessors=True
        )
        return Tree(graph=self, lengths=lengths, distance=distance, parent=parent)

    def hops(self, root: int) -> "Tree":
        """A tree of the paths with the fewest arcs, without their distances."""
        parent = csgraph.breadth_first_order(self._unweighted, root)[1]
        no_lengths = np.zeros(self.arc_count)
        return Tree(
            graph=self,
            lengths=no_lengths,
            distance=np.zeros(self.node_count),
            parent=parent,
        )

    def reachable(self, roots: Ints) -> Mask:
        """A mask of the nodes to which some path leads from one of the roots."""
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
    """A shortest-path tree: each node's `distance` from the root, and its `parent` on the way.

    `lengths` are the arc lengths that it was grown with. Arcs are positions in `graph`.
    """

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

    def with_ties_broken(self, root: int, objective: int = 1) -> "Tree":
        """A tree that takes, of equally cheap paths, the one with the lowest first cost.

        Where many arcs are free in the tree's `objective`, as with tolls, a cheapest path could
        otherwise meander anywhere.
        """
        graph = self.graph
        if np.count_nonzero(graph.costs[:, objective]) > _FEW_TIES_SHARE * graph.arc_count:
            return self
        ahead = self.distance[graph.head]
        is_tight = (self.distance[graph.tail] + self.lengths <= ahead) & np.isfinite(ahead)
        return graph.tree(np.where(is_tight, graph.costs[:, 0], np.inf), root)

    def summed(self, values: Floats) -> Floats:
        """The arcs' rows of values added up from the root to every node, by pointer doubling."""
        has_parent = self.parent >= 0
        total = np.zeros((len(has_parent), *values.shape[1:]))
        total[has_parent] = values.take(self.parent_arc[has_parent], axis=0)
        jump = np.where(has_parent, self.parent, np.arange(len(has_parent)))
        while has_parent[jump].any():
            total += total.take(jump, axis=0)
            jump = jump[jump]
        return total

    def costs_to(self, nodes: Ints) -> Floats:
        """Nodes × objectives: the costs of the tree's paths to them. Infinite if there is none."""
        graph = self.graph
        if len(nodes) == 1 and self.parent[nodes[0]] >= 0:
            return np.asarray(graph.costs[self.path_from(int(nodes[0]))].sum(axis=0)[None])
        costs = np.zeros((len(nodes), graph.objectives))
        costs[np.isinf(self.distance[nodes])] = np.inf
        rows = np.arange(len(nodes))
        while len(rows):
            arcs = self.parent_arc[nodes]
            rows = rows[arcs >= 0]
            arcs = arcs[arcs >= 0]
            costs[rows] += graph.costs.take(arcs, axis=0)
            nodes = graph.tail[arcs]
        return costs

    def _tight(self, arcs: Ints) -> Ints:
        """Of parallel arcs, the ones that Dijkstra could have taken."""
        reached = self.distance[self.graph.tail[arcs]] + self.lengths[arcs]
        return np.asarray(arcs[reached <= self.distance[self.graph.head[arcs]]])


def rows_with_unusable_costs(costs: Floats) -> Ints:
    """The rows that hold a cost that is negative, not a number, or too large to add up."""
    return np.flatnonzero(~((costs >= 0) & (costs <= MAX_COST)).all(axis=1))


def components(node_count: int, tail: Ints, head: Ints, *, strong: bool = False) -> Ints:
    """The number of each node's connected component. `strong` heeds the arcs' directions."""
    matrix = csr_matrix((np.ones(len(tail)), (tail, head)), shape=(node_count, node_count))
    connection = "strong" if strong else "weak"
    labels: Ints = csgraph.connected_components(matrix, connection=connection)[1]
    return labels.astype(np.intp)


def spanning_forest(node_count: int, tail: Ints, head: Ints) -> Mask:
    """A mask of the edges that Kruskal's algorithm keeps. They must be given best first."""
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    first = np.unique(pair_keys(low, high, node_count), return_index=True)[1]
    first = first[low[first] != high[first]]
    ranked = csr_matrix((first + 1.0, (low[first], high[first])), shape=(node_count, node_count))
    return marked(csgraph.minimum_spanning_tree(ranked).data.astype(np.intp) - 1, len(tail))


def _as_numbers(values: ArrayLike) -> Floats:
    array = np.asarray(values)
    if array.dtype.kind == "m":
        return np.asarray(array / np.timedelta64(1, "m"))
    if array.dtype.kind in "Mc":
        raise TypeError(f"they are of the type {array.dtype}")
    return array.astype(float)
