"""Gaps between a road's end and another road, and closing them with links.

No vertex moves, so no road collapses, and the result does not depend on the order of roads.
"""

import numpy as np

from ..arrays import Floats, Ints, best_of_each, norms
from ..graph.multigraph import spanning_forest
from ..progress import Watch
from .proximity import Hits, SegmentIndex
from .topology import Mesh

# Places that are joined by a road this many tolerances long need no link.
_SHORT_ROAD = 10


def open_gaps(mesh: Mesh, ends: Ints, reach: float, watch: Watch, parameter: str) -> Floats:
    """Pairs of spots, an end and a place within reach, that nothing nearby joins already."""
    hits = _nearest_on_each_road(mesh, ends, reach, watch.part(0, 0.8), parameter)
    spots = np.column_stack([ends[hits.point], hits.spot])
    watch.check(0.8)
    trial, pairs = mesh.cut(spots)
    watch.check(0.9)
    space, edges = trial.lines.space, trial.edges(np.isin(np.arange(len(trial.node)), pairs))
    short = (edges.length <= _SHORT_ROAD * reach) & (
        norms(space[edges.first] - space[edges.last]) <= 2 * reach
    )
    here, there = space[pairs[:, 0]], space[pairs[:, 1]]
    width = np.round(norms(here - there) / trial.lines.ground.resolution)
    order = np.lexsort((*np.round(here + there, 4).T, width))
    watch.check(1)
    tail, head = trial.node[pairs[order]].T
    needed = spanning_forest(
        trial.node_count, np.r_[edges.tail[short], tail], np.r_[edges.head[short], head]
    )
    gaps: Floats = spots[order[needed[np.count_nonzero(short) :]]]
    return gaps


def with_gaps_closed(mesh: Mesh, tolerance: float, watch: Watch) -> Mesh:
    mesh, pairs = mesh.cut(open_gaps(mesh, mesh.ends, tolerance, watch, "TOLERANCE"))
    space = mesh.lines.space
    touching = norms(space[pairs[:, 0]] - space[pairs[:, 1]]) < mesh.lines.ground.resolution
    return mesh.joined(pairs[touching]).linked(pairs[~touching])


def _nearest_on_each_road(mesh: Mesh, ends: Ints, reach: float, watch: Watch, name: str) -> Hits:
    lines = mesh.lines
    near = SegmentIndex(lines, lines.segments).within(lines.space[ends], reach, watch, name)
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
        allowed |= ~is_side & mesh.is_dead_end[ends[hits.point]]
    hits, is_side = hits.take(allowed), is_side[allowed]
    pair = hits.point * len(first) + lines.part[hits.segment]
    return hits.take(best_of_each(pair, is_side, hits.distance))
