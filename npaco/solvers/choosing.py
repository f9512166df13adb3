"""Which search runs when. This is the only place that decides it.

| Solver           | Costs     | Accuracy | On roads           | On a chain of legs |
| ---------------- | --------- | -------- | ------------------ | ------------------ |
| A colony         | Any       |          | `colony_front`     | Not used           |
| Exact, Automatic | One       | Any      | `one_cost_front`   | `one_cost_front`   |
| Exact, Automatic | Two       | 0        | `two_cost_front`   | `summed_front`     |
| Automatic        | Two       | Above 0  | `covered_front`    | `chain_cover` (1)  |
| Exact, Automatic | Three, up | Any      | `covered_front`    | `chain_cover`      |

(1) With a greatest detour it is `summed_front`, as the best route within the detour needs the
whole front anyway.

The panel's first, coarse answer is no solver's: it is `sketched_front`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..graph.problem import Problem
from ..progress import Feedback
from ..settings import Settings, ShortestSolver
from .colony.engine import colony_front
from .colony.rules import EAWS, PLAIN_ACO, Rules, rules_for
from .detour_ends import lowest_within_detour
from .exact import covered_front, one_cost_front, two_cost_front
from .found import Found
from .sums import chain_cover, summed_front

# A search takes a trimmed problem.
Search = Callable[[Problem, Settings, Feedback], Found]
_TIME_SHARE_FOR_DETOUR_ENDS = 0.4


def pareto_search(
    problem: Problem, settings: Settings, feedback: Feedback, *, is_chain: bool = False
) -> Found:
    """The result of the search that the table above names."""
    objectives = problem.graph.objectives
    percent = settings.accuracy_for(objectives)
    detour_factor = settings.detour_factor
    if percent is None:
        return colony_front(problem, settings, rules_for(settings), feedback)
    if objectives == 1:
        return one_cost_front(problem, feedback)

    two_cost_search = summed_front if is_chain else two_cost_front
    cover_search = chain_cover if is_chain else covered_front
    if objectives == 2 and (percent == 0 or (is_chain and settings.max_detour is not None)):
        return two_cost_search(problem, detour_factor, feedback)
    if percent == 0:
        return cover_search(problem, detour_factor, percent, feedback)

    early = feedback.without_progress().within_share(_TIME_SHARE_FOR_DETOUR_ENDS)
    ends = lowest_within_detour(problem, detour_factor, two_cost_search, early)
    found = cover_search(problem, detour_factor, percent, feedback)
    return replace(found, paths=found.paths + ends.paths, may_miss_lowest=not ends.are_proven)


chain_search: Search = partial(pareto_search, is_chain=True)


def shortest_search(solver: ShortestSolver) -> Search:
    """The search for the lowest first cost, on a graph that has no other cost."""
    if solver is ShortestSolver.DIJKSTRA:
        return lambda problem, settings, feedback: one_cost_front(problem, feedback)
    return colony_search(EAWS if solver is ShortestSolver.EAWS else PLAIN_ACO)


def colony_search(rules: Rules) -> Search:
    """The search by a colony with these rules, whatever solver the settings name."""
    return lambda problem, settings, feedback: colony_front(problem, settings, rules, feedback)
