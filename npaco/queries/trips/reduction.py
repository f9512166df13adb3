"""The stages without the search: which roads a trip still needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import Floats, Ints, Mask, norms
from ...progress import Feedback
from ...routing.query_graph import Trip
from ...settings import Restriction, Settings, Simplification
from ...solvers.solve import Stopwatch, shrink
from ...values.witnesses import Reading, witnesses
from .routes import within_area
from .subsets import self_contained, with_same_rules


@dataclass(frozen=True, eq=False)
class Reduced:
    """The roads still needed, the junctions on their needed parts, and a ring around them."""

    roads: Mask
    node_count: int
    outline: Floats


def reduce_network(
    trip: Trip, settings: Settings, feedback: Feedback, readings: Sequence[Reading] = ()
) -> Reduced:
    """The roads that are left join, and with `readings` are read, as they were among the rest."""
    network, edges, lines = trip.network, trip.network.edges, trip.network.drawn
    stages = Stopwatch(feedback)
    problem, outline = within_area(trip, settings, stages)
    simplifies = settings.simplification is not Simplification.NONE
    if not simplifies and settings.restriction is Restriction.NONE:
        used = np.arange(len(edges.first))
    elif problem.start == problem.end:
        used = trip.start.edges
    else:
        if simplifies or not settings.restriction.is_area:
            problem = shrink(problem, settings, stages, feedback)
        used = trip.pieces(problem.original_arcs(np.arange(problem.graph.arc_count))).edge
    # The points must tie to the same places when they are tied to these roads alone.
    for tied in (trip.start, trip.end):
        if not np.isin(tied.edges, used).any():
            used = np.r_[used, tied.edges[:1]]
    feedback = feedback.without_progress()
    roads = self_contained(network, used, np.zeros(lines.road_count, dtype=bool), feedback)
    if outline is None:
        outline = _hull(lines.flat[roads[lines.road]])
    order = _nearest_first(trip) if readings else used
    while True:
        more = with_same_rules(
            network, used, _with_witnesses(readings, roads, order, feedback), feedback
        )
        if np.array_equal(roads, more):
            break
        roads = self_contained(network, used, more, feedback)
    return Reduced(roads, len(np.union1d(edges.tail[used], edges.head[used])), outline)


def _hull(xy: Floats) -> Floats:
    hull = shapely.convex_hull(shapely.linestrings(xy))
    # Roads in one straight line still need an area that is a valid polygon.
    area = hull if hull.area > 1e-9 * hull.length**2 else hull.buffer(hull.length / 1000, 1)
    ring: Floats = shapely.get_coordinates(area)
    return ring


def _nearest_first(trip: Trip) -> Ints:
    lines = trip.network.drawn
    distance = np.full(lines.road_count, np.inf)
    start = lines.geodesy.in_space(trip.start.lonlat[None])
    distance[lines.road[lines.is_first]] = norms(lines.space[lines.is_first] - start)
    return np.argsort(distance, kind="stable")


def _with_witnesses(
    readings: Sequence[Reading], roads: Mask, order: Ints, feedback: Feedback
) -> Mask:
    for reading in readings:
        feedback.check()
        roads = witnesses(reading, roads, order)
    return roads
