"""How good a front is beside a reference front. All costs are minimised.

The measures are those of section IV-C of Lin, He, Feng and Luo (IEEE Access, 2018), and recall.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, norms
from ..progress import NO_FEEDBACK, Feedback
from .dominance import best_per_cost, nondominated

# Where the hypervolume ends in each cost, when the reference front spans 0 to 1.
REFERENCE_POINT = 1.1
# Points that differ by no more than this share are the same.
_TOLERANCE = 1e-7
# Keeps the logarithm of a zero cost finite.
_TINY = 1e-300


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """The measures of one front."""

    hypervolume: float
    """The volume that it dominates, as a share of the reference's."""
    spread: float
    """How unevenly it is spaced. Lower is better."""
    pf: int
    """The number of its points."""
    onvgr: float
    """The overall non-dominated vector generation ratio: `pf` over the size of the reference."""
    recall: float
    """The share of the reference's points that it holds."""


def compare(points: Floats, reference: Floats, feedback: Feedback = NO_FEEDBACK) -> Metrics:
    """The metrics of the points against the reference.

    Both sets are first cut to their fronts, and scaled so that the reference spans 0 to 1.
    """
    front = points[nondominated(points, feedback)]
    reference = reference[nondominated(reference, feedback)]
    lowest = reference.min(axis=0)
    span = np.ptp(reference, axis=0)
    # A cost in which the reference does not vary is measured in units of its value.
    unit = np.where(span > 0, span, np.where(lowest > 0, lowest, 1))
    scaled_front = (front - lowest) / unit
    scaled_reference = (reference - lowest) / unit
    corner = np.full(len(lowest), REFERENCE_POINT)
    volume = hypervolume(scaled_front, corner, feedback.part(0, 0.5))
    reference_volume = hypervolume(scaled_reference, corner, feedback.part(0.5, 1))
    return Metrics(
        hypervolume=volume / reference_volume,
        spread=spread(scaled_front, scaled_reference),
        pf=len(front),
        onvgr=len(front) / len(reference),
        recall=recall(front, reference),
    )


def hypervolume(points: Floats, corner: Floats, feedback: Feedback = NO_FEEDBACK) -> float:
    """The volume that the points dominate, up to a corner. O(n log n) for two costs.

    With more, each point adds what it alone dominates in the other costs (While, Bradstreet and
    Barone's WFG, IEEE Transactions on Evolutionary Computation 16, 2012).
    """
    points = points[(points < corner).all(axis=1)]
    if not len(points):
        return 0.0
    if len(corner) == 1:
        return float(corner[0] - points.min())
    points = points[np.argsort(points[:, 0])]
    if len(corner) == 2:
        widths = np.diff(points[:, 0], append=corner[0])
        heights = corner[1] - np.minimum.accumulate(points[:, 1])
        return float(widths @ heights)

    volume = 0.0
    # The front of the points so far, without their first cost.
    earlier = points[:0, 1:]
    for done, point in enumerate(points):
        feedback.check(done / len(points))
        other_costs = point[1:]
        if (earlier <= other_costs).all(axis=1).any():
            continue
        box = np.prod(corner[1:] - other_costs)
        overlap = hypervolume(
            np.maximum(earlier, other_costs), corner[1:], feedback.without_progress()
        )
        volume += (corner[0] - point[0]) * (box - overlap)
        survives = (earlier < other_costs).any(axis=1)
        earlier = np.r_[earlier[survives], other_costs[None]]
    return float(volume)


def spread(front: Floats, reference: Floats) -> float:
    """How unevenly a sorted front is spaced (Deb's Δ): 0 for even steps to the reference's ends.

    With three or more costs, a step is the distance to the nearest neighbour.
    """
    extremes = reference[best_per_cost(reference)]
    shortfall = sum(norms(front - extreme).min() for extreme in extremes)
    if len(front) < 2:
        is_whole = len(reference) == 1 and shortfall <= _TOLERANCE
        return 0.0 if is_whole else 1.0
    if front.shape[1] == 2:
        steps = norms(np.diff(front, axis=0))
    else:
        distances, _ = cKDTree(front).query(front, k=2)
        steps = distances[:, 1]
    unevenness = np.abs(steps - steps.mean()).sum()
    return float((shortfall + unevenness) / (shortfall + steps.sum()))


def recall(front: Floats, reference: Floats) -> float:
    """The share of the reference that the front holds, to seven digits."""
    # A difference of logarithms is a relative difference.
    log_front = np.log(np.abs(front) + _TINY)
    log_reference = np.log(np.abs(reference) + _TINY)
    difference, _ = cKDTree(log_front).query(log_reference, p=np.inf)
    return float((difference <= _TOLERANCE).mean())
