"""The least move of the two points that gives a route: SNAP_TO_CONNECTED."""

from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Floats, Ints, best_of_each
from ..graph.multigraph import Graph, components
from ..progress import Feedback
from .network import Network
from .query_graph import Trip
from .snapping import SnappedPoint, tie

_ATTEMPTS = 10


def nearest_connected(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    tolerance: float | None,
    feedback: Feedback,
) -> tuple[SnappedPoint, SnappedPoint]:
    """The ties with the least sum of distances, each within the tolerance if that can be."""
    geodesy = network.lines.geodesy
    distances, spots = np.stack([_to_each_edge(network, tied) for tied in (start, end)], axis=1)
    for limit in [np.inf] if tolerance is None else [tolerance + geodesy.resolution, np.inf]:
        allowed = np.where(distances <= limit, distances, np.inf)
        for _ in range(_ATTEMPTS):
            feedback.check()
            if (edges := _least_move(network, allowed, spots)) is None:
                break
            here = _moved(network, start, edges[0], spots[0, edges[0]])
            there = _moved(network, end, edges[1], spots[1, edges[1]])
            if geodesy.distance(here.lonlat[None], there.lonlat[None])[0] > geodesy.resolution:
                return here, there
            # Two points pulled to one spot on the rim of an island are no answer.
            allowed[:, np.r_[here.edges, there.edges]] = np.inf
    return start, end


def _to_each_edge(network: Network, tied: SnappedPoint) -> Floats:
    """The distance from a point to each open road's edge, and the nearest spot on it."""
    geodesy = network.lines.geodesy
    hits = network.open_index.all_from(geodesy.in_space(geodesy.to_lonlat(tied.point[None]))[0])
    hits = hits.take(best_of_each(network.edge_of_segment[hits.segment], hits.distance))
    found = np.full((2, len(network.edge_road)), np.inf)
    found[:, network.edge_of_segment[hits.segment]] = hits.distance, hits.spot
    return found


def _least_move(network: Network, distances: Floats, spots: Floats) -> tuple[int, int] | None:
    """A shortest path on which only getting on and off the roads costs anything."""
    travel, graph, edge = network.travel, network.travel.graph, network.arc_edge
    start, along = graph.node_count, (spots[1, edge] > spots[0, edge]) != network.arc_backward
    stay = np.where(along & (spots[1, edge] != spots[0, edge]), distances.sum(axis=0)[edge], np.inf)
    on, onward = np.full(len(edge), start), edge[travel.step]
    moves, order = Graph.sorting(
        start + 2,
        np.r_[graph.tail, on, graph.tail, on],
        np.r_[graph.head, travel.entry, np.full(len(onward) + len(edge), start + 1)],
        np.r_[np.zeros(len(onward)), distances[0, edge], distances[1, onward], stay][:, None],
    )
    tree = moves.tree(moves.costs[:, 0].copy(), start)
    if np.isinf(tree.distance[start + 1]):
        return None
    last, first = np.r_[onward, edge, onward, edge][
        order[tree.path_from(start + 1)[[0, -1]]]
    ].tolist()
    return first, last


def _moved(network: Network, tied: SnappedPoint, edge: int, spot: float) -> SnappedPoint:
    if edge in tied.edges:
        return tied
    lines, segment = network.lines, np.array([spot], dtype=np.intp)
    moved = tie(network, lines.position(segment, spot - segment * 1.0)[0], "point")
    distance = lines.geodesy.distance(lines.geodesy.to_lonlat(tied.point[None]), moved.lonlat[None])
    return replace(moved, point=tied.point, distance=float(distance[0]))


def into_one_network(network: Network, ties: list[SnappedPoint]) -> list[SnappedPoint]:
    """For a journey: all on roads that can reach each other, with the least sum of distances."""
    (edge, part), options = _circuits(network), []
    if not len(edge):
        return ties
    for tied in ties:
        distances, spots = _to_each_edge(network, tied)
        nearest = edge[best_of_each(part, distances[edge])]
        options.append((nearest, distances[nearest], spots[nearest]))
    best = np.sum([distances for _, distances, _ in options], axis=0).argmin()
    moved = [
        _moved(network, tied, edges[best], spots[best])
        for tied, (edges, _, spots) in zip(ties, options, strict=True)
    ]
    # The journey need not come back to its start, nor leave its end.
    for end, pair in ((0, (ties[0], moved[1])), (-1, (moved[-2], ties[-1]))):
        moved[end] = ties[end] if Trip.between(network, *pair).problem.has_route else moved[end]
    return moved


def onto_largest_network(network: Network, tied: SnappedPoint) -> SnappedPoint:
    """For a point on its own: the nearest of the most roads that can all reach each other."""
    edge, part = _circuits(network)
    edge = edge[part == np.bincount(part, minlength=1).argmax()]
    if not len(edge) or np.isin(tied.edges, edge).any():
        return tied
    distances, spots = _to_each_edge(network, tied)
    nearest = edge[distances[edge].argmin()]
    return _moved(network, tied, nearest, spots[nearest])


def _circuits(network: Network) -> tuple[Ints, Ints]:
    """The edges on which a route can come back to where it was, and a number for each such set."""
    if "circuits" not in network.memo:
        graph, edge = network.travel.graph, network.arc_edge[network.travel.step]
        strong = components(graph.node_count, graph.tail, graph.head, strong=True)
        arcs = np.flatnonzero(strong[graph.tail] == strong[graph.head])
        network.memo["circuits"] = edge[arcs], strong[graph.tail[arcs]]
    return cast(tuple[Ints, Ints], network.memo["circuits"])
