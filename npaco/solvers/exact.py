"""The searches that prove their answer, each with the preparation that it needs.

Every function here takes a trimmed problem. `detour_factor` is the highest first cost that a route
may have, as a multiple of the lowest.
"""

from dataclasses import replace

from ..graph.problem import Problem
from ..progress import Feedback
from ..stages.contraction import contracted
from .boa import boa_star
from .buckets import bucket_front
from .cover.anytime import FALLBACK_PCT, anytime_cover
from .found import Ending, Found
from .heuristic import Heuristic

# BOA*'s heap is quicker than buckets up to about this many arcs, and this many labels.
HEAP_ARCS = 15_000
_HEAP_LABELS = 10_000
# The rest of the time is kept for a cover, in case the whole front cannot be had.
_TIME_SHARE_FOR_WHOLE_FRONT = 0.8


def one_cost_front(problem: Problem, feedback: Feedback) -> Found:
    """The shortest path of a problem with a single cost."""
    feedback.check()
    return Found.whole([problem.shortest_path()], "Dijkstra")


def two_cost_front(problem: Problem, detour_factor: float, feedback: Feedback) -> Found:
    """The whole front of a problem with two costs, or at a limit a proven cover of it."""
    found = small_front(problem, detour_factor, feedback)
    if found is not None:
        return found
    heuristic = contracted_heuristic(problem, detour_factor, feedback)
    found = bucket_front(heuristic, feedback.within_share(_TIME_SHARE_FOR_WHOLE_FRONT))
    if found.ending is not Ending.WHOLE:
        cover = anytime_cover(heuristic, FALLBACK_PCT, feedback.without_progress())
        # More paths cannot spoil the cover's proof.
        paths = found.paths + cover.paths
        found = replace(cover, paths=paths, ending=found.ending, effort=found.effort)
    return found.unpacked(heuristic.problem, feedback)


def covered_front(
    problem: Problem, detour_factor: float, percent: float, feedback: Feedback
) -> Found:
    """Routes within `percent` of every route, for any number of costs. 0 is the whole front."""
    heuristic = contracted_heuristic(problem, detour_factor, feedback)
    return anytime_cover(heuristic, percent, feedback).unpacked(heuristic.problem, feedback)


def small_front(problem: Problem, detour_factor: float, feedback: Feedback) -> Found | None:
    """The whole two-cost front by BOA*, or None if the problem is too large for its heap."""
    if problem.graph.arc_count > HEAP_ARCS:
        return None
    paths = boa_star(Heuristic.build(problem, detour_factor, 0, feedback), _HEAP_LABELS)
    return None if paths is None else Found.whole(paths, "BOA*")


def contracted_heuristic(problem: Problem, detour_factor: float, feedback: Feedback) -> Heuristic:
    """A heuristic on the contracted graph, whose shortcuts lead back to this problem's arcs."""
    feedback = feedback.without_progress()
    smaller = contracted(replace(problem, shortcuts=None), feedback)
    return Heuristic.build(smaller, detour_factor, None, feedback)
