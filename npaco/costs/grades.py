"""The climb on bridges and in tunnels, where the DEM has the height of the valley or the hill.

Such a structure may be drawn as several "straight" parts, and may branch. A joint is a place where
one of them ends. A portal is a joint on the ground, which takes the DEM's height. The heights of
the other joints are interpolated between the portals.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..arrays import Floats, Ints, Mask
from ..roads.lines import Lines

# This slight excess keeps a ring that never meets the ground solvable, and level.
_DIAGONAL_FACTOR = 1 + 1e-12


def even_grades(lines: Lines, is_straight: Mask, end_heights: Floats) -> tuple[Floats, Floats]:
    """The climb along each straight part, and its rise from start to end.

    `is_straight` and `end_heights`, the DEM's at the two ends, have a row for every part.
    """
    place = lines.places()
    on_structure = is_straight[lines.part]
    is_part_end = on_structure & (lines.is_first | lines.is_last)
    # A branch may leave from an inner vertex.
    is_joint = on_structure & np.isin(place, place[is_part_end])

    # A span runs along one part, from a joint to the next.
    span_start = np.flatnonzero(is_joint & ~lines.is_last)
    span_end = np.flatnonzero(is_joint & ~lines.is_first)
    joint_places, joint = np.unique(np.r_[place[span_start], place[span_end]], return_inverse=True)
    tail, head = joint.reshape(2, -1)

    height = np.empty(len(joint_places))
    height[joint_places.searchsorted(place[is_part_end])] = end_heights[is_straight].ravel()
    is_dead_end = np.bincount(joint) == 1
    is_portal = np.isin(joint_places, place[~on_structure]) | is_dead_end
    if not is_portal.all():
        nearness = 1 / (lines.along[span_end] - lines.along[span_start])
        height[~is_portal] = _between_portals(height, is_portal, tail, head, nearness)

    span_rise = height[head] - height[tail]
    _, part = np.unique(lines.part[span_start], return_inverse=True)
    climb = np.bincount(part, np.maximum(span_rise, 0)).astype(float)
    rise = np.bincount(part, span_rise).astype(float)
    return climb, rise


def _between_portals(
    height: Floats, is_portal: Mask, tail: Ints, head: Ints, nearness: Floats
) -> Floats:
    """The heights of the joints that are not portals, or NaN where a portal's is unknown.

    Each is the mean height of its neighbours, weighted by their nearness: a linear system in the
    graph's Laplacian.
    """
    adjacency = sparse.csr_matrix((nearness, (tail, head)), shape=(len(height), len(height)))
    adjacency = adjacency + adjacency.T
    degree = np.asarray(adjacency.sum(axis=1)).ravel()
    laplacian = (sparse.diags(degree * _DIAGONAL_FACTOR) - adjacency).tocsr()
    inner = np.flatnonzero(~is_portal)
    portals = np.flatnonzero(is_portal)
    # The second column spreads to every joint that depends on an unknown height.
    at_portals = np.column_stack([np.nan_to_num(height[portals]), np.isnan(height[portals])])
    solved = spsolve(laplacian[inner][:, inner].tocsc(), adjacency[inner][:, portals] @ at_portals)
    inner_height, unknown_share = solved.reshape(-1, 2).T
    return np.where(unknown_share > 0, np.nan, inner_height)
