"""The pipeline on a road network: from two tied points to routes with their geometry."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..graph.problem import Problem
from ..progress import Feedback
from ..roads.network import Network
from ..roads.snapping import Tie, check_distance, metres, tie
from ..roads.trip import Course, Trip
from ..settings import Settings, Snapping
from ..solvers.solve import Search, Stages, pareto_search, solve
from ..stages.areas import restrict_to_area
from ..stages.detour import calibrated_ratio
from .connecting import nearest_connected
from .no_route import no_route_error
from .results import Detail, Result, result_of


def tied(network: Network, point: Floats, name: str, snapping: Snapping, feedback: Feedback) -> Tie:
    if np.isnan(point).any():
        raise InputError(f"The {name} has no geometry, or none that can be transformed. Move it.")
    feedback.check()
    place = tie(network, point, name)
    feedback.info(f"The {name} is tied to a road {metres(place.distance)} away.")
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
    network: Network, start: Tie, end: Tie, snapping: Snapping, feedback: Feedback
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
    network: Network, name: str, old: Tie, new: Tie, snapping: Snapping, feedback: Feedback
) -> None:
    if not np.array_equal(old.xy, new.xy):
        check_distance(network, new, f"{name}, once moved to connect,", snapping.tolerance)
        feedback.warn(
            f"The road nearest to the {name} gives no route, so it was tied to one "
            f"{metres(new.distance)} away."
        )


def within_area(trip: Trip, settings: Settings, stages: Stages) -> tuple[Problem, Floats | None]:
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
) -> Result:
    stages = Stages(feedback)
    front = solve(within_area(trip, settings, stages)[0], settings, stages, search)
    if trip.problem.start == trip.problem.end:
        same = "The start and the end are tied to one place, so the route has no length."
        front = replace(front, warnings=[same])

    def courses(paths: list[Ints]) -> list[tuple[Course, ...]]:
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
