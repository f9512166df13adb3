"""Barriers and zones, laid over the roads."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Objects, chunks, ranges
from ..progress import Feedback
from .lines import Lines, single_parts

# A side that spans more of the world than this, but not all of it, goes the short way round.
_WRAPPING = 17 / 18


def laid_over(lines: Lines, shapes: Objects) -> tuple[Objects, Ints]:
    """The shapes' parts where they lie among `lines.flat`, and the shape of each.

    Where x runs round the world, a part is there once for each turn on which it meets the roads.
    """
    parts, source = single_parts(shapes)
    if not (period := lines.geodesy.period):
        return parts, source
    drawn = ~shapely.is_empty(parts) & ~shapely.is_missing(parts)
    parts, source = the_short_way(parts[drawn], period), source[drawn]
    west, east = shapely.bounds(parts)[:, ::2].T
    overhang = period / 2 * lines.wraps
    first = np.ceil((lines.flat[:, 0].min() - overhang - east) / period).astype(np.intp)
    last = np.floor((lines.flat[:, 0].max() + overhang - west) / period).astype(np.intp)
    counts = np.clip(last - first + 1, 0, 3)
    parts, turns = np.repeat(parts, counts), ranges(first, counts)
    shift = np.repeat(turns * period, shapely.get_num_coordinates(parts))[:, None] * np.array(
        [1, 0]
    )
    return shapely.transform(parts, lambda xy: xy + shift), np.repeat(source, counts)


def the_short_way(shapes: Objects, period: float) -> Objects:
    """Shapes that jump from one edge of the map to the other carry on past the edge instead."""
    shapes, widths = shapes.copy(), np.ptp(shapely.bounds(shapes)[:, ::2], axis=1)
    for row in np.flatnonzero(widths > _WRAPPING * (period or np.inf)):
        parts = [_carried_on(part, period) for part in single_parts(shapes[row : row + 1])[0]]
        shapes[row] = parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)
    return shapes


def outline(shapes: Objects) -> tuple[Floats, Ints]:
    """The segments (n × 2 × 2) of lines and of polygons' rings, and the shape of each."""
    parts, source = single_parts(shapes)
    is_area = shapely.get_dimensions(parts) == 2
    rings, ring_source = shapely.get_rings(parts[is_area], return_index=True)
    source = np.r_[source[~is_area], source[is_area][ring_source]]
    xy, line = shapely.get_coordinates(np.r_[parts[~is_area], rings], return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    return np.stack([xy[first], xy[first + 1]], axis=1), source[line[first]]


def points_in_areas(xy: Floats, areas: Objects, feedback: Feedback) -> tuple[Ints, Ints]:
    """Pairs of a point and an area that holds it, edge included."""
    tree, pairs = shapely.STRtree(areas), []
    shapely.prepare(areas)
    for block in chunks(len(xy) if len(areas) else 0, 20_000, feedback):
        point, area = tree.query(shapely.points(xy[block]))
        point += block.start
        inside = shapely.intersects_xy(areas[area], xy[point, 0], xy[point, 1])
        pairs.append(np.stack([point[inside], area[inside]]))
    point, area = np.concatenate(pairs, axis=1)
    return point, area


def _carried_on(part: shapely.Geometry, period: float) -> shapely.Geometry:
    xy = shapely.get_coordinates(part)
    steps = np.diff(xy[:, 0], prepend=xy[:1, 0]) / period
    turns = np.cumsum(np.sign(steps) * (np.abs(steps) > _WRAPPING) * (np.abs(steps) < 1 - 1e-12))
    if isinstance(part, shapely.Polygon):
        shell = turns[: len(part.exterior.coords)]
        # A ring round a pole does not close, and is taken as it is drawn.
        if shell[-1] or not shell.any():
            return part
    return shapely.transform(part, lambda _: xy - turns[:, None] * np.array([period, 0]))
