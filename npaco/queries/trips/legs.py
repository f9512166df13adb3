"""The legs of a journey, as a small graph whose nodes are the ways of being at each stop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import chunks
from ...errors import NoRouteError
from ...progress import Feedback, WarningCollector
from ...routing.network import Network
from ...routing.query_graph import LegGeometry, Trip, at_one_place
from ...routing.snapping import SnappedPoint
from ...routing.stops import Exits, all_exits, ways_to_stop
from ...routing.virtual_arcs import Connector
from ...settings import Settings
from ...solvers.solve import Front, Stopwatch, Timing, solve
from ...wording import coordinates_text
from ..diagnosis.no_route import no_route_error
from .results import ROUTES_AT_ONCE
from .routes import within_area


class LegFront(NamedTuple):
    front: Front
    courses: list[LegGeometry]
    stages: list[Timing]
    warnings: list[str]


@dataclass(eq=False)
class Leg:
    """It keeps its answers, but not its graph, which is as large as the network."""

    network: Network
    here: SnappedPoint
    there: SnappedPoint
    connectors: list[Connector] | None
    _last: tuple[Settings, LegFront] | None = None

    def trip(self) -> Trip:
        if self.connectors is None:
            return Trip.between(self.network, self.here, self.there)
        return Trip.by(self.network, self.here, self.there, self.connectors)

    @cached_property
    def last_resorts(self) -> float:
        """Infinite if it has no route."""
        return trip.last_resorts if (trip := self.trip()).problem.has_route else np.inf

    @cached_property
    def lowest(self) -> float:
        problem = self.trip().problem
        tree = problem.tree_to_end(np.eye(problem.graph.objectives)[0])
        return float(tree.distance[problem.start])

    def solved(self, settings: Settings, feedback: Feedback) -> LegFront:
        if self._last is not None and self._serves(*self._last, settings):
            return self._last[1]
        trip, notes = self.trip(), WarningCollector(feedback)
        stages = Stopwatch(Feedback(notes, deadline=feedback.deadline))
        front = solve(within_area(trip, settings, stages)[0], settings, stages)
        courses = []
        for block in chunks(len(front.paths), ROUTES_AT_ONCE, stages.feedback):
            courses += trip.courses(front.paths[block])
        found = LegFront(
            front=replace(front, paths=[]),
            courses=courses,
            stages=stages.done,
            warnings=notes.warnings + front.warnings,
        )
        self._last = settings, found
        return found

    def _serves(self, old: Settings, found: LegFront, new: Settings) -> bool:
        wanted, within = new.accuracy_for(self.network.graph.objectives), found.front.within_pct
        is_alike = new.lossless and old.max_detour == new.max_detour
        return is_alike and wanted is not None and within is not None and within <= wanted


class Link(NamedTuple):
    """`number` counts the legs from 1."""

    number: int
    tail: int
    head: int
    leg: Leg


KnownLegs = dict[object, Leg]


def point_name(index: int, count: int) -> str:
    """It follows "the"."""
    if index in (0, count - 1):
        return "end point" if index else "start point"
    ending = "th" if index // 10 % 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(index % 10, "th")
    return f"{index}{ending} stop"


def links_of(
    network: Network, ties: Sequence[SnappedPoint], known: KnownLegs, feedback: Feedback
) -> list[Link]:
    """From node 0 to the head of the last. `known` is left with just the legs that were needed.

    Where rules bind at a stop, it has a node for each set of exits that an arrival leaves open.
    """
    links: list[Link] = []
    old, nodes = dict(known), 1
    known.clear()
    states = {all_exits(network, ties[0]): (0, 0.0)}
    for number in range(1, len(ties)):
        here, there = ties[number - 1], ties[number]
        is_last = all(at_one_place(network, there, later) for later in ties[number + 1 :])
        reached: dict[Exits, list[tuple[float, int, Leg]]] = {}
        for exits, (node, resorts) in states.items():
            ways: dict[Exits, list[Connector] | None] = {exits: None}
            if not at_one_place(network, here, there):
                ways = ways_to_stop(network, here, exits, there, is_last=is_last)
            for onward, connectors in ways.items():
                feedback.check()
                key = *here.xy.tolist(), *there.xy.tolist(), *(connectors or ())
                leg = known.setdefault(
                    key,
                    old.get(key)
                    or Leg(network=network, here=here, there=there, connectors=connectors),
                )
                if np.isfinite(leg.last_resorts):
                    reached.setdefault(onward, []).append((resorts + leg.last_resorts, node, leg))
        if not reached:
            raise _no_route(network, ties, number, feedback)
        states = {}
        for onward, options in reached.items():
            fewest = min(option[0] for option in options)
            links += [
                Link(number=number, tail=tail, head=nodes, leg=leg)
                for n, tail, leg in options
                if n == fewest
            ]
            states[onward], nodes = (nodes, fewest), nodes + 1
    return links


def _no_route(
    network: Network, ties: Sequence[SnappedPoint], number: int, feedback: Feedback
) -> NoRouteError:
    here, there = ties[number - 1], ties[number]
    names = [point_name(index, len(ties)) for index in (number - 1, number)]
    leg = f"No route on leg {number}, from the {names[0]} to the {names[1]}"
    if Trip.between(network, here, there).problem.has_route:
        return NoRouteError(
            f"{leg}: the turn rules at {coordinates_text(here.xy)} allow no way on from how it is reached. "
            "Move the stop.",
            place=here.xy,
        )
    error = no_route_error(network, here, there, feedback, names)
    return NoRouteError(leg + str(error).removeprefix("No route"), error.place, error.remedy)
