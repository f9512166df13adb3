"""The query graph: the expanded graph with a source and a target, joined to it by virtual arcs.

The network is never changed for a query. Each query gets a graph of its own, in which the two
extra nodes come after all the states. Callers ask it for their numbers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask
from ..graph.multigraph import Graph
from .network import Network
from .partial_edges import PartialEdges
from .virtual_arcs import AT_POINT, Arcs, partial_edges_of, virtual_costs


@dataclass(frozen=True, eq=False, kw_only=True)
class QueryGraph:
    """A graph for one query, whose arcs know what they travel on the ground."""

    network: Network
    graph: Graph
    virtual_arcs: Arcs
    arc_origin: Ints
    """For each arc, its arc of the expanded graph. The virtual arcs are numbered after those."""

    @classmethod
    def build(
        cls,
        network: Network,
        *,
        from_source: Arcs = (),
        to_target: Arcs = (),
        usable: Mask | None = None,
    ) -> "QueryGraph":
        """Join the virtual arcs to the `usable` arcs of the expanded graph, or to all of them.

        `from_source` are departures. `to_target` are arrivals, and arcs along one edge.
        """
        states = network.expanded.graph
        source = states.node_count
        target = source + 1
        virtual_arcs = to_target + from_source
        tails = [source if arc.from_state == AT_POINT else arc.from_state for arc in virtual_arcs]
        heads = [target] * len(to_target) + [arc.state_ahead for arc in from_source]
        kept = np.arange(states.arc_count) if usable is None else np.flatnonzero(usable)
        graph, order = Graph.sorting(
            target + 1,
            np.r_[states.tail[kept], np.array(tails, dtype=np.intp)],
            np.r_[states.head[kept], np.array(heads, dtype=np.intp)],
            np.r_[states.costs.take(kept, axis=0), virtual_costs(network, virtual_arcs)],
        )
        origin = np.r_[kept, states.arc_count + np.arange(len(virtual_arcs))]
        return cls(
            network=network, graph=graph, virtual_arcs=virtual_arcs, arc_origin=origin[order]
        )

    @property
    def source(self) -> int:
        return self.graph.node_count - 2

    @property
    def target(self) -> int:
        return self.graph.node_count - 1

    @cached_property
    def virtual_number(self) -> Ints:
        """For each arc, its place in `virtual_arcs`. It is negative for the others."""
        return self.arc_origin - self.network.expanded.graph.arc_count

    @cached_property
    def violates_local_access(self) -> Mask:
        of_virtual = np.array([arc.violates_local_access for arc in self.virtual_arcs], dtype=bool)
        violates: Mask = np.r_[self.network.expanded.violates_local_access, of_virtual]
        return violates[self.arc_origin]

    def arcs_between(self, is_usable_state: Mask) -> Mask:
        """A mask of the arcs that touch only these states, the source and the target."""
        is_usable = np.r_[is_usable_state, True, True]
        arcs: Mask = is_usable[self.graph.tail] & is_usable[self.graph.head]
        return arcs

    def with_arcs(self, arcs: Ints) -> "QueryGraph":
        """The query graph of only these arcs, which must be sorted."""
        return QueryGraph(
            network=self.network,
            graph=self.graph.with_arcs(arcs),
            virtual_arcs=self.virtual_arcs,
            arc_origin=self.arc_origin[arcs],
        )

    def partial_edges(self, arcs: Ints) -> PartialEdges:
        """What these arcs travel."""
        roads = self.network.roads
        expanded = self.network.expanded
        origin = self.arc_origin[arcs]
        is_virtual = origin >= expanded.graph.arc_count
        real = origin[~is_virtual]
        base_arc = expanded.base_arc[real]
        is_backward = roads.arc_backward[base_arc]
        whole = PartialEdges(
            edge=roads.arc_edge[base_arc],
            since=np.where(is_backward, 1.0, 0.0),
            until=np.where(is_backward, 0.0, 1.0),
            turn=expanded.turn[real],
        )
        virtual = partial_edges_of(self.virtual_arcs)
        virtual = virtual.take(origin[is_virtual] - expanded.graph.arc_count)
        columns = []
        for of_whole, of_virtual in zip(whole, virtual, strict=True):
            column = np.empty(len(arcs), dtype=of_virtual.dtype)
            column[~is_virtual] = of_whole
            column[is_virtual] = of_virtual
            columns.append(column)
        return PartialEdges._make(columns)
