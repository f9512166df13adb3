"""A trip with no stops: from two points to its routes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...graph.problem import Problem
from ...progress import Feedback
from ...routing.connecting import nearest_connected, report_move
from ...routing.geometry import LegGeometry
from ...routing.kept import kept_with_network
from ...routing.leg_graph import LegEnds, LegGraph, leg_graph, leg_graph_in_window, leg_graph_near
from ...routing.network import Network
from ...routing.places import SnappedPoint
from ...routing.reachability import has_route
from ...routing.snapping import snap
from ...settings import Restriction, Settings, Simplification, Snapping
from ...solvers.choosing import Search, pareto_search
from ...solvers.found import proof_in_words
from ...solvers.solve import Front, solve
from ...solvers.timing import Stopwatch
from ...stages.areas import restrict_to_area
from ...stages.detour import calibrated_ratio
from ..diagnosis.no_route import no_route_error
from .assembling import SolvedTrip, result_of
from .results import Detail, TripResult

# So many arcs are enough to see whether the costs are proportional.
_SAMPLED_ARCS = 10_000
_DETOUR_FACTOR_OF_A_SKETCH = 1.2


def leg_between(
    network: Network, start: Floats, end: Floats, snapping: Snapping, feedback: Feedback
) -> LegGraph:
    """Snap two points, and make the graph of the trip between them on the whole network."""
    snapped_start = snap(network.roads, start, "start point", snapping.tolerance, feedback)
    snapped_end = snap(network.roads, end, "end point", snapping.tolerance, feedback)
    settings = Settings(restriction=Restriction.NONE)
    return routable_leg(network, snapped_start, snapped_end, snapping, settings, feedback)


def leg_to_search(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    settings: Settings,
    feedback: Feedback,
    ends: LegEnds | None = None,
) -> LegGraph:
    """The graph of a leg. Restriction by cost bounds begins with a window round the trip."""
    if settings.restriction is Restriction.COST_BOUNDS:
        return leg_graph_near(network, start, end, settings.detour_factor, feedback, ends)
    return leg_graph(network, start, end, ends)


def leg_to_sketch(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    feedback: Feedback,
    ends: LegEnds | None = None,
) -> LegGraph:
    """The graph of a leg, with room for some detour. It need not hold the whole front."""
    return leg_graph_near(network, start, end, _DETOUR_FACTOR_OF_A_SKETCH, feedback, ends)


def without_stages(settings: Settings) -> Settings:
    return replace(settings, restriction=Restriction.NONE, simplification=Simplification.NONE)


def routable_leg(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    snapping: Snapping,
    settings: Settings,
    feedback: Feedback,
) -> LegGraph:
    """The graph of a trip that has a route, if need be from moved points. Or an error says why."""
    # A window needs no look at the whole network, which whether there is a route at all does.
    if settings.restriction is Restriction.COST_BOUNDS:
        leg = leg_graph_in_window(network, start, end, settings.detour_factor, feedback)
        if leg is not None:
            return leg
    points = points_with_route(network, start, end, snapping, feedback)
    feedback.check()
    if points == (start, end):
        return leg_graph(network, start, end)
    return leg_to_search(network, *points, settings, feedback)


def points_with_route(
    network: Network, start: SnappedPoint, end: SnappedPoint, snapping: Snapping, feedback: Feedback
) -> tuple[SnappedPoint, SnappedPoint]:
    """The two points, moved if they must and may be. Or an error says why they have no route."""
    if has_route(network, start, end):
        return start, end
    moved = start, end
    if snapping.to_connected:
        moved = nearest_connected(network, start, end, snapping.tolerance, feedback)
    if not snapping.to_connected or not has_route(network, *moved):
        raise no_route_error(network, start, end, feedback)
    report_move(network.roads, "start point", start, moved[0], snapping.tolerance, feedback)
    report_move(network.roads, "end point", end, moved[1], snapping.tolerance, feedback)
    return moved


def within_area(
    leg: LegGraph, settings: Settings, stopwatch: Stopwatch
) -> tuple[Problem, Floats | None]:
    """The problem inside the paper's search area, with its outline, if the settings ask for one."""
    if not settings.restriction.is_area or leg.has_no_length:
        return leg.problem, None
    feedback = stopwatch.feedback.without_progress()
    ratio = settings.detour_ratio
    if ratio is None:
        ratio = calibrated_ratio(leg.network, settings.confidence, settings.seed, feedback)
    problem, outline = restrict_to_area(leg, settings.restriction, ratio, feedback)
    stopwatch.record("Restriction to an area", problem)
    return problem, outline


def route_leg(
    leg: LegGraph,
    settings: Settings,
    feedback: Feedback,
    *,
    search: Search = pareto_search,
    detail: Detail = Detail.ROUTES,
) -> TripResult:
    """The routes of a trip that is this one leg."""
    stopwatch = Stopwatch(feedback)
    problem, _ = within_area(leg, settings, stopwatch)
    front = solve(problem, settings, stopwatch, search)
    if leg.has_no_length:
        warning = "The start and the end are snapped to one place, so the route has no length."
        front = replace(front, warnings=[warning])
    elif leg.network.objectives > 1:
        log_proof(front, settings, feedback)
        if len(front.paths) == 1:
            feedback.info(_why_one_route(leg.network, front, settings))

    def legs_of(rows: Sequence[int]) -> list[tuple[LegGeometry, ...]]:
        return [(geometry,) for geometry in leg.geometries([front.paths[row] for row in rows])]

    solved = SolvedTrip(
        network=leg.network,
        start=leg.start,
        end=leg.end,
        costs=front.costs,
        within_pct=front.within_pct,
        warnings=front.warnings,
        timings=stopwatch.timings,
        legs_of=legs_of,
    )
    return result_of(solved, settings, feedback.without_progress(), detail)


def log_proof(front: Front, settings: Settings, feedback: Feedback) -> None:
    """Say what is proven. That is of the whole front, of which MAX_ROUTES keeps only a part."""
    routes = "those found" if settings.max_routes else "these"
    feedback.info(proof_in_words(front.within_pct, routes))


@kept_with_network
def _why_always_one_route(network: Network) -> str:
    """Why the network's costs can give no trade-off at all, or "" if they can."""
    graph = network.expanded.graph
    sample = graph.costs[:: max(1, graph.arc_count // _SAMPLED_ARCS)]
    first = sample[:, :1]
    others = sample[:, 1:]
    if not graph.costs[:, 1:].any():
        return "There is one route because the second cost is 0 on every road."
    if np.allclose(others, first * others.sum(axis=0) / (first.sum() or 1), rtol=1e-6, atol=0):
        return (
            "There is one route because the second cost is proportional to the first, as time is "
            "to length at one speed. Choose a SECOND_COST or SPEED_FIELD that differs by road."
        )
    return ""


def _why_one_route(network: Network, front: Front, settings: Settings) -> str:
    if reason := _why_always_one_route(network):
        return reason
    if settings.max_detour is not None:
        return "There is one route: no cheaper one was found within MAX_DETOUR."
    if front.complete:
        return "There is one route because the shortest route is also the cheapest."
    return "There is one route: of those found, the shortest is also the cheapest."
