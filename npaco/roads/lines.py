"""Road geometry as flat arrays of vertices.

A segment has the number of its first vertex. A "spot" is a place on a line, written as one number:
the segment plus the fraction along it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, chunks, marked, pair_keys, run_starts
from ..errors import InputError
from ..graph.multigraph import components
from ..progress import NO_FEEDBACK, Feedback
from .geodesy import Geodesy

Describe = Callable[[int], str]
_DEGREES_A_MILLIMETRE = 9e-9
# As a share of the size of a layer that has no unit.
_ROUNDING = 1e-9
_LINE_TYPES = [shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING]


def by_position(road: int) -> str:
    return f"line {road}"


@dataclass(frozen=True, eq=False)
class Lines:
    """Arrays of vertices. A part is one unbroken line; a road may have several or none."""

    geodesy: Geodesy
    xy: Floats
    lonlat: Floats
    space: Floats
    part: Ints
    road: Ints
    step: Floats
    road_count: int

    @classmethod
    def from_shapes(
        cls,
        shapes: Objects,
        geodesy: Geodesy,
        feedback: Feedback = NO_FEEDBACK,
        describe: Describe = by_position,
    ) -> "Lines":
        """Repeated vertices are dropped, and so is whatever then has no length."""
        pieces = []
        for block in chunks(len(shapes), 50_000, feedback):
            xy, part, road = _vertices(shapes[block])
            road += block.start
            lonlat = _located(xy, geodesy, road, describe)
            keep = run_starts(part, *lonlat.T)
            keep &= np.bincount(part[keep], minlength=1)[part] > 1
            first, lonlat = run_starts(part[keep]), lonlat[keep]
            space = geodesy.in_space(lonlat)
            step = geodesy.steps(lonlat, space, 1.0 - np.roll(first, -1))
            pieces.append((xy[keep], lonlat, space, first, road[keep], step))
        xy, lonlat, space, first, road, step = map(np.concatenate, zip(*pieces, strict=True))
        return cls(
            geodesy=geodesy,
            xy=xy,
            lonlat=lonlat,
            space=space,
            part=np.cumsum(first) - 1,
            road=road,
            step=step,
            road_count=len(shapes),
        )

    @cached_property
    def is_first(self) -> Mask:
        return run_starts(self.part)

    @cached_property
    def is_last(self) -> Mask:
        return np.roll(self.is_first, -1)

    @cached_property
    def segments(self) -> Ints:
        return np.flatnonzero(~self.is_last)

    @cached_property
    def end_vertices(self) -> Ints:
        """Roads × (first vertex, last vertex), -1 for a road that has none."""
        ends = np.full((self.road_count + 1, 2), -1, dtype=np.intp)
        first = np.flatnonzero(run_starts(self.road))
        ends[self.road[first]] = np.column_stack([first, np.r_[first[1:], len(self.road)] - 1])
        return ends[:-1]

    @cached_property
    def along(self) -> Floats:
        """The length before each vertex. Differences hold within a part."""
        return np.cumsum(self.step) - self.step

    @cached_property
    def road_length(self) -> Floats:
        return self.per_road(np.arange(len(self.step)), self.step)

    @cached_property
    def flat(self) -> Floats:
        """The coordinates, with no break where the roads cross the antimeridian."""
        return self.unbroken(self.xy)

    @cached_property
    def wraps(self) -> bool:
        half, x = self.geodesy.period / 2, self.xy[:, 0]
        return bool(half and len(x) and max(np.ptp(x), np.abs(x).max()) > half)

    def unbroken(self, xy: Floats) -> Floats:
        if not self.wraps:
            return xy
        turns = np.round((xy[:, :1] - self.xy[0, 0]) / self.geodesy.period)
        return np.asarray(xy - turns * np.array([self.geodesy.period, 0]))

    def places(self) -> Ints:
        """A number for each vertex, equal where they coincide or an end misses by rounding."""
        distinct, place = np.unique(self.lonlat[:, 0] + 1j * self.lonlat[:, 1], return_inverse=True)
        pairs = _neighbours(
            distinct,
            _DEGREES_A_MILLIMETRE
            if self.geodesy.axes
            else _ROUNDING * max(float(np.ptp(self.xy, axis=0).max()), 1),
        )
        is_end = marked(place[self.is_first | self.is_last], len(distinct))
        pairs = np.sort(pairs[is_end[pairs].any(axis=1)], axis=1)
        if not len(pairs):
            return np.asarray(place)
        # The two ends of a tiny segment stay apart, so that it does not become a loop.
        sides = np.sort(np.column_stack([place[self.segments], place[self.segments + 1]]), axis=1)
        keys = (pair_keys(each[:, 0], each[:, 1], len(distinct)) for each in (pairs, sides))
        pairs = pairs[~np.isin(next(keys), next(keys))]
        return components(len(distinct), pairs[:, 0], pairs[:, 1])[place]

    def arms(self, at: Mask) -> tuple[Ints, Floats]:
        """Each way in which a line leaves one of these vertices: the vertex, and its heading."""
        ahead, back = np.flatnonzero(at & ~self.is_last), np.flatnonzero(at & ~self.is_first)
        vertex = np.r_[ahead, back]
        offset = self.geodesy.wrapped(self.xy[np.r_[ahead + 1, back - 1]] - self.xy[vertex]) + 0.0
        return vertex, np.arctan2(offset[:, 1], offset[:, 0])

    def per_road(self, vertices: Ints, amounts: Floats) -> Floats:
        own = self.road[vertices] >= 0
        return np.bincount(self.road[vertices[own]], amounts[own], self.road_count) * 1.0

    def position(self, segment: Ints, fraction: Floats) -> Floats:
        ahead = self.xy[np.minimum(segment + 1, len(self.xy) - 1)]
        between = self.xy[segment] + fraction[:, None] * self.geodesy.wrapped(
            ahead - self.xy[segment]
        )
        return np.where(fraction[:, None] == 1, ahead, between)

    def rounded(self, segment: Ints, fraction: Floats) -> Floats:
        """Fractions within the ground's resolution of a vertex become 0 or 1."""
        nearest = np.round(fraction)
        close = np.abs(fraction - nearest) * self.step[segment] < self.geodesy.resolution
        return np.where(close, nearest, fraction)

    def cut(self, spots: Floats) -> tuple["Lines", Ints, Ints]:
        """New lines with a vertex at every spot; those vertices; and where each was inserted."""
        segment = spots.astype(np.intp)
        distinct, which = np.unique(
            segment + self.rounded(segment, spots - segment), return_inverse=True
        )
        segment = distinct.astype(np.intp)
        fraction = distinct - segment
        apart = np.diff(distinct, prepend=-1) * self.step[segment] >= self.geodesy.resolution
        new = (fraction > 0) & (apart | run_starts(segment))
        vertex = segment + np.cumsum(new)
        segment, fraction = segment[new], fraction[new]
        xy = self.position(segment, fraction)
        lonlat = self.geodesy.to_lonlat(xy)
        at = segment + 1
        length = np.insert(self.step, at, self.step[segment])
        since = np.insert(np.zeros(len(self.step)), at, fraction)
        until = np.roll(np.where(since > 0, since, 1), -1)
        lines = replace(
            self,
            xy=np.insert(self.xy, at, xy, axis=0),
            lonlat=np.insert(self.lonlat, at, lonlat, axis=0),
            space=np.insert(self.space, at, self.geodesy.in_space(lonlat), axis=0),
            part=np.insert(self.part, at, self.part[segment]),
            road=np.insert(self.road, at, self.road[segment]),
            step=length * (until - since),
        )
        return lines, vertex[which], at

    def of_roads(self, kept: Mask) -> "Lines":
        """Only these roads' lines. Roads keep their numbers."""
        on = kept[self.road]
        places = self.xy[on], self.lonlat[on], self.space[on]
        part = np.cumsum(run_starts(self.part[on])) - 1
        return Lines(self.geodesy, *places, part, self.road[on], self.step[on], self.road_count)

    def with_links(self, pairs: Ints) -> "Lines":
        """Add a straight part of no road (-1) between each pair of vertices."""
        ends = pairs.ravel()
        step = self.geodesy.steps(
            self.lonlat[ends], self.space[ends], np.tile([1.0, 0], len(pairs))
        )
        return replace(
            self,
            xy=np.r_[self.xy, self.xy[ends]],
            lonlat=np.r_[self.lonlat, self.lonlat[ends]],
            space=np.r_[self.space, self.space[ends]],
            part=np.r_[self.part, self.part[-1] + 1 + np.arange(len(ends)) // 2],
            road=np.r_[self.road, np.full(len(ends), -1)],
            step=np.r_[self.step, step],
        )


def single_parts(shapes: Objects) -> tuple[Objects, Ints]:
    """Unpack multi-geometries and collections. Also returns the row that each part came from."""
    source = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes, row = shapely.get_parts(shapes, return_index=True)
        source = source[row]
    return shapes, source


def _neighbours(places: Objects, margin: float) -> Ints:
    """Pairs of sorted places, x + iy, that are within the margin of each other."""
    column = np.cumsum(np.diff(places.real, prepend=-np.inf) > margin)
    crowded = np.flatnonzero(np.bincount(column)[column] > 1)
    order = crowded[np.lexsort((places.imag[crowded], column[crowded]))]
    close = np.flatnonzero(np.abs(np.diff(places[order])) <= margin)
    return np.column_stack([order[close], order[close + 1]])


def _vertices(shapes: Objects) -> tuple[Floats, Ints, Ints]:
    parts, road = single_parts(shapes)
    linear = np.isin(shapely.get_type_id(parts), _LINE_TYPES)
    xy, part = shapely.get_coordinates(parts[linear], return_index=True)
    return xy, part, road[linear][part]


def _located(xy: Floats, geodesy: Geodesy, road: Ints, describe: Describe) -> Floats:
    lonlat = geodesy.to_lonlat(xy) + 0.0
    bad = ~np.isfinite(lonlat).all(axis=1)
    if geodesy.axes:
        bad |= (np.abs(lonlat) > [720, 90 + 1e-9]).any(axis=1)
    if bad.any():
        x, y = xy[bad.argmax()]
        raise InputError(
            f"The vertex ({x:.10g}, {y:.10g}) of {describe(int(road[bad.argmax()]))} is not a "
            "place on Earth in the layer's CRS. Assign the right CRS, or repair the line."
        )
    if geodesy.axes:
        lon = lonlat[:, 0]
        lon -= 360 * np.round(lon / 360)
        lon[np.abs(lon) > 180 - 1e-9] = 180
    return lonlat
