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


class Leg(NamedTuple):
    """An arc between a tied point and a junction, or the other tied point."""

    tail: int
    head: int
    edge: int
    since: float
    until: float


def legs(network: Network, start: Tie | None, end: Tie | None) -> list[Leg]:
    """The start is the node after the network's last, and the end is the one after that."""
    origin, edges = network.graph.node_count, network.edges
    starts = [] if start is None else list(zip(start.edges, start.shares, strict=True))
    ends = [] if end is None else list(zip(end.edges, end.shares, strict=True))
    found = []
    for edge, share in starts:
        found.append(Leg(origin, edges.tail[edge], edge, share, 0.0))
        found.append(Leg(origin, edges.head[edge], edge, share, 1.0))
        found += [Leg(origin, origin + 1, edge, share, to) for on, to in ends if on == edge]
    for edge, share in ends:
        found.append(Leg(edges.tail[edge], origin + 1, edge, 0.0, share))
        found.append(Leg(edges.head[edge], origin + 1, edge, 1.0, share))

    def is_needed(leg: Leg) -> bool:
        low, high = sorted((leg.since, leg.until))
        passes_a_tie = any(on == leg.edge and low < at < high for on, at in starts + ends)
        is_open = low == high or network.is_open[leg.edge, int(leg.until < leg.since)]
        # From a junction, the network's own arcs do the work.
        return bool(is_open) and not passes_a_tie and high - low < 1

    needed = filter(is_needed, found)
    return list({leg[:2] if leg.since == leg.until else leg: leg for leg in needed}.values())


def pieces_of(some_legs: list[Leg]) -> Pieces:
    edge, since, until = np.array([leg[2:] for leg in some_legs], dtype=float).reshape(-1, 3).T
    return Pieces(edge.astype(np.intp), since, until)


def piece_costs(network: Network, pieces: Pieces) -> Floats:
    whole = network.edge_costs[pieces.edge, (pieces.until < pieces.since).astype(np.intp)]
    share = np.abs(pieces.until - pieces.since)[:, None]
    return np.where(share > 0, whole * share, 0.0)


def with_legs(network: Network, extra: list[Leg], arcs: Mask | None = None) -> tuple[Graph, Pieces]:
    """The network's arcs, or some of them, and legs, whose ids follow the network's arc ids."""
    graph, pieces = network.graph, pieces_of(extra)
    tail, head = np.array([leg[:2] for leg in extra], dtype=np.intp).reshape(-1, 2).T
    kept = slice(None) if arcs is None else np.flatnonzero(arcs)
    joined = Graph.sorting(
        graph.node_count + 2,
        np.r_[graph.tail[kept], tail],
        np.r_[graph.head[kept], head],
        np.r_[graph.costs[kept], piece_costs(network, pieces)],
        np.r_[graph.arc_id[kept], network.is_open.size + np.arange(len(extra))],
    )
    return joined, pieces


@dataclass(frozen=True, eq=False)
class Trip:
    network: Network
    start: Tie
    end: Tie
    problem: Problem
    leg_pieces: Pieces

    @classmethod
    def between(cls, network: Network, start: Tie, end: Tie, arcs: Mask | None = None) -> "Trip":
        # A route that ran the whole of an edge with a tied point on it would pass that point twice.
        for tied in (start, end):
            for edge in tied.edges[(tied.shares > 0) & (tied.shares < 1)]:
                others = network.graph.arc_id >> 1 != edge
                arcs = others if arcs is None else arcs & others
        graph, pieces = with_legs(network, legs(network, start, end), arcs)
        origin = network.graph.node_count
        ground = network.lines.ground
        same = ground.distance(start.lonlat[None], end.lonlat[None])[0] <= ground.resolution
        return cls(network, start, end, Problem(graph, origin, origin + (not same)), pieces)

    def pieces(self, arc_ids: Ints) -> Pieces:
        edge, since = arc_ids >> 1, (arc_ids & 1).astype(float)
        until = 1 - since
        is_leg = np.flatnonzero(arc_ids >= self.network.is_open.size)
        leg = arc_ids[is_leg] - self.network.is_open.size
        edge[is_leg], since[is_leg], until[is_leg] = (column[leg] for column in self.leg_pieces)
        moves = since != until
        return Pieces(edge[moves], since[moves], until[moves])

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
        return xy, np.cumsum(counts)

    def _vertex_behind(self, edge: int, share: float, forward: bool) -> int:
        """The vertex at a place on an edge, or else the last one passed on the way there."""
        lines, edges = self.network.lines, self.network.edges
        first, last = int(edges.first[edge]), int(edges.last[edge])
        if share in (0, 1):
            return last if share else first
        inner = np.cumsum(lines.step[first : last - 1])
        margin = lines.ground.resolution / 2 * (1 if forward else -1)
        return first + int(inner.searchsorted(share * edges.length[edge] + margin)) + (not forward)
