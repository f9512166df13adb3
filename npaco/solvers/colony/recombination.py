"""Recombination: an exact search on only the arcs of archived routes, to mix their parts."""

import itertools
from dataclasses import replace

import numpy as np

from ...graph.problem import Problem
from ...progress import Feedback
from ...stages.simplify import merge_chains
from ..exact import bucket_front, covered_front, contracted_heuristic, small_front
from ..found import Ending, Found
from .archive import Archive

_MOST_LABELS = 1_000_000
# With more than two costs it is a cover, which gets finer from one iteration to the next.
_COARSE_PCT, _FINE_PCT = (16.0, 8.0, 3.0, 1.5), 1.0


class Recombiner:
    """Searches again when the archive has new arcs, until a search proves too large."""

    def __init__(self, problem: Problem, stretch: float) -> None:
        self._problem, self._stretch = replace(problem, shortcuts=None), stretch
        self._searched = 0, 0.0
        coarse = _COARSE_PCT * (problem.graph.objectives > 2)
        self._percents = itertools.chain(coarse, itertools.repeat(_FINE_PCT))
        self._too_large = problem.graph.objectives == 1

    def improve(self, archive: Archive, feedback: Feedback) -> int:
        arcs = int(np.count_nonzero(archive.arcs))
        percent = next(self._percents)
        if self._too_large or (arcs, percent) == self._searched or feedback.out_of_time():
            return 0
        self._searched = arcs, percent
        part = merge_chains(self._problem.keep(archive.arcs))
        found = self._search(part, percent, feedback.without_progress())
        self._too_large = found.ending is Ending.SIZE
        return archive.offer(
            part.costs_of(found.paths),
            part.original_paths(found.paths, feedback.without_progress()),
        )

    def _search(self, part: Problem, percent: float, feedback: Feedback) -> Found:
        if part.graph.objectives > 2:
            return covered_front(part, self._stretch, percent, feedback)
        if (found := small_front(part, self._stretch, feedback)) is not None:
            return found
        heuristic = contracted_heuristic(part, self._stretch, feedback)
        return bucket_front(heuristic, feedback, _MOST_LABELS).unpacked(heuristic.problem, feedback)
