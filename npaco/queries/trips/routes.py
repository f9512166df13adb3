"""The pipeline on a road network: from two tied points to routes with their geometry."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...graph.problem import Problem
from ...progress import Feedback
from ...routing.connecting import nearest_connected
from ...routing.network import Network
from ...routing.query_graph import LegGeometry, Trip
from ...routing.snapping import SnappedPoint, check_distance, tie
from ...settings import Settings, Snapping
from ...solvers.solve import Search, Stopwatch, pareto_search, solve
from ...stages.areas import restrict_to_area
from ...stages.detour import calibrated_ratio
from ...wording import distance_text
from ..diagnosis.no_route import no_route_error
from .results import Detail, TripResult, result_of


def tied(
    network: Network, point: Floats, name: str, snapping: Snapping, feedback: Feedback
) -> SnappedPoint:
    if np.isnan(point).any():
        raise InputError(f"The {name} has no geometry, or none that can be transformed. Move it.")
    feedback.check()
    place = tie(network, point, name)
    feedback.info(f"The {name} is tied to a road {distance_text(place.distance)} away.")
    for warning in check_distance(network, place, name, snapping.tolerance):
        feedback.warn(warning)
    return place


def trip_between(
    network: Network, start: Floats, end: Floats, snapping: Snapping, feedback: Feedback
) -> Trip:
    here = tied(network, start, "start point", snapping, feedback)
    there = tied(network, end, "end point", snapping, feedback)
    return routable_trip(network, here, there, snapping, feedback)


def routable_trip(
    network: Network, start: SnappedPoint, end: SnappedPoint, snapping: Snapping, feedback: Feedback
) -> Trip:
    trip = Trip.between(network, start, end)
    if trip.problem.has_route:
        return trip
    if snapping.to_connected:
        trip = Trip.between(
            network, *nearest_connected(network, start, end, snapping.tolerance, feedback)
        )
    if not trip.problem.has_route:
        raise no_route_error(network, start, end, feedback)
    warn_of_move(network, "start point", start, trip.start, snapping, feedback)
    warn_of_move(network, "end point", end, trip.end, snapping, feedback)
    return trip


def warn_of_move(
    network: Network,
    name: str,
    old: SnappedPoint,
    new: SnappedPoint,
    snapping: Snapping,
    feedback: Feedback,
) -> None:
    if not np.array_equal(old.xy, new.xy):
        check_distance(network, new, f"{name}, once moved to connect,", snapping.tolerance)
        feedback.warn(
            f"The road nearest to the {name} gives no route, so it was tied to one "
            f"{distance_text(new.distance)} away."
        )


def within_area(trip: Trip, settings: Settings, stages: Stopwatch) -> tuple[Problem, Floats | None]:
    """The problem inside the paper's search area, with its outline, if the settings ask for one."""
    if not settings.restriction.is_area or trip.problem.start == trip.problem.end:
        return trip.problem, None
    feedback = stages.feedback.without_progress()
    ratio = settings.detour_ratio or calibrated_ratio(
        trip.network, settings.confidence, settings.seed, feedback
    )
    problem, outline = restrict_to_area(trip, settings.restriction, ratio, feedback)
    stages.record("Restriction to an area", problem)
    return problem, outline


def route(
    trip: Trip,
    settings: Settings,
    feedback: Feedback,
    search: Search = pareto_search,
    detail: Detail = Detail.ROUTES,
) -> TripResult:
    stages = Stopwatch(feedback)
    front = solve(within_area(trip, settings, stages)[0], settings, stages, search)
    if trip.problem.start == trip.problem.end:
        same = "The start and the end are tied to one place, so the route has no length."
        front = replace(front, warnings=[same])

    def courses(paths: list[Ints]) -> list[tuple[LegGeometry, ...]]:
        return [(course,) for course in trip.courses(paths)]

    ends = trip.start, trip.end
    return result_of(
        trip.network,
        ends,
        front,
        courses,
        stages.done,
        settings,
        feedback.without_progress(),
        detail,
    )
