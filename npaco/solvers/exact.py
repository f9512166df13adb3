"""The exact solver: picks the search that suits the problem, and ends well when cut short."""

import numpy as np

from ..arrays import Ints
from ..graph.dominance import MAX_FRONT
from ..graph.problem import Problem
from ..progress import Watch
from .boa import boa_star
from .found import Ending, Found
from .guide import Guide
from .labels import MAX_LABELS, label_search
from .waves import WaveSearch

CUT_SHORT_FRONT = 2_000
_HEAP_LABELS = 8_000
_HEAP_ARCS = 3_000
_WEIGHTINGS = 9
_SHARE_FOR_PROOF = 0.85


def exact_front(problem: Problem, stretch: float, watch: Watch) -> Found:
    """The problem must be trimmed."""
    objectives = problem.graph.objectives
    if objectives == 1:
        return Found(Guide.build(problem, stretch, 1, watch).paths, Ending.PROVEN, "Dijkstra")
    if objectives > 2:
        return label_search(Guide.build(problem, stretch, 32, watch), watch, MAX_LABELS)
    if (paths := small_front(problem, stretch, watch)) is not None:
        return Found(paths, Ending.PROVEN, "BOA*")
    guide = Guide.build(problem, stretch, _WEIGHTINGS, watch)
    search = WaveSearch(guide)
    ending = search.run(watch.within(watch.seconds_left * _SHARE_FOR_PROOF))
    effort = f"{search.label_count:,} labels in waves"
    if ending is Ending.PROVEN:
        return Found(search.paths(MAX_FRONT), ending, effort)
    paths = search.paths(CUT_SHORT_FRONT)
    del search
    return Found(paths + coarse_front(guide, watch.part(1, 1)), ending, effort)


def small_front(problem: Problem, stretch: float, watch: Watch) -> list[Ints] | None:
    """A heap is quicker than waves until there are some thousands of labels."""
    if problem.graph.arc_count > _HEAP_ARCS:
        return None
    return boa_star(Guide.build(problem, stretch, 2, watch), _HEAP_LABELS)


def coarse_front(guide: Guide, watch: Watch) -> list[Ints]:
    """Routes all along the front, ever finer while there is time."""
    paths: list[Ints] = []
    for cells in (16, 128, 1024):
        search = WaveSearch(guide, grain=float(np.ptp(guide.costs[:, 1])) / cells)
        ending = search.run(watch)
        paths += search.paths(CUT_SHORT_FRONT)
        if ending is not Ending.PROVEN:
            break
    return paths
