"""The paper's measures of a front (section IV-C), and recall. All costs are minimised."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, norms
from ..progress import NO_FEEDBACK, Feedback
from .dominance import best_per_cost, nondominated

REFERENCE_POINT = 1.1
_SAME = 1e-7


@dataclass(frozen=True)
class Metrics:
    hypervolume: float
    spread: float
    pf: int
    onvgr: float
    recall: float


def compare(points: Floats, reference: Floats, feedback: Feedback = NO_FEEDBACK) -> Metrics:
    """Both sets are cut to their fronts and scaled so that the reference spans 0 to 1.

    The hypervolume is a share of the reference's.
    """
    points, reference = (rows[nondominated(rows, feedback)] for rows in (points, reference))
    low, span = reference.min(axis=0), np.ptp(reference, axis=0)
    span = np.where(span > 0, span, np.where(low > 0, low, 1))
    mine, theirs = (points - low) / span, (reference - low) / span
    corner = np.full(len(low), REFERENCE_POINT)
    volume = hypervolume(mine, corner, feedback.part(0, 0.5))
    return Metrics(
        hypervolume=volume / hypervolume(theirs, corner, feedback.part(0.5, 1)),
        spread=spread(mine, theirs),
        pf=len(points),
        onvgr=len(points) / len(reference),
        recall=recall(points, reference),
    )


def hypervolume(points: Floats, corner: Floats, feedback: Feedback = NO_FEEDBACK) -> float:
    """The volume that the points dominate, up to a corner. O(n log n) for two costs.

    With more, each point adds what it alone dominates in the other costs (While, Bradstreet and
    Barone's WFG, IEEE Transactions on Evolutionary Computation 16, 2012).
    """
    points = points[(points < corner).all(axis=1)]
    if not len(points) or len(corner) == 1:
        return float(corner[0] - points[:, 0].min(initial=corner[0]))
    points = points[np.argsort(points[:, 0])]
    if len(corner) == 2:
        heights = corner[1] - np.minimum.accumulate(points[:, 1])
        return float(np.diff(points[:, 0], append=corner[0]) @ heights)
    volume, seen = 0.0, points[:0, 1:]
    for done, point in enumerate(points):
        feedback.check(done / len(points))
        rest = point[1:]
        if (seen <= rest).all(axis=1).any():
            continue
        shaded = hypervolume(np.maximum(seen, rest), corner[1:], feedback.without_progress())
        volume += (corner[0] - point[0]) * (np.prod(corner[1:] - rest) - shaded)
        seen = np.r_[seen[(seen < rest).any(axis=1)], rest[None]]
    return float(volume)


def spread(front: Floats, reference: Floats) -> float:
    """Deb's Δ: 0 for even steps that reach the reference's ends. The front must be sorted.

    With three or more costs, a step is the distance to the nearest neighbour.
    """
    missed = sum(norms(front - end).min() for end in reference[best_per_cost(reference)])
    if len(front) < 2:
        return float(len(reference) > 1 or missed > _SAME)
    if front.shape[1] == 2:
        steps = norms(np.diff(front, axis=0))
    else:
        steps = cKDTree(front).query(front, k=2)[0][:, 1]
    return float((missed + np.abs(steps - steps.mean()).sum()) / (missed + steps.sum()))


def recall(front: Floats, reference: Floats) -> float:
    """The share of the reference that the front holds, to seven digits."""
    mine, theirs = (np.log(np.abs(rows) + 1e-300) for rows in (front, reference))
    return float((cKDTree(mine).query(theirs, p=np.inf)[0] <= _SAME).mean())
