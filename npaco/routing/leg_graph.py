"""The graph problem of one leg: from one snapped point to the next."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Ragged
from ..graph.problem import Problem
from ..progress import Feedback
from .confinement import confinement
from .geometry import LegGeometry, leg_geometries
from .network import Network
from .places import SnappedPoint
from .query_graph import QueryGraph
from .virtual_arcs import AT_POINT, Arcs, VirtualArc, arcs_along_one_edge, arrivals, departures
from .windows import Window, windows_around


class LegEnds(NamedTuple):
    """The virtual arcs by which a leg may begin and end."""

    first_arcs: Arcs
    last_arcs: Arcs
    are_all: bool
    """Whether they are all that the two points have. At a stop, they may be only some."""

    @classmethod
    def all_between(cls, network: Network, start: SnappedPoint, end: SnappedPoint) -> "LegEnds":
        leaving = departures(network, start)
        arriving = arcs_along_one_edge(leaving, end) + arrivals(network, end)
        return cls(leaving, arriving, are_all=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class LegGraph:
    """A leg as a `problem` for the solvers, with the way back from their paths to the ground."""

    start: SnappedPoint
    end: SnappedPoint
    query_graph: QueryGraph
    problem: Problem
    violations: int
    """How often each of its routes must cut through roads for local access. Mostly never."""

    @property
    def network(self) -> Network:
        return self.query_graph.network

    @property
    def has_no_length(self) -> bool:
        """Whether the start and the end are snapped to one place."""
        return self.problem.start == self.problem.end

    def geometries(self, paths: list[Ints]) -> list[LegGeometry]:
        arcs = Ragged.from_rows(paths)
        travelled = self.query_graph.partial_edges(arcs.items)
        return leg_geometries(self.network, self.start, self.end, travelled, arcs.first)


def leg_graph(
    network: Network, start: SnappedPoint, end: SnappedPoint, ends: LegEnds | None = None
) -> LegGraph:
    """The leg that may begin and end in these ways, or in all, on the whole network."""
    ends = _useful_ends(network, start, end, ends)
    return _leg_of(_query_graph(network, start, end, ends, Window.whole(network)), start, end)


def leg_graph_near(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    detour_factor: float,
    feedback: Feedback,
    ends: LegEnds | None = None,
) -> LegGraph:
    """The same leg in a window that is proven to hold its front, or else on the whole network.

    `detour_factor` is the highest first cost that is wanted, as a multiple of the lowest.
    """
    leg = leg_graph_in_window(network, start, end, detour_factor, feedback, ends)
    feedback.check()
    return leg or leg_graph(network, start, end, ends)


def leg_graph_in_window(
    network: Network,
    start: SnappedPoint,
    end: SnappedPoint,
    detour_factor: float,
    feedback: Feedback,
    ends: LegEnds | None = None,
) -> LegGraph | None:
    """The leg in a window that has a route and is proven to hold its front, if there is one."""
    ends = _useful_ends(network, start, end, ends)
    states = [arc.state_ahead for arc in ends.first_arcs]
    states += [arc.from_state for arc in ends.last_arcs if arc.from_state != AT_POINT]
    places = np.array([start.lonlat, end.lonlat])
    for window in windows_around(network, places, np.array(states, dtype=np.intp)):
        query = _query_graph(network, start, end, ends, window)
        if start.coincides_with(end, network.roads):
            return _leg_of(query, start, end)
        verdict = confinement(query, window, detour_factor, feedback, inward=False)
        if not verdict.needs_more[0]:
            return _leg_of(query, start, end) if verdict.has_route[0] else None
    return None


def _useful_ends(
    network: Network, start: SnappedPoint, end: SnappedPoint, ends: LegEnds | None
) -> LegEnds:
    if ends is None:
        ends = LegEnds.all_between(network, start, end)
    return _without_passing_points(ends, start, end) if ends.are_all else ends


def _query_graph(
    network: Network, start: SnappedPoint, end: SnappedPoint, ends: LegEnds, window: Window
) -> QueryGraph:
    if ends.are_all:
        # A route that passes its start again could have begun there, and one that passes its end
        # could have ended. So such arcs are left out, which keeps the ants from wasting steps.
        window = window.without_arcs(_arcs_to_points(network, start, end))
    return QueryGraph.build(
        network, from_source=ends.first_arcs, to_target=ends.last_arcs, window=window
    )


def _leg_of(query: QueryGraph, start: SnappedPoint, end: SnappedPoint) -> LegGraph:
    violations = 0
    if start.coincides_with(end, query.network.roads):
        problem = Problem(query.graph, query.source, query.source)
    else:
        if query.violates_local_access.any():
            query, violations = _with_fewest_violations(query)
        problem = Problem(query.graph, query.source, query.target)
    return LegGraph(start=start, end=end, query_graph=query, problem=problem, violations=violations)


def _without_passing_points(ends: LegEnds, start: SnappedPoint, end: SnappedPoint) -> LegEnds:
    positions = start.positions + end.positions

    def passes_a_point(arc: VirtualArc) -> bool:
        low, high = sorted((arc.since, arc.until))
        return any(edge == arc.edge and low < share < high for edge, share in positions)

    first_arcs = [arc for arc in ends.first_arcs if (arc.edge, arc.until) not in positions]
    return ends._replace(
        first_arcs=tuple(arc for arc in first_arcs if not passes_a_point(arc)),
        last_arcs=tuple(arc for arc in ends.last_arcs if not passes_a_point(arc)),
    )


def _arcs_to_points(network: Network, start: SnappedPoint, end: SnappedPoint) -> Ints:
    """The arcs of the expanded graph that pass one of the points, or end at it."""
    roads = network.roads
    base_arcs = []
    for edge, share in start.positions + end.positions:
        along, against = roads.arc_of[edge].tolist()
        if share > 0:
            base_arcs.append(along)
        if share < 1:
            base_arcs.append(against)
    open_arcs = np.array([arc for arc in base_arcs if arc >= 0], dtype=np.intp)
    return network.expanded.arcs_of_base_arc.gather(open_arcs)


def _with_fewest_violations(query: QueryGraph) -> tuple[QueryGraph, int]:
    """Only the arcs of the walks that violate local access least often, and how often that is."""
    lawful = query.lawful()
    if lawful.graph.reachable(np.array([query.source]))[query.target]:
        return lawful, 0
    graph = query.graph
    counts = query.violates_local_access.astype(float)
    before = graph.distances(counts, query.source)
    fewest = before[query.target]
    if np.isinf(fewest):
        return lawful, 0
    after = graph.reverse.distances(counts[graph.by_head], query.target)
    needed = np.flatnonzero(before[graph.tail] + counts + after[graph.head] == fewest)
    return query.with_arcs(needed), int(fewest)
