"""Windows: the part of the expanded graph that lies round some places, found without the rest.

A window is only a guess at where the routes run. `npaco.routing.confinement` proves it right.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask, marked, norms
from ..graph.multigraph import Graph
from .kept import kept_with_network
from .network import Network

# A window saves time only if it leaves out most of a network, and one of some size.
MAX_WINDOW_SHARE = 0.2
MIN_STATES_FOR_WINDOWS = 8_000
_FEWEST_STATES = 200
# The first radius, as a multiple of the least that holds the places. It leaves room for a detour.
_FIRST_MARGIN = 2.6
_GROWTH = 1.6


class Rim(NamedTuple):
    """Arcs between a window and the rest of the graph, in one direction. All are lawful."""

    inner_node: Ints
    outer_state: Ints
    costs: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Window:
    """Some states of the expanded graph, and the arcs among them."""

    states: Ints | None
    """Sorted. None stands for all of them."""
    graph: Graph
    """Its nodes are the positions in `states`."""
    arcs: Ints
    """For each arc of `graph`, its arc of the expanded graph."""

    @classmethod
    def whole(cls, network: Network) -> "Window":
        graph = network.expanded.graph
        return cls(states=None, graph=graph, arcs=np.arange(graph.arc_count))

    @classmethod
    def of_states(cls, network: Network, states: Ints) -> "Window":
        expanded = network.expanded.graph
        arcs = expanded.arcs_from(states)
        head, is_inside = _positions_in(states, expanded.head[arcs])
        tail = np.repeat(np.arange(len(states)), expanded.out_degree[states])
        graph = Graph(
            node_count=len(states),
            tail=tail[is_inside],
            head=head[is_inside],
            costs=expanded.costs.take(arcs[is_inside], axis=0),
        )
        return cls(states=states, graph=graph, arcs=arcs[is_inside])

    @property
    def state_count(self) -> int:
        return self.graph.node_count

    def nodes_of(self, states: Ints) -> Ints:
        """The window's nodes for some of its states."""
        return states if self.states is None else self.states.searchsorted(states)

    def states_of(self, nodes: Ints) -> Ints:
        return nodes if self.states is None else self.states[nodes]

    def holds(self, states: Ints) -> bool:
        return self.states is None or bool(_positions_in(self.states, states)[1].all())

    def without_arcs(self, arcs: Ints) -> "Window":
        """The window without these arcs of the expanded graph, as far as it has them."""
        if not len(self.arcs):
            return self
        position, is_inside = _positions_in(self.arcs, arcs)
        kept = np.flatnonzero(~marked(position[is_inside], len(self.arcs)))
        return Window(states=self.states, graph=self.graph.with_arcs(kept), arcs=self.arcs[kept])

    def rim(self, network: Network, *, entering: bool) -> Rim:
        """The arcs that leave the window, or those that enter it."""
        expanded = network.expanded
        states = np.zeros(0, dtype=np.intp) if self.states is None else self.states
        graph = expanded.graph.reverse if entering else expanded.graph
        # Few of the arcs cross the rim, so it is quicker to find first the states that lose any.
        inner = self.graph.reverse if entering else self.graph
        loses_arcs = graph.out_degree[states] > inner.out_degree[: len(states)]
        arcs = graph.arcs_from(states[loses_arcs])
        arcs = arcs[~_positions_in(states, graph.head[arcs])[1]]
        originals = expanded.graph.by_head[arcs] if entering else arcs
        arcs = arcs[~expanded.violates_local_access[originals]]
        return Rim(
            inner_node=states.searchsorted(graph.tail[arcs]),
            outer_state=graph.head[arcs],
            costs=graph.costs.take(arcs, axis=0),
        )


def windows_around(network: Network, lonlat: Floats, needed_states: Ints) -> Iterator[Window]:
    """Ever larger round windows that hold the places and the states, while any is worth trying."""
    state_count = network.expanded.graph.node_count
    if state_count < MIN_STATES_FOR_WINDOWS:
        return
    places = network.lines.geodesy.in_space(lonlat)
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    tree = state_index(network)
    to_nearest_states, _ = tree.query(centre, [min(_FEWEST_STATES, state_count)])
    radius = max(_FIRST_MARGIN * norms(places - centre).max(), to_nearest_states[0])
    radius = max(radius, network.lines.geodesy.resolution)
    most = MAX_WINDOW_SHARE * state_count
    while (count := tree.query_ball_point(centre, radius, return_length=True)) <= most:
        near = np.array(tree.query_ball_point(centre, radius, return_sorted=False), dtype=np.intp)
        yield Window.of_states(network, np.union1d(near, needed_states))
        # Where the roads are sparse, a larger circle may hold hardly more of them.
        radius *= _GROWTH
        if tree.query_ball_point(centre, radius, return_length=True) < _GROWTH * count:
            wanted = int(_GROWTH * count) + 1
            if wanted > state_count:
                return
            radius = tree.query(centre, [wanted])[0][0]


def window_of_size(network: Network, lonlat: Floats, needed_states: Ints, size: int) -> Window:
    """The window of about so many states nearest to one place, or else the whole of a network."""
    if network.expanded.graph.node_count <= size:
        return Window.whole(network)
    (centre,) = network.lines.geodesy.in_space(lonlat[None])
    _, near = state_index(network).query(centre, size)
    return Window.of_states(network, np.union1d(near, needed_states))


@kept_with_network
def state_index(network: Network) -> Any:
    """A k-d tree of the states, by the geocentric places of their junctions."""
    roads = network.roads
    places = roads.lines.space[roads.node_vertex[network.expanded.junction]]
    return cKDTree(places, leafsize=32, balanced_tree=False, compact_nodes=False)


def _positions_in(rising: Ints, others: Ints) -> tuple[Ints, Mask]:
    """Where each of the others stands among some rising numbers, and a mask of those that do."""
    position = np.minimum(rising.searchsorted(others), len(rising) - 1)
    return position, rising[position] == others
