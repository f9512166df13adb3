"""Stops: how the way that a route comes to one decides the ways that it may leave."""

from collections import defaultdict

from ..roads.road_graph import RoadGraph
from .leg_graph import LegEnds
from .network import Network
from .places import SnappedPoint, moved_to
from .virtual_arcs import Arcs, arcs_along_one_edge, arrivals, departures

# In metres. Coordinates that are rounded to six decimals of a degree are off by less than this.
_ROUNDING_ERROR = 0.1


def without_rounding_detours(roads: RoadGraph, points: list[SnappedPoint]) -> list[SnappedPoint]:
    """A journey's points, with each stop moved onto a junction or a point that it all but lies on.

    A rounded stop may have been snapped a hand's width into a side road, or behind the point before
    it. On a one-way road, the route would then have to go all round the block.
    """
    geodesy = roads.lines.geodesy
    if geodesy.axes is None:
        # With no CRS, a tenth of a unit may be a long way.
        return points
    start, *stops, end = points
    journey = [start]
    for stop in stops:
        vertex = _junction_vertex_near(roads, stop)
        moved = stop if vertex is None else moved_to(roads, stop, roads.lines.xy[vertex])
        for other in (journey[-1], end):
            if 0 < geodesy.distance(moved.lonlat[None], other.lonlat[None])[0] <= _ROUNDING_ERROR:
                moved = moved_to(roads, stop, other.xy)
                break
        journey.append(moved)
    return [*journey, end]


def leg_variants(
    network: Network, start: SnappedPoint, leaving: Arcs, end: SnappedPoint, *, ends_journey: bool
) -> dict[Arcs, LegEnds]:
    """The variants of the leg from `start` to `end`, if it begins with one of the arcs `leaving`.

    Each arrival at the leg's end leaves some departures open for the next leg. The arrivals that
    leave the same ones open make one variant, and those departures are its key. Mostly there is one
    variant. A barrier, a bridge or a turn rule at the stop makes several. A leg that ends the
    journey has one, as nothing comes after it.
    """
    if start.coincides_with(end, network.roads):
        return {leaving: LegEnds((), (), are_all=False)}
    groups = defaultdict(list)
    for arrival in arcs_along_one_edge(leaving, end) + arrivals(network, end):
        onward = () if ends_journey else departures(network, end, arrival)
        groups[onward].append(arrival)
    are_all = len(groups) == 1 and leaving == departures(network, start)
    return {onward: LegEnds(leaving, tuple(last), are_all) for onward, last in groups.items()}


def _junction_vertex_near(roads: RoadGraph, stop: SnappedPoint) -> int | None:
    """The nearer end of the stop's edge, if the stop is beside it but not on it."""
    edge, share = stop.positions[0]
    metres = min(share, 1 - share) * roads.edges.length[edge]
    if not 0 < metres <= _ROUNDING_ERROR:
        return None
    return int(roads.edges.first[edge] if share < 0.5 else roads.edges.last[edge])
