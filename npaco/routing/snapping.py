"""Snapping: finding the place on the roads that stands for a point."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, norms, run_starts
from ..errors import InputError
from ..progress import Feedback
from ..roads.proximity import Hits
from ..roads.road_graph import RoadGraph
from ..wording import coordinates_text, distance_text

# In metres. A point farther from every road was probably given wrongly.
FAR_FROM_ROAD = 500.0


class EdgePosition(NamedTuple):
    """A place on an edge: the share of the edge's length that lies before it."""

    edge: int
    share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SnappedPoint:
    """A point, and the nearest place to it on an open road."""

    point: Floats
    """The point as it was given, in the roads' CRS."""
    xy: Floats
    lonlat: Floats
    distance: float
    """From the point to the place, in metres."""
    edges: Ints
    """The edges of open roads that pass through the place."""
    positions: tuple[EdgePosition, ...]
    """The place on each of those, and at a junction on every other edge that meets there.

    They need not be joined: the place may be a barrier, or a bridge over another road.
    """

    def junctions(self, roads: RoadGraph) -> Ints:
        """The nodes of the road graph that lie at the place. There are none within an edge."""
        nodes = {roads.junction_at(*position) for position in self.positions}
        return np.array(sorted(nodes - {-1}), dtype=np.intp)

    def coincides_with(self, other: "SnappedPoint", roads: RoadGraph) -> bool:
        """Whether the two are snapped to one place."""
        geodesy = roads.lines.geodesy
        apart = geodesy.distance(self.lonlat[None], other.lonlat[None])[0]
        return bool(apart <= geodesy.resolution)


def snap(
    roads: RoadGraph, point: Floats, name: str, tolerance: float | None, feedback: Feedback
) -> SnappedPoint:
    """Snap a user's point, say how far it moved, and refuse it if that is beyond the tolerance.

    `name` is what messages call the point, after "the".
    """
    if np.isnan(point).any():
        raise InputError(f"The {name} has no geometry, or none that can be transformed. Move it.")
    feedback.check()
    if not roads.is_open_road.any():
        raise InputError(
            "Every road is closed, by its direction value, its cost or a barrier. "
            "Check DIRECTION_FIELD, MISSING_COST, NEGATIVE_IS_CLOSED and BARRIERS."
        )
    if _lonlat_on_earth(roads, point) is None:
        raise InputError(
            f"The {name} {coordinates_text(point)} is not a place on Earth in the road "
            f"layer's CRS. {_likely_mistake(roads, point)}"
        )
    snapped = nearest_place(roads, point)
    feedback.info(f"The {name} is snapped to a road {distance_text(snapped.distance)} away.")
    if not is_within_tolerance(roads, snapped, tolerance):
        raise _too_far_error(roads, snapped, name, tolerance)
    if tolerance is None and snapped.distance > FAR_FROM_ROAD:
        feedback.warn(f"{_how_far(snapped, name)}. {_likely_mistake(roads, point)}")
    if _has_nearer_closed_road(roads, snapped):
        feedback.warn(
            f"{_how_far(snapped, name)}. A nearer road is closed, left out or behind a barrier."
        )
    return snapped


def nearest_place(roads: RoadGraph, point: Floats) -> SnappedPoint:
    """Snap a point that is known to be usable, without a word."""
    geodesy = roads.lines.geodesy
    lonlat = geodesy.to_lonlat(point[None])
    hits = roads.open_index.nearest_to(geodesy.in_space(lonlat)[0])
    hit_xy = roads.lines.position(hits.segment, hits.fraction)
    hit_lonlat = geodesy.to_lonlat(hit_xy)
    # Of equally near places, the coordinates choose one, so that the order of rows does not.
    best = np.lexsort((*hit_xy.T, np.round(hits.distance / geodesy.resolution, 3)))[0]
    hit_space = geodesy.in_space(hit_lonlat)
    is_there = norms(hit_space - hit_space[best]) <= geodesy.resolution
    on_roads = _positions_of(roads, hits.take(is_there))
    return SnappedPoint(
        point=point,
        xy=hit_xy[best],
        lonlat=hit_lonlat[best],
        distance=float(geodesy.distance(lonlat, hit_lonlat[best][None])[0]),
        edges=np.array([position.edge for position in on_roads], dtype=np.intp),
        positions=_with_all_at_junctions(roads, on_roads),
    )


def moved_to(roads: RoadGraph, point: SnappedPoint, xy: Floats) -> SnappedPoint:
    """The point, snapped to this place on a road instead."""
    geodesy = roads.lines.geodesy
    moved = nearest_place(roads, xy)
    distance = geodesy.distance(geodesy.to_lonlat(point.point[None]), moved.lonlat[None])
    return replace(moved, point=point.point, distance=float(distance[0]))


def is_within_tolerance(roads: RoadGraph, snapped: SnappedPoint, tolerance: float | None) -> bool:
    return tolerance is None or snapped.distance <= tolerance + roads.lines.geodesy.resolution


def _too_far_error(
    roads: RoadGraph, snapped: SnappedPoint, name: str, tolerance: float | None
) -> InputError:
    message = (
        f"{_how_far(snapped, name)}, beyond the POINT_TOLERANCE of {tolerance:g} m. "
        "Move the point or raise POINT_TOLERANCE."
    )
    if snapped.distance > FAR_FROM_ROAD:
        message += f" {_likely_mistake(roads, snapped.point)}"
    return InputError(message)


def _positions_of(roads: RoadGraph, hits: Hits) -> list[EdgePosition]:
    """The distinct positions of hits that all lie at one place."""
    lines = roads.lines
    edges = roads.edges
    edge = roads.edge_of_segment[hits.segment]
    metres_before_segment = [
        lines.step[first:segment].sum()
        for first, segment in zip(edges.first[edge], hits.segment, strict=True)
    ]
    share = (metres_before_segment + hits.fraction * lines.step[hits.segment]) / edges.length[edge]
    share[(hits.segment + 1 == edges.last[edge]) & (hits.fraction == 1)] = 1
    # Two segments meet at a vertex, but a ring or a road that doubles back passes a place twice.
    order = np.lexsort((share, edge))
    edge = edge[order]
    share = share[order]
    is_further_on = np.diff(share, prepend=0) * edges.length[edge] > lines.geodesy.resolution
    is_distinct = run_starts(edge) | is_further_on
    return list(map(EdgePosition, edge[is_distinct].tolist(), share[is_distinct].tolist()))


def _with_all_at_junctions(
    roads: RoadGraph, positions: list[EdgePosition]
) -> tuple[EdgePosition, ...]:
    """The positions, and the ends of the links and closed roads at the same junctions."""
    found = list(positions)
    for junction in sorted({roads.junction_at(*position) for position in positions} - {-1}):
        for share, nodes in ((0.0, roads.edges.tail), (1.0, roads.edges.head)):
            found += [
                EdgePosition(edge, share) for edge in np.flatnonzero(nodes == junction).tolist()
            ]
    return tuple(dict.fromkeys(found))


def _how_far(snapped: SnappedPoint, name: str) -> str:
    return f"The {name} is {distance_text(snapped.distance)} from the nearest open road"


def _has_nearer_closed_road(roads: RoadGraph, snapped: SnappedPoint) -> bool:
    if roads.closed_index is None:
        return False
    geodesy = roads.lines.geodesy
    in_space = geodesy.in_space(geodesy.to_lonlat(snapped.point[None]))[0]
    nearest = roads.closed_index.nearest_to(in_space).distance.min()
    return bool(nearest < snapped.distance - geodesy.resolution)


def _lonlat_on_earth(roads: RoadGraph, point: Floats) -> Floats | None:
    """The point's longitude and latitude as a row, or None if it is no place on Earth."""
    if not np.isfinite(point).all():
        return None
    geodesy = roads.lines.geodesy
    lonlat = geodesy.to_lonlat(point[None])
    is_in_range = geodesy.axes is None or (np.abs(lonlat) <= [720, 90]).all()
    return lonlat if is_in_range and np.isfinite(lonlat).all() else None


def _likely_mistake(roads: RoadGraph, point: Floats) -> str:
    """Advice on a point far from the roads: the first misreading that would put it near them."""
    geodesy = roads.lines.geodesy
    swapped = "Its coordinates seem swapped: give x (longitude) first."
    degrees = "It seems to be in degrees: give its CRS, as in x,y [EPSG:4326]."
    guesses = [(_lonlat_on_earth(roads, point[::-1]), swapped)]
    if geodesy.axes and np.isfinite(point).all():
        lonlat = _lonlat_on_earth(roads, point)
        if np.abs(point).max() <= 180:
            guesses += [(point[None], degrees), (point[None, ::-1], f"{degrees} {swapped}")]
        elif lonlat is not None:
            guesses.append((lonlat[:, ::-1], swapped))
        radians = np.clip(point / geodesy.axes[0], -4, 4)
        mercator = np.degrees([[radians[0], np.arctan(np.sinh(radians[1]))]])
        guesses.append((mercator, "It seems to be in Web Mercator: give its CRS, [EPSG:3857]."))
    for guess, advice in guesses:
        if guess is not None:
            nearest = roads.open_index.nearest_to(geodesy.in_space(guess)[0])
            if nearest.distance.min() <= FAR_FROM_ROAD:
                return advice
    return "Check its coordinates and its CRS."
