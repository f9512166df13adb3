"""Cutting a study into chunks, which are a worker's tasks and the parts of a stored study.

The pairs that share a search stay in one chunk. The chunks depend only on the study, and not on the
machine or the workers. A stored study of format 3 relies on them, so a change needs a new format.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from ...arrays import Floats, Ints
from ..trips.results import Detail
from .pairing import Chunk, Pairing
from .plan import StudyPlan

# Fewer pairs than this at one point are mostly quicker one by one.
MIN_PAIRS_OF_A_FAN = 12
NO_FAN = -1
# A chunk that is routed pair by pair has up to so many listed pairs, or their square.
_TILE_SIDE = 24
# A chunk of shared searches has about this many pairs, unless one search has more.
_USUAL_PAIRS = _TILE_SIDE**2
# A worker holds the whole of a chunk, and the lines of a pair's routes may take a megabyte.
_MOST_PAIRS = 50_000
_MOST_PAIRS_WITH_ROUTES = 2_000
_Item = TypeVar("_Item")


def chunks_of(plan: StudyPlan, pairing: Pairing) -> Iterator[Chunk]:
    """The chunks of a study. Listed pairs keep their order."""
    if not plan.can_share_searches:
        yield from tiles(pairing, _TILE_SIDE)
        return
    most = _MOST_PAIRS_WITH_ROUTES if plan.detail is Detail.ROUTES else _MOST_PAIRS
    for starts, ends in pairing.groups:
        # The side with fewer points has the roots of the searches.
        others = min(max(len(starts), len(ends), 1), most)
        roots = max(_USUAL_PAIRS // others, 1)
        sides = (roots, others) if len(starts) <= len(ends) else (others, roots)
        yield from _rectangles(starts, ends, *sides)
    yield from _runs_of_whole_fans(plan, pairing, most)


def tiles(pairing: Pairing, side: int) -> Iterator[Chunk]:
    """Squares of so many starts by so many ends, or runs of so many listed pairs."""
    for starts, ends in pairing.groups:
        yield from _rectangles(starts, ends, side, side)
    yield from _batches(pairing.listed, side)


def fans_among(starts: Floats, ends: Floats) -> Ints:
    """The fan of each pair, from its two rows of (x, y): a number that is odd if it goes inward.

    A pair joins those that share its start, or its end if more do. Points at one place count as
    one. A pair with too few companions has `NO_FAN`.
    """
    start_place, at_start = _places(starts)
    end_place, at_end = _places(ends)
    fan = np.where(at_end > at_start, 2 * end_place + 1, 2 * start_place)
    return np.where(np.bincount(fan)[fan] >= MIN_PAIRS_OF_A_FAN, fan, NO_FAN)


def _places(xy: Floats) -> tuple[Ints, Ints]:
    """For each point, the number of its place, and how many of the points are there."""
    xy = np.nan_to_num(xy)
    _, place, counts = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True, return_counts=True)
    return place, counts[place]


def _rectangles(
    starts: Sequence[int], ends: Sequence[int], start_count: int, end_count: int
) -> Iterator[Chunk]:
    columns = list(_batches(ends, end_count))
    for rows in _batches(starts, start_count):
        for column in columns:
            yield list(itertools.product(rows, column))


def _runs_of_whole_fans(plan: StudyPlan, pairing: Pairing, most: int) -> Iterator[Chunk]:
    """The listed pairs, cut where no fan goes on, as far as a look ahead of `most` pairs shows."""
    remaining = iter(pairing.listed)
    # An iterator may be endless, and its first answers should not wait for all that follow.
    look_ahead = _TILE_SIDE if pairing.pair_count is None else most
    pairs: Chunk = []
    while pairs := pairs + list(itertools.islice(remaining, look_ahead - len(pairs))):
        # The later chunks wait for the next look, as their fans may go on beyond this one.
        enough = len(pairs) if len(pairs) < look_ahead else len(pairs) / 2
        begin = 0
        start_rows, end_rows = np.array(pairs).T
        for end in _cuts(fans_among(plan.starts.xy[start_rows], plan.ends.xy[end_rows])):
            yield pairs[begin:end]
            begin = end
            if begin >= enough:
                break
        pairs = pairs[begin:]
        look_ahead = min(4 * look_ahead, most)


def _cuts(fan: Ints) -> Iterator[int]:
    """The end of each chunk: the first place, after enough work, that is within no fan."""
    position = np.arange(len(fan))
    last_of_fan = np.zeros(fan.max() + 2, dtype=np.intp)
    # Of several values for one fan, the last that is written stays.
    last_of_fan[fan] = position
    goes_on_until = np.maximum.accumulate(np.where(fan == NO_FAN, position, last_of_fan[fan]))
    ends = np.flatnonzero(goes_on_until == position) + 1
    work_until = np.cumsum(np.where(fan == NO_FAN, _USUAL_PAIRS // _TILE_SIDE, 1))[ends - 1]
    row = -1
    while row < len(ends) - 1:
        work_before = work_until[row] if row >= 0 else 0
        row = min(int(work_until.searchsorted(work_before + _USUAL_PAIRS)), len(ends) - 1)
        yield int(ends[row])


def _batches(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while batch := list(itertools.islice(remaining, size)):
        yield batch
