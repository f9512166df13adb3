"""Fitness sharing: how crowded each route of the archive is (the paper's section III-E).

The points are cost vectors, which the caller has scaled to the archive's range.
"""

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, norms


def shared_radius(points: Floats) -> float:
    """Eq. 14: the radius of a niche, the mean distance from a point to its nearest neighbour."""
    distances, _ = cKDTree(points).query(points, k=2)
    # The first column is each point's distance to itself.
    return float(distances[:, 1].mean())


def sharing(distance: Floats, radius: float) -> Floats:
    """Eq. 13: how much two points crowd each other, from 1 if they coincide to 0 at the radius."""
    return np.maximum(1 - distance / radius, 0.0)


def niche_counts(points: Floats) -> Floats:
    """Eq. 12: each point's `sharing` with all points, summed. With itself that is at least 1."""
    counts = np.ones(len(points))
    radius = shared_radius(points) if len(points) > 1 else 0.0
    if radius > 0:
        pairs = cKDTree(points).query_pairs(radius, output_type="ndarray")
        shares = sharing(norms(points[pairs[:, 0]] - points[pairs[:, 1]]), radius)
        counts += np.bincount(pairs.ravel(), np.repeat(shares, 2), len(points))
    return counts
