"""Gaps between a road's end and another road, and closing them with links.

No vertex moves, so no road collapses, and the result does not depend on the order of the rows.
Closed roads get no link, but what they join counts as joined: closing one opens no gap.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, norms, pair_keys
from ..graph.multigraph import components, spanning_forest
from ..progress import Feedback
from .proximity import Hits, SegmentIndex
from .topology import NodedLines

# Places that are joined by a road this many tolerances long need no link.
_SHORT_ROAD = 10
# In units of the ground's resolution: half a metre, which is nearer than any two carriageways.
_SLIP = 500


class Gaps(NamedTuple):
    """Pairs of spots: an end, and a place within reach that nothing nearby joins it to.

    An end that meets other roads has a gap only if that is a slip, or if it is `cut_off`.
    """

    spots: Floats
    cut_off: Mask


def open_gaps(
    noded: NodedLines, closed: Mask, reach: float, feedback: Feedback, parameter: str
) -> Gaps:
    """`closed` has a flag for each road."""
    lines = noded.lines
    is_open = ~np.r_[closed, False][lines.road]
    ends = np.flatnonzero((lines.is_first | lines.is_last) & is_open)
    ends = ends[np.unique(noded.node[ends], return_index=True)[1]]
    index = SegmentIndex(lines, lines.segments[is_open[lines.segments]])
    near = index.within(lines.space[ends], reach, feedback.part(0, 0.8), parameter)
    hits = _nearest_on_each_road(noded, ends, near, reach)
    spots = np.column_stack([ends[hits.point], hits.spot]).astype(float)
    plain = noded.is_loose[noded.node[ends[hits.point]]]
    plain |= hits.distance <= _SLIP * lines.geodesy.resolution
    feedback.check(0.8)
    # A segment and its first vertex are in one network.
    sides = noded.node[spots.astype(np.intp)]
    joins = np.r_[noded.node[np.column_stack([lines.segments, lines.segments + 1])], sides[plain]]
    network = components(noded.node_count, joins[:, 0], joins[:, 1])[sides]
    wanted = np.flatnonzero(plain | (network[:, 0] != network[:, 1]))
    wanted = wanted[_needed(noded, spots[wanted], reach, feedback)]
    return Gaps(spots[wanted], ~plain[wanted])


def with_gaps_closed(
    noded: NodedLines, closed: Mask, tolerance: float, feedback: Feedback
) -> NodedLines:
    gaps = open_gaps(noded, closed, tolerance, feedback, "TOLERANCE")
    if gaps.cut_off.any():
        x, y = noded.lines.xy[int(gaps.spots[gaps.cut_off.argmax(), 0])]
        feedback.warn(
            "TOLERANCE joined separate networks where neither has a loose end. Links: "
            f"{gaps.cut_off.sum():,}, the first at ({x:.10g}, {y:.10g}). If these are two "
            "carriageways or a bridge, lower TOLERANCE or give levels."
        )
    noded, pairs = noded.cut(gaps.spots)
    space = noded.lines.space
    touching = norms(space[pairs[:, 0]] - space[pairs[:, 1]]) < noded.lines.geodesy.resolution
    return noded.joined(pairs[touching]).linked(pairs[~touching])


def _needed(noded: NodedLines, spots: Floats, reach: float, feedback: Feedback) -> Ints:
    """Narrowest first, the gaps whose sides are not yet joined by short roads or other links."""
    trial, pairs = noded.cut(spots)
    feedback.check(0.9)
    space, edges = trial.lines.space, trial.edges(np.isin(np.arange(len(trial.node)), pairs))
    short = (edges.length <= _SHORT_ROAD * reach) & (
        norms(space[edges.first] - space[edges.last]) <= 2 * reach
    )
    here, there = space[pairs[:, 0]], space[pairs[:, 1]]
    width = np.round(norms(here - there) / trial.lines.geodesy.resolution)
    order: Ints = np.lexsort((*np.round(here + there, 4).T, width))
    feedback.check(1)
    tail, head = trial.node[pairs[order]].T
    needed = spanning_forest(
        trial.node_count, np.r_[edges.tail[short], tail], np.r_[edges.head[short], head]
    )
    return order[needed[np.count_nonzero(short) :]]


def _nearest_on_each_road(noded: NodedLines, ends: Ints, near: Hits, reach: float) -> Hits:
    lines = noded.lines
    first, last = np.flatnonzero(lines.is_first), np.flatnonzero(lines.is_last)
    part, end = lines.part[near.segment], ends[near.point]
    along = lines.along[near.segment] + near.fraction * lines.step[near.segment]
    elsewhere = np.ones(len(end), dtype=bool)
    for tip in (first[part], last[part]):
        joined = noded.node[tip] == noded.node[end]
        elsewhere &= ~joined | (np.abs(along - lines.along[tip]) > _SHORT_ROAD * reach)
    sides = near.take(elsewhere)
    part, end = part[elsewhere], end[elsewhere]
    # A road's own end, where one is within reach, is a better place to join than its side.
    options = [sides]
    for tip, fraction in ((first[part], 0), (last[part], 1)):
        distance = norms(lines.space[tip] - lines.space[end])
        tips = Hits(
            point=sides.point,
            segment=tip - fraction,
            fraction=np.full(len(tip), float(fraction)),
            distance=distance,
        )
        options.append(tips.take((distance <= reach) & (noded.node[tip] != noded.node[end])))
    hits = Hits(*map(np.concatenate, zip(*options, strict=True)))
    is_side = np.arange(len(hits.point)) < len(sides.point)
    allowed = noded.level_at(hits.spot) == noded.level[ends[hits.point]]
    if noded.lone_ends_join:
        allowed |= ~is_side & noded.is_loose[noded.node[ends[hits.point]]]
    hits, is_side = hits.take(allowed), is_side[allowed]
    pair = pair_keys(hits.point, lines.part[hits.segment], len(first))
    return hits.take(best_of_each(pair, is_side, hits.distance))
