"""The parts of roads that one route can reach from a point, or reach it from, on two budgets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, best_of_each
from ...errors import InputError
from ...graph.dominance import ROUNDING
from ...progress import Feedback
from ...roads.road_graph import RoadGraph
from ...routing.one_to_all import OneToAll, Spans, Surroundings
from ...routing.snapping import SnappedPoint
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


def stretches_within(
    roads: RoadGraph,
    one_to_all: OneToAll,
    point: SnappedPoint,
    budgets: Budgets,
    feedback: Feedback,
) -> tuple[Stretches, Stretches]:
    """What both budgets allow, and what is lost: that which only the first allows."""
    second = np.inf if budgets.second is None else budgets.second
    limits = np.array([budgets.first, second], dtype=float)
    near = one_to_all.around(point, budgets.first * (1 + ROUNDING), feedback)
    advances = within_budgets(near.graph, near.origin, near.boundary, limits, feedback)
    by_first, by_both = (_by_span(near, advance) for advance in advances)

    # The route that gets farthest need not be the shortest. Where a stretch is cut back to meet
    # the other side's, the shortest may get as far, and its costs are then the ones to give.
    costs_of_shortest = by_first.costs_before + near.spans.costs * by_both.share[:, :, None]
    shortest_suffices = (costs_of_shortest <= limits * (1 + ROUNDING)).all(axis=2, keepdims=True)
    costs_before = np.where(shortest_suffices, by_first.costs_before, by_both.costs_before)
    within = _stretches(
        roads, near.spans, np.zeros_like(by_both.share), by_both.share, costs_before
    )
    if not len(within.edge):
        raise InputError(
            "No road is within the budgets. Raise them, or check the one-way roads there."
        )
    # Of what one side reaches by the first budget, the other side may reach some by both.
    lost_until = np.minimum(by_first.share, 1 - by_both.share[:, ::-1])
    return within, _stretches(roads, near.spans, by_both.share, lost_until, by_first.costs_before)


def _by_span(near: Surroundings, advance: Advance) -> Advance:
    """The advance as spans × (from low, from high), so that the two sides do not overlap."""
    group = near.boundary.group
    share: Floats = np.zeros(2 * len(near.spans.edge))
    costs_before: Floats = np.zeros((len(share), 2))
    farthest = best_of_each(group, -advance.share, advance.costs_before[:, 0])
    share[group[farthest]] = np.maximum(advance.share[farthest], 0)
    costs_before[group[farthest]] = advance.costs_before[farthest]
    share = share.reshape(-1, 2)
    costs_before = costs_before.reshape(-1, 2, 2)

    # Where the sides overlap, they meet at an equal first cost if both get that far.
    rows = np.flatnonzero(share.sum(axis=1) > 1)
    spent_at_low, spent_at_high = costs_before[rows, :, 0].T
    from_low, from_high = near.spans.costs[rows, :, 0].T
    meeting = (spent_at_high + from_high - spent_at_low) / np.maximum(from_low + from_high, 1e-200)
    share[rows, 0] = np.clip(meeting.clip(0, 1).round(9), 1 - share[rows, 1], share[rows, 0])
    share[rows, 1] = 1 - share[rows, 0]
    return Advance(share, costs_before)


def _stretches(
    roads: RoadGraph, spans: Spans, since: Floats, until: Floats, costs_before: Floats
) -> Stretches:
    """The parts of the spans between two shares from either side, where they have any length."""
    width = spans.high - spans.low
    metres = (until - since) * (width * roads.edges.length[spans.edge])[:, None]
    span, side = np.nonzero(metres > roads.lines.geodesy.resolution)
    entrance = np.where(side == 0, spans.low[span], spans.high[span])
    across = np.where(side == 0, width[span], -width[span])
    return Stretches(
        edge=spans.edge[span],
        near=np.clip(entrance + across * since[span, side], 0, 1),
        far=np.clip(entrance + across * until[span, side], 0, 1),
        costs=costs_before[span, side] + spans.costs[span, side] * until[span, side, None],
    )
