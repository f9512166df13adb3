"""The arcs between tied points and the graph, and the piece of road that each arc travels."""

import itertools
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked
from ..graph.multigraph import Graph
from .network import Network
from .snapping import SnappedPoint


class PartialEdges(NamedTuple):
    """Pieces of edges, each travelled from one share of its length to another, after a turn."""

    edge: Ints
    since: Floats
    until: Floats
    turn: Ints

    def take(self, rows: Ints | slice) -> "PartialEdges":
        return PartialEdges(
            edge=self.edge[rows],
            since=self.since[rows],
            until=self.until[rows],
            turn=self.turn[rows],
        )


class Connector(NamedTuple):
    """An arc between a tied point and a node, or the other tied point."""

    tail: int
    head: int
    edge: int
    since: float
    until: float
    turn: int = 0
    last_resort: bool = False


def connectors(
    network: Network, start: SnappedPoint | None, end: SnappedPoint | None
) -> list[Connector]:
    """The start is the node after the graph's last, and the end is the one after that."""
    travel, origin = network.travel, network.travel.graph.node_count
    starts, ends = places_of(network, start), places_of(network, end)

    def step_along(edge: int, since: float, until: float) -> int:
        low, high = sorted((since, until))
        passes = any(on == edge and low < at < high for on, at in starts + ends)
        return -1 if passes or low == high else network.arc_of.item(edge, int(until < since))

    found = []
    for edge, share in starts:
        for until in (at for on, at in ends if on == edge):
            if step_along(edge, share, until) >= 0:
                found.append(
                    Connector(tail=origin, head=origin + 1, edge=edge, since=share, until=until)
                )
        for until in (0.0, 1.0):
            if (step := step_along(edge, share, until)) >= 0 and (edge, until) not in starts + ends:
                found.append(
                    Connector(
                        tail=origin, head=travel.entry[step], edge=edge, since=share, until=until
                    )
                )
    for (edge, share), since in itertools.product(ends, (0.0, 1.0)):
        if (step := step_along(edge, since, share)) >= 0:
            for arc in travel.arcs_of_step.row(step):
                rules = travel.turn[arc], travel.last_resort[arc]
                found.append(
                    Connector(travel.graph.tail[arc], origin + 1, edge, since, share, *rules)
                )
    return found


def places_of(network: Network, tied: SnappedPoint | None) -> list[tuple[int, float]]:
    """Each edge through a tie, with the share before it. At a junction, all that meet there."""
    if tied is None:
        return []
    places = list(zip(tied.edges.tolist(), tied.shares.tolist(), strict=True))
    for node in np.unique(_junctions(network, tied)):
        for share, end in ((0.0, network.edges.tail), (1.0, network.edges.head)):
            places += [(edge, share) for edge in np.flatnonzero(end == node).tolist()]
    return list(dict.fromkeys(places))


def passes_a_tie(network: Network, start: SnappedPoint, end: SnappedPoint) -> Mask:
    """The network's arcs that lead to a tied point. Whatever came before, it is better left out."""
    graph, inner = network.graph, [t.edges[(t.shares > 0) & (t.shares < 1)] for t in (start, end)]
    junctions = marked(
        np.r_[_junctions(network, start), _junctions(network, end)], graph.node_count
    )
    passing: Mask = marked(np.concatenate(inner), len(network.barred))[network.arc_edge]
    return passing | junctions[graph.head]


def pieces_of(arcs: list[Connector]) -> PartialEdges:
    edge, since, until, turn = np.array([arc[2:6] for arc in arcs], dtype=float).reshape(-1, 4).T
    return PartialEdges(
        edge=edge.astype(np.intp), since=since, until=until, turn=turn.astype(np.intp)
    )


def piece_lengths(network: Network, pieces: PartialEdges) -> Floats:
    lengths: Floats = network.edges.length[pieces.edge] * np.abs(pieces.until - pieces.since)
    return lengths


def piece_costs(network: Network, pieces: PartialEdges) -> Floats:
    whole = network.edge_costs[pieces.edge, (pieces.until < pieces.since).astype(np.intp)]
    share = np.abs(pieces.until - pieces.since)[:, None]
    return np.asarray(whole * share + network.travel.turn_costs[pieces.turn])


def with_connectors(
    network: Network, extra: list[Connector], arcs: Mask
) -> tuple[Graph, PartialEdges, Mask]:
    """A graph of some arcs of `travel` and the connectors; each arc's piece; its last resorts."""
    travel, pieces, kept = network.travel, pieces_of(extra), np.flatnonzero(arcs)
    tail, head = np.array([arc[:2] for arc in extra], dtype=np.intp).reshape(-1, 2).T
    joined, order = Graph.sorting(
        travel.graph.node_count + 2,
        np.r_[travel.graph.tail[kept], tail],
        np.r_[travel.graph.head[kept], head],
        np.r_[travel.graph.costs.take(kept, axis=0), piece_costs(network, pieces)],
    )
    step = travel.step[kept]
    backward = network.arc_backward[step]
    own = network.arc_edge[step], backward, ~backward, travel.turn[kept]
    last_resort = np.r_[
        travel.last_resort[kept], np.array([arc.last_resort for arc in extra], bool)
    ]
    return (
        joined,
        PartialEdges._make(map(np.concatenate, zip(own, pieces, strict=True))).take(order),
        last_resort[order],
    )


def _junctions(network: Network, tied: SnappedPoint) -> Ints:
    edges = network.edges
    return np.concatenate(
        [edges.tail[tied.edges[tied.shares == 0]], edges.head[tied.edges[tied.shares == 1]]]
    )
