"""The Automatic solver: the whole front, or a cover as close as was asked for."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Ints
from ..graph.problem import Problem
from ..progress import Feedback
from ..settings import Settings
from .exact import covered_front, exact_front
from .found import Found
from .heuristic import Heuristic

_SHARE_FOR_ENDS = 0.4


def automatic_front(problem: Problem, settings: Settings, feedback: Feedback) -> Found:
    """The problem must be trimmed."""
    percent = settings.accuracy_for(problem.graph.objectives)
    if not percent or problem.graph.objectives == 1:
        return exact_front(problem, settings.stretch, feedback)
    early = feedback.without_progress().within(feedback.seconds_left * _SHARE_FOR_ENDS)
    ends = _best_within_detour(problem, settings.stretch, early)
    found = covered_front(problem, settings.stretch, percent, feedback)
    return replace(found, paths=found.paths + ends)


def beyond_the_detour(heuristic: Heuristic) -> list[Problem]:
    """Where the best route in a cost is too long, the best that is not takes a search of two."""
    problem, graph = heuristic.problem, heuristic.problem.graph
    return [
        replace(problem, graph=replace(graph, costs=graph.costs[:, [0, objective]]))
        for objective, row in enumerate(heuristic.axes)
        if heuristic.costs[row, 0] > heuristic.cap
    ]


def _best_within_detour(problem: Problem, stretch: float, feedback: Feedback) -> list[Ints]:
    if math.isinf(stretch):
        return []
    heuristic, paths = Heuristic.build(problem, stretch, 0, feedback), []
    for pair in beyond_the_detour(heuristic):
        found = exact_front(pair, stretch, feedback).paths
        first, second = pair.costs_of(found).T
        paths.append(found[np.where(first <= heuristic.cap, second, np.inf).argmin()])
    return paths
