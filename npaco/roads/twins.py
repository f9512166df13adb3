"""Twins: edges that lie on each other, as when a street has a line for each direction."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask, best_of_each, norms
from .lines import Lines
from .topology import Edges, NodedLines

# Twins are in the same place at each of these shares of their length.
_COMPARED_SHARES = np.array([0, 0.3, 0.5, 0.7, 1])


class Twins(NamedTuple):
    """For each edge, the first edge that lies on it. That is mostly the edge itself."""

    first: Ints
    is_opposite: Mask
    """Whether the edge is drawn in the other direction than `first`."""


def twins_among(noded: NodedLines, edges: Edges, is_candidate: Mask) -> Twins:
    """The twins among some edges. Every other edge has none, and nor has a bridge along a road."""
    lines = noded.lines
    candidates = np.flatnonzero(is_candidate)
    margin = 2 * lines.geodesy.resolution
    middles = _places_along(lines, edges, candidates, np.array([0.5]))[:, 0]
    pairs = cKDTree(middles, balanced_tree=False).query_pairs(margin, output_type="ndarray")
    earlier, later = candidates[pairs.reshape(-1, 2)].T

    of_earlier = _places_along(lines, edges, earlier, _COMPARED_SHARES)
    of_later = _places_along(lines, edges, later, _COMPARED_SHARES)
    is_alike = (norms(of_earlier - of_later) <= margin).all(axis=1)
    is_opposite = (norms(of_earlier - of_later[:, ::-1]) <= margin).all(axis=1) & ~is_alike
    # Each ramp has a negative level of its own.
    level = np.maximum(noded.segment_level[edges.first], -1)
    rows = np.flatnonzero((is_alike | is_opposite) & (level[earlier] == level[later]))
    rows = rows[best_of_each(later[rows], earlier[rows])]

    twins = Twins(np.arange(len(is_candidate)), np.zeros(len(is_candidate), dtype=bool))
    twins.first[later[rows]] = earlier[rows]
    twins.is_opposite[later[rows]] = is_opposite[rows]
    return twins


def _places_along(lines: Lines, edges: Edges, rows: Ints, shares: Floats) -> Floats:
    """Edges × shares × the coordinates in space of the place at that share of the edge."""
    first = edges.first[rows, None]
    along = lines.along[first] + shares * edges.length[rows, None]
    segment = np.clip(lines.along.searchsorted(along) - 1, first, edges.last[rows, None] - 1)
    fraction = (along - lines.along[segment]) / np.maximum(lines.step[segment], 1e-300)
    start = lines.space[segment]
    places: Floats = start + fraction.clip(0, 1)[..., None] * (lines.space[segment + 1] - start)
    return places
