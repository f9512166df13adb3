"""Gaps between a road's end and another road, and closing them with links.

No vertex moves, so no road collapses, and the result does not depend on the order of the rows.
Closed roads get no link, but what they join counts as joined: closing one opens no gap.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, marked, norms, pair_keys
from ..graph.multigraph import components, spanning_forest
from ..progress import Feedback
from ..wording import coordinates_text
from .proximity import Hits, SegmentIndex
from .topology import NodedLines

# Two places need no link if a road of at most this many radii joins them.
_SHORT_ROAD_IN_RADII = 10
# The widest gap that must be a slip in digitising, in units of `Geodesy.resolution`: half a
# metre, which is nearer than any two carriageways.
_SLIP_IN_RESOLUTIONS = 500
_POSITION_DECIMALS = 4
_ARMS_OF_A_JUNCTION = 3


class Gaps(NamedTuple):
    """Places where a road ends near another road, and no short way joins the two."""

    spots: Floats
    """A row for each gap: the end's vertex, and the spot on the other road."""
    is_doubtful: Mask
    """Which gaps count only because they lie between separate networks."""


def open_gaps(
    noded: NodedLines, closed: Mask, radius: float, feedback: Feedback, parameter: str
) -> Gaps:
    """Find the gaps that are no wider than the radius.

    1. Each end of an open road is paired with one spot on every open road near it.
    2. A pair counts if the end is loose, or if the two all but touch.
    3. Any other pair counts only if its sides would otherwise be in separate networks.
    4. Pairs that short roads or better gaps already join are dropped. A gap from a loose end to a
       junction is best, as it leads to all the roads there. After that, a narrower one is better.

    `closed` has a flag for each road. `parameter` is the radius's name in messages.
    """
    lines = noded.lines
    # The extra flag is for links, whose road is -1.
    is_open = ~np.r_[closed, False][lines.road]
    ends = noded.one_per_node(lines.is_end & is_open)
    index = SegmentIndex(lines, lines.segments[is_open[lines.segments]])
    near = index.within(lines.space[ends], radius, feedback.part(0, 0.8), parameter)
    hits = _best_on_each_part(noded, ends, near, radius)
    end = ends[hits.point]
    spots = np.column_stack([end, hits.spot]).astype(float)

    is_slip = hits.distance <= _SLIP_IN_RESOLUTIONS * lines.geodesy.resolution
    is_certain = noded.is_loose_end[noded.node[end]] | is_slip
    feedback.check(0.8)

    counting = np.flatnonzero(is_certain | _between_networks(noded, spots, is_certain))
    is_to_junction = _is_loose_end_to_junction(noded, end, hits.spot)[counting]
    needed = counting[_needed_gaps(noded, spots[counting], is_to_junction, radius, feedback)]
    return Gaps(spots=spots[needed], is_doubtful=~is_certain[needed])


def with_gaps_closed(
    noded: NodedLines, closed: Mask, tolerance: float, feedback: Feedback
) -> NodedLines:
    """The noded lines with a link across each of their `open_gaps`.

    A gap that is narrower than the resolution gets no link: its sides become one node.
    """
    gaps = open_gaps(noded, closed, tolerance, feedback, "TOLERANCE")
    doubtful_ends = gaps.spots[gaps.is_doubtful, 0].astype(np.intp)
    if len(doubtful_ends):
        first = coordinates_text(noded.lines.xy[doubtful_ends[0]])
        feedback.warn(
            "TOLERANCE joined separate networks where neither has a loose end. Links: "
            f"{len(doubtful_ends):,}, the first at {first}. If these are two "
            "carriageways or a bridge, lower TOLERANCE or give levels."
        )
    noded, pairs = noded.cut(gaps.spots)
    return noded.with_pairs_linked(pairs)


def _best_on_each_part(noded: NodedLines, ends: Ints, near: Hits, radius: float) -> Hits:
    """For each end and each part that is `near` it, the best spot on that part to link to.

    For a loose end a junction is best. Then comes an end of the part, and then its side. After that
    the nearer spot is better. The spot must be on the end's level, except that a loose end may join
    another end if levels allow that.
    """
    lines = noded.lines
    on_sides = near.take(~_is_along_the_road(noded, ends, near, radius))
    at_vertices = _vertices_of_hits(noded, ends, on_sides, radius)
    hits = Hits.concatenated([on_sides, at_vertices])
    end = ends[hits.point]
    is_vertex = np.arange(len(end)) >= len(on_sides.point)
    is_part_end = is_vertex & lines.is_end[hits.spot.astype(np.intp)]
    is_junction = _is_loose_end_to_junction(noded, end, hits.spot)
    is_allowed = noded.level_at(hits.spot) == noded.level[end]
    if noded.ends_join_other_levels:
        is_allowed |= is_part_end & noded.is_loose_end[noded.node[end]]
    rows = np.flatnonzero(is_allowed)
    part_count = int(np.count_nonzero(lines.is_first))
    end_and_part = pair_keys(hits.point, lines.part[hits.segment], part_count)[rows]
    scores = ~is_junction[rows], ~is_part_end[rows], hits.distance[rows]
    return hits.take(rows[best_of_each(end_and_part, *scores)])


def _is_loose_end_to_junction(noded: NodedLines, ends: Ints, spots: Floats) -> Mask:
    """Which pairs are a loose end, and a spot that roads leave in three or more directions."""
    vertex = spots.astype(np.intp)
    is_match: Mask = noded.is_loose_end[noded.node[ends]] & (spots == vertex)
    is_match[is_match] = noded.arm_counts(noded.node[vertex[is_match]]) >= _ARMS_OF_A_JUNCTION
    return is_match


def _part_ends(noded: NodedLines, hits: Hits) -> tuple[Ints, Ints]:
    """The first and the last vertex of the part that each hit is on."""
    lines = noded.lines
    part = lines.part[hits.segment]
    return np.flatnonzero(lines.is_first)[part], np.flatnonzero(lines.is_last)[part]


def _is_along_the_road(noded: NodedLines, ends: Ints, hits: Hits, radius: float) -> Mask:
    """Which hits lie just a short way along a part that begins or ends at their end's node."""
    lines = noded.lines
    end_node = noded.node[ends[hits.point]]
    along = lines.along[hits.segment] + hits.fraction * lines.step[hits.segment]
    is_along = np.zeros(len(end_node), dtype=bool)
    for part_end in _part_ends(noded, hits):
        is_short = np.abs(along - lines.along[part_end]) <= _SHORT_ROAD_IN_RADII * radius
        is_along |= (noded.node[part_end] == end_node) & is_short
    return is_along


def _vertices_of_hits(noded: NodedLines, ends: Ints, hits: Hits, radius: float) -> Hits:
    """Hits on the ends of the segments that were hit, if within the radius and not yet joined."""
    space = noded.lines.space
    end = ends[hits.point]
    tables = []
    for fraction in (0, 1):
        vertex = hits.segment + fraction
        distance = norms(space[vertex] - space[end])
        at_vertex = Hits(
            point=hits.point,
            segment=hits.segment,
            fraction=np.full(len(vertex), float(fraction)),
            distance=distance,
        )
        is_apart = noded.node[vertex] != noded.node[end]
        tables.append(at_vertex.take((distance <= radius) & is_apart))
    return Hits.concatenated(tables)


def _between_networks(noded: NodedLines, spots: Floats, is_certain: Mask) -> Mask:
    """Which gaps have their sides in separate networks, even once the certain gaps are closed."""
    segments = noded.lines.segments
    segment_nodes = noded.node[np.column_stack([segments, segments + 1])]
    # A spot is in the same network as its segment's first vertex.
    side_nodes = noded.node[spots.astype(np.intp)]
    joins = np.r_[segment_nodes, side_nodes[is_certain]]
    network = components(noded.node_count, joins[:, 0], joins[:, 1])[side_nodes]
    return np.asarray(network[:, 0] != network[:, 1])


def _needed_gaps(
    noded: NodedLines, spots: Floats, is_to_junction: Mask, radius: float, feedback: Feedback
) -> Ints:
    """The rows of the gaps whose sides neither short roads nor better gaps join.

    This is Kruskal's algorithm, with the short roads first and then the gaps from the best down.
    """
    trial, pairs = noded.cut(spots)
    feedback.check(0.9)
    space = trial.lines.space
    edges = trial.edges(also_at=marked(pairs.ravel(), len(trial.node)))
    span = norms(space[edges.first] - space[edges.last])
    is_short = (edges.length <= _SHORT_ROAD_IN_RADII * radius) & (span <= 2 * radius)

    # Equal widths are ranked by position, so that the order of the rows does not matter.
    one_side = space[pairs[:, 0]]
    other_side = space[pairs[:, 1]]
    width = np.round(norms(one_side - other_side) / trial.lines.geodesy.resolution)
    position = np.round(one_side + other_side, _POSITION_DECIMALS)
    best_first: Ints = np.lexsort((*position.T, width, ~is_to_junction))
    feedback.check(1)

    gap_tail, gap_head = trial.node[pairs[best_first]].T
    in_forest = spanning_forest(
        trial.node_count,
        np.r_[edges.tail[is_short], gap_tail],
        np.r_[edges.head[is_short], gap_head],
    )
    is_needed = in_forest[np.count_nonzero(is_short) :]
    return best_first[is_needed]
