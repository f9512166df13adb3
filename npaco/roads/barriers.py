"""Where barriers touch the roads."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, chunks, marked
from ..progress import Watch
from .lines import Lines, single_parts
from .proximity import SegmentIndex, crossings, segment_ends
from .topology import Edges

# In units of the ground's resolution: 10 cm, as coordinates are often rounded.
_TOUCHING = 100


def outline(shapes: Objects) -> tuple[Floats, Ints]:
    """The segments (n × 2 × 2) of lines and of polygons' rings, and the shape of each."""
    parts, source = single_parts(shapes)
    is_area = shapely.get_dimensions(parts) == 2
    rings, ring_source = shapely.get_rings(parts[is_area], return_index=True)
    source = np.r_[source[~is_area], source[is_area][ring_source]]
    xy, line = shapely.get_coordinates(np.r_[parts[~is_area], rings], return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    return np.stack([xy[first], xy[first + 1]], axis=1), source[line[first]]


def contacts(lines: Lines, barriers: Objects, tolerance: float, watch: Watch) -> Floats:
    """The spots that cannot be passed. A point blocks its nearest road within the tolerance."""
    barriers = shapely.transform(barriers, lines.unbroken)
    sides, owner = outline(barriers)
    pairs, fractions = crossings(segment_ends(lines), sides, watch.part(0, 0.5))
    parts, source = single_parts(barriers)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    lonlat = lines.ground.to_lonlat(xy)
    located = np.isfinite(lonlat).all(axis=1)
    part, touching = part[located], _TOUCHING * lines.ground.resolution
    hits = SegmentIndex(lines, lines.segments).nearest(
        lines.ground.in_space(lonlat[located]),
        watch.part(0.5, 1),
        lines.ground.resolution,
        max(tolerance, touching),
    )
    is_point = shapely.get_dimensions(parts[part[hits.point]]) == 0
    hits = hits.take(is_point | (hits.distance <= touching))
    used = marked(np.r_[owner[pairs[:, 1]], source[part[hits.point]]], len(barriers))
    if idle := np.count_nonzero(~used & (shapely.get_dimensions(barriers) < 2)):
        watch.warn(
            f"{idle:,} of {len(barriers):,} barriers touch no road and block nothing. Snap them "
            "to the roads, buffer them, or raise TOLERANCE, which is also a point's reach."
        )
    spots: Floats = np.r_[lines.segments[pairs[:, 0]] + fractions[:, 0], hits.spot]
    return spots


def covered_edges(lines: Lines, edges: Edges, barriers: Objects, watch: Watch) -> Mask:
    """The edges inside a barrier. They have been cut at its outline, so one point of each tells."""
    parts = single_parts(shapely.transform(barriers, lines.unbroken))[0]
    areas = parts[shapely.get_dimensions(parts) == 2]
    middle = lines.unbroken(lines.position(edges.first, np.full(len(edges.first), 0.5)))
    return marked(points_in_areas(middle, areas, watch)[0], len(middle))


def points_in_areas(xy: Floats, areas: Objects, watch: Watch) -> tuple[Ints, Ints]:
    """Pairs of a point and an area that holds it, edge included."""
    tree, pairs = shapely.STRtree(areas), []
    shapely.prepare(areas)
    for block in chunks(len(xy) if len(areas) else 0, 20_000, watch):
        point, area = tree.query(shapely.points(xy[block]))
        point += block.start
        inside = shapely.intersects_xy(areas[area], xy[point, 0], xy[point, 1])
        pairs.append(np.stack([point[inside], area[inside]]))
    point, area = np.concatenate(pairs, axis=1)
    return point, area
