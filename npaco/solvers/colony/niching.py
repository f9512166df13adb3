"""Fitness sharing on the archive (section III-E). Scale the costs to the archive's range first."""

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, norms


def shared_radius(points: Floats) -> float:
    """Eq. 14: the mean distance from a solution to its nearest neighbour."""
    return float(cKDTree(points).query(points, k=2)[0][:, 1].mean())


def sharing(distance: Floats, radius: float) -> Floats:
    """Eq. 13."""
    return np.maximum(1 - distance / radius, 0.0)


def niche_counts(points: Floats) -> Floats:
    """Eq. 12. A solution counts itself."""
    counts = np.ones(len(points))
    if len(points) > 1 and (radius := shared_radius(points)) > 0:
        pairs = cKDTree(points).query_pairs(radius, output_type="ndarray")
        shares = sharing(norms(points[pairs[:, 0]] - points[pairs[:, 1]]), radius)
        counts += np.bincount(pairs.ravel(), np.repeat(shares, 2), len(points))
    return counts
