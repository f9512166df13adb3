"""Points, lines and polygons that are laid over the roads, such as barriers and zones."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Objects, chunks, ranges
from ..progress import Feedback
from .geodesy import Geodesy, shifted_east
from .lines import Lines, single_parts

# A side that spans more of the world than this share, but not all of it, is taken to cross the
# antimeridian.
_WRAPPING_SHARE = 17 / 18
_WHOLE_WORLD_SHARE = 1 - 1e-12
_MAX_COPIES = 3
_POINTS_PER_CHUNK = 20_000


def parts_over_roads(lines: Lines, shapes: Objects) -> tuple[Objects, Ints]:
    """The shapes' parts in the coordinates of `lines.flat`, and the row that each came from.

    Where x runs round the world, a part is copied to every turn of the world on which it may
    meet the roads. So it can appear several times, or not at all.
    """
    parts, source = single_parts(shapes)
    period = lines.geodesy.period
    if not period:
        return parts, source
    is_drawn = ~shapely.is_empty(parts) & ~shapely.is_missing(parts)
    parts = unwrapped_shapes(parts[is_drawn], period)
    source = source[is_drawn]

    # A segment that takes the short way round can stick out beyond the outermost vertices.
    overhang = period / 2 if lines.wraps else 0.0
    roads_west = lines.flat[:, 0].min() - overhang
    roads_east = lines.flat[:, 0].max() + overhang
    west, _, east, _ = shapely.bounds(parts).T
    first_shift = np.ceil((roads_west - east) / period).astype(np.intp)
    last_shift = np.floor((roads_east - west) / period).astype(np.intp)
    copy_count = np.clip(last_shift - first_shift + 1, 0, _MAX_COPIES)

    copies = np.repeat(parts, copy_count)
    copy_shift = ranges(first_shift, copy_count) * period
    vertex_shift = np.repeat(copy_shift, shapely.get_num_coordinates(copies))
    shifted = shapely.transform(copies, lambda xy: shifted_east(xy, vertex_shift))
    return shifted, np.repeat(source, copy_count)


def unwrapped_shapes(shapes: Objects, period: float) -> Objects:
    """The shapes, carrying on past the edge of the map wherever they jump to its other edge."""
    shapes = shapes.copy()
    if not period:
        return shapes
    west, _, east, _ = shapely.bounds(shapes).T
    for row in np.flatnonzero(east - west > _WRAPPING_SHARE * period):
        parts, _ = single_parts(shapes[row : row + 1])
        unwrapped = [_unwrapped(part, period) for part in parts]
        shapes[row] = unwrapped[0] if len(parts) == 1 else shapely.GeometryCollection(unwrapped)
    return shapes


def boundary_segments(shapes: Objects) -> tuple[Floats, Ints]:
    """The segments of lines and of polygons' rings, and the row that each came from.

    The segments are an array of n × (start, end) × (x, y).
    """
    parts, source = single_parts(shapes)
    is_area = shapely.get_dimensions(parts) == 2
    rings, area_of_ring = shapely.get_rings(parts[is_area], return_index=True)
    lines = np.r_[parts[~is_area], rings]
    line_source = np.r_[source[~is_area], source[is_area][area_of_ring]]
    xy, line = shapely.get_coordinates(lines, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    return np.stack([xy[start], xy[start + 1]], axis=1), line_source[line[start]]


def points_in_areas(xy: Floats, areas: Objects, feedback: Feedback) -> tuple[Ints, Ints]:
    """Every pair of a point and an area that holds it, boundary included, as two index arrays."""
    tree = shapely.STRtree(areas)
    shapely.prepare(areas)
    point_count = len(xy) if len(areas) else 0
    pairs = []
    for block in chunks(point_count, _POINTS_PER_CHUNK, feedback):
        point, area = tree.query(shapely.points(xy[block]))
        point += block.start
        is_inside = shapely.intersects_xy(areas[area], xy[point, 0], xy[point, 1])
        pairs.append(np.stack([point[is_inside], area[is_inside]]))
    point, area = np.concatenate(pairs, axis=1)
    return point, area


def one_point_each(shapes: Objects, geodesy: Geodesy, name: str, feedback: Feedback) -> Floats:
    """An (x, y) for each shape, or NaN. `name` is what messages call the shapes.

    A line or a zone is taken at its own place nearest to its centroid, and a multipoint at its
    first point.
    """
    shapes = shapes.copy()
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    rows = np.flatnonzero(dimensions > 0)
    if len(rows):
        feedback.info(f"Lines and zones of {name} are taken at their centres.")
    for row in rows:
        feedback.check()
        shapes[row] = _centre_of(shapes[row], geodesy)
    vertices, row_of_vertex = shapely.get_coordinates(shapes, return_index=True)
    located, first_vertex, counts = np.unique(row_of_vertex, return_index=True, return_counts=True)
    multipoint_count = np.count_nonzero(counts > 1)
    if multipoint_count:
        feedback.warn(
            f"Features of {name} with several points, whose first is used: {multipoint_count:,}."
        )
    xy = np.full((len(shapes), 2), np.nan)
    xy[located] = vertices[first_vertex]
    return xy


def _centre_of(shape: shapely.Geometry, geodesy: Geodesy) -> shapely.Geometry | None:
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    # A shape across the antimeridian would have its centroid on the far side of the world.
    shape = shapely.transform(shape, geodesy.continuous)
    return shapely.get_point(shapely.shortest_line(shape, shape.centroid), 0)


def _unwrapped(part: shapely.Geometry, period: float) -> shapely.Geometry:
    """One line or polygon without its jumps from one edge of the map to the other."""
    xy = shapely.get_coordinates(part)
    x_step = np.diff(xy[:, 0], prepend=xy[:1, 0]) / period
    is_jump = (np.abs(x_step) > _WRAPPING_SHARE) & (np.abs(x_step) < _WHOLE_WORLD_SHARE)
    periods = np.cumsum(np.sign(x_step) * is_jump)
    if isinstance(part, shapely.Polygon):
        shell_periods = periods[: len(part.exterior.coords)]
        # A ring round a pole would not close, and is taken as it is drawn.
        if shell_periods[-1] or not shell_periods.any():
            return part
    return shapely.transform(part, lambda _: shifted_east(xy, -periods * period))
