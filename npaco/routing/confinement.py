"""The proof that a window holds the whole front of a trip, so that the rest need not be searched.

A route that leaves the window has a first exit and a last entry, and before and after those it is
inside. So searches of the window alone give a lower bound on each of its costs: the least that it
takes to get to an exit, plus the least from an entry. If one route within the window costs no more
than those bounds, it beats or equals every route that leaves.

A cost that is mostly zero gives poor bounds in that way. For those, the true least cost to each
entry comes from the network's free components.

Only lawful routes count, which never violate local access. If a trip has one, it takes no other.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask
from ..graph.dominance import PRUNING
from ..graph.free_components import FreeComponents
from ..graph.multigraph import Graph
from ..graph.weightings import first_cost_cap
from ..progress import Feedback
from .kept import kept_with_network
from .network import Network
from .query_graph import QueryGraph
from .windows import Window

# A cost counts as mostly zero if at least this share of the arcs is free.
_MOSTLY_ZERO_SHARE = 0.3


class Confinement(NamedTuple):
    """What is known of the trips between one point, the root, and each of some others."""

    has_route: Mask
    """Whether there is a lawful route within the window."""
    needs_more: Mask
    """Whether the lawful routes that leave the window might add to the front."""


class Outside:
    """Lower bounds on the routes that leave a window, between a root and each node within it.

    `graph` is the lawful query graph. If the routes go `inward` it is turned round, and then exits
    and entries change places.
    """

    def __init__(
        self, network: Network, window: Window, graph: Graph, root: int, *, inward: bool
    ) -> None:
        self._network = network
        self._window = window
        self._graph = graph
        self._root = root
        self._inward = inward
        self._exits = window.rim(network, entering=inward)
        self._entries = window.rim(network, entering=not inward)

    def lowest(self, objective: int, from_root: Floats, enough: float = np.inf) -> Floats:
        """The bounds in one cost, given the distances within. None need be above `enough`."""
        exits = self._exits
        entries = self._entries
        to_exit = (from_root[exits.inner_node] + exits.costs[:, objective]).min(initial=np.inf)
        before_entry = np.maximum(to_exit, self._true_least(objective, enough))
        after_entry = before_entry + entries.costs[:, objective]
        lengths = self._graph.costs[:, objective]
        return self._graph.distances_after(lengths, entries.inner_node, after_entry)

    def _true_least(self, objective: int, enough: float) -> Floats:
        """The least cost to each entry, up to `enough`. Zeros, unless the cost is mostly zero."""
        states = self._entries.outer_state
        free = free_components(self._network, objective) if len(states) else None
        if free is None:
            return np.zeros(len(states))
        graph = self._graph
        arcs = graph.arcs_from(np.array([self._root]))
        arcs = arcs[graph.head[arcs] < self._window.state_count]
        first_states = self._window.states_of(graph.head[arcs])
        least = free.distances(
            first_states, graph.costs[arcs, objective], enough, backwards=self._inward
        )
        return np.minimum(least[states], enough)


def confinement(
    query: QueryGraph, window: Window, detour_factor: float, feedback: Feedback, *, inward: bool
) -> Confinement:
    """The verdict on the trips from the source to each target, or `inward` from each source."""
    lawful = query.lawful()
    graph = lawful.graph.reverse if inward else lawful.graph
    root, others = (query.target, query.sources) if inward else (query.source, query.targets)
    outside = Outside(query.network, window, graph, root, inward=inward)

    def best_and_bound(objective: int) -> tuple[Floats, Floats]:
        """For each point, the costs of its best route in one cost, and the bound in that cost."""
        feedback.check()
        tree = graph.tree(np.ascontiguousarray(graph.costs[:, objective]), root)
        lowest = tree.distance[others]
        enough = float(lowest[lowest < np.inf].max(initial=0))
        bound = outside.lowest(objective, tree.distance, enough)
        if objective > 0:
            tree = tree.with_ties_broken(root, objective)
        return tree.costs_to(others), bound[others]

    shortest, first_bound = best_and_bound(0)
    has_route = np.isfinite(shortest[:, 0])
    needs_more = first_bound < np.inf
    if detour_factor < np.inf:
        needs_more &= first_bound <= shortest[:, 0] * first_cost_cap(1, detour_factor)
    if needs_more.any():
        further = map(best_and_bound, range(1, graph.objectives))
        best_routes, bounds = zip((shortest, first_bound), *further, strict=True)
        is_no_worse = np.array(best_routes) <= np.column_stack(bounds) * (1 + PRUNING)
        needs_more &= ~is_no_worse.all(axis=2).any(axis=0)
    return Confinement(has_route, needs_more)


@kept_with_network
def free_components(network: Network, objective: int) -> FreeComponents | None:
    """The free components of the lawful arcs in one cost, or None unless it is mostly zero."""
    expanded = network.expanded
    costs = expanded.graph.costs[:, objective]
    if np.count_nonzero(costs == 0) < _MOSTLY_ZERO_SHARE * len(costs):
        return None
    return FreeComponents(expanded.graph, np.where(expanded.violates_local_access, np.inf, costs))
