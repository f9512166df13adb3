"""Lines that name their two nodes, as OSMnx's do by `u` and `v`. The names decide what joins.

Such a table is a graph first, and a drawing second. Two nodes may lie at one place, a bridge may
share a vertex with the road below, and a line may be drawn backwards or miss its node by a little.
Ids are numbered from 0 here. A road whose ids are -1 joins by its vertices, like any other line.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, marked, norms, pair_keys, run_starts
from .lines import Lines
from .topology import NodedLines

# In metres. An end that is farther from the others of its node was clipped or moved by an edit.
FARTHEST_FROM_NODE = 25.0


def drawn_backwards(lines: Lines, ids: Ints) -> Mask:
    """Which roads are drawn from their second node to their first.

    The table need not have the nodes' places. But a node lies at an end of every other street that
    has it, so the right direction is the one that puts the line's ends nearest to those streets.
    """
    roads = np.flatnonzero(ids[:, 0] >= 0)
    is_backward = np.zeros(len(ids), dtype=bool)
    ids = ids[roads]
    ends = lines.space[lines.end_vertices[roads]]
    other_street = _other_streets(ids)
    misfit_as_drawn = _misfit(ends, ends, other_street)
    misfit_reversed = _misfit(ends[:, ::-1], ends, other_street)
    is_reversed = misfit_reversed < misfit_as_drawn - lines.geodesy.resolution

    # A street that meets no other goes by its first line.
    street = _street_numbers(ids)
    leader = np.unique(street, return_index=True)[1][street]
    is_alone = (other_street < 0).all(axis=1) & (ids[:, 0] != ids[:, 1])
    gaps = norms(ends[:, :1] - ends[leader])
    starts_like_leader = gaps[:, 0] <= gaps[:, 1]
    has_leaders_ids = ids[:, 0] == ids[leader, 0]
    is_backward[roads] = np.where(is_alone, starts_like_leader != has_leaders_ids, is_reversed)
    return is_backward


def strays(lines: Lines, ids: Ints) -> Mask:
    """Roads × (start, end): the ends that are too far from their node to be joined to it."""
    vertex, node = _named_ends(lines, ids)
    is_far = (
        norms(lines.space[vertex] - lines.space[_hubs(lines, vertex, node)]) > FARTHEST_FROM_NODE
    )
    is_stray = np.zeros(ids.shape, dtype=bool)
    is_stray[ids >= 0] = is_far
    return is_stray


def joined_by_ids(noded: NodedLines, ids: Ints) -> NodedLines:
    """The lines, parted where the ids differ, and linked where equal ids lie apart.

    `ids` are those of each road's start and end as it is drawn. A street's inner vertices join
    only those of its own other lines.
    """
    lines = noded.lines
    ids = np.where(lines.end_vertices >= 0, ids, -1)
    has_ids = (ids >= 0).any(axis=1)
    owner = np.where(has_ids, ids.max() + 1 + _street_numbers(ids), -1)[lines.road]
    vertex, node = _named_ends(lines, ids)
    owner[lines.end_vertices[has_ids]] = -1
    owner[vertex] = node
    # Where a vertex has no owner, all that lies there is joined.
    owner[marked(noded.node[owner < 0], noded.node_count)[noded.node]] = -1
    noded = noded.parted_by(owner)

    hub = _hubs(lines, vertex, node)
    apart = np.flatnonzero(noded.node[vertex] != noded.node[hub])
    keys = pair_keys(noded.node[vertex[apart]], noded.node[hub[apart]], noded.node_count)
    apart = apart[np.unique(keys, return_index=True)[1]]
    return noded.with_pairs_linked(np.column_stack([vertex[apart], hub[apart]]))


def _street_numbers(ids: Ints) -> Ints:
    """A number for each road, equal for roads between the same two nodes."""
    keys = pair_keys(ids.min(axis=1) + 1, ids.max(axis=1) + 1, int(ids.max()) + 2)
    return np.asarray(np.unique(keys, return_inverse=True)[1])


def _other_streets(ids: Ints) -> Ints:
    """Roads × 2: for each of a road's nodes, a road from there to some other node, or else -1."""
    node = ids.ravel()
    far_node = ids[:, ::-1].ravel()
    other = np.full(len(node), -1)
    # Of a node's lowest and highest neighbour, one differs from any given one, if any does.
    for order in (far_node, -far_node):
        best = best_of_each(node, order)
        chosen = best[node[best].searchsorted(node)]
        other = np.where(far_node[chosen] != far_node, chosen // 2, other)
    return other.reshape(-1, 2)


def _misfit(own_ends: Floats, ends: Floats, other_street: Ints) -> Floats:
    """For each road, how far its two ends are, in sum, from the other streets at their nodes."""
    distances = norms(own_ends[:, :, None] - ends[other_street]).min(axis=2)
    return np.asarray(np.where(other_street >= 0, distances, 0).sum(axis=1))


def _named_ends(lines: Lines, ids: Ints) -> tuple[Ints, Ints]:
    """The vertex and the id of every end that has an id."""
    return lines.end_vertices[ids >= 0], ids[ids >= 0]


def _hubs(lines: Lines, vertex: Ints, node: Ints) -> Ints:
    """For each end, a vertex at the place where most of the ends of its node lie."""
    x, y = lines.xy[vertex].T
    order = np.lexsort((y, x, node))
    place = np.cumsum(run_starts(node[order], x[order], y[order])) - 1
    best = order[best_of_each(node[order], -np.bincount(place)[place])]
    return np.asarray(vertex[best[node[best].searchsorted(node)]])
