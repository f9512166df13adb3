"""Ever finer covers, so that something is proven whenever a limit is reached."""

import math

from ...graph.dominance import MAX_FRONT
from ...progress import Feedback
from ..found import Ending, Found
from ..heuristic import Heuristic
from .search import CoverSearch

# A front that cannot be listed is covered this closely.
FALLBACK_PCT = 1.0
_COARSEST_PCT, _FINEST_PCT = 30, 0.05
_SHARE_FOR_SEARCH = 0.93


def proven_cover(
    heuristic: Heuristic,
    percent: float,
    feedback: Feedback,
    step: float = 4,
    most_labels: float = math.inf,
) -> Found:
    """With 0 percent, the whole front. Each cover is `step` times finer than the one before."""
    searching = feedback.within(feedback.seconds_left * _SHARE_FOR_SEARCH)
    search, ending = CoverSearch(heuristic, feedback), Ending.PROVEN
    routes, levels = search.routes, _levels(percent, step)
    proven, sources = routes.within_pct(heuristic.ideal), routes.sources
    for done, level in enumerate(levels):
        if level < proven:
            share = searching.part(done / len(levels), (done + 1) / len(levels))
            ending = search.run(level / 100, share, most_labels)
            routes.settle()
            # Too many routes are crowded where the search began; the last cover is spread.
            sources = routes.sources if len(routes) <= MAX_FRONT else sources
            if ending is not Ending.PROVEN:
                break
            proven = level
    return Found(
        paths=search.trail.paths(*sources),
        ending=Ending.COVERED if ending is Ending.PROVEN and proven else ending,
        effort=f"{search.trail.label_count:,} labels in waves",
        within_pct=proven if math.isfinite(proven) else None,
    )


def _levels(percent: float, step: float) -> list[float]:
    levels = [percent] if percent >= _FINEST_PCT else [percent, FALLBACK_PCT]
    while levels[-1] * step <= _COARSEST_PCT:
        levels.append(levels[-1] * step)
    return levels[::-1]
