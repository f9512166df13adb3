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
from ...roads.road_graph import RoadGraph
from ...routing.expanded import turn_expanded
from ...routing.network import Network
from ...routing.turns import all_turns
from ...settings import UTurns
from ...wording import counted, distance_text

_EDGES_AT_ONCE = 50_000


class Kind(Enum):
    """The kinds of finding, as the output's field `problem` names them."""

    ISLAND = "island"
    NEAR_MISS = "near miss"
    CROSSING = "crossing"
    ONE_WAY_TRAP = "one-way trap"
    COST = "cost"
    DIRECTION = "direction"
    TURN = "turn rule"


class Finding(NamedTuple):
    """One fault, with its place and its road if it has them."""

    kind: Kind
    detail: str
    xy: Floats | None = None
    road: int = -1
    size: float | None = None
    """In metres: the length of an island or a trap, or the width of a gap."""


class Components(NamedTuple):
    """The connected sets of open roads, numbered from 0 by falling length."""

    of_edge: Ints
    """-1 for a closed edge or a link."""
    road_count: Ints
    length: Floats


def ranked_components(roads: RoadGraph) -> Components:
    edges = np.flatnonzero(roads.is_open_road)
    unranked = np.unique(roads.component[roads.edges.tail[edges]], return_inverse=True)[1]
    length = np.bincount(unranked, roads.edges.length[edges]).astype(float)
    order = np.argsort(-length, kind="stable")
    of_edge = np.full(roads.edge_count, -1)
    of_edge[edges] = np.argsort(order)[unranked]
    road_count = roads.lines.road_count
    distinct = np.unique(pair_keys(of_edge[edges], roads.edge_road[edges], road_count))
    return Components(of_edge, np.bincount(distinct // road_count), length[order])


def component_shapes(roads: RoadGraph, ranked: Components, feedback: Feedback) -> Objects:
    """A multi-line for each component."""
    edges = np.flatnonzero(ranked.of_edge >= 0)
    if not len(edges):
        return np.empty(0, dtype=object)
    edges = edges[np.argsort(ranked.of_edge[edges], kind="stable")]
    lines = []
    for block in chunks(len(edges), _EDGES_AT_ONCE, feedback):
        first = roads.edges.first[edges[block]]
        counts = roads.edges.last[edges[block]] - first + 1
        line_of_row = np.repeat(np.arange(len(first)), counts)
        lines.append(
            shapely.linestrings(roads.lines.xy[ranges(first, counts)], indices=line_of_row)
        )
    shapes: Objects = shapely.multilinestrings(np.concatenate(lines), indices=ranked.of_edge[edges])
    return shapes


def islands(roads: RoadGraph, ranked: Components) -> Iterator[Finding]:
    """Every component but the longest, marked on its longest edge."""
    edges = np.flatnonzero(ranked.of_edge > 0)
    longest = edges[best_of_each(ranked.of_edge[edges], -roads.edges.length[edges])]
    for edge, xy in zip(longest, _middles(roads, longest), strict=True):
        count = counted(int(ranked.road_count[ranked.of_edge[edge]]), "road")
        length = float(ranked.length[ranked.of_edge[edge]])
        yield Finding(
            kind=Kind.ISLAND,
            detail=f"{count} ({distance_text(length)}) apart from the main network",
            xy=xy,
            road=int(roads.edge_road[edge]),
            size=length,
        )


def near_misses(roads: RoadGraph, distance: float, feedback: Feedback) -> Iterator[Finding]:
    """The gaps that a TOLERANCE of this distance would close."""
    lines = roads.lines
    spots = open_gaps(roads.noded, roads.closed_roads, distance, feedback, "NEAR_DISTANCE").spots
    loose_ends, segments = spots.astype(np.intp).T
    across = lines.position(segments, spots[:, 1] - segments)
    widths = lines.geodesy.distance(lines.lonlat[loose_ends], lines.geodesy.to_lonlat(across))
    for vertex, width in zip(loose_ends, widths.tolist(), strict=True):
        if width >= lines.geodesy.resolution:
            yield Finding(
                kind=Kind.NEAR_MISS,
                detail=f"Ends {distance_text(width)} from another road; TOLERANCE can close the "
                "gap",
                xy=lines.xy[vertex],
                road=int(lines.road[vertex]),
                size=width,
            )


def crossings_without_junction(roads: RoadGraph, feedback: Feedback) -> Iterator[Finding]:
    """Each place, once, where roads of one level cross or touch and are not joined."""
    lines = roads.lines
    spots = roads.noded.unjoined_crossings(feedback)
    spots = spots[np.ptp(roads.noded.level_at(spots), axis=1) == 0]
    spots = spots[(lines.road[spots.astype(np.intp)] >= 0).all(axis=1), 0]
    segments = spots.astype(np.intp)
    xy = lines.position(segments, spots - segments)
    in_space = lines.geodesy.in_space(lines.geodesy.to_lonlat(xy))
    cells = np.round(in_space / (10 * lines.geodesy.resolution))
    detail = "Roads cross or touch with no junction; unless it is a bridge, see JOIN_CROSSINGS"
    for row in np.unique(cells, axis=0, return_index=True)[1]:
        road = int(lines.road[segments[row]])
        yield Finding(kind=Kind.CROSSING, detail=detail, xy=xy[row], road=road)


def one_way_traps(roads: RoadGraph) -> Iterator[Finding]:
    """Groups of junctions with no way to, or no way from, the core of their component.

    The core is the component's largest strong component.
    """
    graph = roads.graph
    strong = roads.strong_component
    core_nodes = best_of_each(roads.component, -np.bincount(strong)[strong], strong)
    is_outside = ~marked(strong[core_nodes], graph.node_count)[strong]
    from_outside = is_outside[graph.tail]
    to_outside = is_outside[graph.head]
    inner = from_outside & to_outside
    trap_of_node = components(graph.node_count, graph.tail[inner], graph.head[inner])
    has_exit = marked(trap_of_node[graph.tail[from_outside & ~to_outside]], graph.node_count)
    has_entry = marked(trap_of_node[graph.head[~from_outside & to_outside]], graph.node_count)

    touches_outside = is_outside[roads.edges.tail] | is_outside[roads.edges.head]
    edges = np.flatnonzero(roads.is_open_road & touches_outside)
    tail = roads.edges.tail[edges]
    head = roads.edges.head[edges]
    trap_of_edge = trap_of_node[np.where(is_outside[tail], tail, head)]
    length = np.bincount(trap_of_edge, roads.edges.length[edges], graph.node_count)
    # Each trap is marked on an edge that joins it to the core, if it has one.
    rows = best_of_each(trap_of_edge, is_outside[tail] & is_outside[head])
    for row, xy in zip(rows, _middles(roads, edges[rows]), strict=True):
        trap = trap_of_edge[row]
        if not has_exit[trap]:
            lack = "no way out"
        elif not has_entry[trap]:
            lack = "no way in"
        else:
            lack = "no way in or no way out"
        yield Finding(
            kind=Kind.ONE_WAY_TRAP,
            detail=f"One-way roads leave {distance_text(length[trap])} of road with {lack}",
            xy=xy,
            road=int(roads.edge_road[edges[row]]),
            size=float(length[trap]),
        )


def faulty_turn_rules(network: Network, feedback: Feedback) -> Iterator[Finding]:
    """The rules that match nothing, and the roads that rules leave with no way out or in."""
    for rule, fault, edge in network.unmatched_rules:
        detail = f"{rule.name[0].upper()}{rule.name[1:]} {fault}"
        if edge < 0:
            yield Finding(Kind.TURN, detail)
        else:
            yield from _turn_findings(network.roads, np.array([edge]), detail)
    forbidden = [path for path, costs in network.turn_paths.items() if costs is None]
    if not forbidden:
        return
    lacks_exit, lacks_entry = _trapped_by_turn_rules(network, feedback)
    for arcs, is_trapped, lack in (
        (np.unique([path[0] for path in forbidden]), lacks_exit, "out of"),
        (np.unique([path[-1] for path in forbidden]), lacks_entry, "into"),
    ):
        edges = network.roads.arc_edge[arcs[is_trapped[arcs]]]
        detail = f"Turn rules leave no way {lack} this road in one direction"
        yield from _turn_findings(network.roads, edges, detail)


def places_of_roads(roads: RoadGraph, wanted: Mask) -> Iterator[tuple[int, Floats]]:
    """Each of the wanted roads that has an edge, with a point on it."""
    edges = np.flatnonzero(wanted[roads.edge_road] & (roads.edge_road >= 0))
    edges = edges[best_of_each(roads.edge_road[edges], -roads.edges.length[edges])]
    return zip(roads.edge_road[edges].tolist(), _middles(roads, edges), strict=True)


def _trapped_by_turn_rules(network: Network, feedback: Feedback) -> tuple[Mask, Mask]:
    """Masks of the arcs that rules cut off from their strong component: one way, and the other."""
    roads = network.roads
    graph = roads.graph
    u_turns = network.traffic.u_turns
    if u_turns == UTurns.NEVER:
        # With no U-turn at all, every dead end would be a trap.
        u_turns = UTurns.DEAD_ENDS
    expanded = turn_expanded(graph, all_turns(roads).allowed(u_turns), network.turn_paths, feedback)
    states = expanded.graph
    strong = roads.strong_component
    state_component = components(states.node_count, states.tail, states.head, strong=True)
    # For each strong component of the roads, one state of the largest part that the rules leave.
    sizes = np.bincount(state_component)[state_component]
    core_states = best_of_each(strong[expanded.junction], -sizes, state_component)
    is_inner = strong[graph.tail] == strong[graph.head]
    inner_states = states.with_arcs(np.flatnonzero(is_inner[expanded.base_arc]))
    has_exit = inner_states.reverse.reachable(core_states)[expanded.state_after_arc]
    entered = expanded.base_arc[inner_states.reachable(core_states)[states.tail]]
    has_entry = marked(np.r_[entered, core_states[core_states < graph.arc_count]], graph.arc_count)
    return is_inner & ~has_exit, is_inner & ~has_entry


def _turn_findings(roads: RoadGraph, edges: Ints, detail: str) -> Iterator[Finding]:
    for edge, xy in zip(edges, _middles(roads, edges), strict=True):
        yield Finding(kind=Kind.TURN, detail=detail, xy=xy, road=int(roads.edge_road[edge]))


def _middles(roads: RoadGraph, edges: Ints) -> Floats:
    """A point on each edge: the middle of its middle segment."""
    segments = (roads.edges.first[edges] + roads.edges.last[edges] - 1) // 2
    return roads.lines.position(segments, np.full(len(segments), 0.5))
