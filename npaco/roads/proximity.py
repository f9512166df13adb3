"""Which segments lie near a point, and which cross each other."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask, best_of_each, chunks, norms, pair_keys, ranges
from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from .lines import Lines

MAX_NEAR_PAIRS = 20_000_000
_SCANS_BEFORE_INDEXING = 16
# Up to this many metres, a line that is straight in its CRS stays within about 1 mm of its chord.
_STRAIGHT = 150.0
# Beyond this, it may also be much longer than the chord, or unevenly stretched.
_BENT = 50_000.0


class Hits(NamedTuple):
    """Rows of a point and the place on a segment that is nearest to it."""

    point: Ints
    segment: Ints
    fraction: Floats
    distance: Floats

    def take(self, rows: Ints | Mask) -> "Hits":
        return Hits(
            point=self.point[rows],
            segment=self.segment[rows],
            fraction=self.fraction[rows],
            distance=self.distance[rows],
        )

    @property
    def spot(self) -> Floats:
        return self.segment + self.fraction

    def closest(self) -> "Hits":
        return self.take(best_of_each(self.point, self.distance, self.segment))


class SegmentIndex:
    """Some segments of the lines, searchable by distance on the ground from points in space."""

    def __init__(self, lines: Lines, segments: Ints) -> None:
        self._lines, self._segments = lines, segments
        self._scans = 0

    def prepare(self) -> None:
        self._scans = _SCANS_BEFORE_INDEXING
        self.nearest_to(self._lines.space[0])

    def nearest_to(self, point: Floats) -> Hits:
        """Every segment that is nearest, within the ground's resolution."""
        lines, margin = self._lines, self._lines.geodesy.resolution
        self._scans += 1
        if self._scans > _SCANS_BEFORE_INDEXING:
            return self.nearest(point[None], NO_FEEDBACK, margin)
        # For a few points, one pass over the vertices is quicker than building a tree.
        distance = norms(lines.space - point)[self._segments]
        near = self._segments[distance - lines.step[self._segments] <= distance.min() + margin]
        hits = self._measure(point[None], np.zeros(len(near), dtype=np.intp), near)
        return hits.take(hits.distance <= hits.distance.min() + margin)

    def all_from(self, point: Floats) -> Hits:
        return self._measure(point[None], np.zeros_like(self._segments), self._segments)

    def nearest(
        self, points: Floats, feedback: Feedback, margin: float, limit: float = np.inf
    ) -> Hits:
        """For each point, the segments within `margin` of the nearest one, up to a limit."""
        tree, _, reach = self._samples
        found = []
        for block in chunks(len(points), 10_000, feedback):
            bound = tree.query(points[block], distance_upper_bound=limit + reach)[0]
            near = np.flatnonzero(np.isfinite(bound))
            hits = self._around(points, near + block.start, bound[near] + margin)
            lowest = np.full(len(bound), np.inf)
            best = hits.closest()
            lowest[best.point - block.start] = np.minimum(best.distance + margin, limit)
            found.append(hits.take(hits.distance <= lowest[hits.point - block.start]))
        return Hits(*map(np.concatenate, zip(*found, strict=True)))

    def within(
        self, points: Floats, radius: float, feedback: Feedback, parameter: str = ""
    ) -> Hits:
        """Every segment within a radius. If that is the user's `parameter`, it has a limit."""
        feedback.check()
        tree, _, reach = self._samples
        feedback.check()
        sample = points[:: max(1, len(points) // 500)]
        each = tree.query_ball_point(sample, radius + reach, return_length=True).sum() / max(
            len(sample), 1
        )
        if parameter and each * len(points) > MAX_NEAR_PAIRS and radius > reach / 4:
            raise InputError(
                f"{parameter} of {radius:g} m is too large for this layer: it takes in about "
                f"{each:,.0f} pieces of road at each of {len(points):,} places. Lower {parameter}."
            )
        found = []
        for block in chunks(len(points), int(200_000 / (each + 10)) + 1, feedback):
            hits = self._around(points, np.arange(block.start, block.stop), radius)
            found.append(hits.take(hits.distance <= radius))
        return Hits(*map(np.concatenate, zip(*found, strict=True)))

    @cached_property
    def _samples(self) -> tuple[Any, Ints, float]:
        """A tree of points along the segments, their segments, and how far a road is from one."""
        step = self._lines.step[self._segments]
        spacing = float(step.mean()) if len(step) else 1.0
        counts = np.ceil(step / spacing * np.where(step > _BENT, 3, 1)).astype(np.intp)
        segment = np.repeat(self._segments, counts)
        fraction = (ranges(counts * 0, counts) + 0.5) / np.repeat(counts, counts)
        places = self._place(segment, fraction)
        return cKDTree(places, balanced_tree=False, compact_nodes=False), segment, spacing * 0.51

    def _around(self, points: Floats, rows: Ints, radius: Floats | float) -> Hits:
        tree, owner, reach = self._samples
        lists = tree.query_ball_point(points[rows], radius + reach) if len(rows) else []
        counts = np.fromiter(map(len, lists), np.intp, len(rows))
        samples = np.fromiter((sample for found in lists for sample in found), np.intp)
        size = len(self._lines.xy)
        pairs = np.unique(pair_keys(np.repeat(rows, counts), owner[samples], size))
        return self._measure(points, pairs // size, pairs % size)

    def _measure(self, points: Floats, row: Ints, segment: Ints) -> Hits:
        start = self._lines.space[segment]
        span = self._lines.space[segment + 1] - start
        along = np.einsum("ij,ij->i", points[row] - start, span)
        fraction = np.clip(along / np.maximum(np.einsum("ij,ij->i", span, span), 1e-300), 0, 1)
        if len(long := self._long(segment)):
            fraction[long] = self._refined(points[row[long]], segment[long], fraction[long])
        distance = norms(points[row] - self._place(segment, fraction))
        return Hits(
            point=row,
            segment=segment,
            fraction=self._lines.rounded(segment, fraction),
            distance=distance,
        )

    def _refined(self, points: Floats, segment: Ints, fraction: Floats) -> Floats:
        """Newton's steps, from the nearest place on the chord to that on the line as drawn."""
        for _ in range(3):
            here, step = self._place(segment, fraction), np.where(fraction > 0.5, -1e-4, 1e-4)
            tangent = (self._place(segment, fraction + step) - here) / step[:, None]
            move = ((points - here) * tangent).sum(axis=1) / (tangent**2).sum(axis=1)
            fraction = np.clip(fraction + move, 0, 1)
        return fraction

    def _long(self, segment: Ints) -> Ints:
        lines = self._lines
        return np.flatnonzero(lines.step[segment] > (_STRAIGHT if lines.geodesy.axes else np.inf))

    def _place(self, segment: Ints, fraction: Floats) -> Floats:
        lines, geodesy = self._lines, self._lines.geodesy
        start = lines.space[segment]
        place: Floats = start + fraction[:, None] * (lines.space[segment + 1] - start)
        if len(long := self._long(segment)):
            drawn = geodesy.in_space(
                geodesy.to_lonlat(lines.position(segment[long], fraction[long]))
            )
            place[long] = np.where(np.isnan(drawn), place[long], drawn)
        return place


def segment_ends(lines: Lines) -> Floats:
    """Segments × 2 × 2, as drawn in the layer's CRS."""
    start = lines.flat[lines.segments]
    return np.stack(
        [start, start + lines.geodesy.wrapped(lines.flat[lines.segments + 1] - start)], 1
    )


def crossings(these: Floats, those: Floats | None, feedback: Feedback) -> tuple[Ints, Floats]:
    """Pairs of segments that meet, and the fraction along each. None: among themselves."""
    others = these if those is None else those
    blocks = chunks(len(others), 100_000, feedback.without_progress())
    tree = shapely.STRtree(np.concatenate([shapely.linestrings(others[block]) for block in blocks]))
    pairs, fractions = [], []
    for block in chunks(len(these), 20_000, feedback):
        shapes = tree.geometries[block] if those is None else shapely.linestrings(these[block])
        mine, theirs = tree.query(shapes)
        mine += block.start
        if those is None:
            mine, theirs = mine[mine < theirs], theirs[mine < theirs]
        a, b = these[mine], others[theirs]
        along_a, along_b, offset = a[:, 1] - a[:, 0], b[:, 1] - b[:, 0], b[:, 0] - a[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            at = np.column_stack([_cross(offset, along_b), _cross(offset, along_a)])
            at /= _cross(along_a, along_b)[:, None]
        meet = (np.abs(at - 0.5) <= 0.5 + 1e-9).all(axis=1)
        pairs.append(np.column_stack([mine, theirs])[meet])
        fractions.append(np.clip(at[meet], 0, 1))
    return np.concatenate(pairs), np.concatenate(fractions)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
