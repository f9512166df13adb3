"""One start and one end on a network, as a graph problem, and the way back to geometry."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask, ranges
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from .connectors import Pieces, connectors, passes_a_tie, with_connectors
from .network import Network
from .snapping import Tie


@dataclass(frozen=True, eq=False)
class Trip:
    network: Network
    start: Tie
    end: Tie
    problem: Problem
    arc_pieces: Pieces

    @classmethod
    def between(cls, network: Network, start: Tie, end: Tie, arcs: Mask | None = None) -> "Trip":
        """`arcs` are those of the network's `travel` that the trip may use."""
        travel = network.travel
        onward = ~passes_a_tie(network, start, end)[travel.step]
        graph, pieces, last_resort = with_connectors(
            network, connectors(network, start, end), onward if arcs is None else arcs & onward
        )
        origin = travel.graph.node_count
        if last_resort.any():
            kept = _with_fewest(graph, origin, last_resort)
            graph, pieces = graph.with_arcs(kept), pieces.take(kept)
        ground = network.lines.ground
        same = ground.distance(start.lonlat[None], end.lonlat[None])[0] <= ground.resolution
        return cls(network, start, end, Problem(graph, origin, origin + (not same)), pieces)

    def pieces(self, path: Ints) -> Pieces:
        return self.arc_pieces.take(path)

    def coordinates(self, pieces: Pieces) -> tuple[Floats, Ints]:
        """The line through the pieces, and the row at which each piece ends."""
        lines, edges = self.network.lines, self.network.edges
        if not len(pieces.edge):
            return np.array([self.start.xy, self.end.xy]), np.zeros(0, dtype=np.intp)
        forward = pieces.until > pieces.since
        way = np.where(forward, 1, -1)
        origin = np.where(forward, edges.first[pieces.edge], edges.last[pieces.edge])
        target = np.where(forward, edges.last[pieces.edge], edges.first[pieces.edge])
        origin[0] = self._vertex_behind(pieces.edge[0], pieces.since[0], forward[0])
        target[-1] = self._vertex_behind(pieces.edge[-1], pieces.until[-1], not forward[-1])
        counts = np.maximum((target - origin) * way, 1)
        vertices = np.repeat(origin, counts) + np.repeat(way, counts) * ranges(way**2, counts)
        xy = np.concatenate([self.start.xy[None], lines.xy.take(vertices, axis=0)])
        xy[-1] = self.end.xy
        return lines.ground.continuous(xy), np.cumsum(counts)

    def _vertex_behind(self, edge: int, share: float, forward: bool) -> int:
        """The vertex at a place on an edge, or else the last one passed on the way there."""
        lines, edges = self.network.lines, self.network.edges
        first, last = int(edges.first[edge]), int(edges.last[edge])
        if share in (0, 1):
            return last if share else first
        inner = np.cumsum(lines.step[first : last - 1])
        margin = lines.ground.resolution / 2 * (1 if forward else -1)
        return first + int(inner.searchsorted(share * edges.length[edge] + margin)) + (not forward)


def _with_fewest(graph: Graph, origin: int, last_resort: Mask) -> Ints:
    """The arcs of the walks with the fewest last resorts: none, unless a point is hemmed in."""
    if graph.with_arcs(others := np.flatnonzero(~last_resort)).reachable(np.array([origin]))[
        origin + 1
    ]:
        return others
    counts = last_resort.astype(float)
    before = graph.distances(counts, origin)
    after = graph.reverse.distances(counts[graph.by_head], origin + 1)
    return np.flatnonzero(before[graph.tail] + counts + after[graph.head] == before[origin + 1])
