"""The ground near some lines, as a polygon."""

from typing import Any

import numpy as np
import shapely

from ...arrays import Floats, Objects, chunks
from ...progress import Feedback
from ...roads.geodesy import Geodesy

# GEOS buffers a few hundred neighbours at once much faster than each alone, or all together.
_LINES_AT_ONCE = 200
_UNIONS_AT_ONCE = 4


def area_around(lines: Objects, geodesy: Geodesy, metres: float, feedback: Feedback) -> Any:
    """A multipolygon of all that is within so many metres of the lines, in their CRS."""
    origin = shapely.get_coordinates(lines[0])[:1]
    centre = geodesy.to_lonlat(origin)[0]

    def to_plane(xy: Floats) -> Floats:
        return geodesy.to_plane(geodesy.to_lonlat(xy), centre)

    def from_plane(plane: Floats) -> Floats:
        xy = geodesy.from_lonlat(geodesy.from_plane(plane, centre))
        return np.asarray(origin + geodesy.wrapped(xy - origin))

    flat = shapely.transform(lines, to_plane)
    cells = shapely.bounds(flat)[:, :2] // (20 * metres)
    flat = flat[np.lexsort(cells.T)]
    parts = []
    for block in chunks(len(flat), _LINES_AT_ONCE, feedback):
        merged = shapely.line_merge(shapely.multilinestrings(flat[block]))
        parts.append(shapely.buffer(shapely.simplify(merged, metres / 20), metres, quad_segs=3))
    while len(parts) > 1:
        blocks = chunks(len(parts), _UNIONS_AT_ONCE, feedback.without_progress())
        parts = [shapely.union_all(parts[block]) for block in blocks]

    area = shapely.make_valid(shapely.transform(parts[0], from_plane))
    shapes = shapely.get_parts(shapely.get_parts(area))
    return shapely.MultiPolygon(list(shapes[shapely.get_dimensions(shapes) == 2]))
