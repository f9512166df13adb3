"""A cost for each road from the points near it, or the areas that it runs through."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, marked, norms, pair_keys
from ..errors import InputError
from ..progress import Feedback
from ..roads.lines import Lines, single_parts
from ..roads.proximity import Hits, SegmentIndex, crossings, segment_ends
from ..roads.shapes import boundary_segments, parts_over_roads, points_in_areas
from ..values.columns import Column
from ..values.weights import read_weights

# Shapely's dimensions.
_EMPTY = -1
_POINT = 0
_LINE = 1
_AREA = 2
# Two roads overlap at a spot if, a little further on, they are still close and parallel. Distances
# are in units of `Geodesy.resolution`, a millimetre. Lines are often rounded to a centimetre.
_PROBE_OFFSET = 73
_OVERLAP_DISTANCE = 20
_PARALLEL_COSINE = 0.9999
# On a very short segment, the probe goes at most this share of it.
_MAX_PROBE_FRACTION = 0.25


def shape_weights(column: Column | None, shapes: Objects, feedback: Feedback) -> Floats | None:
    """The weight of each shape, or None if no column gives them.

    A row with no shape, such as a spreadsheet's empty one, needs no weight.
    """
    if column is None:
        return None
    return read_weights(column, "WEIGHT", feedback, shapely.get_num_coordinates(shapes) > 0)


def cost_from_shapes(
    lines: Lines, shapes: Objects, weights: Floats | None, distance: float, feedback: Feedback
) -> Floats:
    """Each road's `point_costs` and `area_costs`, added up. It warns of shapes that add none."""
    parts, shape_of_part = single_parts(shapes)
    dimensions = np.where(shapely.is_empty(parts), _EMPTY, shapely.get_dimensions(parts))
    if (dimensions == _LINE).any():
        raise InputError("FEATURES holds lines. Give points or polygons: buffer the lines first.")
    cost: Floats = np.zeros(lines.road_count)
    is_used = np.zeros(len(shapes), dtype=bool)

    points = np.flatnonzero(dimensions == _POINT)
    if len(points):
        point_weights = np.ones(len(points)) if weights is None else weights[shape_of_part[points]]
        xy = shapely.get_coordinates(parts[points])
        cost, is_charged = point_costs(lines, xy, point_weights, distance, feedback)
        is_used[shape_of_part[points[is_charged]]] = True

    areas = np.flatnonzero(dimensions == _AREA)
    if len(areas):
        rates = None if weights is None else weights[shape_of_part[areas]]
        cost_in_areas, is_entered = area_costs(lines, parts[areas], rates, feedback)
        cost = cost + cost_in_areas
        is_used[shape_of_part[areas[is_entered]]] = True

    unused = np.count_nonzero(~is_used)
    if unused or not len(shapes):
        feedback.warn(
            f"{unused:,} of {len(shapes):,} features reach no road and add no cost. If that "
            "is too many, raise DISTANCE or check the CRS of both layers."
        )
    return cost


def point_costs(
    lines: Lines, xy: Floats, weights: Floats, distance: float, feedback: Feedback
) -> tuple[Floats, Mask]:
    """The weight of the points on each road, and which points were charged to a road.

    A point is charged to its nearest road within the distance, and to any road that overlaps that
    one there. So a street drawn once for each direction has its accidents on both lines.
    """
    geodesy = lines.geodesy
    lonlat = geodesy.to_lonlat(xy)
    located = np.flatnonzero(np.isfinite(lonlat).all(axis=1))
    index = SegmentIndex(lines, lines.segments)
    space = geodesy.in_space(lonlat[located])
    hits = index.nearest(
        space, feedback, geodesy.resolution, distance + geodesy.resolution
    ).closest()
    point_of_hit = located[hits.point]
    hit, segment = _overlapping_roads(lines, index, hits, feedback.without_progress())
    return lines.per_road(segment, weights[point_of_hit[hit]]), marked(point_of_hit, len(xy))


def area_costs(
    lines: Lines, areas: Objects, rates: Floats | None, feedback: Feedback
) -> tuple[Floats, Mask]:
    """Each road's metres inside the areas times their rates, and which areas a road enters.

    Where areas overlap, rates add up; with no rates, a metre counts once. A road along a border
    between areas pays the higher rate.
    """
    polygons, area_of_polygon = parts_over_roads(lines, areas)
    segment, metres, midpoints = _cut_at_borders(lines, polygons, feedback.part(0, 0.5))
    piece, polygon = points_in_areas(midpoints, polygons, feedback.part(0.5, 1))
    area = area_of_polygon[polygon]
    rate_of_piece = np.zeros(len(metres))
    if rates is None:
        rate_of_piece[piece] = 1
    else:
        is_inside = shapely.contains_xy(polygons[polygon], midpoints[piece, 0], midpoints[piece, 1])
        on_border = ~is_inside
        np.maximum.at(rate_of_piece, piece[on_border], rates[area[on_border]])
        rate_of_piece += np.bincount(piece[is_inside], rates[area[is_inside]], len(metres))
    return lines.per_road(segment, metres * rate_of_piece), marked(area, len(areas))


def _overlapping_roads(
    lines: Lines, index: SegmentIndex, hits: Hits, feedback: Feedback
) -> tuple[Ints, Ints]:
    """Pairs of a hit and a segment: one for the road that was hit, and one for each overlap."""
    geodesy = lines.geodesy
    # Probe just beside the hit, where roads that only meet or cross at it have parted.
    offset = np.minimum(
        _PROBE_OFFSET * geodesy.resolution / lines.step[hits.segment], _MAX_PROBE_FRACTION
    )
    towards_middle = np.where(hits.fraction > 0.5, -offset, offset)
    probes = lines.position(hits.segment, hits.fraction + towards_middle)
    space = geodesy.in_space(geodesy.to_lonlat(probes))
    near = index.within(space, _OVERLAP_DISTANCE * geodesy.resolution, feedback)
    near = near.take(_are_parallel(lines, hits.segment[near.point], near.segment))

    hit = np.r_[np.arange(len(probes)), near.point]
    segment = np.r_[hits.segment, near.segment]
    hit_and_road = pair_keys(hit, lines.road[segment], lines.road_count)
    _, distinct = np.unique(hit_and_road, return_index=True)
    return hit[distinct], segment[distinct]


def _are_parallel(lines: Lines, segments: Ints, other_segments: Ints) -> Mask:
    """Which pairs of segments run in the same or in opposite directions."""
    vector = lines.geodesy.wrapped(lines.xy[segments + 1] - lines.xy[segments])
    other_vector = lines.geodesy.wrapped(lines.xy[other_segments + 1] - lines.xy[other_segments])
    dot_product = (vector * other_vector).sum(axis=1)
    return np.asarray(np.abs(dot_product) > _PARALLEL_COSINE * norms(vector) * norms(other_vector))


def _cut_at_borders(
    lines: Lines, polygons: Objects, feedback: Feedback
) -> tuple[Ints, Floats, Floats]:
    """The roads in straight pieces that cross no border: their segments, lengths and midpoints."""
    borders, _ = boundary_segments(polygons)
    pairs, fractions = crossings(segment_ends(lines), borders, feedback)
    cuts = lines.segments[pairs[:, 0]] + fractions[:, 0]
    spots = np.unique(np.r_[np.arange(len(lines.xy)), cuts])
    segment = spots[:-1].astype(np.intp)
    metres = np.diff(spots) * lines.step[segment]
    middle = spots[:-1] + np.diff(spots) / 2 - segment
    # The step from the end of one line to the start of the next has no length.
    has_length = metres > 0
    midpoints = lines.unbroken(lines.position(segment[has_length], middle[has_length]))
    return segment[has_length], metres[has_length], midpoints
