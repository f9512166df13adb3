"""Parts of edges as lines, and the ground near them as a polygon."""

from typing import Any

import numpy as np
import shapely

from ..arrays import Floats, Ints, Objects, chunks, ranges
from ..progress import Feedback
from ..roads.geodesy import Geodesy
from .network import Network


def lines_of(network: Network, edge: Ints, since: Floats, until: Floats) -> Objects:
    """Each is drawn from one share of its edge's length to another."""
    lines, edges = network.lines, network.edges
    low, high = (_spots(network, edge, share) for share in np.sort([since, until], axis=0))
    first, last = np.floor(low).astype(np.intp), np.ceil(high).astype(np.intp)
    counts = np.maximum(last - first, 1) + 1
    ends, forward = np.cumsum(counts), until > since
    steps = ranges(np.zeros_like(counts), counts) * np.repeat(np.where(forward, 1, -1), counts)
    xy = lines.xy.take(
        np.repeat(np.where(forward, first, first + counts - 1), counts) + steps, axis=0, mode="clip"
    )
    for rows, spots in (
        (ends - counts, np.where(forward, low, high)),
        (ends - 1, np.where(forward, high, low)),
    ):
        segment = np.minimum(spots.astype(np.intp), edges.last[edge] - 1)
        xy[rows] = lines.position(segment, spots - segment)
    drawn: Objects = shapely.linestrings(
        lines.unbroken(xy), indices=np.repeat(np.arange(len(edge)), counts)
    )
    return drawn


def area_around(lines: Objects, geodesy: Geodesy, metres: float, feedback: Feedback) -> Any:
    """A multipolygon of all that is within so many metres of the lines, in their CRS."""
    origin = shapely.get_coordinates(lines[0])[:1]
    centre = geodesy.to_lonlat(origin)[0]
    flat = shapely.transform(lines, lambda xy: geodesy.to_plane(geodesy.to_lonlat(xy), centre))
    # GEOS buffers a few hundred neighbours at once much faster than each alone, or all together.
    cells = shapely.bounds(flat)[:, :2] // (20 * metres)
    flat, parts = flat[np.lexsort(cells.T)], []
    for block in chunks(len(flat), 200, feedback):
        merged = shapely.line_merge(shapely.multilinestrings(flat[block]))
        parts.append(shapely.buffer(shapely.simplify(merged, metres / 20), metres, quad_segs=3))
    while len(parts) > 1:
        parts = [
            shapely.union_all(parts[block])
            for block in chunks(len(parts), 4, feedback.without_progress())
        ]

    def placed(plane: Floats) -> Floats:
        xy = geodesy.from_lonlat(geodesy.from_plane(plane, centre))
        return np.asarray(origin + geodesy.wrapped(xy - origin))

    area = shapely.make_valid(shapely.transform(parts[0], placed))
    pieces = shapely.get_parts(shapely.get_parts(area))
    return shapely.MultiPolygon(list(pieces[shapely.get_dimensions(pieces) == 2]))


def _spots(network: Network, edge: Ints, share: Floats) -> Floats:
    lines, first, last = network.lines, network.edges.first[edge], network.edges.last[edge]
    spots = np.where(share < 1, first, last).astype(float)
    inner = np.flatnonzero((share > 0) & (share < 1))
    along = lines.along[first[inner]] + share[inner] * network.edges.length[edge[inner]]
    segment = np.clip(lines.along.searchsorted(along, "right") - 1, first[inner], last[inner] - 1)
    fraction = (along - lines.along[segment]) / np.maximum(lines.step[segment], 1e-300)
    spots[inner] = segment + np.clip(fraction, 0, 1)
    return spots
