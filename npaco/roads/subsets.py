"""Which further roads a part of a network needs, so that it joins up alone as it did in the whole.

Shared vertices do not depend on other roads, but gaps and levels do. Without a short toll road, a
tolerance would bridge its place for free; without a stub, a bridge's end would join the road below.
"""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, marked, run_starts
from ..progress import UNWATCHED, Notes, Watch
from .barriers import contacts
from .network import Network
from .proximity import SegmentIndex
from .topology import Mesh

# Large odd numbers, to mix a road and a place into one key.
_MIX = np.array(
    [0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9, 0x27D4EB2F165667C5], dtype=np.int64
)


def self_contained(network: Network, edges: Ints, also: Mask, watch: Watch) -> Mask:
    """The roads of these edges, some roads `also`, and those that decide how they join."""
    lines, joining, whole = network.drawn, network.joining, network.mesh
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
            spots = contacts(lines, points, joining.tolerance, UNWATCHED)
            kept[lines.road[spots.astype(np.intp)]] = True
    index = SegmentIndex(lines, lines.segments)
    reach = joining.tolerance + lines.ground.resolution
    while not kept[lines.road].all():
        alone = joining.mesh(lines.of_roads(kept), network.closed_roads, Watch(Notes(watch)))
        (old, old_places), (new, new_places) = _junctions(whole, kept), _junctions(alone, kept)
        changed = np.r_[old_places[~np.isin(old, new)], new_places[~np.isin(new, old)]]
        if not len(changed):
            break
        near = lines.road[index.within(changed, reach, watch).segment]
        reach *= 2 if kept[near].all() else 1
        kept[near] = True
    return kept


def _junctions(mesh: Mesh, kept: Mask) -> tuple[Ints, Floats]:
    """A key for each node where kept roads, or links between them, meet; and its place."""
    lines = mesh.lines
    is_link = lines.road < 0
    counts = kept[lines.road] & ~is_link
    on_kept = marked(mesh.node[counts], mesh.node_count)[mesh.node]
    counts[is_link] = np.repeat(on_kept[is_link].reshape(-1, 2).all(axis=1), 2)
    vertex = np.flatnonzero(counts)
    vertex = vertex[np.argsort(mesh.node[vertex])]
    place = np.round(lines.space[vertex] / (10 * lines.ground.resolution)).astype(np.int64)
    keys = np.column_stack([place, lines.road[vertex] + 2]) @ _MIX
    first = np.flatnonzero(run_starts(mesh.node[vertex]))
    meets = np.diff(first, append=len(vertex)) > 1
    return np.add.reduceat(keys ^ (keys >> 29), first)[meets], lines.space[vertex[first[meets]]]
