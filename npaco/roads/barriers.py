"""Where barriers touch the roads."""

import numpy as np
import shapely

from ..arrays import Floats, Mask, Objects, marked
from ..progress import Feedback
from .lines import Lines, single_parts
from .proximity import SegmentIndex, crossings, segment_ends
from .shapes import laid_over, outline, points_in_areas
from .topology import Edges

# In units of the ground's resolution: 10 cm, as coordinates are often rounded.
_TOUCHING = 100


def contacts(lines: Lines, barriers: Objects, tolerance: float, feedback: Feedback) -> Floats:
    """The spots that cannot be passed. A point blocks its nearest road within the tolerance."""
    copies, original = laid_over(lines, barriers)
    sides, owner = outline(copies)
    pairs, fractions = crossings(segment_ends(lines), sides, feedback.part(0, 0.5))
    parts, source = single_parts(barriers)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    lonlat = lines.geodesy.to_lonlat(xy)
    located = np.isfinite(lonlat).all(axis=1)
    part, touching = part[located], _TOUCHING * lines.geodesy.resolution
    hits = SegmentIndex(lines, lines.segments).nearest(
        lines.geodesy.in_space(lonlat[located]),
        feedback.part(0.5, 1),
        lines.geodesy.resolution,
        max(tolerance, touching),
    )
    is_point = shapely.get_dimensions(parts[part[hits.point]]) == 0
    hits = hits.take(is_point | (hits.distance <= touching))
    used = marked(np.r_[original[owner[pairs[:, 1]]], source[part[hits.point]]], len(barriers))
    if idle := np.count_nonzero(~used & (shapely.get_dimensions(barriers) < 2)):
        feedback.warn(
            f"{idle:,} of {len(barriers):,} barriers touch no road and block nothing. Snap them "
            "to the roads, buffer them, or raise TOLERANCE, which is also a point's reach."
        )
    spots: Floats = np.r_[lines.segments[pairs[:, 0]] + fractions[:, 0], hits.spot]
    return spots


def covered_edges(lines: Lines, edges: Edges, barriers: Objects, feedback: Feedback) -> Mask:
    """The edges inside a barrier. They have been cut at its outline, so one point of each tells."""
    parts = laid_over(lines, barriers)[0]
    areas = parts[shapely.get_dimensions(parts) == 2]
    middle = lines.unbroken(lines.position(edges.first, np.full(len(edges.first), 0.5)))
    return marked(points_in_areas(middle, areas, feedback)[0], len(middle))


def slivers(lines: Lines, edges: Edges, is_enclosed: Mask) -> Mask:
    """What is left where a barrier both crosses a road and has a vertex that touches it."""
    return np.asarray(is_enclosed & (edges.length <= 2 * _TOUCHING * lines.geodesy.resolution))
