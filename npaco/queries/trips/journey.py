"""A journey: a trip through stops. A trip with none goes straight to `route_leg`.

Every point is snapped, and `chain_of_legs` finds which variants of the legs have a route. The front
of each is searched on its own. Each arc of the chain is then replaced by an arc for each of its
routes, and the front of that graph is the journey's.

A Pareto journey is made of Pareto routes of its legs, so searching them apart loses none.

The time limit is for the whole journey, from snapping on. The shortest route of each leg is found
even if that takes longer, as there would be no answer without it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...graph.multigraph import Graph
from ...graph.problem import Problem
from ...progress import Feedback
from ...routing.connecting import connected_journeys, report_move
from ...routing.geometry import LegGeometry
from ...routing.leg_graph import LegEnds
from ...routing.network import Network
from ...routing.places import SnappedPoint
from ...routing.snapping import snap
from ...routing.stops import without_rounding_detours
from ...settings import Restriction, Settings, Simplification, Snapping, Solver
from ...solvers.choosing import chain_search
from ...solvers.sketch import sketched_front
from ...solvers.solve import Front, solve
from ...solvers.timing import Stopwatch, Timing
from .assembling import SolvedTrip, result_of
from .chain import BrokenChainError, ChainArc, broken_chain_error, chain_of_legs, point_name
from .legs import LegFront, LegVariant
from .lookups import Lookups
from .results import TripResult
from .routes import (
    leg_to_sketch,
    log_proof,
    points_with_route,
    routable_leg,
    route_leg,
    without_stages,
)

MAX_STOPS = 500
# Of the accuracy asked for, and of the time, the legs use these shares. Adding up uses the rest.
_ACCURACY_SHARE_FOR_LEGS = 0.7
_TIME_SHARE_FOR_LEGS = 0.8
_NO_DETOUR_LIMIT_PCT = 1e9

# Legs by their two places and their virtual arcs.
KnownLegs = dict[tuple[object, ...], LegVariant]


def route_through(
    network: Network,
    points: Sequence[Floats],
    snapping: Snapping,
    settings: Settings,
    feedback: Feedback,
    known_legs: KnownLegs | None = None,
    lookups: Lookups | None = None,
    *,
    is_sketch: bool = False,
) -> TripResult:
    """The routes from the first of the points, by way of the others in order, to the last.

    With `known_legs`, a later call searches only the legs that have changed. Each call leaves in it
    the legs that it needed. A trip with no stops needs no search if the `lookups` have its front.
    In a sketch, a leg that neither of them has gets only a few routes, and nothing is proven.
    """
    if len(points) - 2 > MAX_STOPS:
        raise InputError(
            f"There are {len(points) - 2:,} stops; the limit is {MAX_STOPS}. For many separate "
            "trips, route from layer to layer."
        )
    if len(points) == 2:
        preparing = feedback.without_progress()
        start, end = _snap_all(network, points, snapping, preparing)
        looked_up = None if lookups is None else lookups.trip(start, end, settings.detour_factor)
        if looked_up is not None:
            return result_of(looked_up, settings, preparing)
        if is_sketch:
            start, end = points_with_route(network, start, end, snapping, preparing)
            leg = leg_to_sketch(network, start, end, preparing)
            return route_leg(leg, without_stages(settings), feedback, search=sketched_front)
        leg = routable_leg(network, start, end, snapping, settings, preparing)
        return route_leg(leg, settings, feedback)

    feedback = feedback.within(settings.seconds)
    preparing = feedback.without_progress()
    snapped = _snap_all(network, points, snapping, preparing)
    snapped = without_rounding_detours(network.roads, snapped)
    known_legs = {} if known_legs is None else known_legs
    snapped, chain = _routable_chain(network, snapped, snapping, known_legs, preparing)
    searching = feedback.part(0, 0.8).within_share(_TIME_SHARE_FOR_LEGS)
    fronts = _leg_fronts(chain, settings, searching, is_sketch=is_sketch)
    journey = _added_up(network, snapped, chain, fronts, settings, feedback)
    return result_of(journey, settings, feedback.part(0.9, 1))


def _snap_all(
    network: Network, points: Sequence[Floats], snapping: Snapping, feedback: Feedback
) -> list[SnappedPoint]:
    return [
        snap(network.roads, point, point_name(index, len(points)), snapping.tolerance, feedback)
        for index, point in enumerate(points)
    ]


def _routable_chain(
    network: Network,
    points: list[SnappedPoint],
    snapping: Snapping,
    known_legs: KnownLegs,
    feedback: Feedback,
) -> tuple[list[SnappedPoint], list[ChainArc]]:
    """The points, moved if they must and may be, and their chain. Or an error says why not."""
    earlier_legs = dict(known_legs)
    known_legs.clear()

    def make_leg(start: SnappedPoint, end: SnappedPoint, ends: LegEnds) -> LegVariant:
        key = (*start.xy.tolist(), *end.xy.tolist(), ends)
        if key not in known_legs:
            known_legs[key] = earlier_legs.get(key) or LegVariant(network, start, end, ends)
        return known_legs[key]

    try:
        return points, chain_of_legs(network, points, make_leg, feedback)
    except BrokenChainError as broken:
        broken_leg = broken.number
    if snapping.to_connected:
        for moved in connected_journeys(network, points, feedback):
            try:
                chain = chain_of_legs(network, moved, make_leg, feedback)
            except BrokenChainError:
                continue
            for index, (before, after) in enumerate(zip(points, moved, strict=True)):
                name = point_name(index, len(points))
                report_move(network.roads, name, before, after, snapping.tolerance, feedback)
            return moved, chain
    raise broken_chain_error(network, points, broken_leg, feedback)


def _leg_fronts(
    chain: list[ChainArc], settings: Settings, feedback: Feedback, *, is_sketch: bool
) -> list[LegFront]:
    """The front of each arc. Once the time is up, an arc has only its shortest route."""
    fronts = []
    for done, (arc, leg_settings) in enumerate(
        zip(chain, _settings_of_legs(chain, settings), strict=True)
    ):
        is_too_late = feedback.out_of_time(done / len(chain))
        front = arc.leg.known_front(leg_settings)
        if front is None and is_too_late:
            front = _shortest_alone(arc, settings)
        elif front is None and is_sketch:
            front = arc.leg.sketch(leg_settings, feedback.without_progress())
        elif front is None:
            # A leg may take about twice its even share of the time, as most will take less.
            share = 2 / (len(chain) - done + 1)
            front = arc.leg.search(leg_settings, feedback.within_share(share))
        feedback.info(f"Leg {arc.number}: {len(front.costs):,} routes.")
        fronts.append(front)
    return fronts


def _shortest_alone(arc: ChainArc, settings: Settings) -> LegFront:
    return LegFront(
        costs=arc.shortest.costs[None],
        geometries=[arc.shortest.geometry],
        within_pct=None,
        warnings=[
            f"The time limit of {settings.time_limit:g} s was reached before every leg was "
            "searched, so some have only their shortest route. Raise TIME_LIMIT, or use fewer "
            "stops."
        ],
        timings=[],
    )


def _settings_of_legs(chain: list[ChainArc], settings: Settings) -> list[Settings]:
    """The settings for each leg, such that the whole journey keeps the user's."""
    accuracy = settings.accuracy_for(objectives=len(chain[0].shortest.costs))
    if accuracy:
        # With a detour the legs are exact: a route that covers another could be longer, and take
        # the sum beyond the detour.
        share = _ACCURACY_SHARE_FOR_LEGS if settings.max_detour is None else 0
        settings = replace(settings, accuracy=100 * ((1 + accuracy / 100) ** share - 1))
    if settings.max_detour is None:
        return [settings] * len(chain)

    lowest_to = {0: 0.0}
    for arc in chain:
        through_leg = lowest_to[arc.tail] + float(arc.shortest.costs[0])
        lowest_to[arc.head] = min(lowest_to.get(arc.head, math.inf), through_leg)
    # Any one leg may use up the detour of the whole journey.
    allowance = settings.max_detour * lowest_to[chain[-1].head]
    of_legs = []
    for arc in chain:
        lowest = float(arc.shortest.costs[0])
        is_limited = allowance < _NO_DETOUR_LIMIT_PCT * lowest
        of_legs.append(replace(settings, max_detour=allowance / lowest if is_limited else None))
    return of_legs


def _added_up(
    network: Network,
    points: list[SnappedPoint],
    chain: list[ChainArc],
    fronts: list[LegFront],
    settings: Settings,
    feedback: Feedback,
) -> SolvedTrip:
    """The journey, from the graph that has an arc for each route of each arc of the chain."""
    counts = [len(front.costs) for front in fronts]
    end = chain[-1].head
    graph, order = Graph.sorting(
        end + 1,
        np.repeat([arc.tail for arc in chain], counts).astype(np.intp),
        np.repeat([arc.head for arc in chain], counts).astype(np.intp),
        np.concatenate([front.costs for front in fronts]),
    )
    stopwatch = Stopwatch(feedback.quietly())
    journey_front = _front_of_sums(Problem(graph, 0, end), fronts, settings, stopwatch)
    warnings = [warning for front in fronts for warning in front.warnings] + journey_front.warnings
    journey_front = replace(journey_front, warnings=list(dict.fromkeys(warnings)))
    feedback.info(f"The whole journey: {len(journey_front.paths):,} routes.")
    log_proof(journey_front, settings, feedback)

    geometries = [geometry for front in fronts for geometry in front.geometries]

    def legs_of(rows: Sequence[int]) -> list[tuple[LegGeometry, ...]]:
        paths = [journey_front.paths[row] for row in rows]
        return [tuple(geometries[arc] for arc in order[path].tolist()) for path in paths]

    adding_up = Timing(
        name="Adding up the legs",
        nodes=graph.node_count,
        arcs=graph.arc_count,
        seconds=sum(timing.seconds for timing in stopwatch.timings),
    )
    return SolvedTrip(
        network=network,
        start=points[0],
        end=points[-1],
        costs=journey_front.costs,
        within_pct=journey_front.within_pct,
        warnings=journey_front.warnings,
        timings=[*_summed_timings(fronts), adding_up],
        legs_of=legs_of,
    )


def _front_of_sums(
    problem: Problem, legs: list[LegFront], settings: Settings, stopwatch: Stopwatch
) -> Front:
    """The front of the chain, with the proof that holds of the journey.

    A sum of routes that are each within a factor is within that factor. If the sums are then
    covered within another factor, the two multiply.
    """
    proofs = [math.inf if leg.within_pct is None else leg.within_pct for leg in legs]
    legs_epsilon = max(proofs) / 100
    wanted_pct = settings.accuracy_for(problem.graph.objectives)
    sums_pct = None
    if wanted_pct is not None:
        left_pct = 100 * ((1 + wanted_pct / 100) / (1 + legs_epsilon) - 1)
        # If the legs were cut short and have used it all up, adding up still gets some.
        sums_pct = max(left_pct * (1 - 1e-6), wanted_pct * (1 - _ACCURACY_SHARE_FOR_LEGS) / 2)
    sums_settings = Settings(
        solver=Solver.AUTOMATIC,
        accuracy=sums_pct,
        max_detour=settings.max_detour,
        restriction=Restriction.NONE,
        simplification=Simplification.NONE,
        time_limit=settings.time_limit,
    )
    front = solve(problem, sums_settings, stopwatch, chain_search)

    # With a detour, the routes that cover a journey's legs may add up to one that is too long.
    may_pass_detour = legs_epsilon > 0 and settings.max_detour is not None
    if front.within_pct is None or math.isinf(legs_epsilon) or may_pass_detour:
        return replace(front, within_pct=None)
    within_pct = 100 * legs_epsilon + front.within_pct * (1 + legs_epsilon)
    if within_pct == 0:
        return front
    # The figure that was asked for is claimed, and not one that is a rounding error below it.
    return replace(front, within_pct=max(within_pct, wanted_pct or 0))


def _summed_timings(legs: list[LegFront]) -> list[Timing]:
    """For each stage, its totals over all the legs."""
    by_name: dict[str, list[Timing]] = {}
    for leg in legs:
        for timing in leg.timings:
            by_name.setdefault(timing.name, []).append(timing)
    return [
        Timing(
            name=name,
            nodes=sum(timing.nodes for timing in timings),
            arcs=sum(timing.arcs for timing in timings),
            seconds=sum(timing.seconds for timing in timings),
        )
        for name, timings in by_name.items()
    ]
