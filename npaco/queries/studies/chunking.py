"""Cutting a study into chunks, which are a worker's tasks and the parts of a stored study.

The pairs that share a search stay in one chunk. The chunks depend only on the study, and not on the
machine or the workers. A stored study of format 3 relies on them, so a change needs a new format.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays import Floats, Ints, Mask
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
MOST_PAIRS_OF_A_CHUNK = 50_000
# A task is held whole, and the lines of a pair's routes may take a megabyte.
_MOST_PAIRS_OF_A_TASK_WITH_ROUTES = 2_000
# On so large a network many pairs may go one by one, and a crash would lose hours of them.
_STATES_OF_A_REGION = 200_000
_MOST_PAIRS_OF_A_TASK_IN_A_REGION = 10_000
_Item = TypeVar("_Item")


class Fans(NamedTuple):
    """For each of some pairs, the number of its fan, and whether that fan's pairs share an end."""

    number: Ints
    is_inward: Mask


def chunks_of(plan: StudyPlan, pairing: Pairing, *, as_tasks: bool) -> Iterator[Chunk]:
    """The chunks of a study. Listed pairs keep their order.

    `as_tasks` is for workers and for files, which have all of a chunk's results at once.
    """
    if not plan.can_share_searches:
        yield from tiles(pairing, _TILE_SIDE)
        return
    most = MOST_PAIRS_OF_A_CHUNK
    if as_tasks and plan.detail is Detail.ROUTES:
        most = _MOST_PAIRS_OF_A_TASK_WITH_ROUTES
    elif as_tasks and plan.network.expanded.graph.node_count > _STATES_OF_A_REGION:
        most = _MOST_PAIRS_OF_A_TASK_IN_A_REGION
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


def one_by_one(pairs: Iterable[tuple[int, int]]) -> Iterator[Chunk]:
    """Chunks that are too small to hold a fan."""
    return _batches(pairs, MIN_PAIRS_OF_A_FAN - 1)


def fans_among(starts: Floats, ends: Floats) -> Fans:
    """The fans of some pairs, whose points are rows of (x, y).

    A pair joins those that share its start, or its end if more do. Points at one place count as
    one. A pair with too few companions has `NO_FAN`.
    """
    start_place, at_start = _places(starts)
    end_place, at_end = _places(ends)
    is_inward = at_end > at_start
    fan = np.where(is_inward, len(starts) + end_place, start_place)
    return Fans(np.where(np.bincount(fan)[fan] >= MIN_PAIRS_OF_A_FAN, fan, NO_FAN), is_inward)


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
        fans = fans_among(plan.starts.xy[start_rows], plan.ends.xy[end_rows])
        for end in _cuts(fans.number):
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
