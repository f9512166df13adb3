"""The lowest route in each single cost, among the routes within the greatest detour.

A cover holds the lowest route in each cost, as the heuristic finds it. If that route is too long,
the lowest of those that are not is the last route of a two-cost front: the first cost against that
one. This is a constrained shortest path, as hard as a knapsack, so the search can reach a limit.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..graph.problem import Problem
from ..progress import Feedback
from .found import Ending, Found
from .heuristic import Heuristic

TwoCostSearch = Callable[[Problem, float, Feedback], Found]


class DetourEnds(NamedTuple):
    """A route for each cost whose lowest is too long, and whether all are proven the lowest."""

    paths: list[Ints]
    are_proven: bool


def lowest_within_detour(
    problem: Problem, detour_factor: float, search: TwoCostSearch, feedback: Feedback
) -> DetourEnds:
    if math.isinf(detour_factor):
        return DetourEnds([], are_proven=True)
    graph = problem.graph
    heuristic = Heuristic.build(problem, detour_factor, 0, feedback)
    paths = []
    are_proven = True
    for objective, row in enumerate(heuristic.single_cost_rows):
        if heuristic.costs[row, 0] <= heuristic.cap:
            continue
        two_costs = replace(problem, graph=replace(graph, costs=graph.costs[:, [0, objective]]))
        found = search(two_costs, detour_factor, feedback)
        first, second = two_costs.costs_of(found.paths).T
        paths.append(found.paths[np.where(first <= heuristic.cap, second, np.inf).argmin()])
        if found.ending is not Ending.WHOLE:
            are_proven = False
    return DetourEnds(paths, are_proven)
