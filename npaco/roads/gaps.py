"""Gaps between a road's end and another road, and closing them with links.

No vertex moves, so no road collapses, and the result does not depend on the order of the rows.
Closed roads get no link, but what they join counts as joined: closing one opens no gap.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, best_of_each, norms, pair_keys
from ..graph.multigraph import components, spanning_forest
from ..progress import Watch
from .proximity import Hits, SegmentIndex
from .topology import Mesh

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


def open_gaps(mesh: Mesh, closed: Mask, reach: float, watch: Watch, parameter: str) -> Gaps:
    """`closed` has a flag for each road."""
    lines = mesh.lines
    is_open = ~np.r_[closed, False][lines.road]
    ends = np.flatnonzero((lines.is_first | lines.is_last) & is_open)
    ends = ends[np.unique(mesh.node[ends], return_index=True)[1]]
    index = SegmentIndex(lines, lines.segments[is_open[lines.segments]])
    near = index.within(lines.space[ends], reach, watch.part(0, 0.8), parameter)
    hits = _nearest_on_each_road(mesh, ends, near, reach)
    spots = np.column_stack([ends[hits.point], hits.spot]).astype(float)
    plain = mesh.is_loose[mesh.node[ends[hits.point]]]
    plain |= hits.distance <= _SLIP * lines.ground.resolution
    watch.check(0.8)
    # A segment and its first vertex are in one network.
    sides = mesh.node[spots.astype(np.intp)]
    joins = np.r_[mesh.node[np.column_stack([lines.segments, lines.segments + 1])], sides[plain]]
    network = components(mesh.node_count, joins[:, 0], joins[:, 1])[sides]
    wanted = np.flatnonzero(plain | (network[:, 0] != network[:, 1]))
    wanted = wanted[_needed(mesh, spots[wanted], reach, watch)]
    return Gaps(spots[wanted], ~plain[wanted])


def with_gaps_closed(mesh: Mesh, closed: Mask, tolerance: float, watch: Watch) -> Mesh:
    gaps = open_gaps(mesh, closed, tolerance, watch, "TOLERANCE")
    if gaps.cut_off.any():
        x, y = mesh.lines.xy[int(gaps.spots[gaps.cut_off.argmax(), 0])]
        watch.warn(
            "TOLERANCE joined separate networks where neither has a loose end. Links: "
            f"{gaps.cut_off.sum():,}, the first at ({x:.10g}, {y:.10g}). If these are two "
            "carriageways or a bridge, lower TOLERANCE or give levels."
        )
    mesh, pairs = mesh.cut(gaps.spots)
    space = mesh.lines.space
    touching = norms(space[pairs[:, 0]] - space[pairs[:, 1]]) < mesh.lines.ground.resolution
    return mesh.joined(pairs[touching]).linked(pairs[~touching])


def _needed(mesh: Mesh, spots: Floats, reach: float, watch: Watch) -> Ints:
    """Narrowest first, the gaps whose sides are not yet joined by short roads or other links."""
    trial, pairs = mesh.cut(spots)
    watch.check(0.9)
    space, edges = trial.lines.space, trial.edges(np.isin(np.arange(len(trial.node)), pairs))
    short = (edges.length <= _SHORT_ROAD * reach) & (
        norms(space[edges.first] - space[edges.last]) <= 2 * reach
    )
    here, there = space[pairs[:, 0]], space[pairs[:, 1]]
    width = np.round(norms(here - there) / trial.lines.ground.resolution)
    order: Ints = np.lexsort((*np.round(here + there, 4).T, width))
    watch.check(1)
    tail, head = trial.node[pairs[order]].T
    needed = spanning_forest(
        trial.node_count, np.r_[edges.tail[short], tail], np.r_[edges.head[short], head]
    )
    return order[needed[np.count_nonzero(short) :]]


def _nearest_on_each_road(mesh: Mesh, ends: Ints, near: Hits, reach: float) -> Hits:
    lines = mesh.lines
    first, last = np.flatnonzero(lines.is_first), np.flatnonzero(lines.is_last)
    part, end = lines.part[near.segment], ends[near.point]
    along = lines.along[near.segment] + near.fraction * lines.step[near.segment]
    elsewhere = np.ones(len(end), dtype=bool)
    for tip in (first[part], last[part]):
        joined = mesh.node[tip] == mesh.node[end]
        elsewhere &= ~joined | (np.abs(along - lines.along[tip]) > _SHORT_ROAD * reach)
    sides = near.take(elsewhere)
    part, end = part[elsewhere], end[elsewhere]
    # A road's own end, where one is within reach, is a better place to join than its side.
    options = [sides]
    for tip, fraction in ((first[part], 0), (last[part], 1)):
        distance = norms(lines.space[tip] - lines.space[end])
        tips = Hits(sides.point, tip - fraction, np.full(len(tip), float(fraction)), distance)
        options.append(tips.take((distance <= reach) & (mesh.node[tip] != mesh.node[end])))
    hits = Hits(*map(np.concatenate, zip(*options, strict=True)))
    is_side = np.arange(len(hits.point)) < len(sides.point)
    allowed = mesh.level_at(hits.spot) == mesh.level[ends[hits.point]]
    if mesh.lone_ends_join:
        allowed |= ~is_side & mesh.is_loose[mesh.node[ends[hits.point]]]
    hits, is_side = hits.take(allowed), is_side[allowed]
    pair = pair_keys(hits.point, lines.part[hits.segment], len(first))
    return hits.take(best_of_each(pair, is_side, hits.distance))
