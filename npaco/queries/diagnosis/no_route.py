"""Why there is no route."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, marked, norms
from ...errors import NoRouteError
from ...graph.multigraph import components
from ...progress import Feedback
from ...routing.expanded import ExpandedGraph
from ...routing.network import Network
from ...routing.query_graph import Trip
from ...routing.snapping import SnappedPoint
from ...wording import coordinates_text, distance_text
from .breaks import Cause, narrowest_break


def no_route_error(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    feedback: Feedback,
    names: Sequence[str] = ("start", "end"),
) -> NoRouteError:
    cause = _cause(network, start, end, names, feedback)
    remedy = cause.remedy or {"SNAP_TO_CONNECTED": True}
    return NoRouteError(f"No route: {cause.text}", cause.place, remedy)


def _cause(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    names: Sequence[str],
    feedback: Feedback,
) -> Cause:
    edges, noded = network.edges, network.noded
    here, there = (int(network.component[edges.tail[tied.edges[0]]]) for tied in (start, end))
    if here == there:
        turns = _against_turn_rules(network, start, end)
        return turns or _against_one_way(network, start, end, names)
    sizes = np.bincount(network.component)
    smaller = (here, start) if sizes[here] <= sizes[there] else (there, end)
    tail, head = noded.node[edges.first], noded.node[edges.last]
    has_cost = ~np.isnan(network.edge_costs).any(axis=2).all(axis=1)
    closed = Cause(
        "every way uses a road that is closed or left out. Check the direction values, "
        "MISSING_COST and NEGATIVE_IS_CLOSED."
    )
    for usable, cause in (
        (has_cost, _barriers(network, *smaller)),
        (np.ones_like(has_cost), closed),
    ):
        joined = components(noded.node_count, tail[usable], head[usable])
        if joined[tail[start.edges[0]]] == joined[tail[end.edges[0]]]:
            return cause
    cause = _closed_to_the_mode(network, *smaller) or narrowest_break(
        network, here, there, feedback
    )
    return cause._replace(
        text=f"{_islands(network, here, there, names)}. {cause.text} SNAP_TO_CONNECTED moves a "
        'point to the nearest road that has a route, and "Check road network" maps every such '
        "fault."
    )


def _ends_in_reach(network: Network, tied: SnappedPoint, *, leaving: bool) -> Ints:
    """The ends of the tied edges that can be reached from the tie, or from which it can."""
    edges, is_open = network.edges, network.is_open[tied.edges]
    at_tail = (tied.shares == 0) | is_open[:, int(leaving)]
    at_head = (tied.shares == 1) | is_open[:, int(not leaving)]
    return np.concatenate([edges.tail[tied.edges[at_tail]], edges.head[tied.edges[at_head]]])


def _against_turn_rules(network: Network, start: SnappedPoint, end: SnappedPoint) -> Cause | None:
    """None if there would be no route without them either."""
    trip = Trip.between(replace(network, travel=ExpandedGraph.plain(network.graph)), start, end)
    free, travel = trip.problem, network.travel
    if not free.has_route:
        return None
    pieces = trip.pieces(free.best_path(free.tree_to_end(np.eye(free.graph.objectives)[0])))
    steps = network.arc_of[pieces.edge, (pieces.until < pieces.since).astype(np.intp)]
    reached = travel.graph.reachable(travel.entry[steps[:1]])
    taken = marked(np.r_[steps[0], travel.step[reached[travel.graph.tail]]], len(travel.entry))
    stop = network.lines.xy[network.node_vertex[network.graph.tail[steps[taken[steps].argmin()]]]]
    return Cause(
        f"turn rules block every way. The shortest is stopped by the turn at {coordinates_text(stop)}. "
        'Check the rules there and U_TURNS, move a point, or set SNAP_TO_CONNECTED. "Check road '
        'network" maps the rules that trap traffic.',
        stop,
    )


def _barriers(network: Network, side: int, tied: SnappedPoint) -> Cause:
    edges = network.edges
    ends = np.r_[edges.first, edges.last][network.component[np.r_[edges.tail, edges.head]] == side]
    xy = network.lines.xy[np.intersect1d(ends, network.stops)]
    nearest = _nearest(xy, tied) if len(xy) else None
    example = "" if nearest is None else f", such as the one at {coordinates_text(nearest)}"
    remedy = (
        "Remove or move one of the BARRIERS" if network.traffic.mode is None else "Move the point"
    )
    return Cause(f"barriers block every way{example}. {remedy}, or set SNAP_TO_CONNECTED.", nearest)


def _nearest(xy: Floats, tied: SnappedPoint) -> Floats:
    return np.asarray(xy[norms(xy - tied.xy).argmin()])


def _closed_to_the_mode(network: Network, side: int, tied: SnappedPoint) -> Cause | None:
    mode, closed = network.traffic.mode, network.traffic.closed_ends
    if mode is None or closed is None:
        return None
    closed = (
        closed
        & (network.end_edges >= 0)
        & (network.component[network.edges.tail[network.end_edges]] == side)
    )
    if not len(xy := network.lines.xy[network.lines.end_vertices[closed]]):
        return None
    return Cause(
        f"At {coordinates_text(_nearest(xy, tied))} it goes on as a road that is closed to "
        f"{mode.travellers}, and so is not in the layer.",
        _nearest(xy, tied),
    )


def _against_one_way(
    network: Network, start: SnappedPoint, end: SnappedPoint, names: Sequence[str]
) -> Cause:
    ahead = network.graph.reachable(_ends_in_reach(network, start, leaving=True))
    behind = network.graph.reverse.reachable(_ends_in_reach(network, end, leaving=False))
    is_start = ahead.sum() <= behind.sum()
    name, tied, pocket = (names[0], start, ahead) if is_start else (names[1], end, behind)
    edges = network.edges
    rim = edges.first[(pocket[edges.tail] != pocket[edges.head]) & network.is_open.any(axis=1)]
    gates = network.lines.position(rim, np.full(len(rim), 0.5)) if len(rim) else tied.xy[None]
    return Cause(
        f"one-way roads block it. The {name} is in a pocket of {pocket.sum():,} "
        f"junction{'s' * int(pocket.sum() > 1)} with no way "
        f"{'out' if is_start else 'in'}; see the one-way road at "
        f"{coordinates_text(_nearest(gates, tied))}. Check the direction values there, move "
        "the point, or set SNAP_TO_CONNECTED.",
        _nearest(gates, tied),
    )


def _islands(network: Network, here: int, there: int, names: Sequence[str]) -> str:
    roads = network.is_open_road
    component = network.component[network.edges.tail]
    lengths = np.bincount(component[roads], network.edges.length[roads])
    sizes = {}
    for name, island in zip(names, (here, there), strict=True):
        if lengths[island] < lengths.max() or lengths[here] == lengths[there]:
            count = len(np.unique(network.edge_road[roads & (component == island)]))
            sizes[name] = f"{count:,} road{'s' * (count > 1)} ({distance_text(lengths[island])})"
    return " and ".join(f"the {name} is on an island of {size}" for name, size in sizes.items())
