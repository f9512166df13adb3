"""The pipeline on a road network: from two tied points to routes with their geometry."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, chunks, run_starts
from ..errors import NoRouteError
from ..graph.dominance import best_per_cost
from ..graph.problem import Problem
from ..progress import Watch
from ..roads.connectors import Pieces, piece_costs, piece_lengths
from ..roads.network import Network
from ..roads.snapping import Tie, check_distance, metres, tie
from ..roads.trip import Course, Trip
from ..settings import Settings, Snapping
from ..solvers.solve import Front, Search, Stage, Stages, pareto_search, solve
from ..stages.areas import restrict_to_area
from ..stages.detour import calibrated_ratio
from .choice import BALANCED, CHEAPEST, SHORTEST, distinct_routes, roles
from .connecting import nearest_connected
from .no_route import explain_no_route

_ROUTES_AT_ONCE = 200


@dataclass(frozen=True, eq=False)
class Route:
    """`saving_pct` is None with a single cost, and `detour_pct` if route 1 costs nothing.

    `best_in` has the positions of the costs in which it is the front's best.
    """

    costs: tuple[float, ...]
    length: float
    coordinates: Floats = field(repr=False)
    role: str
    detour_pct: float | None
    saving_pct: float | None
    pieces: Pieces = field(repr=False)
    piece_ends: Ints = field(repr=False)
    best_in: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Result:
    """Routes by rising first cost. `front` has the costs of all found, before MAX_ROUTES."""

    routes: list[Route]
    complete: bool
    entry: float
    exit: float
    warnings: list[str]
    front: Floats = field(repr=False)
    stages: list[Stage] = field(repr=False)
    within_pct: float | None


class Passage(NamedTuple):
    """A route's unbroken run along one road, or along a link (-1): a row of OUTPUT_SEGMENTS."""

    road: int
    forward: bool
    length: float
    costs: list[float]
    coordinates: Floats


def tied(network: Network, point: Floats, name: str, snapping: Snapping, watch: Watch) -> Tie:
    place = tie(network, point, name)
    watch.info(f"The {name} is tied to a road {metres(place.distance)} away.")
    for warning in check_distance(network, place, name, snapping.tolerance):
        watch.warn(warning)
    return place


def trip_between(
    network: Network, start: Floats, end: Floats, snapping: Snapping, watch: Watch
) -> Trip:
    here = tied(network, start, "start point", snapping, watch)
    there = tied(network, end, "end point", snapping, watch)
    return routable_trip(network, here, there, snapping, watch)


def routable_trip(network: Network, start: Tie, end: Tie, snapping: Snapping, watch: Watch) -> Trip:
    trip = Trip.between(network, start, end)
    if _has_route(trip.problem):
        return trip
    if snapping.to_connected:
        trip = Trip.between(
            network, *nearest_connected(network, start, end, snapping.tolerance, watch)
        )
    if not _has_route(trip.problem):
        raise NoRouteError(explain_no_route(network, start, end, watch))
    for name, old, new in (("start point", start, trip.start), ("end point", end, trip.end)):
        if not np.array_equal(old.xy, new.xy):
            check_distance(network, new, f"{name}, once moved to connect,", snapping.tolerance)
            watch.warn(
                f"The road nearest to the {name} gives no route, so it was tied to one "
                f"{metres(new.distance)} away."
            )
    return trip


def within_area(trip: Trip, settings: Settings, stages: Stages) -> tuple[Problem, Floats | None]:
    """The problem inside the paper's search area, with its outline, if the settings ask for one."""
    if not settings.restriction.is_area or trip.problem.start == trip.problem.end:
        return trip.problem, None
    watch = stages.watch.part(0, 0)
    ratio = settings.detour_ratio or calibrated_ratio(
        trip.network, settings.confidence, settings.seed, watch
    )
    problem, outline = restrict_to_area(trip, settings.restriction, ratio, watch)
    stages.record("Restriction to an area", problem)
    return problem, outline


def route(trip: Trip, settings: Settings, watch: Watch, search: Search = pareto_search) -> Result:
    stages, whole = Stages(watch), trip.network.travel.graph
    stages.done.append(Stage("Network", whole.node_count, whole.arc_count, 0.0))
    front = solve(within_area(trip, settings, stages)[0], settings, stages, search)
    warnings = list(front.warnings)
    if trip.problem.start == trip.problem.end:
        warnings.append("The start and the end are tied to one place, so the route has no length.")
    for warning in warnings:
        watch.warn(warning)
    named = roles(front.costs)
    rows = _chosen(trip, front, named, settings, watch).tolist()
    courses = []
    for block in chunks(len(rows), _ROUTES_AT_ONCE, watch.part(1, 1)):
        courses += trip.courses([front.paths[row] for row in rows[block]])
    return Result(
        _routes(front.costs, named, rows, courses),
        front.complete,
        trip.start.distance,
        trip.end.distance,
        warnings,
        front.costs,
        stages.done,
        front.within_pct,
    )


def _routes(
    front: Floats, named: dict[str, int], rows: list[int], courses: list[Course]
) -> list[Route]:
    role_of, best = {row: role for role, row in named.items()}, best_per_cost(front).tolist()
    costs, routes = front.tolist(), []
    for row, course in zip(rows, courses, strict=True):
        change = list(map(_percent, costs[row], costs[0]))
        routes.append(
            Route(
                tuple(costs[row]),
                course.length,
                course.coordinates,
                role_of.get(row, ""),
                change[0],
                None if len(change) < 2 or change[1] is None else 0.0 - change[1],
                course.pieces,
                course.piece_ends,
                tuple(cost for cost, winner in enumerate(best) if winner == row),
            )
        )
    return routes


def passages(network: Network, travelled: Route) -> Iterator[Passage]:
    pieces = travelled.pieces
    if not len(pieces.edge):
        return
    road, forward = network.edge_road[pieces.edge], pieces.until > pieces.since
    first = np.flatnonzero(run_starts(road, forward))
    bounds = np.r_[0, travelled.piece_ends][np.r_[first, len(road)]].tolist()
    columns = (
        road[first].tolist(),
        forward[first].tolist(),
        np.add.reduceat(piece_lengths(network, pieces), first).tolist(),
        np.add.reduceat(piece_costs(network, pieces), first).tolist(),
        [travelled.coordinates[low : high + 1] for low, high in itertools.pairwise(bounds)],
    )
    yield from map(Passage._make, zip(*columns, strict=True))


def _has_route(problem: Problem) -> bool:
    return bool(problem.graph.reachable(np.array([problem.start]))[problem.end])


def _percent(value: float, base: float) -> float | None:
    if base:
        return 100 * (value - base) / base
    return None if value else 0.0


def _chosen(
    trip: Trip, front: Front, named: dict[str, int], settings: Settings, watch: Watch
) -> Ints:
    count = settings.max_routes
    if not 0 < count < len(front.paths):
        return np.arange(len(front.paths))
    wanted = [SHORTEST, CHEAPEST, BALANCED]
    if count == 1:
        wanted = [BALANCED, SHORTEST] if settings.max_detour is None else [CHEAPEST, SHORTEST]
    first = [named[role] for role in wanted if role in named] + best_per_cost(front.costs).tolist()
    edges = [trip.pieces(path).edge for path in front.paths]
    lengths = trip.network.edges.length
    return distinct_routes(front.costs, edges, lengths, count, list(dict.fromkeys(first)), watch)
