"""One start and one end on a network, as a graph problem, and the way back to geometry."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, ranges
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from .network import Network
from .snapping import Tie


class Pieces(NamedTuple):
    """Pieces of edges, each travelled from one share of its length to another."""

    edge: Ints
    since: Floats
    until: Floats


class Connector(NamedTuple):
    """An arc between a tied point and a junction, or the other tied point."""

    tail: int
    head: int
    edge: int
    since: float
    until: float


def connectors(network: Network, start: Tie | None, end: Tie | None) -> list[Connector]:
    """The start is the node after the network's last, and the end is the one after that."""
    origin, edges = network.graph.node_count, network.edges
    starts = [] if start is None else list(zip(start.edges, start.shares, strict=True))
    ends = [] if end is None else list(zip(end.edges, end.shares, strict=True))
    found = []
    for edge, share in starts:
        found.append(Connector(origin, edges.tail[edge], edge, share, 0.0))
        found.append(Connector(origin, edges.head[edge], edge, share, 1.0))
        found += [Connector(origin, origin + 1, edge, share, to) for on, to in ends if on == edge]
    for edge, share in ends:
        found.append(Connector(edges.tail[edge], origin + 1, edge, 0.0, share))
        found.append(Connector(edges.head[edge], origin + 1, edge, 1.0, share))

    def is_needed(arc: Connector) -> bool:
        low, high = sorted((arc.since, arc.until))
        passes_a_tie = any(on == arc.edge and low < at < high for on, at in starts + ends)
        is_open = low == high or network.is_open[arc.edge, int(arc.until < arc.since)]
        # From a junction, the network's own arcs do the work.
        return bool(is_open) and not passes_a_tie and high - low < 1

    needed = filter(is_needed, found)
    return list({arc[:2] if arc.since == arc.until else arc: arc for arc in needed}.values())


def pieces_of(arcs: list[Connector]) -> Pieces:
    edge, since, until = np.array([arc[2:] for arc in arcs], dtype=float).reshape(-1, 3).T
    return Pieces(edge.astype(np.intp), since, until)


def piece_costs(network: Network, pieces: Pieces) -> Floats:
    whole = network.edge_costs[pieces.edge, (pieces.until < pieces.since).astype(np.intp)]
    share = np.abs(pieces.until - pieces.since)[:, None]
    return np.where(share > 0, whole * share, 0.0)


def with_connectors(
    network: Network, extra: list[Connector], arcs: Mask | None = None
) -> tuple[Graph, Pieces]:
    """A graph of the connectors and the network's arcs, or some of them; and each arc's piece."""
    graph, pieces = network.graph, pieces_of(extra)
    tail, head = np.array([arc[:2] for arc in extra], dtype=np.intp).reshape(-1, 2).T
    kept = slice(None) if arcs is None else np.flatnonzero(arcs)
    joined, order = Graph.sorting(
        graph.node_count + 2,
        np.r_[graph.tail[kept], tail],
        np.r_[graph.head[kept], head],
        np.r_[graph.costs[kept], piece_costs(network, pieces)],
    )
    backward = network.arc_backward[kept]
    columns = zip((network.arc_edge[kept], backward, ~backward), pieces, strict=True)
    return joined, Pieces._make(np.concatenate(column)[order] for column in columns)


@dataclass(frozen=True, eq=False)
class Trip:
    network: Network
    start: Tie
    end: Tie
    problem: Problem
    arc_pieces: Pieces

    @classmethod
    def between(cls, network: Network, start: Tie, end: Tie, arcs: Mask | None = None) -> "Trip":
        # A route that ran the whole of an edge with a tied point on it would pass that point twice.
        for tied in (start, end):
            for edge in tied.edges[(tied.shares > 0) & (tied.shares < 1)]:
                others = network.arc_edge != edge
                arcs = others if arcs is None else arcs & others
        graph, pieces = with_connectors(network, connectors(network, start, end), arcs)
        origin = network.graph.node_count
        ground = network.lines.ground
        same = ground.distance(start.lonlat[None], end.lonlat[None])[0] <= ground.resolution
        return cls(network, start, end, Problem(graph, origin, origin + (not same)), pieces)

    def pieces(self, path: Ints) -> Pieces:
        moves = path[self.arc_pieces.since[path] != self.arc_pieces.until[path]]
        return Pieces._make(column[moves] for column in self.arc_pieces)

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
