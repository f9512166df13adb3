"""The query graph: the expanded graph with a node for each point, joined to it by virtual arcs.

The network is never changed for a query. Each query gets a graph of its own, of all the states or
only of those in a window. The nodes of the points come after the states.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask
from ..graph.multigraph import Graph
from .network import Network
from .partial_edges import PartialEdges
from .virtual_arcs import AT_POINT, Arcs, ArcTable
from .windows import Window


@dataclass(frozen=True, eq=False, kw_only=True)
class QueryGraph:
    """A graph for one query, whose arcs know what they travel on the ground."""

    network: Network
    graph: Graph
    virtual_arcs: ArcTable
    arc_origin: Ints
    """For each arc, its arc of the expanded graph. The virtual arcs are numbered after those."""
    sources: Ints
    """The nodes of the points at which routes begin."""
    targets: Ints

    @classmethod
    def build(
        cls,
        network: Network,
        *,
        from_source: Arcs = (),
        to_target: Arcs = (),
        window: Window | None = None,
    ) -> "QueryGraph":
        """The graph with one source and one target.

        `from_source` are departures. `to_target` are arrivals, and arcs along one edge.
        """
        return cls.of_tables(
            network, ArcTable.of(from_source), ArcTable.of(to_target), (1, 1), window
        )

    @classmethod
    def of_tables(
        cls,
        network: Network,
        leaving: ArcTable,
        arriving: ArcTable,
        point_counts: tuple[int, int],
        window: Window | None = None,
    ) -> "QueryGraph":
        """The graph with so many sources and targets. A window must hold the arcs' states.

        An arc along one edge is among those `arriving`, and leaves the first source.
        """
        expanded = network.expanded.graph
        window = window or Window.whole(network)
        source_count, target_count = point_counts
        sources = window.state_count + np.arange(source_count)
        targets = window.state_count + source_count + np.arange(target_count)
        arrival_tails = window.nodes_of(arriving.from_state).copy()
        arrival_tails[arriving.from_state == AT_POINT] = window.state_count
        virtual = arriving.followed_by(leaving)
        inside = window.graph
        graph, order = Graph.sorting(
            window.state_count + source_count + target_count,
            np.r_[inside.tail, arrival_tails, sources[leaving.point]],
            np.r_[inside.head, targets[arriving.point], window.nodes_of(leaving.state_ahead)],
            np.r_[inside.costs, virtual.partial_edges.costs(network)],
        )
        origin = np.r_[window.arcs, expanded.arc_count + np.arange(len(virtual.edge))]
        return cls(
            network=network,
            graph=graph,
            virtual_arcs=virtual,
            arc_origin=origin[order],
            sources=sources,
            targets=targets,
        )

    @property
    def source(self) -> int:
        return int(self.sources[0])

    @property
    def target(self) -> int:
        return int(self.targets[0])

    @cached_property
    def virtual_number(self) -> Ints:
        """For each arc, its place in `virtual_arcs`. It is negative for the others."""
        return self.arc_origin - self.network.expanded.graph.arc_count

    @cached_property
    def violates_local_access(self) -> Mask:
        is_virtual = self.virtual_number >= 0
        violates = np.empty(len(is_virtual), dtype=bool)
        of_states = self.network.expanded.violates_local_access
        violates[~is_virtual] = of_states[self.arc_origin[~is_virtual]]
        of_points = self.virtual_arcs.violates_local_access
        violates[is_virtual] = of_points[self.virtual_number[is_virtual]]
        return violates

    def arcs_between(self, is_usable_state: Mask) -> Mask:
        """A mask of the arcs that touch only these states and the points. It needs no window."""
        point_count = len(self.sources) + len(self.targets)
        is_usable = np.r_[is_usable_state, np.ones(point_count, dtype=bool)]
        arcs: Mask = is_usable[self.graph.tail] & is_usable[self.graph.head]
        return arcs

    def with_arcs(self, arcs: Ints) -> "QueryGraph":
        """The query graph of only these arcs, which must be sorted."""
        return replace(self, graph=self.graph.with_arcs(arcs), arc_origin=self.arc_origin[arcs])

    def lawful(self) -> "QueryGraph":
        """The query graph without the arcs that violate local access."""
        if not self.violates_local_access.any():
            return self
        return self.with_arcs(np.flatnonzero(~self.violates_local_access))

    def partial_edges(self, arcs: Ints) -> PartialEdges:
        """What these arcs travel."""
        return travelled_by(self.network, self.virtual_arcs, self.arc_origin[arcs])


def travelled_by(network: Network, virtual_arcs: ArcTable, origin: Ints) -> PartialEdges:
    """What some arcs travel, which are given by their `QueryGraph.arc_origin`."""
    roads = network.roads
    expanded = network.expanded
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
    virtual = virtual_arcs.partial_edges.take(origin[is_virtual] - expanded.graph.arc_count)
    columns = []
    for of_whole, of_virtual in zip(whole, virtual, strict=True):
        column = np.empty(len(origin), dtype=of_virtual.dtype)
        column[~is_virtual] = of_whole
        column[is_virtual] = of_virtual
        columns.append(column)
    return PartialEdges._make(columns)
