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

from ..arrays import Mask
from ..graph.dominance import PRUNING
from ..graph.free_components import FreeComponents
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


def confinement(
    query: QueryGraph, window: Window, detour_factor: float, feedback: Feedback, *, inward: bool
) -> Confinement:
    """The verdict on the trips from the source to each target, or `inward` from each source.

    An `inward` search runs backwards from the target, so exits and entries change places.
    """
    network = query.network
    lawful = query
    if query.violates_local_access.any():
        lawful = query.with_arcs(np.flatnonzero(~query.violates_local_access))
    graph = lawful.graph.reverse if inward else lawful.graph
    root, others = (query.target, query.sources) if inward else (query.source, query.targets)
    exits = window.rim(network, entering=inward)
    entries = window.rim(network, entering=not inward)

    # For each cost: the costs of its best routes, and its bound on the routes that leave.
    best_routes = []
    bounds = np.zeros((len(others), graph.objectives))
    for objective in range(graph.objectives):
        feedback.check()
        lengths = np.ascontiguousarray(graph.costs[:, objective])
        tree = graph.tree(lengths, root)
        to_exit = (tree.distance[exits.inner_node] + exits.costs[:, objective]).min(initial=np.inf)
        to_entries = np.full(len(entries.inner_node), to_exit)
        if objective > 0:
            tree = tree.with_ties_broken(root, objective)
        best_routes.append(tree.costs_to(others))
        free = free_components(network, objective) if objective > 0 else None
        if free is not None and window.states is not None:
            # A bound is high enough once it has reached the cost of the routes that are known.
            enough = tree.distance[others][np.isfinite(tree.distance[others])].max(initial=0)
            arcs = graph.arcs_from(np.array([root]))
            arcs = arcs[graph.head[arcs] < window.state_count]
            first_states = window.states[graph.head[arcs]]
            true_least = free.distances(first_states, lengths[arcs], enough, backwards=inward)
            to_entries = np.maximum(to_exit, np.minimum(true_least[entries.outer_state], enough))
        before = to_entries + entries.costs[:, objective]
        bounds[:, objective] = graph.distances_after(lengths, entries.inner_node, before)[others]
        if objective == 0:
            shortest = best_routes[0][:, 0]
            cap = shortest * first_cost_cap(1, detour_factor) if detour_factor < np.inf else np.inf
            is_out_of_range = np.isinf(bounds[:, 0]) | (bounds[:, 0] > cap)
            if is_out_of_range.all():
                return Confinement(np.isfinite(shortest), needs_more=~is_out_of_range)
    is_beaten = (np.array(best_routes) <= bounds * (1 + PRUNING)).all(axis=2).any(axis=0)
    return Confinement(np.isfinite(shortest), needs_more=~(is_beaten | is_out_of_range))


@kept_with_network
def free_components(network: Network, objective: int) -> FreeComponents | None:
    """The free components of the lawful arcs in one cost, or None unless it is mostly zero."""
    expanded = network.expanded
    costs = expanded.graph.costs[:, objective]
    if np.count_nonzero(costs == 0) < _MOSTLY_ZERO_SHARE * len(costs):
        return None
    return FreeComponents(expanded.graph, np.where(expanded.violates_local_access, np.inf, costs))
