"""Routing one chunk of pairs. Those of a fan share one search, and the others go one by one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError, NoRouteError
from ...progress import NO_FEEDBACK, Feedback
from ..trips.results import TripResult
from ..trips.routes import leg_to_search, points_with_route, route_leg
from .chunking import NO_FAN, fans_among
from .pair_points import PairPoints
from .pairing import Chunk
from .plan import StudyPlan
from .shared import SharedSearch, search_fan
from .use import RoadTrips, trips_of_pair

# Where the pairs of several fans are mixed, their searches are held until their last pairs. Beyond
# half of this, a search is for only the next few of its pairs, and beyond all of it there is none.
MAX_HELD_BYTES = 800_000_000
_NEXT_FEW_PAIRS = 300
# A worker routes up to so many of a search's unfinished pairs itself.
_MOST_UNFINISHED_TO_KEEP = 48
# A pair's share of the progress bar is filled this far by its shared search.
_PROGRESS_OF_SEARCH = 0.8


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of one pair.

    Attributes:
        start: The row of its start, from 0.
        end: The row of its end.
        result: Its routes, or None if it has none.
        reason: Why it has no routes, or else "".
    """

    start: int
    end: int
    result: TripResult | None
    reason: str = ""


class HandedBack(NamedTuple):
    """A pair that its shared search has not finished, and that another task is to route."""

    start: int
    end: int


def route_chunk(plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> Iterator[Outcome | RoadTrips]:
    """The outcome of each pair in order, and between them the use of the roads, if that is counted.

    A pair's warnings are in its result, and nothing is logged.
    """
    router = _ChunkRouter(plan, chunk, feedback)
    for pair in range(len(chunk)):
        yield from router.search_for(pair)
        yield from router.outcome_of(pair)


def route_task(plan: StudyPlan, chunk: Chunk) -> list[Outcome | RoadTrips | HandedBack]:
    """The same for a worker. It hands back many unfinished pairs, as they could take it hours."""
    router = _ChunkRouter(plan, chunk, NO_FEEDBACK)
    items: list[Outcome | RoadTrips | HandedBack] = []
    for pair, rows in enumerate(chunk):
        items += router.search_for(pair)
        if router.is_one_of_many_left[pair]:
            items.append(HandedBack(*rows))
        else:
            items += router.outcome_of(pair)
    return items


class _Held(NamedTuple):
    """A fan's search, or None if there was no room for one, and the last pair that it is for."""

    search: SharedSearch | None
    last_pair: int


class _ChunkRouter:
    """Runs a fan's search when its first pair comes, and holds it until its last.

    A pair is its position in the chunk. They must be taken in order.
    """

    def __init__(self, plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> None:
        self._plan = plan
        self._chunk = chunk
        self._feedback = feedback
        self._points = PairPoints(plan, chunk, feedback)
        self._fan = np.full(len(chunk), NO_FAN)
        self._is_inward = np.zeros(len(chunk), dtype=bool)
        if plan.can_share_searches:
            pairs = self._points.usable_pairs
            starts, ends = self._points.of_pairs(pairs)
            self._fan[pairs], self._is_inward[pairs] = fans_among(starts.xy, ends.xy)
        self._held: dict[int, _Held] = {}
        self._search: SharedSearch | None = None
        """That of the present pair."""
        self._position_in_search = np.zeros(len(chunk), dtype=np.intp)
        self.is_one_of_many_left = np.zeros(len(chunk), dtype=bool)
        self._pairs_done = 0.0

    def search_for(self, pair: int) -> Iterator[RoadTrips]:
        """Go on to this pair, and run its shared search if that is due."""
        fan = self._fan.item(pair)
        self._search = None
        if fan == NO_FAN:
            return
        if fan not in self._held:
            yield from self._begin_search(pair)
        self._search, last_pair = self._held[fan]
        if pair == last_pair:
            del self._held[fan]

    def outcome_of(self, pair: int) -> Iterator[Outcome | RoadTrips]:
        """The outcome of the pair for which `search_for` was called last."""
        self._feedback.check(self._pairs_done / len(self._chunk))
        self._pairs_done += 1 if self._search is None else 1 - _PROGRESS_OF_SEARCH
        start, end = self._chunk[pair]
        reason = self._points.refusal(pair)
        if reason:
            yield Outcome(start=start, end=end, result=None, reason=reason)
            return
        warnings = self._points.warnings(pair)
        feedback = self._feedback.collecting(warnings)
        result = None
        if self._search is not None:
            result = self._search.result_of(self._position_in_search.item(pair), feedback)
        if result is None:
            if self.is_one_of_many_left[pair]:
                self._pairs_done += _PROGRESS_OF_SEARCH
            try:
                result = self._alone(pair, feedback)
            except (InputError, NoRouteError) as error:
                yield Outcome(start=start, end=end, result=None, reason=str(error))
                return
            if self._plan.counts_use:
                yield trips_of_pair(self._plan.network, result, self._plan.weights[start])
        if warnings:
            result = replace(result, warnings=warnings)
        yield Outcome(start, end, result)

    def _begin_search(self, first_pair: int) -> Iterator[RoadTrips]:
        fan = self._fan.item(first_pair)
        pairs = first_pair + np.flatnonzero(self._fan[first_pair:] == fan)
        held_bytes = sum(search.size for search, _ in self._held.values() if search)
        if held_bytes > MAX_HELD_BYTES / 2:
            pairs = pairs[:_NEXT_FEW_PAIRS]
        if held_bytes > MAX_HELD_BYTES:
            self._held[fan] = _Held(None, int(pairs[-1]))
            return
        inward = bool(self._is_inward[first_pair])
        starts, ends = self._points.of_pairs(pairs)
        roots, others = (ends, starts) if inward else (starts, ends)
        most_done = self._pairs_done + _PROGRESS_OF_SEARCH * len(pairs)
        search, trips = search_fan(
            self._plan,
            roots,
            others,
            np.array([self._plan.weights[self._chunk[pair][0]] for pair in pairs.tolist()]),
            self._feedback.part(self._pairs_done / len(self._chunk), most_done / len(self._chunk)),
            inward=inward,
        )
        self._held[fan] = _Held(search, int(pairs[-1]))
        self._position_in_search[pairs] = np.arange(len(pairs))
        left = pairs[search.is_unfinished]
        if len(left) > _MOST_UNFINISHED_TO_KEEP:
            self.is_one_of_many_left[left] = True
            # They keep their share of the progress bar for their own searches.
            most_done -= _PROGRESS_OF_SEARCH * len(left)
        self._pairs_done = most_done
        if trips is not None:
            yield trips

    def _alone(self, pair: int, feedback: Feedback) -> TripResult:
        plan = self._plan
        # Many of the pairs that come here have no route, which is quicker to tell than to search.
        start, end = self._points.of_pair(pair)
        points = points_with_route(plan.network, start, end, plan.snapping, feedback)
        leg = leg_to_search(plan.network, *points, plan.settings, feedback)
        return route_leg(leg, plan.settings, feedback, detail=plan.detail)
