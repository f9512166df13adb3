"""The exact solver: picks the search that suits the problem, and ends well when cut short."""

from dataclasses import replace

from ..graph.dominance import MAX_FRONT
from ..graph.problem import Problem
from ..progress import Feedback
from ..stages.contraction import contracted
from .boa import boa_star
from .buckets import BucketSearch
from .cover.anytime import FALLBACK_PCT, proven_cover
from .found import Ending, Found
from .heuristic import Heuristic

CUT_SHORT_FRONT = 2_000
_HEAP_LABELS = 10_000
HEAP_ARCS = 15_000
_SHARE_FOR_PROOF = 0.8


def exact_front(problem: Problem, stretch: float, feedback: Feedback) -> Found:
    """The problem must be trimmed."""
    if problem.graph.objectives == 1:
        return Found(
            paths=Heuristic.build(problem, stretch, 1, feedback).paths,
            ending=Ending.PROVEN,
            effort="Dijkstra",
            within_pct=0,
        )
    if problem.graph.objectives > 2:
        return covered_front(problem, stretch, 0, feedback)
    if (found := small_front(problem, stretch, feedback)) is not None:
        return found
    heuristic = guide_for(problem, stretch, feedback)
    found = bucket_front(heuristic, feedback.within(feedback.seconds_left * _SHARE_FOR_PROOF))
    if found.ending is not Ending.PROVEN:
        cover = proven_cover(heuristic, FALLBACK_PCT, feedback.without_progress())
        found = replace(found, paths=found.paths + cover.paths, within_pct=cover.within_pct)
    return found.before(heuristic.problem, feedback)


def covered_front(problem: Problem, stretch: float, percent: float, feedback: Feedback) -> Found:
    heuristic = guide_for(problem, stretch, feedback)
    return proven_cover(heuristic, percent, feedback).before(heuristic.problem, feedback)


def guide_for(problem: Problem, stretch: float, feedback: Feedback) -> Heuristic:
    """On a smaller graph, whose lineage leads back to the problem's."""
    feedback = feedback.without_progress()
    return Heuristic.build(
        contracted(replace(problem, shortcuts=None), feedback), stretch, None, feedback
    )


def small_front(problem: Problem, stretch: float, feedback: Feedback) -> Found | None:
    """A heap is quicker than waves until there are some thousands of labels."""
    if problem.graph.arc_count > HEAP_ARCS:
        return None
    paths = boa_star(Heuristic.build(problem, stretch, 2, feedback), _HEAP_LABELS)
    return (
        None
        if paths is None
        else Found(paths=paths, ending=Ending.PROVEN, effort="BOA*", within_pct=0)
    )


def bucket_front(heuristic: Heuristic, feedback: Feedback, *most_labels: int) -> Found:
    search = BucketSearch(heuristic, feedback)
    ending = search.run(feedback, *most_labels)
    effort = f"{search.trail.label_count:,} labels in waves"
    if ending is Ending.PROVEN:
        return Found(paths=search.paths(MAX_FRONT), ending=ending, effort=effort, within_pct=0)
    return Found(search.paths(CUT_SHORT_FRONT), ending, effort)
