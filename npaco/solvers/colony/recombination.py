"""Recombination: an exact search on only the arcs of archived routes, to mix their parts."""

from dataclasses import replace

import numpy as np

from ...arrays import Ints
from ...graph.dominance import MAX_FRONT
from ...graph.problem import Problem
from ...progress import Watch
from ...stages.simplify import merge_chains
from ..exact import CUT_SHORT_FRONT, small_front
from ..found import Ending
from ..guide import Guide
from ..labels import label_search
from ..waves import WaveSearch
from .archive import Archive

_MOST_LABELS = 1_000_000
_MOST_LABELS_FOR_MANY_COSTS = 20_000


class Recombiner:
    """Searches again when the archive has new arcs, until a search proves too large."""

    def __init__(self, problem: Problem, stretch: float) -> None:
        self._problem, self._stretch = replace(problem, lineage=None), stretch
        self._searched = 0
        self._too_large = problem.graph.objectives == 1

    def improve(self, archive: Archive, watch: Watch) -> int:
        arcs = int(np.count_nonzero(archive.arcs))
        if self._too_large or arcs == self._searched or watch.out_of_time():
            return 0
        self._searched = arcs
        part = merge_chains(self._problem.keep(archive.arcs))
        paths = self._search(part, watch.part(0, 0))
        costs = np.array([part.cost_of(path) for path in paths])
        return archive.offer(costs, [part.original_arcs(path) for path in paths])

    def _search(self, part: Problem, watch: Watch) -> list[Ints]:
        if part.graph.objectives > 2:
            guide = Guide.build(part, self._stretch, 0, watch)
            found = label_search(guide, watch, _MOST_LABELS_FOR_MANY_COSTS)
            self._too_large = found.ending is not Ending.PROVEN
            return found.paths
        if (paths := small_front(part, self._stretch, watch)) is not None:
            return paths
        search = WaveSearch(Guide.build(part, self._stretch, 9, watch))
        self._too_large = search.run(watch, _MOST_LABELS) is not Ending.PROVEN
        return search.paths(CUT_SHORT_FRONT if self._too_large else MAX_FRONT)
