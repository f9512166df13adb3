"""The stages without the search: which roads a trip still needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import Floats, Ints, Mask, norms
from ...progress import Feedback
from ...routing.leg_graph import LegGraph
from ...settings import Restriction, Settings, Simplification
from ...solvers.solve import shrink
from ...solvers.timing import Stopwatch
from ...values.witnesses import Reading, witnesses
from .routes import within_area
from .subsets import with_same_junctions, with_same_rules


@dataclass(frozen=True, eq=False)
class Reduced:
    """The roads still needed, how many junctions their needed parts have, and a ring round them."""

    roads: Mask
    node_count: int
    outline: Floats


def reduce_network(
    leg: LegGraph, settings: Settings, feedback: Feedback, readings: Sequence[Reading] = ()
) -> Reduced:
    """The roads that the stages leave, and those without which they would not act the same.

    As a layer of their own, they join, obey rules and have their `readings` as they did before.
    """
    network = leg.network
    roads = network.roads
    lines = roads.given_lines
    edges, outline = _edges_left(leg, settings, feedback)
    # The points must snap to the same places on these roads alone.
    for point in (leg.start, leg.end):
        if not np.isin(point.edges, edges).any():
            edges = np.r_[edges, point.edges[:1]]
    feedback = feedback.without_progress()
    kept = with_same_junctions(roads, edges, np.zeros(lines.road_count, dtype=bool), feedback)
    if outline is None:
        outline = _hull(lines.flat[kept[lines.road]])
    preferred_witnesses = _nearest_roads_first(leg) if readings else edges
    # A road that is added for one reason may need further roads for another.
    while True:
        more = kept
        for reading in readings:
            feedback.check()
            more = witnesses(reading, more, preferred_witnesses)
        more = with_same_rules(network, edges, more, feedback)
        if np.array_equal(kept, more):
            break
        kept = with_same_junctions(roads, edges, more, feedback)
    junctions = np.union1d(roads.edges.tail[edges], roads.edges.head[edges])
    return Reduced(kept, len(junctions), outline)


def _edges_left(
    leg: LegGraph, settings: Settings, feedback: Feedback
) -> tuple[Ints, Floats | None]:
    """The edges that the stages leave, and the outline of the search area if there is one."""
    stopwatch = Stopwatch(feedback)
    problem, outline = within_area(leg, settings, stopwatch)
    simplifies = settings.simplification is not Simplification.NONE
    if not simplifies and settings.restriction is Restriction.NONE:
        return np.arange(leg.network.roads.edge_count), outline
    if leg.has_no_length:
        return leg.start.edges, outline
    if simplifies or not settings.restriction.is_area:
        problem = shrink(problem, settings, stopwatch, feedback)
    arcs = problem.original_arcs(np.arange(problem.graph.arc_count))
    return leg.query_graph.partial_edges(arcs).edge, outline


def _hull(xy: Floats) -> Floats:
    hull = shapely.convex_hull(shapely.linestrings(xy))
    if hull.area <= 1e-9 * hull.length**2:
        # Roads in one straight line still need an area that is a valid polygon.
        hull = hull.buffer(hull.length / 1000, 1)
    ring: Floats = shapely.get_coordinates(hull)
    return ring


def _nearest_roads_first(leg: LegGraph) -> Ints:
    lines = leg.network.roads.given_lines
    distance = np.full(lines.road_count, np.inf)
    start = lines.geodesy.in_space(leg.start.lonlat[None])
    distance[lines.road[lines.is_first]] = norms(lines.space[lines.is_first] - start)
    return np.argsort(distance, kind="stable")
