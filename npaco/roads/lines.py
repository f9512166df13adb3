"""Road geometry as flat arrays of vertices.

A road is a row of the layer. It has any number of parts, each an unbroken line. A segment runs
from one vertex to the next, and has the number of its first vertex. A spot is a place on a line,
written as one number: the segment plus the fraction along it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, chunks, marked, pair_keys, run_starts
from ..errors import InputError
from ..graph.multigraph import components
from ..progress import NO_FEEDBACK, Feedback
from ..wording import coordinates_text
from .geodesy import Geodesy, shifted_east

# Names a road in a message, from its row.
Describe = Callable[[int], str]
# The road number of a link, which closes a gap and belongs to no road.
_NO_ROAD = -1
_MILLIMETRE_IN_DEGREES = 9e-9
# The rounding error in a layer that has no unit, as a share of the layer's size.
_RELATIVE_ROUNDING = 1e-9
_DEGREES_ROUNDING = 1e-9
# A longitude may be written past the antimeridian, but a greater number than this is no angle.
_MAX_LONGITUDE = 720
_ROADS_PER_CHUNK = 50_000
_LINE_TYPES = [shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING]


def by_position(road: int) -> str:
    """Name a road by its row. This is the `Describe` for lines that have no ids."""
    return f"line {road}"


class Cut(NamedTuple):
    """Lines with a vertex at each of some spots."""

    lines: "Lines"
    vertices: Ints
    """For each spot, its vertex in the new lines."""
    inserted_before: Ints
    """For each added vertex, the old vertex that follows it: the index for `np.insert`."""


@dataclass(frozen=True, eq=False)
class Lines:
    """The vertices of all roads, part after part. Every array has a row for each vertex.

    See `geodesy` for the three kinds of coordinates.
    """

    geodesy: Geodesy
    xy: Floats
    lonlat: Floats
    space: Floats
    part: Ints
    road: Ints
    """The row of the layer, or -1 on a link."""
    step: Floats
    """The distance to the next vertex, or 0 at the end of a part."""
    road_count: int

    @classmethod
    def from_shapes(
        cls,
        shapes: Objects,
        geodesy: Geodesy,
        feedback: Feedback = NO_FEEDBACK,
        describe: Describe = by_position,
    ) -> "Lines":
        """Read one Shapely geometry for each road.

        Repeated vertices are dropped, and so is any part that then has no length.
        """
        blocks = []
        for block in chunks(len(shapes), _ROADS_PER_CHUNK, feedback):
            xy, part, road = _line_vertices(shapes[block])
            road += block.start
            lonlat = _checked_lonlat(xy, geodesy, road, describe)
            kept = _without_repeats(part, lonlat)
            is_first = run_starts(part[kept])
            is_last = np.roll(is_first, -1)
            lonlat = lonlat[kept]
            space = geodesy.in_space(lonlat)
            step = geodesy.steps(lonlat, space, np.where(is_last, 0.0, 1.0))
            blocks.append((xy[kept], lonlat, space, is_first, road[kept], step))
        xy, lonlat, space, is_first, road, step = map(np.concatenate, zip(*blocks, strict=True))
        return cls(
            geodesy=geodesy,
            xy=xy,
            lonlat=lonlat,
            space=space,
            part=np.cumsum(is_first) - 1,
            road=road,
            step=step,
            road_count=len(shapes),
        )

    @cached_property
    def is_first(self) -> Mask:
        """Which vertices begin a part."""
        return run_starts(self.part)

    @cached_property
    def is_last(self) -> Mask:
        """Which vertices end a part."""
        return np.roll(self.is_first, -1)

    @property
    def is_end(self) -> Mask:
        """Which vertices begin or end a part."""
        return self.is_first | self.is_last

    @cached_property
    def segments(self) -> Ints:
        """The numbers of all segments."""
        return np.flatnonzero(~self.is_last)

    @cached_property
    def end_vertices(self) -> Ints:
        """The first and the last vertex of each road (roads × 2), or -1 if it has none."""
        first = np.flatnonzero(run_starts(self.road))
        last = np.r_[first[1:], len(self.road)] - 1
        # The extra row takes the links, whose road is -1.
        ends = np.full((self.road_count + 1, 2), -1, dtype=np.intp)
        ends[self.road[first]] = np.column_stack([first, last])
        return ends[:-1]

    @cached_property
    def along(self) -> Floats:
        """The total length before each vertex.

        Within a part, the difference of two values is the distance along the line.
        """
        return np.cumsum(self.step) - self.step

    @cached_property
    def road_length(self) -> Floats:
        return self.per_road(np.arange(len(self.step)), self.step)

    @cached_property
    def flat(self) -> Floats:
        """The `xy` of the vertices, with no jump where the roads cross the antimeridian."""
        return self.unbroken(self.xy)

    @cached_property
    def wraps(self) -> bool:
        """Whether the roads may cross the antimeridian, or are drawn past it."""
        x = self.xy[:, 0]
        if not self.geodesy.period or not len(x):
            return False
        return bool(max(np.ptp(x), np.abs(x).max()) > self.geodesy.period / 2)

    def unbroken(self, xy: Floats) -> Floats:
        """The points, moved by whole turns of the world to lie nearest to the first vertex."""
        if not self.wraps:
            return xy
        periods = np.round((xy[:, 0] - self.xy[0, 0]) / self.geodesy.period)
        return shifted_east(xy, -periods * self.geodesy.period)

    def places(self) -> Ints:
        """A number for each vertex, equal for vertices that coincide.

        The end of a part also coincides with a vertex that it misses by a rounding error.
        """
        # Complex numbers let NumPy sort and compare both coordinates at once.
        distinct, place = np.unique(self.lonlat[:, 0] + 1j * self.lonlat[:, 1], return_inverse=True)
        count = len(distinct)
        near = _close_pairs(distinct, self._rounding_error())
        has_end = marked(place[self.is_end], count)
        near = near[has_end[near].any(axis=1)]
        if not len(near):
            return np.asarray(place)
        # The two ends of a tiny segment stay apart, so that it does not become a loop.
        segment_places = np.column_stack([place[self.segments], place[self.segments + 1]])
        is_segment = np.isin(_unordered_keys(near, count), _unordered_keys(segment_places, count))
        near = near[~is_segment]
        return components(count, near[:, 0], near[:, 1])[place]

    def headings_from(self, vertices: Mask) -> tuple[Ints, Floats]:
        """Every direction in which a line leaves one of the vertices.

        Returns the vertex and the angle in `xy`, in radians. An inner vertex appears twice.
        """
        forward = np.flatnonzero(vertices & ~self.is_last)
        backward = np.flatnonzero(vertices & ~self.is_first)
        vertex = np.r_[forward, backward]
        neighbour = np.r_[forward + 1, backward - 1]
        # Adding zero turns -0.0 into 0.0, so that due west is always π and never -π.
        offset = self.geodesy.wrapped(self.xy[neighbour] - self.xy[vertex]) + 0.0
        return vertex, np.arctan2(offset[:, 1], offset[:, 0])

    def per_road(self, vertices: Ints, amounts: Floats) -> Floats:
        """For each road, the sum of the amounts at its vertices. Links are left out."""
        on_road = self.road[vertices] != _NO_ROAD
        sums = np.bincount(self.road[vertices[on_road]], amounts[on_road], self.road_count)
        # With nothing to add up, bincount returns integers.
        return sums.astype(float)

    def position(self, segment: Ints, fraction: Floats) -> Floats:
        """The `xy` at a fraction along each segment. Fractions 0 and 1 give a vertex exactly."""
        start = self.xy[segment]
        # A spot at the very last vertex has no vertex after it.
        end = self.xy[np.minimum(segment + 1, len(self.xy) - 1)]
        between = start + fraction[:, None] * self.geodesy.wrapped(end - start)
        return np.where(fraction[:, None] == 1, end, between)

    def rounded_to_vertices(self, segment: Ints, fraction: Floats) -> Floats:
        """The fractions, with 0 or 1 for any that is within the resolution of a vertex."""
        nearest = np.round(fraction)
        is_close = np.abs(fraction - nearest) * self.step[segment] < self.geodesy.resolution
        return np.where(is_close, nearest, fraction)

    def cut(self, spots: Floats) -> Cut:
        """Put a vertex at every spot. Spots within the resolution of each other share one."""
        spot_segment = spots.astype(np.intp)
        rounded = spot_segment + self.rounded_to_vertices(spot_segment, spots - spot_segment)
        distinct, distinct_of_spot = np.unique(rounded, return_inverse=True)
        segment = distinct.astype(np.intp)
        fraction = distinct - segment
        from_previous = np.diff(distinct, prepend=-1) * self.step[segment]
        is_apart = run_starts(segment) | (from_previous >= self.geodesy.resolution)
        is_added = (fraction > 0) & is_apart
        vertex = segment + np.cumsum(is_added)
        return Cut(
            lines=self._with_vertices(segment[is_added], fraction[is_added]),
            vertices=vertex[distinct_of_spot],
            inserted_before=segment[is_added] + 1,
        )

    def of_roads(self, kept: Mask) -> "Lines":
        """The lines of only the kept roads, which keep their numbers."""
        is_kept = kept[self.road]
        return replace(
            self,
            xy=self.xy[is_kept],
            lonlat=self.lonlat[is_kept],
            space=self.space[is_kept],
            part=np.cumsum(run_starts(self.part[is_kept])) - 1,
            road=self.road[is_kept],
            step=self.step[is_kept],
        )

    def with_links(self, pairs: Ints) -> "Lines":
        """The lines, followed by a straight link between each pair of vertices."""
        ends = pairs.ravel()
        has_next = np.tile([1.0, 0.0], len(pairs))
        step = self.geodesy.steps(self.lonlat[ends], self.space[ends], has_next)
        link_parts = self.part[-1] + 1 + np.arange(len(pairs))
        return replace(
            self,
            xy=np.r_[self.xy, self.xy[ends]],
            lonlat=np.r_[self.lonlat, self.lonlat[ends]],
            space=np.r_[self.space, self.space[ends]],
            part=np.r_[self.part, np.repeat(link_parts, 2)],
            road=np.r_[self.road, np.full(len(ends), _NO_ROAD)],
            step=np.r_[self.step, step],
        )

    def _rounding_error(self) -> float:
        """How far apart in `lonlat` two vertices may be that were meant to coincide."""
        if self.geodesy.axes:
            return _MILLIMETRE_IN_DEGREES
        size = float(np.ptp(self.xy, axis=0).max())
        return _RELATIVE_ROUNDING * max(size, 1)

    def _with_vertices(self, segment: Ints, fraction: Floats) -> "Lines":
        """The lines with further vertices, which are given in order along them."""
        xy = self.position(segment, fraction)
        lonlat = self.geodesy.to_lonlat(xy)
        before = segment + 1
        # The pieces share out their segment's length, so that a cut changes no road's length.
        whole_step = np.insert(self.step, before, self.step[segment])
        from_fraction = np.insert(np.zeros(len(self.step)), before, fraction)
        to_fraction = np.roll(np.where(from_fraction > 0, from_fraction, 1), -1)
        return replace(
            self,
            xy=np.insert(self.xy, before, xy, axis=0),
            lonlat=np.insert(self.lonlat, before, lonlat, axis=0),
            space=np.insert(self.space, before, self.geodesy.in_space(lonlat), axis=0),
            part=np.insert(self.part, before, self.part[segment]),
            road=np.insert(self.road, before, self.road[segment]),
            step=whole_step * (to_fraction - from_fraction),
        )


def single_parts(shapes: Objects) -> tuple[Objects, Ints]:
    """The parts of multi-geometries and collections, and the row that each part came from."""
    source = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes, row = shapely.get_parts(shapes, return_index=True)
        source = source[row]
    return shapes, source


def _close_pairs(points: Objects, margin: float) -> Ints:
    """Pairs of indices of points that are within the margin of each other.

    The points are sorted complex numbers, x + iy. They fall into strips of nearly equal x, and
    within a strip each is compared with the next in y.
    """
    strip = np.cumsum(np.diff(points.real, prepend=-np.inf) > margin)
    not_alone = np.flatnonzero(np.bincount(strip)[strip] > 1)
    order = not_alone[np.lexsort((points.imag[not_alone], strip[not_alone]))]
    close = np.flatnonzero(np.abs(np.diff(points[order])) <= margin)
    return np.column_stack([order[close], order[close + 1]])


def _unordered_keys(pairs: Ints, size: int) -> Ints:
    """One number for each pair, the same for (a, b) as for (b, a)."""
    low, high = np.sort(pairs, axis=1).T
    return pair_keys(low, high, size)


def _line_vertices(shapes: Objects) -> tuple[Floats, Ints, Ints]:
    """The `xy`, the part and the row of every vertex. Points and polygons are ignored."""
    parts, row = single_parts(shapes)
    is_line = np.isin(shapely.get_type_id(parts), _LINE_TYPES)
    xy, part = shapely.get_coordinates(parts[is_line], return_index=True)
    return xy, part, row[is_line][part]


def _without_repeats(part: Ints, lonlat: Floats) -> Mask:
    """Which vertices differ from the one before, in parts that have at least two such."""
    differs = run_starts(part, lonlat[:, 0], lonlat[:, 1])
    count_in_part = np.bincount(part[differs], minlength=1)
    kept: Mask = differs & (count_in_part[part] > 1)
    return kept


def _checked_lonlat(xy: Floats, geodesy: Geodesy, road: Ints, describe: Describe) -> Floats:
    """The vertices' `lonlat`, written so that one place has one longitude, up to 180.

    Raises `InputError` for a vertex that is not on Earth.
    """
    # Adding zero makes a copy, and turns -0.0 into 0.0.
    lonlat = geodesy.to_lonlat(xy) + 0.0
    is_bad = ~np.isfinite(lonlat).all(axis=1)
    if geodesy.axes:
        is_bad |= (np.abs(lonlat) > [_MAX_LONGITUDE, 90 + _DEGREES_ROUNDING]).any(axis=1)
    if is_bad.any():
        vertex = is_bad.argmax()
        raise InputError(
            f"The vertex {coordinates_text(xy[vertex])} of {describe(int(road[vertex]))} is not a "
            "place on Earth in the layer's CRS. Assign the right CRS, or repair the line."
        )
    if geodesy.axes:
        lon = lonlat[:, 0]
        lon -= 360 * np.round(lon / 360)
        lon[np.abs(lon) > 180 - _DEGREES_ROUNDING] = 180
    return lonlat
