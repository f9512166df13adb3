"""The snapped points of a chunk's pairs, and what is to be said of them. A pair is its position."""

from contextlib import suppress

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError, NoRouteError
from ...progress import Feedback
from ...routing.places import SnappedPoint, SnappedPoints
from ...routing.reachability import are_on_main_roads
from ...routing.snapping import snap_all
from ..trips.routes import points_with_route
from .pairing import Chunk
from .plan import StudyPlan


class _Side:
    """The starts or the ends. Each point is snapped once."""

    def __init__(
        self, plan: StudyPlan, points: Floats, rows: Ints, name: str, feedback: Feedback
    ) -> None:
        distinct, self._point_of_pair = np.unique(rows, return_inverse=True)
        tolerance = plan.snapping.tolerance
        self._table = snap_all(plan.network.roads, points[distinct], name, tolerance, feedback)
        self.places = self._table.places
        self.place_of_pair = self._table.place_of_row[self._point_of_pair]

    def refusal(self, pair: int) -> str:
        return self._table.refusals.get(self._point_of_pair.item(pair), "")

    def warnings(self, pair: int) -> list[str]:
        return self._table.warnings.get(self._point_of_pair.item(pair), [])

    def move(self, pairs: list[int], places: list[SnappedPoint]) -> None:
        self.place_of_pair[pairs] = len(self.places) + np.arange(len(pairs))
        self.places = self.places.followed_by(SnappedPoints.of(places))


class PairPoints:
    """With SNAP_TO_CONNECTED, pairs are moved first, so that they can share a search from there."""

    def __init__(self, plan: StudyPlan, chunk: Chunk, feedback: Feedback) -> None:
        starts, ends = np.array(chunk, dtype=np.intp).reshape(-1, 2).T
        self._starts = _Side(plan, plan.starts.xy, starts, "start point", feedback)
        self._ends = _Side(plan, plan.ends.xy, ends, "end point", feedback)
        is_snapped = (self._starts.place_of_pair >= 0) & (self._ends.place_of_pair >= 0)
        self.usable_pairs = np.flatnonzero(is_snapped)
        self._warnings_of_moves: dict[int, list[str]] = {}
        if plan.snapping.to_connected and plan.can_share_searches:
            self._move_to_connected(plan, feedback)

    def refusal(self, pair: int) -> str:
        """Why one of the pair's points cannot be used, or else ""."""
        return self._starts.refusal(pair) or self._ends.refusal(pair)

    def warnings(self, pair: int) -> list[str]:
        """A new list of the warnings about the pair's points."""
        of_moves = self._warnings_of_moves.get(pair, [])
        return self._starts.warnings(pair) + self._ends.warnings(pair) + of_moves

    def of_pair(self, pair: int) -> tuple[SnappedPoint, SnappedPoint]:
        start, end = (side.places[side.place_of_pair[pair]] for side in (self._starts, self._ends))
        return start, end

    def of_pairs(self, pairs: Ints) -> tuple[SnappedPoints, SnappedPoints]:
        sides = self._starts, self._ends
        starts, ends = (side.places.take(side.place_of_pair[pairs]) for side in sides)
        return starts, ends

    def _move_to_connected(self, plan: StudyPlan, feedback: Feedback) -> None:
        network = plan.network
        starts, ends = self.of_pairs(self.usable_pairs)
        has_route = are_on_main_roads(network, starts, as_ends=False)
        has_route &= are_on_main_roads(network, ends, as_ends=True)
        moved = {}
        for pair in self.usable_pairs[~has_route].tolist():
            feedback.check()
            warnings: list[str] = []
            # A pair that cannot be moved stays, and its own search says why.
            with suppress(InputError, NoRouteError):
                moved[pair] = points_with_route(
                    network, *self.of_pair(pair), plan.snapping, feedback.collecting(warnings)
                )
                self._warnings_of_moves[pair] = warnings
        if moved:
            self._starts.move(list(moved), [start for start, _ in moved.values()])
            self._ends.move(list(moved), [end for _, end in moved.values()])
