"""SNAP_TO_CONNECTED: moving points to the nearest roads that have a route."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, best_of_each, marked, norms
from ..errors import InputError
from ..graph.multigraph import Graph
from ..progress import Feedback
from ..roads.road_graph import RoadGraph
from ..wording import distance_text
from .islands import RoadSet, StrongComponents, strong_components
from .network import Network
from .places import SnappedPoint, moved_to
from .snapping import is_within_tolerance

_ATTEMPTS = 10


class _Nearest(NamedTuple):
    """For each edge, the nearest spot on it to a point. It is infinitely far on a closed one."""

    distance: Floats
    spot: Floats


def nearest_connected(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    tolerance: float | None,
    feedback: Feedback,
) -> tuple[SnappedPoint, SnappedPoint]:
    """The two places with a route between them that are, in sum, nearest to the two points.

    Each is within the tolerance if that can be. If no places have a route, the points stay.
    """
    roads = network.roads
    near_start = _nearest_on_each_edge(roads, start)
    near_end = _nearest_on_each_edge(roads, end)
    limits = [np.inf]
    if tolerance is not None:
        limits.insert(0, tolerance + roads.lines.geodesy.resolution)
    for limit in limits:
        getting_on = _within(near_start, limit)
        getting_off = _within(near_end, limit)
        for _ in range(_ATTEMPTS):
            feedback.check()
            edges = _edges_of_least_move(network, getting_on, getting_off)
            if edges is None:
                break
            first, last = edges
            moved_start = _moved(roads, start, first, near_start.spot[first])
            moved_end = _moved(roads, end, last, near_end.spot[last])
            if not moved_start.coincides_with(moved_end, roads):
                return moved_start, moved_end
            # Two points pulled to one spot on the rim of an island are no answer.
            for nearest in (getting_on, getting_off):
                nearest.distance[np.r_[moved_start.edges, moved_end.edges]] = np.inf
    return start, end


def connected_journeys(
    network: Network, points: Sequence[SnappedPoint], feedback: Feedback
) -> Iterator[list[SnappedPoint]]:
    """Ways to move a journey's points so that it may have a route, the least moves first.

    All go to the one strong component that is, in sum, nearest to them. But a journey need not come
    back to its start, nor leave its end, so it is first tried with those two where they are.
    """
    strong = strong_components(network)
    if strong is None:
        return
    component = _nearest_component(network.roads, strong, points, feedback)
    moved = []
    for point in points:
        feedback.check()
        moved.append(moved_onto(component, point))
    starts = dict.fromkeys([points[0], moved[0]])
    ends = dict.fromkeys([points[-1], moved[-1]])
    for start, end in product(starts, ends):
        yield [start, *moved[1:-1], end]


def onto_largest_component(network: Network, point: SnappedPoint) -> SnappedPoint:
    """A lone point, moved to the longest set of roads that can all reach each other."""
    strong = strong_components(network)
    return point if strong is None else moved_onto(strong.largest, point)


def moved_onto(some: RoadSet, point: SnappedPoint) -> SnappedPoint:
    """The point, snapped to the nearest of some roads unless it is on one of them already."""
    if some.has(point):
        return point
    roads = some.roads
    hits = some.spatial_index.nearest_to(_in_space(roads, point))
    best = hits.distance.argmin()
    return _moved(roads, point, roads.edge_of_segment[hits.segment[best]], hits.spot[best])


def report_move(
    roads: RoadGraph,
    name: str,
    before: SnappedPoint,
    after: SnappedPoint,
    tolerance: float | None,
    feedback: Feedback,
) -> None:
    """Warn if a point was moved, and refuse it if that took it beyond the tolerance."""
    if np.array_equal(before.xy, after.xy):
        return
    if not is_within_tolerance(roads, after, tolerance):
        raise InputError(
            f"The {name} is {distance_text(after.distance)} from the nearest road that has a "
            f"route, beyond the POINT_TOLERANCE of {tolerance:g} m. Move the point or raise "
            "POINT_TOLERANCE."
        )
    feedback.warn(
        f"The road nearest to the {name} gives no route, so it was snapped to one "
        f"{distance_text(after.distance)} away."
    )


def _in_space(roads: RoadGraph, point: SnappedPoint) -> Floats:
    """The point as it was given, in the coordinates of the spatial index."""
    geodesy = roads.lines.geodesy
    return np.asarray(geodesy.in_space(geodesy.to_lonlat(point.point[None]))[0])


def _nearest_on_each_edge(roads: RoadGraph, point: SnappedPoint) -> _Nearest:
    hits = roads.open_index.all_from(_in_space(roads, point))
    hits = hits.take(best_of_each(roads.edge_of_segment[hits.segment], hits.distance))
    nearest = _Nearest(np.full(roads.edge_count, np.inf), np.full(roads.edge_count, np.inf))
    nearest.distance[roads.edge_of_segment[hits.segment]] = hits.distance
    nearest.spot[roads.edge_of_segment[hits.segment]] = hits.spot
    return nearest


def _within(nearest: _Nearest, limit: float) -> _Nearest:
    return nearest._replace(distance=np.where(nearest.distance <= limit, nearest.distance, np.inf))


def _edges_of_least_move(
    network: Network, getting_on: _Nearest, getting_off: _Nearest
) -> tuple[int, int] | None:
    """The first and the last edge of the route whose ends are nearest to the two points.

    It is a shortest path on which only getting on and off the roads costs anything. The source has
    a departure onto every arc, and the target an arrival from every arc.
    """
    roads = network.roads
    expanded = network.expanded
    states = expanded.graph
    source = states.node_count
    target = source + 1
    base_edge = roads.arc_edge
    edge = base_edge[expanded.base_arc]
    on_spot = getting_on.spot[base_edge]
    off_spot = getting_off.spot[base_edge]
    on_distance = getting_on.distance[base_edge]
    is_ahead = np.where(roads.arc_backward, off_spot < on_spot, off_spot > on_spot)
    along_one_edge = np.where(is_ahead, on_distance + getting_off.distance[base_edge], np.inf)

    # Four sets of arcs: the roads, the departures, the arrivals, and those along one edge.
    sources = np.full(len(base_edge), source)
    targets = np.full(len(edge) + len(base_edge), target)
    metres = np.r_[np.zeros(len(edge)), on_distance, getting_off.distance[edge], along_one_edge]
    moves, order = Graph.sorting(
        target + 1,
        np.r_[states.tail, sources, states.tail, sources],
        np.r_[states.head, expanded.state_after_arc, targets],
        metres[:, None],
    )
    tree = moves.tree(moves.costs[:, 0].copy(), source)
    if np.isinf(tree.distance[target]):
        return None
    edges_backwards = np.r_[edge, base_edge, edge, base_edge][order[tree.path_from(target)]]
    return int(edges_backwards[-1]), int(edges_backwards[0])


def _moved(roads: RoadGraph, point: SnappedPoint, edge: int, spot: float) -> SnappedPoint:
    """The point, snapped to a spot on this edge unless it is on that edge already."""
    if edge in point.edges:
        return point
    segment = np.array([spot], dtype=np.intp)
    return moved_to(roads, point, roads.lines.position(segment, np.array([spot]) - segment)[0])


def _nearest_component(
    roads: RoadGraph, strong: StrongComponents, points: Sequence[SnappedPoint], feedback: Feedback
) -> RoadSet:
    """The component with the least sum of distances to the points.

    Measuring to every component is slow, and the largest nearly always wins. So its sum comes
    first, and the others' are added up only while one of them could still be lower.
    """
    in_space = np.array([_in_space(roads, point) for point in points])
    index = strong.largest.spatial_index
    sum_to_beat = sum(index.nearest_to(point).distance.min() for point in in_space)
    numbers = np.unique(strong.number)
    sums = np.where(numbers == strong.metres.argmax(), np.inf, 0.0)
    # Points on the outskirts rule out the most.
    for row in np.argsort(-norms(in_space - in_space.mean(axis=0))):
        feedback.check()
        distance = _nearest_on_each_edge(roads, points[row]).distance[strong.edge]
        sums += distance[best_of_each(strong.number, distance)]
        if sums.min() >= sum_to_beat:
            return strong.largest
    edges = strong.edge[strong.number == numbers[sums.argmin()]]
    return RoadSet(roads, marked(edges, roads.edge_count))
