"""Whether a route exists at all, and how often it must violate local access.

Strong components answer both without a long search.
"""

import numpy as np

from ..arrays import Ints, Mask
from ..graph.free_components import ComponentDistances, FreeComponents
from .islands import strong_components
from .kept import kept_with_network
from .leg_graph import LegEnds
from .network import Network
from .places import SnappedPoint, SnappedPoints
from .virtual_arcs import AT_POINT, arrival_table, departure_table


def has_route(network: Network, start: SnappedPoint, end: SnappedPoint) -> bool:
    ends = LegEnds.all_between(network, start, end)
    first = np.array([arc.state_ahead for arc in ends.first_arcs], dtype=np.intp)
    last = np.array([arc.from_state for arc in ends.last_arcs], dtype=np.intp)
    if (last == AT_POINT).any() or start.coincides_with(end, network.roads):
        return True
    return bool(are_reached(network, first, last).any())


def are_on_main_roads(network: Network, points: SnappedPoints, *, as_ends: bool) -> Mask:
    """A mask of the points that reach the largest strong component, or `as_ends` are reached by it.

    Any start among them has a route to any such end.
    """
    strong = strong_components(network)
    are_on = np.zeros(len(points), dtype=bool)
    if strong is not None:
        arcs = (arrival_table if as_ends else departure_table)(network, points.positions)
        main = np.array([strong.state_of_largest])
        distances = condensation(network).distances(main, np.zeros(1), backwards=not as_ends)
        is_way = np.isfinite(distances[arcs.from_state if as_ends else arcs.state_ahead])
        are_on[arcs.point[is_way]] = True
    return are_on


def are_reached(network: Network, roots: Ints, states: Ints) -> Mask:
    """A mask of the states to which a route leads from some root."""
    distances = condensation(network).distances(roots, np.zeros(len(roots)))
    return np.asarray(np.isfinite(distances[states]))


def fewest_violations(
    network: Network, roots: Ints, has_violated: Mask, *, backwards: bool
) -> ComponentDistances:
    """For each state, how often a route from the roots, or `backwards` to them, must violate."""
    before = has_violated.astype(float)
    return lawful_components(network).distances(roots, before, backwards=backwards)


@kept_with_network
def condensation(network: Network) -> FreeComponents:
    """The expanded graph, with one node for each set of states that all reach each other."""
    graph = network.expanded.graph
    return FreeComponents(graph, np.zeros(graph.arc_count))


@kept_with_network
def lawful_components(network: Network) -> FreeComponents:
    """The same for the states that reach each other lawfully. A violation has the length 1."""
    expanded = network.expanded
    return FreeComponents(expanded.graph, expanded.violates_local_access.astype(float))
