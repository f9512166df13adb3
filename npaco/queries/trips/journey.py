"""The front of a whole journey through stops.

The routes of each leg become parallel arcs of a chain, whose front is the journey's.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError, NoRouteError
from ...graph.multigraph import Graph
from ...graph.problem import Problem
from ...progress import Feedback
from ...routing.connecting import into_one_network
from ...routing.network import Network
from ...routing.query_graph import LegGeometry
from ...routing.snapping import SnappedPoint
from ...settings import Restriction, Settings, Simplification, Snapping, Solver
from ...solvers.solve import Front, Stopwatch, Timing, log_proof, solve
from ...solvers.sums import chain_front
from .legs import KnownLegs, LegFront, Link, links_of, point_name
from .results import TripResult, result_of
from .routes import routable_trip, route, tied, warn_of_move

MAX_STOPS = 500
# Of the accuracy asked for, the legs use this share and adding them up uses the rest.
_SHARE_FOR_LEGS = 0.7


def route_through(
    network: Network,
    points: Sequence[Floats],
    snapping: Snapping,
    settings: Settings,
    feedback: Feedback,
    known: KnownLegs | None = None,
) -> TripResult:
    """`points` are the start, the stops and the end. `known` keeps legs from call to call."""
    if len(points) - 2 > MAX_STOPS:
        raise InputError(
            f"There are {len(points) - 2:,} stops; the limit is {MAX_STOPS}. For many separate "
            "trips, route from layer to layer."
        )
    early = feedback.without_progress()
    names = [point_name(index, len(points)) for index in range(len(points))]
    ties = [tied(network, *pair, snapping, early) for pair in zip(points, names, strict=True)]
    if len(ties) == 2:
        return route(routable_trip(network, ties[0], ties[1], snapping, early), settings, feedback)
    known = {} if known is None else known
    try:
        links = links_of(network, ties, known, early)
    except NoRouteError:
        if not snapping.to_connected:
            raise
        before, ties = ties, into_one_network(network, ties)
        links = links_of(network, ties, known, early)
        for name, old, new in zip(names, before, ties, strict=True):
            warn_of_move(network, name, old, new, snapping, early)
    return _journey(network, ties, links, settings, feedback)


def _journey(
    network: Network,
    ties: list[SnappedPoint],
    links: list[Link],
    settings: Settings,
    feedback: Feedback,
) -> TripResult:
    timed, legs = feedback.within(settings.seconds), []
    for done, (link, own) in enumerate(zip(links, _leg_settings(links, settings), strict=True)):
        feedback.check(0.8 * done / len(links))
        legs.append(
            link.leg.solved(own, timed.within(timed.seconds_left * 2 / (len(links) - done + 2)))
        )
        feedback.info(f"Leg {link.number}: {len(legs[-1].courses):,} routes.")
    counts = [len(leg.courses) for leg in legs]
    chain, order = Graph.sorting(
        links[-1].head + 1,
        np.repeat([link.tail for link in links], counts).astype(np.intp),
        np.repeat([link.head for link in links], counts).astype(np.intp),
        np.concatenate([leg.front.costs for leg in legs]),
    )
    stages = Stopwatch(timed.quietly())
    front = _added_up(Problem(chain, 0, links[-1].head), legs, settings, stages)
    feedback.info(f"The whole journey: {len(front.paths):,} routes.")
    log_proof(front.within_pct, settings, feedback)
    every = [course for leg in legs for course in leg.courses]

    def courses(paths: list[Ints]) -> list[tuple[LegGeometry, ...]]:
        return [tuple(every[arc] for arc in order[path].tolist()) for path in paths]

    texts = [text for leg in legs for text in leg.warnings] + front.warnings
    front = replace(front, warnings=list(dict.fromkeys(texts)))
    seconds = sum(stage.seconds for stage in stages.done)
    done_stages = [
        *_summed(legs),
        Timing(
            name="Adding up the legs", nodes=chain.node_count, arcs=chain.arc_count, seconds=seconds
        ),
    ]
    return result_of(
        network, (ties[0], ties[-1]), front, courses, done_stages, settings, feedback.part(0.9, 1)
    )


def _leg_settings(links: list[Link], settings: Settings) -> list[Settings]:
    if accuracy := settings.accuracy_for(links[0].leg.network.graph.objectives):
        # A leg's route that covers another could be longer, and take the sum beyond the detour.
        share = _SHARE_FOR_LEGS * (settings.max_detour is None)
        settings = replace(settings, accuracy=100 * ((1 + accuracy / 100) ** share - 1))
    if settings.max_detour is None:
        return [settings] * len(links)
    lowest = {0: 0.0}
    for link in links:
        lowest[link.head] = min(
            lowest.get(link.head, math.inf), lowest[link.tail] + link.leg.lowest
        )
    # Any one leg may use up the detour of the whole.
    spare = settings.max_detour * lowest[links[-1].head]
    return [
        replace(
            settings, max_detour=spare / link.leg.lowest if spare < 1e9 * link.leg.lowest else None
        )
        for link in links
    ]


def _added_up(chain: Problem, legs: list[LegFront], settings: Settings, stages: Stopwatch) -> Front:
    """A sum of routes that are each within a percentage is within that percentage."""
    claims = [leg.front.within_pct for leg in legs]
    in_legs = max(math.inf if claim is None else claim for claim in claims) / 100
    wanted = settings.accuracy_for(chain.graph.objectives)
    accuracy = None
    if wanted is not None:
        left = (1 + wanted / 100) / (1 + in_legs) - 1
        accuracy = max(100 * left * (1 - 1e-6), wanted * (1 - _SHARE_FOR_LEGS) / 2)
    own = Settings(
        solver=Solver.AUTOMATIC,
        accuracy=accuracy,
        max_detour=settings.max_detour,
        restriction=Restriction.NONE,
        simplification=Simplification.NONE,
        time_limit=settings.time_limit,
    )
    front = solve(chain, own, stages, chain_front)
    if (
        front.within_pct is None
        or math.isinf(in_legs)
        or (in_legs and settings.max_detour is not None)
    ):
        return replace(front, complete=False, within_pct=None)
    within = 100 * in_legs + front.within_pct * (1 + in_legs)
    return replace(front, complete=not within, within_pct=within and max(within, wanted or 0))


def _summed(legs: list[LegFront]) -> list[Timing]:
    by_name: dict[str, list[Timing]] = {}
    for stage in (stage for leg in legs for stage in leg.stages):
        by_name.setdefault(stage.name, []).append(stage)
    return [
        Timing(
            name=name,
            nodes=sum(s.nodes for s in each),
            arcs=sum(s.arcs for s in each),
            seconds=sum(s.seconds for s in each),
        )
        for name, each in by_name.items()
    ]
