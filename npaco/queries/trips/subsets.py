"""Which further roads a part of a network needs, so that it joins up alone as it did in the whole.

Shared vertices do not depend on other roads, but gaps and levels do. Without a short toll road, a
tolerance would bridge its place for free; without a stub, a bridge's end would join the road below.
"""

import numpy as np
import shapely
from scipy.sparse import csgraph

from ...arrays import Floats, Ints, Mask, best_of_each, marked, run_starts
from ...progress import NO_FEEDBACK, Feedback
from ...roads.barriers import contacts
from ...roads.proximity import SegmentIndex
from ...roads.topology import NodedLines
from ...routing.network import Network
from ...routing.turn_rules import all_turns
from ...settings import UTurns

# Large odd numbers, to mix a road and a place into one key.
_MIX = np.array(
    [0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9, 0x27D4EB2F165667C5], dtype=np.int64
)


def self_contained(network: Network, edges: Ints, also: Mask, feedback: Feedback) -> Mask:
    """The roads of these edges, some roads `also`, and those that decide how they join."""
    lines, joining, whole = network.drawn, network.joining, network.noded
    is_link = network.edge_road[edges] < 0
    kept = marked(network.edge_road[edges[~is_link]], lines.road_count) | also
    if not (joining.tolerance or joining.crossings) and joining.levels is None:
        return kept
    anchors = np.r_[network.edges.first[edges[is_link]], network.edges.last[edges[is_link]]]
    anchored = whole.lines.road[np.isin(whole.node, whole.node[anchors])]
    kept[anchored[anchored >= 0]] = True
    if joining.barriers is not None and joining.tolerance:
        # A point would otherwise block the next nearest road.
        points = joining.barriers[shapely.get_dimensions(joining.barriers) == 0]
        if len(points):
            spots = contacts(lines, points, joining.tolerance, NO_FEEDBACK)
            kept[lines.road[spots.astype(np.intp)]] = True
    index = SegmentIndex(lines, lines.segments)
    reach = joining.tolerance + lines.geodesy.resolution
    while not kept[lines.road].all():
        alone = joining.noded(lines.of_roads(kept), network.closed_roads, feedback.quietly())
        (old, old_places), (new, new_places) = _junctions(whole, kept), _junctions(alone, kept)
        changed = np.r_[old_places[~np.isin(old, new)], new_places[~np.isin(new, old)]]
        if not len(changed):
            break
        near = lines.road[index.within(changed, reach, feedback).segment]
        reach *= 2 if kept[near].all() else 1
        kept[near] = True
    return kept


def _junctions(noded: NodedLines, kept: Mask) -> tuple[Ints, Floats]:
    """A key for each node where kept roads, or links between them, meet; and its place."""
    lines = noded.lines
    is_link = lines.road < 0
    counts = kept[lines.road] & ~is_link
    on_kept = marked(noded.node[counts], noded.node_count)[noded.node]
    counts[is_link] = np.repeat(on_kept[is_link].reshape(-1, 2).all(axis=1), 2)
    vertex = np.flatnonzero(counts)
    vertex = vertex[np.argsort(noded.node[vertex])]
    place = np.round(lines.space[vertex] / (10 * lines.geodesy.resolution)).astype(np.int64)
    keys = np.column_stack([place, lines.road[vertex] + 2]) @ _MIX
    first = np.flatnonzero(run_starts(noded.node[vertex]))
    meets = np.diff(first, append=len(vertex)) > 1
    return np.add.reduceat(keys ^ (keys >> 29), first)[meets], lines.space[vertex[first[meets]]]


def with_same_rules(network: Network, edges: Ints, kept: Mask, feedback: Feedback) -> Mask:
    """Some more roads, so that a U-turn can be made where it could before, and nowhere else."""
    traffic, ends = network.traffic, np.column_stack([network.edges.tail, network.edges.head])
    kept = kept.copy()
    if network.runs and traffic.u_turns == UTurns.JUNCTIONS:
        lines, vertices = network.lines, np.column_stack([network.edges.first, network.edges.last])
        passed = ends[edges][~(lines.is_first | lines.is_last)[vertices[edges]]]
        roads = network.edge_road[np.isin(ends, passed).any(axis=1)]
        kept[roads[roads >= 0]] = True
    elif network.runs and traffic.u_turns == UTurns.DEAD_ENDS:
        _lead_on_from_false_dead_ends(network, kept, feedback)
    return kept if traffic.family is None else np.isin(traffic.family, traffic.family[kept])


def _lead_on_from_false_dead_ends(network: Network, kept: Mask, feedback: Feedback) -> None:
    graph, (before, after, is_back) = network.graph, all_turns(network)
    road = network.edge_road[network.arc_edge]
    # A link is there if the road is that it leads to.
    beyond = np.full(graph.node_count, -1)
    beyond[graph.tail[road >= 0]] = road[road >= 0]
    needs = np.where(road >= 0, road, beyond[graph.head])
    exits = ~is_back & marked(before[is_back], graph.arc_count)[before] & (needs[after] >= 0)
    before, after = before[exits], after[exits]
    near = csgraph.dijkstra(
        graph.matrix(network.edges.length[network.arc_edge]),
        False,
        np.unique(graph.tail[kept[road]]),
        min_only=True,
    )
    while True:
        feedback.check()
        is_open = marked(before[kept[needs[after]]], graph.arc_count)
        stuck = np.flatnonzero(kept[road[before]] & (road[before] >= 0) & ~is_open[before])
        if not len(stuck):
            return
        kept[needs[after[stuck[best_of_each(before[stuck], near[graph.head[after[stuck]]])]]]] = (
            True
        )
