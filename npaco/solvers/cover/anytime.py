"""An anytime schedule of ever finer covers, so that something is proven at any limit.

An unfinished cover proves next to nothing. So coarse ones, which are quick, come first, and the
last that was finished is what is claimed.
"""

import math
from typing import NamedTuple

from ...arrays import Ints
from ...graph.dominance import MAX_FRONT
from ...progress import Feedback
from ..found import Ending, Found
from ..heuristic import Heuristic
from .search import CoverSearch

# A front that cannot be listed is covered this closely.
FALLBACK_PCT = 1.0
_COARSEST_PCT = 30
# A finer cover takes about as long as the whole front.
_FINEST_PCT = 0.05
# The rest of the time is kept for tracing the paths.
_TIME_SHARE_FOR_SEARCH = 0.93


class _Cover(NamedTuple):
    """Routes and what is proven of them: one value, so that the two cannot part."""

    origins: Ints
    within_pct: float


def anytime_cover(
    heuristic: Heuristic,
    percent: float,
    feedback: Feedback,
    *,
    step: float = 4,
    most_labels: float = math.inf,
) -> Found:
    """Routes within `percent` of every route, or at a limit the finest cover that was finished.

    0 percent is the whole front. Each cover is `step` times finer than the one before, and may try
    `most_labels` labels.
    """
    searching = feedback.within_share(_TIME_SHARE_FOR_SEARCH)
    search = CoverSearch(heuristic, feedback)
    routes = search.routes
    cover = _Cover(routes.origins, routes.within_pct_of(heuristic.ideal))
    levels = _schedule(percent, step)
    limit = None
    for done, level in enumerate(levels):
        if level >= cover.within_pct:
            continue
        share = searching.part(done / len(levels), (done + 1) / len(levels))
        limit = search.run(level / 100, share, most_labels)
        routes.settle()
        if len(routes) > MAX_FRONT:
            # So many routes are crowded where the search began. The last cover is spread out.
            limit = Ending.SIZE
            break
        if limit is not None:
            # A route is only ever dropped for a better one, so the last proof holds of these too.
            cover = _Cover(routes.origins, cover.within_pct)
            break
        cover = _Cover(routes.origins, level)

    finished = Ending.WHOLE if cover.within_pct == 0 else Ending.COVERED
    labels, trees = cover.origins
    return Found(
        paths=search.predecessors.paths(labels, trees),
        ending=limit or finished,
        effort=f"{search.predecessors.label_count:,} labels",
        within_pct=cover.within_pct if math.isfinite(cover.within_pct) else None,
    )


def _schedule(percent: float, step: float) -> list[float]:
    """The percentages to prove, from the coarsest down to `percent`."""
    levels = [percent] if percent >= _FINEST_PCT else [percent, FALLBACK_PCT]
    while levels[-1] * step <= _COARSEST_PCT:
        levels.append(levels[-1] * step)
    return levels[::-1]
