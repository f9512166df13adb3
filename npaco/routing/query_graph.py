"""One start and one end on a network, as a graph problem, and the way back to geometry."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, offsets
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from .network import Network
from .snapping import SnappedPoint
from .virtual_arcs import (
    Connector,
    PartialEdges,
    connectors,
    passes_a_tie,
    piece_lengths,
    with_connectors,
)


class LegGeometry(NamedTuple):
    """A path on the ground: its line, and the row of that at which each piece ends."""

    pieces: PartialEdges
    coordinates: Floats
    piece_ends: Ints
    length: float


@dataclass(frozen=True, eq=False)
class Trip:
    network: Network
    start: SnappedPoint
    end: SnappedPoint
    problem: Problem
    arc_pieces: PartialEdges
    last_resorts: float

    @classmethod
    def between(
        cls, network: Network, start: SnappedPoint, end: SnappedPoint, arcs: Mask | None = None
    ) -> "Trip":
        """`arcs` are those of the network's `travel` that the trip may use."""
        onward = ~passes_a_tie(network, start, end)[network.travel.step]
        extra = connectors(network, start, end)
        return cls.by(network, start, end, extra, onward if arcs is None else arcs & onward)

    @classmethod
    def by(
        cls,
        network: Network,
        start: SnappedPoint,
        end: SnappedPoint,
        extra: list[Connector],
        arcs: Mask | None = None,
    ) -> "Trip":
        origin, count = network.travel.graph.node_count, 0.0
        arcs = np.ones(network.travel.graph.arc_count, dtype=bool) if arcs is None else arcs
        graph, pieces, last_resort = with_connectors(network, extra, arcs)
        if last_resort.any():
            kept, count = _with_fewest(graph, origin, last_resort)
            graph, pieces = graph.with_arcs(kept), pieces.take(kept)
        problem = Problem(graph, origin, origin + (not at_one_place(network, start, end)))
        return cls(
            network=network,
            start=start,
            end=end,
            problem=problem,
            arc_pieces=pieces,
            last_resorts=count * (problem.start != problem.end),
        )

    def pieces(self, path: Ints) -> PartialEdges:
        return self.arc_pieces.take(path)

    def courses(self, paths: list[Ints]) -> list[LegGeometry]:
        """All at once, as one array operation for each route would take most of a run."""
        lines, edges = self.network.lines, self.network.edges
        if self.problem.start == self.problem.end:
            none = np.zeros(0, dtype=np.intp)
            return [
                LegGeometry(
                    pieces=self.pieces(none),
                    coordinates=np.array([self.start.xy, self.end.xy]),
                    piece_ends=none,
                    length=0.0,
                )
            ]
        arcs = Ragged.from_rows(paths)
        pieces, first, last = self.pieces(arcs.items), arcs.first[:-1], arcs.first[1:] - 1
        forward = pieces.until > pieces.since
        way = np.where(forward, 1, -1)
        low, high = edges.first[pieces.edge], edges.last[pieces.edge]
        origin, target = np.where(forward, low, high), np.where(forward, high, low)
        behind = cache(self._vertex_behind)
        origin[first] = list(map(behind, pieces.edge[first], pieces.since[first], forward[first]))
        target[last] = list(map(behind, pieces.edge[last], pieces.until[last], ~forward[last]))
        counts = np.maximum((target - origin) * way, 1)
        ends = offsets(counts)
        signs = np.repeat(way, counts)
        vertices = np.repeat(origin + way * (1 - ends[:-1]), counts) + signs * np.arange(ends[-1])
        lengths = np.add.reduceat(piece_lengths(self.network, pieces), first).tolist()
        courses = []
        for (since, until), length in zip(pairwise(arcs.first.tolist()), lengths, strict=True):
            xy = lines.xy.take(vertices[ends[since] : ends[until]], axis=0)
            xy = np.concatenate([self.start.xy[None], xy])
            xy[-1] = self.end.xy
            xy = lines.geodesy.continuous(xy) if lines.wraps else xy
            own = pieces.take(slice(since, until))
            courses.append(
                LegGeometry(
                    pieces=own,
                    coordinates=xy,
                    piece_ends=ends[since + 1 : until + 1] - ends[since],
                    length=length,
                )
            )
        return courses

    def _vertex_behind(self, edge: int, share: float, forward: bool) -> int:
        """The vertex at a place on an edge, or else the last one passed on the way there."""
        lines, edges = self.network.lines, self.network.edges
        first, last = int(edges.first[edge]), int(edges.last[edge])
        if share in (0, 1):
            return last if share else first
        inner = np.cumsum(lines.step[first : last - 1])
        margin = lines.geodesy.resolution / 2 * (1 if forward else -1)
        return first + int(inner.searchsorted(share * edges.length[edge] + margin)) + (not forward)


def at_one_place(network: Network, one: SnappedPoint, other: SnappedPoint) -> bool:
    geodesy = network.lines.geodesy
    return bool(geodesy.distance(one.lonlat[None], other.lonlat[None])[0] <= geodesy.resolution)


def _with_fewest(graph: Graph, origin: int, last_resort: Mask) -> tuple[Ints, float]:
    """The arcs of the walks with the fewest last resorts: none, unless a point is hemmed in."""
    if graph.with_arcs(others := np.flatnonzero(~last_resort)).reachable(np.array([origin]))[
        origin + 1
    ]:
        return others, 0
    counts = last_resort.astype(float)
    before = graph.distances(counts, origin)
    after = graph.reverse.distances(counts[graph.by_head], origin + 1)
    fewest = float(before[origin + 1])
    return np.flatnonzero(before[graph.tail] + counts + after[graph.head] == fewest), fewest
