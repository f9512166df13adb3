"""Which segments lie near a point, and which cross each other."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask, best_of_each, chunks, norms, pair_keys, ranges
from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from .lines import Lines

# The most pairs of a point and a piece of road that a user's radius may take in.
MAX_NEAR_PAIRS = 20_000_000
# For this few points, a pass over all vertices for each is quicker than building a tree.
_SCANS_BEFORE_INDEXING = 4
# Up to this length, a line that is straight in its CRS stays within about 1 mm of its chord.
_STRAIGHT_METRES = 150.0
# Beyond this, it may also be much longer than the chord, or unevenly stretched.
_BENT_METRES = 50_000.0
_OVERSAMPLING_WHEN_BENT = 3
_NEWTON_STEPS = 3
# The change of fraction over which a tangent is measured.
_TANGENT_STEP = 1e-4
# How far beyond its end a segment still meets another, as a fraction of its length.
_CROSSING_SLACK = 1e-9
_POINTS_FOR_ESTIMATE = 500
_POINTS_PER_CHUNK = 10_000
_PAIRS_PER_CHUNK = 200_000
# A point takes about as long as this many pairs, even if nothing is near it.
_OVERHEAD_IN_PAIRS = 10
_SEGMENTS_INDEXED_PER_CHUNK = 100_000
_SEGMENTS_CROSSED_PER_CHUNK = 20_000


class Hits(NamedTuple):
    """A table of points and segments, with the place on the segment that is nearest the point."""

    point: Ints
    segment: Ints
    fraction: Floats
    distance: Floats

    @classmethod
    def concatenated(cls, tables: Sequence["Hits"]) -> "Hits":
        return cls(
            point=np.concatenate([hits.point for hits in tables]),
            segment=np.concatenate([hits.segment for hits in tables]),
            fraction=np.concatenate([hits.fraction for hits in tables]),
            distance=np.concatenate([hits.distance for hits in tables]),
        )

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
        """One row for each point: its nearest segment, and of equally near ones the first."""
        return self.take(best_of_each(self.point, self.distance, self.segment))


class _Samples(NamedTuple):
    """Points spread along the segments, which stand for them in a k-d tree."""

    tree: Any
    segment: Ints
    """The segment of each sample."""
    slack: float
    """Every place on a segment is within this distance of one of the segment's samples."""


class SegmentIndex:
    """A spatial index of some segments. Points are given in geocentric `space`.

    A search finds candidates by their samples, and then measures each candidate exactly.
    """

    def __init__(self, lines: Lines, segments: Ints) -> None:
        self._lines = lines
        self._segments = segments
        self._scans = 0

    def prepare(self) -> None:
        """Build the tree at once, for a caller that will ask about many single points."""
        self._scans = _SCANS_BEFORE_INDEXING
        self.nearest_to(self._lines.space[0])

    def nearest_to(self, point: Floats) -> Hits:
        """The segment nearest to one point, and any others as near within the resolution."""
        return self.nearest_to_each(point[None], NO_FEEDBACK)

    def nearest_to_each(self, points: Floats, feedback: Feedback) -> Hits:
        """The same for many points. The tree is built only once it is worth its time."""
        self._scans += len(points)
        if len(points) > 1 or (len(points) == 1 and self._scans > _SCANS_BEFORE_INDEXING):
            return self.nearest(points, feedback, self._lines.geodesy.resolution)
        if len(points) == 1:
            return self._scanned(points[0])
        return self._measure(points, self._segments[:0], self._segments[:0])

    def all_from(self, point: Floats) -> Hits:
        """Every segment, measured from one point."""
        return self._measure(point[None], np.zeros_like(self._segments), self._segments)

    def nearest(
        self, points: Floats, feedback: Feedback, margin: float, limit: float = np.inf
    ) -> Hits:
        """For each point, its nearest segment and any that is at most `margin` farther.

        No segment farther than `limit` is returned.
        """
        samples = self._samples
        tables = []
        for block in chunks(len(points), _POINTS_PER_CHUNK, feedback):
            to_sample, _ = samples.tree.query(
                points[block], distance_upper_bound=limit + samples.slack
            )
            in_range = np.flatnonzero(np.isfinite(to_sample))
            hits = self._candidates(points, in_range + block.start, to_sample[in_range] + margin)
            closest = hits.closest()
            cutoff = np.full(len(to_sample), np.inf)
            cutoff[closest.point - block.start] = np.minimum(closest.distance + margin, limit)
            tables.append(hits.take(hits.distance <= cutoff[hits.point - block.start]))
        return Hits.concatenated(tables)

    def within(
        self, points: Floats, radius: float, feedback: Feedback, parameter: str = ""
    ) -> Hits:
        """For each point, every segment within the radius.

        If the radius is a user's `parameter`, one that takes in too much raises `InputError`.
        """
        feedback.check()
        slack = self._samples.slack
        feedback.check()
        per_point = self._mean_samples_within(points, radius + slack)
        # Far below the slack, a smaller radius would take in nearly as much.
        would_lowering_help = radius > slack / 4
        if parameter and per_point * len(points) > MAX_NEAR_PAIRS and would_lowering_help:
            raise InputError(
                f"{parameter} of {radius:g} m is too large for this layer: it takes in about "
                f"{per_point:,.0f} pieces of road at each of {len(points):,} places. "
                f"Lower {parameter}."
            )
        chunk_size = int(_PAIRS_PER_CHUNK / (per_point + _OVERHEAD_IN_PAIRS)) + 1
        tables = []
        for block in chunks(len(points), chunk_size, feedback):
            hits = self._candidates(points, np.arange(block.start, block.stop), radius)
            tables.append(hits.take(hits.distance <= radius))
        return Hits.concatenated(tables)

    def may_come_within(self, others: Ints, radius: float, feedback: Feedback) -> Mask:
        """A mask of other segments. Those that it leaves out are surely beyond the radius."""
        lines = self._lines
        samples = self._samples
        is_near = np.zeros(len(others), dtype=bool)
        # The tree is far quicker with a limit, so the few long segments are simply kept.
        longest = float(np.quantile(lines.step[others], 0.98)) if len(others) else 0.0
        for block in chunks(len(others), _PAIRS_PER_CHUNK, feedback):
            reach = radius + samples.slack
            length = lines.step[others[block]]
            distance, _ = samples.tree.query(
                lines.space[others[block]], distance_upper_bound=(reach + longest) * 1.01
            )
            is_near[block] = (distance <= reach + length) | (length > longest)
        return is_near

    @cached_property
    def _samples(self) -> _Samples:
        """The middles of equal pieces of every segment, no longer than the mean segment."""
        length = self._lines.step[self._segments]
        spacing = float(length.mean()) if len(length) else 1.0
        oversampling = np.where(length > _BENT_METRES, _OVERSAMPLING_WHEN_BENT, 1)
        counts = np.ceil(length / spacing * oversampling).astype(np.intp)
        segment = np.repeat(self._segments, counts)
        piece = ranges(np.zeros_like(counts), counts)
        fraction = (piece + 0.5) / np.repeat(counts, counts)
        tree = cKDTree(self._in_space(segment, fraction), balanced_tree=False, compact_nodes=False)
        # A little over half the spacing, to allow for curvature and rounding.
        return _Samples(tree=tree, segment=segment, slack=spacing * 0.51)

    def _scanned(self, point: Floats) -> Hits:
        """What `nearest_to` gives, by a pass over all vertices."""
        lines = self._lines
        margin = lines.geodesy.resolution
        to_first_vertex = norms(lines.space - point)[self._segments]
        lower_bound = to_first_vertex - lines.step[self._segments]
        candidates = self._segments[lower_bound <= to_first_vertex.min() + margin]
        hits = self._measure(point[None], np.zeros(len(candidates), dtype=np.intp), candidates)
        return hits.take(hits.distance <= hits.distance.min() + margin)

    def _mean_samples_within(self, points: Floats, radius: float) -> float:
        """How many samples lie within the radius of a point, estimated from some of the points."""
        some_points = points[:: max(1, len(points) // _POINTS_FOR_ESTIMATE)]
        counts = self._samples.tree.query_ball_point(some_points, radius, return_length=True)
        return float(counts.sum() / max(len(some_points), 1))

    def _candidates(self, points: Floats, rows: Ints, radius: Floats | float) -> Hits:
        """Every segment within the radius of these rows of the points, and some beyond it."""
        samples = self._samples
        samples_by_row = []
        if len(rows):
            samples_by_row = samples.tree.query_ball_point(points[rows], radius + samples.slack)
        counts = np.fromiter(map(len, samples_by_row), np.intp, len(rows))
        sample = np.fromiter(chain.from_iterable(samples_by_row), np.intp)
        vertex_count = len(self._lines.xy)
        keys = np.unique(pair_keys(np.repeat(rows, counts), samples.segment[sample], vertex_count))
        return self._measure(points, keys // vertex_count, keys % vertex_count)

    def _measure(self, points: Floats, row: Ints, segment: Ints) -> Hits:
        """Project each `row` of the points onto the `segment` that it is paired with."""
        start = self._lines.space[segment]
        chord = self._lines.space[segment + 1] - start
        projection = np.einsum("ij,ij->i", points[row] - start, chord)
        squared_length = np.maximum(np.einsum("ij,ij->i", chord, chord), 1e-300)
        fraction = np.clip(projection / squared_length, 0, 1)
        curved = self._curved_among(segment)
        if len(curved):
            fraction[curved] = self._refined(points[row[curved]], segment[curved], fraction[curved])
        distance = norms(points[row] - self._in_space(segment, fraction))
        return Hits(
            point=row,
            segment=segment,
            fraction=self._lines.rounded_to_vertices(segment, fraction),
            distance=distance,
        )

    def _refined(self, points: Floats, segment: Ints, fraction: Floats) -> Floats:
        """The nearest fraction on each segment as drawn, by Newton's method from its chord's."""
        for _ in range(_NEWTON_STEPS):
            place = self._in_space(segment, fraction)
            # Towards the middle, so as to stay on the segment.
            step = np.where(fraction > 0.5, -_TANGENT_STEP, _TANGENT_STEP)
            tangent = (self._in_space(segment, fraction + step) - place) / step[:, None]
            move = ((points - place) * tangent).sum(axis=1) / (tangent**2).sum(axis=1)
            fraction = np.clip(fraction + move, 0, 1)
        return fraction

    def _curved_among(self, segment: Ints) -> Ints:
        """The positions in `segment` of any that is too long to be taken for its chord."""
        if not self._lines.geodesy.axes:
            return np.zeros(0, dtype=np.intp)
        return np.flatnonzero(self._lines.step[segment] > _STRAIGHT_METRES)

    def _in_space(self, segment: Ints, fraction: Floats) -> Floats:
        """The geocentric coordinates at a fraction along each segment, as drawn in its CRS."""
        lines = self._lines
        start = lines.space[segment]
        place: Floats = start + fraction[:, None] * (lines.space[segment + 1] - start)
        curved = self._curved_among(segment)
        if len(curved):
            xy = lines.position(segment[curved], fraction[curved])
            drawn = lines.geodesy.in_space(lines.geodesy.to_lonlat(xy))
            # Between its ends, a segment may leave the area in which its CRS is defined.
            place[curved] = np.where(np.isnan(drawn), place[curved], drawn)
        return place


def segment_ends(lines: Lines, segments: Ints | None = None) -> Floats:
    """Some segments, or all, in the coordinates of `lines.flat`: n × (start, end) × (x, y)."""
    segments = lines.segments if segments is None else segments
    start = lines.flat[segments]
    end = start + lines.geodesy.wrapped(lines.flat[segments + 1] - start)
    return np.stack([start, end], axis=1)


def crossings(segments: Floats, others: Floats | None, feedback: Feedback) -> tuple[Ints, Floats]:
    """Where segments cross or touch others, or with no `others` each other.

    Segments are n × (start, end) × (x, y). Returns two arrays with a row for each meeting: the
    indices of the two segments, and the fraction along both. Parallel segments never meet.
    """
    among_themselves = others is None
    if others is None:
        others = segments
    blocks = chunks(len(others), _SEGMENTS_INDEXED_PER_CHUNK, feedback.without_progress())
    tree = shapely.STRtree(np.concatenate([shapely.linestrings(others[block]) for block in blocks]))
    pairs = []
    fractions = []
    for block in chunks(len(segments), _SEGMENTS_CROSSED_PER_CHUNK, feedback):
        if among_themselves:
            candidates = tree.query(tree.geometries[block])
        else:
            candidates = tree.query(shapely.linestrings(segments[block]))
        candidates[0] += block.start
        if among_themselves:
            candidates = candidates[:, candidates[0] < candidates[1]]
        fraction = _intersection_fractions(segments[candidates[0]], others[candidates[1]])
        is_on_both = (np.abs(fraction - 0.5) <= 0.5 + _CROSSING_SLACK).all(axis=1)
        pairs.append(candidates.T[is_on_both])
        fractions.append(np.clip(fraction[is_on_both], 0, 1))
    return np.concatenate(pairs), np.concatenate(fractions)


def _intersection_fractions(first: Floats, second: Floats) -> Floats:
    """How far along each of two segments their straight lines meet. Not finite if parallel."""
    along_first = first[:, 1] - first[:, 0]
    along_second = second[:, 1] - second[:, 0]
    offset = second[:, 0] - first[:, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        fractions = np.column_stack([_cross(offset, along_second), _cross(offset, along_first)])
        fractions /= _cross(along_first, along_second)[:, None]
    return fractions


def _cross(a: Floats, b: Floats) -> Floats:
    """The cross products of vectors in the plane."""
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
