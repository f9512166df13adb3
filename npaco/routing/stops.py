"""Stops: how the way that a route comes to one decides the ways that it may leave."""

from collections import defaultdict

from .leg_graph import LegEnds
from .network import Network
from .snapping import SnappedPoint
from .virtual_arcs import Arcs, arcs_along_one_edge, arrivals, departures


def legs_to_stop(
    network: Network, start: SnappedPoint, leaving: Arcs, stop: SnappedPoint, *, is_last: bool
) -> dict[Arcs, LegEnds]:
    """The legs that leave `start` by one of these arcs, by the departures open at the stop after.

    Arrivals that leave the same departures open belong to one leg. Mostly that is all of them. A
    barrier, a bridge or a turn rule at the stop parts them. After the last stop, none is needed.
    """
    if start.coincides_with(stop, network.roads):
        return {leaving: LegEnds((), (), are_all=False)}
    groups = defaultdict(list)
    for arrival in arcs_along_one_edge(leaving, stop) + arrivals(network, stop):
        onward = () if is_last else departures(network, stop, arrival)
        groups[onward].append(arrival)
    are_all = len(groups) == 1 and leaving == departures(network, start)
    return {onward: LegEnds(leaving, tuple(last), are_all) for onward, last in groups.items()}
