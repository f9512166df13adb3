"""The exact solver: picks the search that suits the problem, and ends well when cut short."""

from dataclasses import replace

from ..graph.dominance import MAX_FRONT
from ..graph.problem import Problem
from ..progress import Watch
from ..stages.bypass import bypassed
from .boa import boa_star
from .cover.ladder import FALLBACK_PCT, proven_cover
from .found import Ending, Found
from .guide import Guide
from .waves import WaveSearch

CUT_SHORT_FRONT = 2_000
_HEAP_LABELS = 10_000
HEAP_ARCS = 15_000
_SHARE_FOR_PROOF = 0.8


def exact_front(problem: Problem, stretch: float, watch: Watch) -> Found:
    """The problem must be trimmed."""
    if problem.graph.objectives == 1:
        return Found(Guide.build(problem, stretch, 1, watch).paths, Ending.PROVEN, "Dijkstra", 0)
    if problem.graph.objectives > 2:
        return covered_front(problem, stretch, 0, watch)
    if (found := small_front(problem, stretch, watch)) is not None:
        return found
    guide = guide_for(problem, stretch, watch)
    found = wave_front(guide, watch.within(watch.seconds_left * _SHARE_FOR_PROOF))
    if found.ending is not Ending.PROVEN:
        cover = proven_cover(guide, FALLBACK_PCT, watch.part(1, 1))
        found = replace(found, paths=found.paths + cover.paths, within_pct=cover.within_pct)
    return found.before(guide.problem, watch)


def covered_front(problem: Problem, stretch: float, percent: float, watch: Watch) -> Found:
    guide = guide_for(problem, stretch, watch)
    return proven_cover(guide, percent, watch).before(guide.problem, watch)


def guide_for(problem: Problem, stretch: float, watch: Watch) -> Guide:
    """On a smaller graph, whose lineage leads back to the problem's."""
    watch = watch.part(0, 0)
    return Guide.build(bypassed(replace(problem, lineage=None), watch), stretch, None, watch)


def small_front(problem: Problem, stretch: float, watch: Watch) -> Found | None:
    """A heap is quicker than waves until there are some thousands of labels."""
    if problem.graph.arc_count > HEAP_ARCS:
        return None
    paths = boa_star(Guide.build(problem, stretch, 2, watch), _HEAP_LABELS)
    return None if paths is None else Found(paths, Ending.PROVEN, "BOA*", 0)


def wave_front(guide: Guide, watch: Watch, *most_labels: int) -> Found:
    search = WaveSearch(guide, watch)
    ending = search.run(watch, *most_labels)
    effort = f"{search.trail.label_count:,} labels in waves"
    if ending is Ending.PROVEN:
        return Found(search.paths(MAX_FRONT), ending, effort, 0)
    return Found(search.paths(CUT_SHORT_FRONT), ending, effort)
