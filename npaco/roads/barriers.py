"""Where barriers block the roads. A barrier is a point, a line or a polygon."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, marked
from ..progress import Feedback
from .lines import Lines, single_parts
from .proximity import SegmentIndex, crossings, segment_ends
from .shapes import boundary_segments, parts_over_roads, points_in_areas
from .topology import Edges

# How near a barrier's vertex must be to touch a road, in units of `Geodesy.resolution`: 10 cm,
# as coordinates are often rounded.
_TOUCHING_IN_RESOLUTIONS = 100


def contacts(lines: Lines, barriers: Objects, tolerance: float, feedback: Feedback) -> Floats:
    """The spots on the roads that cannot be passed.

    A line or a polygon's boundary blocks every road that it crosses or touches. A point blocks
    its nearest road within the tolerance. Points and lines that block nothing get a warning.
    """
    crossed_spots, crossing_barriers = _crossed_by_sides(lines, barriers, feedback.part(0, 0.5))
    touched_spots, touching_barriers = _touched_by_vertices(
        lines, barriers, tolerance, feedback.part(0.5, 1)
    )
    is_blocking = marked(np.r_[crossing_barriers, touching_barriers], len(barriers))
    # A polygon may cover whole roads without touching any.
    idle_count = np.count_nonzero(~is_blocking & (shapely.get_dimensions(barriers) < 2))
    if idle_count:
        feedback.warn(
            f"{idle_count:,} of {len(barriers):,} barriers touch no road and block nothing. Snap "
            "them to the roads, buffer them, or raise TOLERANCE, which is also a point's reach."
        )
    spots: Floats = np.r_[crossed_spots, touched_spots]
    return spots


def covered_edges(lines: Lines, edges: Edges, barriers: Objects, feedback: Feedback) -> Mask:
    """Which edges lie inside a polygon among the barriers.

    The edges must be cut at the `contacts` already, so that one point of each decides.
    """
    parts, _ = parts_over_roads(lines, barriers)
    areas = parts[shapely.get_dimensions(parts) == 2]
    halfway = np.full(len(edges.first), 0.5)
    first_segment_middle = lines.unbroken(lines.position(edges.first, halfway))
    inside, _ = points_in_areas(first_segment_middle, areas, feedback)
    return marked(inside, len(edges.first))


def slivers(lines: Lines, edges: Edges, is_enclosed: Mask) -> Mask:
    """Which edges are tiny leftovers between two contacts of what is really one place.

    They arise where a barrier both crosses a road and has a vertex that touches it.
    `is_enclosed` marks the edges that have a contact at both ends.
    """
    return np.asarray(is_enclosed & (edges.length <= 2 * _touching_distance(lines)))


def _touching_distance(lines: Lines) -> float:
    return _TOUCHING_IN_RESOLUTIONS * lines.geodesy.resolution


def _crossed_by_sides(lines: Lines, barriers: Objects, feedback: Feedback) -> tuple[Floats, Ints]:
    """The spots at which a side of a barrier crosses a road, and the barrier of each."""
    parts, barrier_of_part = parts_over_roads(lines, barriers)
    sides, part_of_side = boundary_segments(parts)
    pairs, fractions = crossings(segment_ends(lines), sides, feedback)
    spots = lines.segments[pairs[:, 0]] + fractions[:, 0]
    return spots, barrier_of_part[part_of_side[pairs[:, 1]]]


def _touched_by_vertices(
    lines: Lines, barriers: Objects, tolerance: float, feedback: Feedback
) -> tuple[Floats, Ints]:
    """The spots that a point or another barrier's vertex blocks, and the barrier of each."""
    geodesy = lines.geodesy
    parts, barrier_of_part = single_parts(barriers)
    xy, part_of_vertex = shapely.get_coordinates(parts, return_index=True)
    lonlat = geodesy.to_lonlat(xy)
    is_on_earth = np.isfinite(lonlat).all(axis=1)
    touching = _touching_distance(lines)
    hits = SegmentIndex(lines, lines.segments).nearest(
        geodesy.in_space(lonlat[is_on_earth]),
        feedback,
        margin=geodesy.resolution,
        limit=max(tolerance, touching),
    )
    part = part_of_vertex[is_on_earth][hits.point]
    is_point = shapely.get_dimensions(parts[part]) == 0
    blocks = is_point | (hits.distance <= touching)
    return hits.spot[blocks], barrier_of_part[part[blocks]]
