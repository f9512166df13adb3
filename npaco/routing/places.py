"""Places on the roads: the nearest one to each of some points, and its position on the edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, norms, offsets, ranges, run_starts
from ..progress import NO_FEEDBACK, Feedback
from ..roads.proximity import Hits
from ..roads.road_graph import RoadGraph


class EdgePosition(NamedTuple):
    """A place on an edge: the share of the edge's length that lies before it."""

    edge: int
    share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SnappedPoint:
    """A point, and the nearest place to it on an open road."""

    point: Floats
    """The point as it was given, in the roads' CRS."""
    xy: Floats
    lonlat: Floats
    distance: float
    """From the point to the place, in metres."""
    edges: Ints
    """The edges of open roads that pass through the place."""
    positions: tuple[EdgePosition, ...]
    """The place on each of those, and at a junction on every other edge that meets there.

    They need not be joined: the place may be a barrier, or a bridge over another road.
    """

    def junctions(self, roads: RoadGraph) -> Ints:
        """The nodes of the road graph that lie at the place. There are none within an edge."""
        nodes = {roads.junction_at(*position) for position in self.positions}
        return np.array(sorted(nodes - {-1}), dtype=np.intp)

    def coincides_with(self, other: "SnappedPoint", roads: RoadGraph) -> bool:
        """Whether the two are snapped to one place."""
        geodesy = roads.lines.geodesy
        apart = geodesy.distance(self.lonlat[None], other.lonlat[None])[0]
        return bool(apart <= geodesy.resolution)


class Positions(NamedTuple):
    """The edge positions of many points, as a table that is sorted by `point`."""

    point: Ints
    edge: Ints
    share: Floats

    @classmethod
    def of(cls, points: Sequence[SnappedPoint]) -> "Positions":
        rows = [(row, *position) for row, each in enumerate(points) for position in each.positions]
        point, edge, share = np.array(rows, dtype=float).reshape(-1, 3).T
        return cls(point.astype(np.intp), edge.astype(np.intp), share)

    def take(self, rows: Ints | Mask) -> "Positions":
        return Positions(self.point[rows], self.edge[rows], self.share[rows])


@dataclass(frozen=True, eq=False, kw_only=True)
class SnappedPoints:
    """Many snapped points in arrays, with a row for each. `SnappedPoint` explains the fields."""

    point: Floats
    xy: Floats
    lonlat: Floats
    distance: Floats
    positions: Positions
    first_position: Ints
    """Point i has the rows of `positions` from `first_position[i]` to `first_position[i + 1]`."""
    open_count: Ints
    """How many of each point's positions are on open roads. Those come first."""

    @classmethod
    def of(cls, points: Sequence[SnappedPoint]) -> "SnappedPoints":
        return cls(
            point=np.array([each.point for each in points]),
            xy=np.array([each.xy for each in points]),
            lonlat=np.array([each.lonlat for each in points]),
            distance=np.array([each.distance for each in points]),
            positions=Positions.of(points),
            first_position=offsets(np.array([len(each.positions) for each in points])),
            open_count=np.array([len(each.edges) for each in points]),
        )

    def followed_by(self, others: "SnappedPoints") -> "SnappedPoints":
        later = others.positions._replace(point=others.positions.point + len(self))
        first_later = others.first_position + self.first_position[-1]
        return SnappedPoints(
            point=np.r_[self.point, others.point],
            xy=np.r_[self.xy, others.xy],
            lonlat=np.r_[self.lonlat, others.lonlat],
            distance=np.r_[self.distance, others.distance],
            positions=Positions._make(map(np.concatenate, zip(self.positions, later, strict=True))),
            first_position=np.r_[self.first_position[:-1], first_later],
            open_count=np.r_[self.open_count, others.open_count],
        )

    def __len__(self) -> int:
        return len(self.distance)

    def __getitem__(self, row: int) -> SnappedPoint:
        own = slice(self.first_position[row], self.first_position[row + 1])
        edge = self.positions.edge[own]
        return SnappedPoint(
            point=self.point[row],
            xy=self.xy[row],
            lonlat=self.lonlat[row],
            distance=float(self.distance[row]),
            edges=edge[: self.open_count[row]],
            positions=tuple(map(EdgePosition, edge.tolist(), self.positions.share[own].tolist())),
        )

    def take(self, rows: Ints) -> "SnappedPoints":
        counts = self.first_position[rows + 1] - self.first_position[rows]
        positions = self.positions.take(ranges(self.first_position[rows], counts))
        return SnappedPoints(
            point=self.point[rows],
            xy=self.xy[rows],
            lonlat=self.lonlat[rows],
            distance=self.distance[rows],
            positions=positions._replace(point=np.repeat(np.arange(len(rows)), counts)),
            first_position=offsets(counts),
            open_count=self.open_count[rows],
        )

    def share_an_edge_with(self, edges: Ints) -> Mask:
        """A mask of the points that have a position on one of these edges."""
        shares = np.zeros(len(self), dtype=bool)
        shares[self.positions.point[np.isin(self.positions.edge, edges)]] = True
        return shares


def nearest_place(roads: RoadGraph, point: Floats) -> SnappedPoint:
    """Snap a point that is known to be usable, without a word."""
    return nearest_places(roads, point[None])[0]


def nearest_places(
    roads: RoadGraph, points: Floats, feedback: Feedback = NO_FEEDBACK
) -> SnappedPoints:
    """Snap rows of (x, y) that are known to be usable, without a word."""
    geodesy = roads.lines.geodesy
    lonlat = geodesy.to_lonlat(points)
    hits = roads.open_index.nearest_to_each(geodesy.in_space(lonlat), feedback)
    hit_xy = roads.lines.position(hits.segment, hits.fraction)
    hit_lonlat = geodesy.to_lonlat(hit_xy)
    # Of equally near places, the coordinates choose one, so that the order of rows does not.
    nearness = np.round(hits.distance / geodesy.resolution, 3)
    best = best_of_each(hits.point, nearness, hit_xy[:, 1], hit_xy[:, 0])
    hit_space = geodesy.in_space(hit_lonlat)
    is_there = norms(hit_space - hit_space[best[hits.point]]) <= geodesy.resolution
    feedback.check()
    on_roads = _positions_of(roads, hits.take(is_there))
    positions = _with_all_at_junctions(roads, on_roads)
    return SnappedPoints(
        point=points,
        xy=hit_xy[best],
        lonlat=hit_lonlat[best],
        distance=geodesy.distance(lonlat, hit_lonlat[best]),
        positions=positions,
        first_position=offsets(np.bincount(positions.point, minlength=len(points))),
        open_count=np.bincount(on_roads.point, minlength=len(points)),
    )


def moved_to(roads: RoadGraph, point: SnappedPoint, xy: Floats) -> SnappedPoint:
    """The point, snapped to this place on a road instead."""
    geodesy = roads.lines.geodesy
    moved = nearest_place(roads, xy)
    distance = geodesy.distance(geodesy.to_lonlat(point.point[None]), moved.lonlat[None])
    return replace(moved, point=point.point, distance=float(distance[0]))


def _positions_of(roads: RoadGraph, hits: Hits) -> Positions:
    """The distinct positions of some hits, of which each point's all lie at one place."""
    lines = roads.lines
    edges = roads.edges
    edge = roads.edge_of_segment[hits.segment]
    metres_before_segment = lines.along[hits.segment] - lines.along[edges.first[edge]]
    metres = metres_before_segment + hits.fraction * lines.step[hits.segment]
    share = np.clip(metres / edges.length[edge], 0, 1)
    share[(hits.segment + 1 == edges.last[edge]) & (hits.fraction == 1)] = 1
    # Two segments meet at a vertex, but a ring or a road that doubles back passes a place twice.
    found = Positions(hits.point, edge, share).take(np.lexsort((share, edge, hits.point)))
    metres_further = np.diff(found.share, prepend=0) * edges.length[found.edge]
    is_further_on = metres_further > lines.geodesy.resolution
    return found.take(run_starts(found.point, found.edge) | is_further_on)


def _with_all_at_junctions(roads: RoadGraph, positions: Positions) -> Positions:
    """The positions, and after them the ends of the links and closed roads at their junctions."""
    at_ends = positions.take((positions.share == 0) | (positions.share == 1))
    if not len(at_ends.point):
        return positions
    edges = roads.edges
    junction = np.where(at_ends.share == 0, edges.tail[at_ends.edge], edges.head[at_ends.edge])
    side, edge = np.divmod(roads.edge_ends_at.gather(junction), roads.edge_count)
    point = np.r_[positions.point, np.repeat(at_ends.point, roads.edge_ends_at.counts(junction))]
    both = Positions(point, np.r_[positions.edge, edge], np.r_[positions.share, side])
    order = np.lexsort((both.share, both.edge, both.point))
    distinct = np.sort(order[run_starts(*both.take(order))])
    return both.take(distinct[np.argsort(both.point[distinct], kind="stable")])
