"""Recombination: an exact search on only the arcs of archived routes, to mix their parts."""

import itertools
from dataclasses import replace

import numpy as np

from ...graph.problem import Problem
from ...progress import Feedback
from ...stages.simplify import merge_chains
from ..buckets import bucket_front
from ..exact import contracted_heuristic, covered_front, small_front
from ..found import Ending, Found
from .archive import Archive

_MAX_LABELS = 1_000_000
# With more than two costs the search is a cover, which gets finer from one iteration to the next.
_COARSE_PERCENTS = (16.0, 8.0, 3.0, 1.5)
_FINE_PERCENT = 1.0


class Recombiner:
    """Recombines the archive whenever that could find more, until a search proves too large."""

    def __init__(self, problem: Problem, detour_factor: float) -> None:
        objectives = problem.graph.objectives
        # Without its shortcuts, paths unpack to the arcs that the ants walk, and no further.
        self._problem = replace(problem, shortcuts=None)
        self._detour_factor = detour_factor
        coarse_percents = _COARSE_PERCENTS if objectives > 2 else ()
        self._percents = itertools.chain(coarse_percents, itertools.repeat(_FINE_PERCENT))
        # The number of arcs and the percent of the last search.
        self._last_search = (0, 0.0)
        self._is_enabled = objectives > 1

    def improve(self, archive: Archive, feedback: Feedback) -> int:
        """Offer the archive the best routes on its used arcs, and return how many it admits."""
        arc_count = int(np.count_nonzero(archive.used_arcs))
        percent = next(self._percents)
        is_repeat = (arc_count, percent) == self._last_search
        if not self._is_enabled or is_repeat or feedback.out_of_time():
            return 0
        self._last_search = (arc_count, percent)
        subproblem = merge_chains(self._problem.keep(archive.used_arcs))
        found = self._search(subproblem, percent, feedback.without_progress())
        if found.ending is Ending.SIZE:
            self._is_enabled = False
        return archive.offer(
            subproblem.costs_of(found.paths),
            subproblem.original_paths(found.paths, feedback.without_progress()),
        )

    def _search(self, part: Problem, percent: float, feedback: Feedback) -> Found:
        """The front of a part of the problem: exact with two costs, to `percent` with more."""
        if part.graph.objectives > 2:
            return covered_front(part, self._detour_factor, percent, feedback)
        if (found := small_front(part, self._detour_factor, feedback)) is not None:
            return found
        heuristic = contracted_heuristic(part, self._detour_factor, feedback)
        return bucket_front(heuristic, feedback, _MAX_LABELS).unpacked(heuristic.problem, feedback)
