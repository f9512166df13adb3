"""The heights in bridges and tunnels, where the DEM has those of the valley or the hill."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..arrays import Floats, Ints, Mask
from ..roads.lines import Lines


def even_grades(lines: Lines, is_straight: Mask, ends: Floats) -> tuple[Floats, Floats]:
    """The climb along each straight part, and its rise. `ends` has the DEM at every part's ends."""
    place, straight = lines.places(), is_straight[lines.part]
    is_tip = straight & (lines.is_first | lines.is_last)
    # A branch may leave from an inner vertex.
    is_joint = straight & np.isin(place, place[is_tip])
    first, last = (np.flatnonzero(is_joint & ~tips) for tips in (lines.is_last, lines.is_first))
    places, node = np.unique(np.r_[place[first], place[last]], return_inverse=True)
    height = np.empty(len(places))
    height[places.searchsorted(place[is_tip])] = ends[is_straight].ravel()
    on_ground = np.isin(places, place[~straight]) | (np.bincount(node) == 1)
    tail, head = node.reshape(2, -1)
    if not on_ground.all():
        pull = 1 / (lines.along[last] - lines.along[first])
        height[~on_ground] = _between_portals(height, on_ground, tail, head, pull)
    rise, part = height[head] - height[tail], np.unique(lines.part[first], return_inverse=True)[1]
    return np.bincount(part, np.maximum(rise, 0)) * 1.0, np.bincount(part, rise) * 1.0


def _between_portals(
    height: Floats, on_ground: Mask, tail: Ints, head: Ints, pull: Floats
) -> Floats:
    """Each joint is at the mean height of its neighbours, weighted by their nearness."""
    joins = sparse.csr_matrix((pull, (tail, head)), shape=(len(height),) * 2)
    joins = joins + joins.T
    # The slight excess keeps a ring that never meets the ground solvable, and level.
    own = sparse.diags(np.asarray(joins.sum(axis=1)).ravel() * (1 + 1e-12))
    free, fixed = np.flatnonzero(~on_ground), np.flatnonzero(on_ground)
    given = np.column_stack([np.nan_to_num(height[fixed]), np.isnan(height[fixed])])
    solved = spsolve((own - joins).tocsr()[free][:, free].tocsc(), joins[free][:, fixed] @ given)
    level, unknown = solved.reshape(-1, 2).T
    return np.where(unknown > 0, np.nan, level)
