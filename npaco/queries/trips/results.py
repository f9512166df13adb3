"""Routes as the user gets them."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, chunks, run_starts
from ...graph.dominance import best_per_cost
from ...progress import Feedback
from ...routing.network import Network
from ...routing.query_graph import LegGeometry
from ...routing.snapping import SnappedPoint
from ...routing.virtual_arcs import piece_costs, piece_lengths
from ...settings import Settings
from ...solvers.solve import Front, Timing
from .choice import BALANCED, CHEAPEST, SHORTEST, distinct_routes, role_rows, roles

ROUTES_AT_ONCE = 200
# From some paths of a front to the course of each of their legs.
Courses = Callable[[list[Ints]], list[tuple[LegGeometry, ...]]]


class Detail(IntEnum):
    """How much of a front is laid on the ground: none, `by_role`, or the `routes` too."""

    COSTS = 0
    ROLES = 1
    ROUTES = 2


@dataclass(frozen=True, eq=False)
class Route:
    """`saving_pct` is None with a single cost, and `detour_pct` if route 1 costs nothing.

    `best_in` has the positions of the costs in which it is the front's best.
    """

    costs: tuple[float, ...]
    length: float
    role: str
    detour_pct: float | None
    saving_pct: float | None
    best_in: tuple[int, ...] = field(repr=False)
    legs: tuple[LegGeometry, ...] = field(repr=False)

    @property
    def coordinates(self) -> Floats:
        """Joined on demand, as thousands of journeys share a few hundred legs."""
        lines = [leg.coordinates for leg in self.legs if leg.length] or [self.legs[0].coordinates]
        for number in range(1, len(lines)):
            # Past the antimeridian, a leg goes on from where the one before it ended.
            offset = lines[number - 1][-1] - lines[number][0]
            lines[number] = lines[number][1:] + np.where(np.abs(offset) > 100, offset, 0)
        return lines[0] if len(lines) == 1 else np.concatenate(lines)


@dataclass(frozen=True, eq=False)
class TripResult:
    """Routes by rising first cost. `front` has the costs of all found, before MAX_ROUTES."""

    routes: list[Route]
    complete: bool
    entry: float
    exit: float
    warnings: list[str]
    front: Floats = field(repr=False)
    stages: list[Timing] = field(repr=False)
    within_pct: float | None
    by_role: dict[str, Route] = field(repr=False)


class RouteSegment(NamedTuple):
    """A route's unbroken run along one road, or along a link (-1): a row of OUTPUT_SEGMENTS."""

    leg: int
    road: int
    forward: bool
    length: float
    costs: list[float]
    coordinates: Floats


def result_of(
    network: Network,
    ends: tuple[SnappedPoint, SnappedPoint],
    front: Front,
    courses: Courses,
    stages: list[Timing],
    settings: Settings,
    feedback: Feedback,
    detail: Detail = Detail.ROUTES,
) -> TripResult:
    for warning in front.warnings:
        feedback.warn(warning)
    named, standing = roles(front.costs), role_rows(front.costs) if detail >= Detail.ROLES else {}
    kept = (
        _chosen(network, front, courses, named, settings, feedback).tolist()
        if detail >= Detail.ROUTES
        else []
    )
    rows, legs = sorted({*kept, *standing.values()}), []
    for block in chunks(len(rows), ROUTES_AT_ONCE, feedback) if rows else ():
        legs += courses([front.paths[row] for row in rows[block]])
    routes = dict(zip(rows, _routes(front.costs, named, rows, legs), strict=True))
    whole = network.travel.graph
    return TripResult(
        routes=[routes[row] for row in kept],
        complete=front.complete,
        entry=ends[0].distance,
        exit=ends[1].distance,
        warnings=front.warnings,
        front=front.costs,
        stages=[
            Timing(name="Network", nodes=whole.node_count, arcs=whole.arc_count, seconds=0.0),
            *stages,
        ],
        within_pct=front.within_pct,
        by_role={role: routes[row] for role, row in standing.items()},
    )


def route_segments(network: Network, travelled: Route) -> Iterator[RouteSegment]:
    for number, leg in enumerate(travelled.legs, 1):
        if not len((pieces := leg.pieces).edge):
            continue
        road, forward = network.edge_road[pieces.edge], pieces.until > pieces.since
        first = np.flatnonzero(run_starts(road, forward))
        bounds = np.r_[0, leg.piece_ends][np.r_[first, len(road)]].tolist()
        columns = (
            [number] * len(first),
            road[first].tolist(),
            forward[first].tolist(),
            np.add.reduceat(piece_lengths(network, pieces), first).tolist(),
            np.add.reduceat(piece_costs(network, pieces), first).tolist(),
            [leg.coordinates[low : high + 1] for low, high in itertools.pairwise(bounds)],
        )
        yield from map(RouteSegment._make, zip(*columns, strict=True))


def percent_more(value: float, base: float) -> float | None:
    if base:
        return 100 * (value - base) / base
    return None if value else 0.0


def percent_saved(costs: list[float], shortest: list[float]) -> float | None:
    more = percent_more(costs[1], shortest[1]) if len(costs) > 1 else None
    return None if more is None else 0.0 - more


def _routes(
    front: Floats, named: dict[str, int], rows: list[int], courses: list[tuple[LegGeometry, ...]]
) -> list[Route]:
    role_of, best = {row: role for role, row in named.items()}, best_per_cost(front).tolist()
    costs, routes = front.tolist(), []
    for row, legs in zip(rows, courses, strict=True):
        routes.append(
            Route(
                costs=tuple(costs[row]),
                length=sum(leg.length for leg in legs),
                role=role_of.get(row, ""),
                detour_pct=percent_more(costs[row][0], costs[0][0]),
                saving_pct=percent_saved(costs[row], costs[0]),
                best_in=tuple(cost for cost, winner in enumerate(best) if winner == row),
                legs=legs,
            )
        )
    return routes


def _chosen(
    network: Network,
    front: Front,
    courses: Courses,
    named: dict[str, int],
    settings: Settings,
    feedback: Feedback,
) -> Ints:
    count = settings.max_routes
    if not 0 < count < len(front.paths):
        return np.arange(len(front.paths))
    wanted = [SHORTEST, CHEAPEST, BALANCED]
    if count == 1:
        wanted = [BALANCED, SHORTEST] if settings.max_detour is None else [CHEAPEST, SHORTEST]
    first = [named[role] for role in wanted if role in named] + best_per_cost(front.costs).tolist()
    first = list(dict.fromkeys(first))
    if count <= len(first):
        return np.sort(first[:count])

    def edges(row: int) -> Ints:
        feedback.check()
        return np.concatenate([leg.pieces.edge for leg in courses([front.paths[row]])[0]])

    return distinct_routes(front.costs, edges, network.edges.length, count, first, feedback)
