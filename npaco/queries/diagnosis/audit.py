"""Everything in a road network that may cause a missing or a wrong route."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Floats, Ints, Mask, Objects, best_of_each, chunks, marked, pair_keys, ranges
from ...graph.multigraph import components
from ...progress import Feedback
from ...roads.gaps import open_gaps
from ...routing.expanded import with_turns
from ...routing.network import Network
from ...routing.turn_rules import all_turns, allowed_turns
from ...settings import UTurns
from ...wording import distance_text


class Kind(Enum):
    ISLAND = "island"
    NEAR_MISS = "near miss"
    CROSSING = "crossing"
    ONE_WAY_TRAP = "one-way trap"
    COST = "cost"
    DIRECTION = "direction"
    TURN = "turn rule"


class Finding(NamedTuple):
    """`size` is in metres: the length of an island or trap, or the width of a gap."""

    kind: Kind
    xy: Floats | None
    road: int
    size: float | None
    detail: str


class Components(NamedTuple):
    """Numbered from 0 by falling length. A closed edge is in none (-1)."""

    of_edge: Ints
    roads: Ints
    length: Floats


def ranked_components(network: Network) -> Components:
    roads, of_edge = np.flatnonzero(network.is_open_road), np.full(len(network.is_open_road), -1)
    label = np.unique(network.component[network.edges.tail[roads]], return_inverse=True)[1]
    length = np.bincount(label, network.edges.length[roads]) * 1.0
    order = np.argsort(-length, kind="stable")
    of_edge[roads] = np.argsort(order)[label]
    size = network.lines.road_count
    distinct = np.unique(pair_keys(of_edge[roads], network.edge_road[roads], size))
    return Components(of_edge, np.bincount(distinct // size), length[order])


def component_shapes(network: Network, ranked: Components, feedback: Feedback) -> Objects:
    edges, roads = network.edges, np.flatnonzero(ranked.of_edge >= 0)
    if not len(roads):
        return np.empty(0, dtype=object)
    roads, lines = roads[np.argsort(ranked.of_edge[roads], kind="stable")], []
    for block in chunks(len(roads), 50_000, feedback):
        first = edges.first[roads[block]]
        counts = edges.last[roads[block]] - first + 1
        owner = np.repeat(np.arange(len(first)), counts)
        lines.append(shapely.linestrings(network.lines.xy[ranges(first, counts)], indices=owner))
    shapes: Objects = shapely.multilinestrings(np.concatenate(lines), indices=ranked.of_edge[roads])
    return shapes


def islands(network: Network, ranked: Components) -> Iterator[Finding]:
    edges = np.flatnonzero(ranked.of_edge > 0)
    longest = edges[best_of_each(ranked.of_edge[edges], -network.edges.length[edges])]
    for edge, xy in zip(longest, _on_edges(network, longest), strict=True):
        count, length = (sizes[ranked.of_edge[edge]].item() for sizes in ranked[1:])
        detail = f"{count:,} road{'s' * (count > 1)} ({distance_text(length)}) apart from the main network"
        yield Finding(
            kind=Kind.ISLAND, xy=xy, road=int(network.edge_road[edge]), size=length, detail=detail
        )


def near_misses(network: Network, reach: float, feedback: Feedback) -> Iterator[Finding]:
    """The gaps that a TOLERANCE of `reach` would close."""
    lines = network.lines
    spots = open_gaps(network.noded, network.closed_roads, reach, feedback, "NEAR_DISTANCE").spots
    vertex = spots.astype(np.intp)
    there = lines.position(vertex[:, 1], spots[:, 1] - vertex[:, 1])
    widths = lines.geodesy.distance(lines.lonlat[vertex[:, 0]], lines.geodesy.to_lonlat(there))
    for end, width in zip(vertex[:, 0], widths.tolist(), strict=True):
        if width >= lines.geodesy.resolution:
            detail = f"Ends {distance_text(width)} from another road; TOLERANCE can close the gap"
            yield Finding(
                kind=Kind.NEAR_MISS,
                xy=lines.xy[end],
                road=int(lines.road[end]),
                size=width,
                detail=detail,
            )


def crossings_without_junction(network: Network, feedback: Feedback) -> Iterator[Finding]:
    lines, spots = network.lines, network.noded.unjoined_crossings(feedback)
    spots = spots[np.ptp(network.noded.level_at(spots), axis=1) == 0]
    spots = spots[(lines.road[spots.astype(np.intp)] >= 0).all(axis=1), 0]
    vertex = spots.astype(np.intp)
    xy = lines.position(vertex, spots - vertex)
    space = lines.geodesy.in_space(lines.geodesy.to_lonlat(xy))
    distinct = np.unique(
        np.round(space / (10 * lines.geodesy.resolution)), axis=0, return_index=True
    )
    detail = "Roads cross or touch with no junction; unless it is a bridge, see JOIN_CROSSINGS"
    for row in distinct[1]:
        yield Finding(
            kind=Kind.CROSSING,
            xy=xy[row],
            road=int(lines.road[vertex[row]]),
            size=None,
            detail=detail,
        )


def one_way_traps(network: Network) -> Iterator[Finding]:
    """Groups of junctions with no way to, or no way from, the core of their component."""
    graph, edges, strong = network.graph, network.edges, network.strong_component
    cores = best_of_each(network.component, -np.bincount(strong)[strong], strong)
    outside = ~marked(strong[cores], graph.node_count)[strong]
    inner = outside[graph.tail] & outside[graph.head]
    pocket = components(graph.node_count, graph.tail[inner], graph.head[inner])
    touching = np.flatnonzero(network.is_open_road & (outside[edges.tail] | outside[edges.head]))
    tail, head = edges.tail[touching], edges.head[touching]
    trap = pocket[np.where(outside[tail], tail, head)]
    length = np.bincount(trap, edges.length[touching], graph.node_count)
    leaving = outside[graph.tail] & ~outside[graph.head]
    entering = ~outside[graph.tail] & outside[graph.head]
    has_exit = marked(pocket[graph.tail[leaving]], graph.node_count)
    has_entry = marked(pocket[graph.head[entering]], graph.node_count)
    gates = best_of_each(trap, outside[tail] & outside[head])
    for gate, xy in zip(gates, _on_edges(network, touching[gates]), strict=True):
        own = trap[gate]
        lack = "out" if not has_exit[own] else "in" if not has_entry[own] else "in or no way out"
        detail = f"One-way roads leave {distance_text(length[own])} of road with no way {lack}"
        road = int(network.edge_road[touching[gate]])
        yield Finding(
            kind=Kind.ONE_WAY_TRAP, xy=xy, road=road, size=float(length[own]), detail=detail
        )


def faulty_turn_rules(network: Network, feedback: Feedback) -> Iterator[Finding]:
    """Rules that match nothing, and roads in a core that rules leave with no way out or in."""
    for rule, fault, edge in network.unmatched:
        xy = _on_edges(network, np.array([edge]))[0] if edge >= 0 else None
        road = int(network.edge_road[edge]) if edge >= 0 else -1
        yield Finding(
            kind=Kind.TURN,
            xy=xy,
            road=road,
            size=None,
            detail=f"{rule.name[0].upper()}{rule.name[1:]} {fault}",
        )
    if not (forbidden := [run for run, costs in network.runs.items() if costs is None]):
        return
    # With no U-turn at all, every dead end would be a trap.
    u_turns = network.traffic.u_turns
    u_turns = UTurns.DEAD_ENDS if u_turns == UTurns.NEVER else u_turns
    graph, strong = network.graph, network.strong_component
    travel = with_turns(graph, allowed_turns(all_turns(network), u_turns), network.runs, feedback)
    own = components(travel.graph.node_count, travel.graph.tail, travel.graph.head, strong=True)
    cores = best_of_each(strong[travel.junction], -np.bincount(own)[own], own)
    inner = strong[graph.tail] == strong[graph.head]
    free = travel.graph.with_arcs(np.flatnonzero(inner[travel.step]))
    has_exit = free.reverse.reachable(cores)[travel.entry]
    has_entry = marked(travel.step[free.reachable(cores)[travel.graph.tail]], graph.arc_count)
    has_entry[cores[cores < graph.arc_count]] = True
    for end, has_way, lack in ((0, has_exit, "out of"), (-1, has_entry, "into")):
        arcs = np.unique([run[end] for run in forbidden])
        edges = network.arc_edge[arcs[inner[arcs] & ~has_way[arcs]]]
        for edge, xy in zip(edges, _on_edges(network, edges), strict=True):
            detail = f"Turn rules leave no way {lack} this road in one direction"
            yield Finding(
                kind=Kind.TURN, xy=xy, road=int(network.edge_road[edge]), size=None, detail=detail
            )


def places_of_roads(network: Network, roads: Mask) -> Iterator[tuple[int, Floats]]:
    """A point on each of these roads."""
    edges = np.flatnonzero(np.r_[roads, False][network.edge_road])
    edges = edges[best_of_each(network.edge_road[edges], -network.edges.length[edges])]
    return zip(network.edge_road[edges].tolist(), _on_edges(network, edges), strict=True)


def _on_edges(network: Network, edges: Ints) -> Floats:
    middle = (network.edges.first[edges] + network.edges.last[edges] - 1) // 2
    return network.lines.position(middle, np.full(len(middle), 0.5))
