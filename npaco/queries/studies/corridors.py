"""Corridors: restriction by cost bounds from trees that many pairs share.

With two costs, no Pareto route is longer than the cheapest route, or dearer than the shortest. An
end's two shortest-path trees give those limits for any start, and with the start's own trees they
bound the costs of a route through each state. The states within both limits are the corridor.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ...graph.dominance import ROUNDING
from ...progress import Feedback
from ...routing.network import Network
from ...routing.query_graph import QueryGraph
from ...routing.snapping import SnappedPoint
from ...routing.virtual_arcs import arrivals, departures, virtual_costs


class EndTrees(NamedTuple):
    """The shortest and the cheapest way to an end, from each node of its query graph."""

    lowest: Floats
    """2 × nodes: the lowest first cost, and the lowest second cost."""
    second_of_shortest: Floats
    first_of_cheapest: Floats


def lowest_costs_from(network: Network, start: SnappedPoint) -> Floats:
    """2 × nodes: the lowest first cost from a start, and the lowest second cost."""
    lawful = ~network.expanded.violates_local_access
    query = QueryGraph.build(network, from_source=departures(network, start), usable=lawful)
    graph = query.graph
    return np.array([graph.distances(costs, query.source) for costs in graph.costs.T])


def trees_to(network: Network, end: SnappedPoint, feedback: Feedback) -> EndTrees:
    lawful = ~network.expanded.violates_local_access
    last_arcs = tuple(arc for arc in arrivals(network, end) if not arc.violates_local_access)
    query = QueryGraph.build(network, to_target=last_arcs, usable=lawful)
    graph = query.graph.reverse
    first_costs, second_costs = np.ascontiguousarray(graph.costs.T)
    shortest = graph.tree(first_costs, query.target)
    cheapest = graph.tree(second_costs, query.target)
    feedback.check()
    return EndTrees(
        lowest=np.array([shortest.distance, cheapest.distance]),
        second_of_shortest=shortest.summed(second_costs),
        first_of_cheapest=cheapest.with_ties_broken(query.target).summed(first_costs),
    )


def corridor(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    from_start: Floats | None,
    to_end: EndTrees,
) -> Mask | None:
    """A mask of the expanded arcs that the trip's front needs, or None if the trees cannot tell.

    They cannot if the trip may stay on one edge, or has no route without violating local access.
    """
    if {edge for edge, _ in start.positions} & {edge for edge, _ in end.positions}:
        return None
    first_arcs = departures(network, start)
    states = [arc.state_ahead for arc in first_arcs]
    costs = virtual_costs(network, first_arcs).T
    totals = to_end.lowest[:, states] + costs
    if np.isinf(totals).all():
        return None
    on_shortest, on_cheapest = totals.argmin(axis=1)
    longest = costs[0, on_cheapest] + to_end.first_of_cheapest[states[on_cheapest]]
    dearest = costs[1, on_shortest] + to_end.second_of_shortest[states[on_shortest]]
    through = to_end.lowest if from_start is None else from_start + to_end.lowest
    is_inside = (through[0] <= longest * (1 + ROUNDING)) & (through[1] <= dearest * (1 + ROUNDING))
    graph = network.expanded.graph
    arcs: Mask = is_inside[graph.tail] & is_inside[graph.head]
    return arcs
