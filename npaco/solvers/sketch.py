"""A sketch of a front: a few routes, from one shortest-path search each. It proves nothing."""

import numpy as np

from ..graph.dominance import ROUNDING
from ..graph.problem import Problem
from ..progress import Feedback
from ..settings import Settings
from .found import Ending, Found

# A route that leans towards one cost weighs it so many times as much as the recommended one does.
_LEANING = 8


def sketched_front(problem: Problem, settings: Settings, feedback: Feedback) -> Found:
    """The shortest route, the recommended one, and one that leans towards each further cost."""
    paths = [problem.shortest_path()]
    shortest = problem.cost_of(paths[0])
    # As for the recommended route, each cost counts as a multiple of the shortest route's.
    recommending = np.divide(1, shortest, out=np.zeros(len(shortest)), where=shortest > 0)
    recommending[1:] *= settings.detour_worth / 100
    weightings = [recommending]
    for objective in np.flatnonzero(recommending[1:]) + 1:
        weightings.append(recommending.copy())
        weightings[-1][objective] *= _LEANING
    for weights in weightings if recommending[1:].any() else ():
        feedback.check()
        enough = min(float(weights @ problem.cost_of(path)) for path in paths) * (1 + ROUNDING)
        paths.append(problem.best_path(problem.tree_to_end(weights, enough)))
    return Found(paths=paths, ending=Ending.SKETCHED, effort=f"{len(paths)} trees")
