"""Routing one chunk of pairs. Those of a fan share one search, and the others go one by one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, NoRouteError
from ...progress import Feedback
from ..trips.results import TripResult
from ..trips.routes import leg_to_search, points_with_route, route_leg
from .chunking import NO_FAN, fans_among
from .pair_points import PairPoints
from .pairing import Chunk
from .plan import StudyPlan
from .shared import SharedSearch, search_fan
from .use import RoadTrips, trips_of_pair

# Where the pairs of several fans are mixed, their searches are held until their last pairs.
MAX_HELD_BYTES = 500_000_000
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


def route_chunk(plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> Iterator[Outcome | RoadTrips]:
    """The outcome of each pair in order, and between them the use of the roads, if that is counted.

    A pair's warnings are in its result, and nothing is logged.
    """
    return _ChunkRouter(plan, chunk, feedback).run()


class _ChunkRouter:
    """Runs each fan's search when its first pair comes, and holds it until its last."""

    def __init__(self, plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> None:
        self._plan = plan
        self._chunk = chunk
        self._feedback = feedback
        self._points = PairPoints(plan, chunk, feedback)
        self._fan = np.full(len(chunk), NO_FAN)
        if plan.can_share_searches:
            pairs = self._points.usable_pairs
            starts, ends = self._points.of_pairs(pairs)
            self._fan[pairs] = fans_among(starts.xy, ends.xy)
        # The searches whose pairs are not all done, and for each pair its position in its fan.
        self._held: dict[int, tuple[SharedSearch | None, int]] = {}
        self._position_in_fan = np.zeros(len(chunk), dtype=np.intp)
        self._pairs_done = 0.0

    def run(self) -> Iterator[Outcome | RoadTrips]:
        for pair, (fan, (start, end)) in enumerate(
            zip(self._fan.tolist(), self._chunk, strict=True)
        ):
            search = None
            if fan != NO_FAN:
                if fan not in self._held:
                    yield from self._begin_fan(fan)
                search, last_pair = self._held[fan]
                if pair == last_pair:
                    del self._held[fan]
            self._feedback.check(self._pairs_done / len(self._chunk))
            yield from self._outcome(pair, start, end, search)
            self._pairs_done += 1 if search is None else 1 - _PROGRESS_OF_SEARCH

    def _begin_fan(self, fan: int) -> Iterator[RoadTrips]:
        """Run the fan's search, unless too much is held already."""
        pairs = np.flatnonzero(self._fan == fan)
        if sum(search.size for search, _ in self._held.values() if search) > MAX_HELD_BYTES:
            self._held[fan] = None, int(pairs[-1])
            return
        inward = fan % 2 == 1
        starts, ends = self._points.of_pairs(pairs)
        roots, others = (ends, starts) if inward else (starts, ends)
        before = self._pairs_done / len(self._chunk)
        self._pairs_done += _PROGRESS_OF_SEARCH * len(pairs)
        search, trips = search_fan(
            self._plan,
            roots,
            others,
            np.array([self._plan.weights[self._chunk[pair][0]] for pair in pairs.tolist()]),
            self._feedback.part(before, self._pairs_done / len(self._chunk)),
            inward=inward,
        )
        self._held[fan] = search, int(pairs[-1])
        self._position_in_fan[pairs] = np.arange(len(pairs))
        if trips is not None:
            yield trips

    def _outcome(
        self, pair: int, start: int, end: int, search: SharedSearch | None
    ) -> Iterator[Outcome | RoadTrips]:
        reason = self._points.refusal(pair)
        if reason:
            yield Outcome(start=start, end=end, result=None, reason=reason)
            return
        warnings = self._points.warnings(pair)
        feedback = self._feedback.collecting(warnings)
        result = None
        if search is not None:
            result = search.result_of(self._position_in_fan.item(pair), feedback)
        if result is None:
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

    def _alone(self, pair: int, feedback: Feedback) -> TripResult:
        plan = self._plan
        # Many of the pairs that come here have no route, which is quicker to tell than to search.
        points = points_with_route(
            plan.network, *self._points.of_pair(pair), plan.snapping, feedback
        )
        leg = leg_to_search(plan.network, *points, plan.settings, feedback)
        return route_leg(leg, plan.settings, feedback, detail=plan.detail)
