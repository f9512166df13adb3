"""The parts of roads that one route can reach from a point, or reach it from, on two budgets."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Ints, best_of_each
from ...errors import InputError
from ...graph.dominance import ROUNDING
from ...progress import Feedback
from ...roads.road_graph import RoadGraph
from ...routing.places import SnappedPoint
from ...routing.surroundings import Spans, Surroundings, SurroundingsFinder
from ...settings import require_in_range
from ...solvers.budgets import Advance, within_budgets


@dataclass(frozen=True)
class Budgets:
    """The most that a route may cost, in the costs' own units. The second may have no limit."""

    first: float
    second: float | None = None

    def __post_init__(self) -> None:
        require_in_range("first_budget", self.first)
        if self.second is not None:
            require_in_range("second_budget", self.second)


class Stretches(NamedTuple):
    """Parts of edges, each from the share `near` the point to the share `far` from it."""

    edge: Ints
    near: Floats
    far: Floats
    costs: Floats
    """Those of a route to the far end."""


class _Sides(NamedTuple):
    """How far routes get into each street from its two ends. Each array is streets × 2."""

    share: Floats
    entrance: Ints
    """The span that is travelled and its end, numbered like the groups of the boundary arcs."""
    costs_before: Floats
    costs_across: Floats
    """The two costs of the whole span."""

    def costs_at(self, share: Floats) -> Floats:
        return self.costs_before + self.costs_across * share[:, :, None]


def stretches_within(
    roads: RoadGraph,
    finder: SurroundingsFinder,
    point: SnappedPoint,
    budgets: Budgets,
    feedback: Feedback,
) -> tuple[Stretches, Stretches]:
    """What both budgets allow, and what is lost: that which only the first allows."""
    second = np.inf if budgets.second is None else budgets.second
    limits = np.array([budgets.first, second], dtype=float)
    near = finder.around(point, budgets.first * (1 + ROUNDING), feedback)
    advances = within_budgets(near.graph, near.origin, near.boundary, limits, feedback)
    by_first, by_both = (_by_street(near, advance) for advance in advances)

    # The route that gets farthest need not be the shortest. Where a stretch is cut back to meet
    # the other side's, the shortest may get as far, and its costs are then the ones to give.
    shortest_suffices = (by_first.costs_at(by_both.share) <= limits * (1 + ROUNDING)).all(axis=2)
    chosen = _Sides(
        share=by_both.share,
        entrance=np.where(shortest_suffices, by_first.entrance, by_both.entrance),
        costs_before=np.where(
            shortest_suffices[:, :, None], by_first.costs_before, by_both.costs_before
        ),
        costs_across=np.where(
            shortest_suffices[:, :, None], by_first.costs_across, by_both.costs_across
        ),
    )
    within = _stretches(roads, near.spans, chosen, np.zeros_like(chosen.share), chosen.share)
    if not len(within.edge):
        raise InputError(
            "No road is within the budgets. Raise them, or check the one-way roads there."
        )
    # Of what one side reaches by the first budget, the other side may reach some by both.
    lost_until = np.minimum(by_first.share, 1 - by_both.share[:, ::-1])
    return within, _stretches(roads, near.spans, by_first, by_both.share, lost_until)


def _by_street(near: Surroundings, advance: Advance) -> _Sides:
    """The farthest advance from each end of each street, so that the two do not overlap."""
    boundary = near.boundary
    side = near.spans.street_side.ravel()[boundary.group]
    side_count = int(near.spans.street_side.max(initial=-1)) + 1
    first_cost_after = advance.costs_before[:, 0] + boundary.costs[:, 0]
    farthest = best_of_each(side, -advance.share, first_cost_after)

    def by_side(of_arcs: NDArray[Any]) -> NDArray[Any]:
        table = np.zeros((side_count, *of_arcs.shape[1:]), dtype=of_arcs.dtype)
        table[side[farthest]] = of_arcs[farthest]
        return table.reshape(-1, 2, *of_arcs.shape[1:])

    sides = _Sides(
        share=by_side(np.maximum(advance.share, 0)),
        entrance=by_side(boundary.group),
        costs_before=by_side(advance.costs_before),
        costs_across=by_side(boundary.costs),
    )

    # Where the sides overlap, they meet at an equal first cost if both get that far.
    share = sides.share
    rows = np.flatnonzero(share.sum(axis=1) > 1)
    spent_at_low, spent_at_high = sides.costs_before[rows, :, 0].T
    from_low, from_high = sides.costs_across[rows, :, 0].T
    meeting = (spent_at_high + from_high - spent_at_low) / np.maximum(from_low + from_high, 1e-200)
    share[rows, 0] = np.clip(meeting.clip(0, 1).round(9), 1 - share[rows, 1], share[rows, 0])
    share[rows, 1] = 1 - share[rows, 0]
    return sides


def _stretches(
    roads: RoadGraph, spans: Spans, sides: _Sides, since: Floats, until: Floats
) -> Stretches:
    """The parts of the streets between two shares from either end, where they have any length."""
    span, is_from_high = np.divmod(sides.entrance, 2)
    width = (spans.high - spans.low)[span]
    metres = (until - since) * width * roads.edges.length[spans.edge[span]]
    has_length = metres > roads.lines.geodesy.resolution
    entered_at = np.where(is_from_high, spans.high[span], spans.low[span])
    across = np.where(is_from_high, -width, width)
    return Stretches(
        edge=spans.edge[span[has_length]],
        near=np.clip(entered_at + across * since, 0, 1)[has_length],
        far=np.clip(entered_at + across * until, 0, 1)[has_length],
        costs=sides.costs_at(until)[has_length],
    )
