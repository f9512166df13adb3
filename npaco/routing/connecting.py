"""SNAP_TO_CONNECTED: moving points to the nearest roads that have a route."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, marked, norms
from ..errors import InputError
from ..progress import Feedback
from ..roads.road_graph import RoadGraph
from ..wording import distance_text
from .islands import RoadSet, StrongComponents, strong_components
from .network import Network
from .places import SnappedPoint, moved_to
from .reachability import condensation
from .snapping import is_within_tolerance

_ATTEMPTS = 10
_WIDENING = 4


class _Nearest(NamedTuple):
    """Some open edges by rising number, with the nearest spot on each to a point."""

    edge: Ints
    distance: Floats
    spot: Floats

    def take(self, rows: Ints | Mask) -> "_Nearest":
        return _Nearest(self.edge[rows], self.distance[rows], self.spot[rows])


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
    limits = [np.inf]
    if tolerance is not None:
        limits.insert(0, tolerance + roads.lines.geodesy.resolution)
    for limit in limits:
        left_out = np.zeros(0, dtype=np.intp)
        for _ in range(_ATTEMPTS):
            move = _least_move(network, start, end, limit, left_out, feedback)
            if move is None:
                break
            getting_on, getting_off = move
            moved_start = _moved(roads, start, getting_on.edge[0], getting_on.spot[0])
            moved_end = _moved(roads, end, getting_off.edge[0], getting_off.spot[0])
            if not moved_start.coincides_with(moved_end, roads):
                return moved_start, moved_end
            # Two points pulled to one spot on the rim of an island are no answer.
            left_out = np.r_[left_out, moved_start.edges, moved_end.edges]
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


def _nearest_on_each_edge(
    roads: RoadGraph, point: SnappedPoint, radius: float, feedback: Feedback
) -> _Nearest:
    """The open edges within the radius of the point, which may be infinite."""
    in_space = _in_space(roads, point)
    if radius == np.inf:
        hits = roads.open_index.all_from(in_space)
    else:
        hits = roads.open_index.within(in_space[None], radius, feedback.without_progress())
    hits = hits.take(best_of_each(roads.edge_of_segment[hits.segment], hits.distance))
    return _Nearest(roads.edge_of_segment[hits.segment], hits.distance, hits.spot)


def _least_move(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    limit: float,
    left_out: Ints,
    feedback: Feedback,
) -> tuple[_Nearest, _Nearest] | None:
    """The best first and last edge within the limit, from ever wider circles round the points."""
    roads = network.roads
    # Any first guess will do. This one suits the layer's unit, whatever that is.
    further = float(roads.edges.length[np.r_[start.edges, end.edges]].min()) / _WIDENING
    while True:
        feedback.check()
        # Neither point of a better pair is more than `further` beyond its nearest road.
        radii = [min(point.distance + further, limit) for point in (start, end)]
        getting_on, getting_off = near = [
            _nearest_on_each_edge(roads, point, radius, feedback)
            for point, radius in zip((start, end), radii, strict=True)
        ]
        has_all = min(radii) == limit or min(len(each.edge) for each in near) == roads.open_count
        move = _least_move_among(
            network,
            getting_on.take(~np.isin(getting_on.edge, left_out)),
            getting_off.take(~np.isin(getting_off.edge, left_out)),
        )
        if has_all:
            return move
        if move is None:
            further *= _WIDENING
            continue
        moved_by = move[0].distance[0] - start.distance + move[1].distance[0] - end.distance
        if moved_by <= further:
            return move
        further = float(moved_by)


def _least_move_among(
    network: Network, getting_on: _Nearest, getting_off: _Nearest
) -> tuple[_Nearest, _Nearest] | None:
    """The first and the last edge, one row each, of the route whose ends are nearest in sum."""
    roads = network.roads
    expanded = network.expanded
    # Only getting on and off the roads costs anything, so the graph of strong components will do.
    on_row, direction = np.nonzero(roads.is_open[getting_on.edge])
    first_states = expanded.state_after_arc[roads.arc_of[getting_on.edge[on_row], direction]]
    least_to_get_on = condensation(network).distances(first_states, getting_on.distance[on_row])
    off_row, direction = np.nonzero(roads.is_open[getting_off.edge])
    base_arcs = roads.arc_of[getting_off.edge[off_row], direction]
    off_row = np.repeat(off_row, expanded.arcs_of_base_arc.counts(base_arcs))
    last_states = expanded.graph.tail[expanded.arcs_of_base_arc.gather(base_arcs)]
    by_junctions = least_to_get_on[last_states] + getting_off.distance[off_row]

    edge, on_same, off_same = np.intersect1d(getting_on.edge, getting_off.edge, return_indices=True)
    ahead = getting_off.spot[off_same] - getting_on.spot[on_same]
    is_open = roads.is_open[edge, (ahead < 0).astype(np.intp)] & (ahead != 0)
    both = getting_on.distance[on_same] + getting_off.distance[off_same]
    along_one_edge = np.where(is_open, both, np.inf)

    if along_one_edge.min(initial=np.inf) < by_junctions.min(initial=np.inf):
        best = along_one_edge.argmin()
        return getting_on.take(on_same[[best]]), getting_off.take(off_same[[best]])
    if np.isinf(by_junctions).all():
        return None
    last = by_junctions.argmin()
    to_last = condensation(network).distances(last_states[[last]], np.zeros(1), backwards=True)
    first = (to_last[first_states] + getting_on.distance[on_row]).argmin()
    return getting_on.take(on_row[[first]]), getting_off.take(off_row[[last]])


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
        nearest = _nearest_on_each_edge(roads, points[row], np.inf, feedback)
        distance = nearest.distance[nearest.edge.searchsorted(strong.edge)]
        sums += distance[best_of_each(strong.number, distance)]
        if sums.min() >= sum_to_beat:
            return strong.largest
    edges = strong.edge[strong.number == numbers[sums.argmin()]]
    return RoadSet(roads, marked(edges, roads.edge_count))
