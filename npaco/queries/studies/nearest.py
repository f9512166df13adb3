"""Pairing each start with the end that it can reach at the lowest first cost."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, marked, norms
from ...errors import InputError
from ...progress import Feedback
from ...routing.connecting import moved_onto
from ...routing.islands import RoadSet, connected_roads, roads_leading_to
from ...routing.network import Network
from ...routing.query_graph import QueryGraph
from ...routing.snapping import FAR_FROM_ROAD, SnappedPoint, is_within_tolerance, snap
from ...routing.virtual_arcs import (
    Arcs,
    VirtualArc,
    arcs_along_one_edge,
    arrivals,
    departures,
    virtual_costs,
)
from ...settings import Snapping
from ...wording import distance_text, listed
from ..trips.legs import LegVariant
from .pairing import Pairing, Unpaired, grouped_pairs
from .plan import StudyPoints


class _Destination(NamedTuple):
    """A place at which an end can be reached. An end that is moved has two."""

    end: int
    place: SnappedPoint


class _Candidate(NamedTuple):
    """A way to a destination. The best is the one that sorts first."""

    cost: float
    violations: float
    destination: int


def pairs_with_nearest_end(
    network: Network, starts: Floats, ends: StudyPoints, snapping: Snapping, feedback: Feedback
) -> Pairing:
    """Each start with the end that is nearest by road.

    An end that is cut off would be passed over without a word, so a warning names it. A start that
    reaches no end has no nearest one. It is tried with the closest, so that its trip says why.
    """
    snapped_starts, unusable_starts = _snap_all(
        network, starts, "start", snapping, feedback.part(0, 0.7)
    )
    snapped_ends, unusable_ends = _snap_all(
        network, ends.xy, "end", snapping, feedback.part(0.7, 0.8)
    )
    unpaired = [Unpaired(None, row, reason) for row, reason in unusable_ends.items()]
    if not snapped_ends:
        unusable_starts |= dict.fromkeys(snapped_starts, "None of the end points is on a road.")
    unpaired += [Unpaired(row, None, unusable_starts[row]) for row in sorted(unusable_starts)]
    if not snapped_ends:
        return grouped_pairs([], unpaired)

    connected = connected_roads(network, inward=True)
    cut_off = {row: end for row, end in snapped_ends.items() if not connected.has(end)}
    moved = _moved_ends(connected, cut_off, snapping, feedback) if snapping.to_connected else {}
    places = [*snapped_ends.items(), *moved.items()]
    finder = _NearestEndFinder(network, [_Destination(*each) for each in places])
    starts_of_end = defaultdict(list)
    for done, (row, start) in enumerate(snapped_starts.items()):
        feedback.check(0.8 + 0.2 * done / len(snapped_starts))
        starts_of_end[finder.nearest(start, snapping.to_connected, feedback)].append(row)

    passed_over = {*cut_off, *finder.ends_out_of_reach(list(snapped_starts.values()))} - {*moved}
    _warn_of_ends([ends.ids[row] for row in sorted(passed_over)], snapping, feedback)
    if moved:
        names = [f"{ends.ids[row]} ({distance_text(end.distance)})" for row, end in moved.items()]
        feedback.warn(
            "End points whose nearest road is cut off, and that were snapped to a connected one: "
            f"{listed(names)}."
        )
    return grouped_pairs([(starts_of_end[end], [end]) for end in sorted(starts_of_end)], unpaired)


def _snap_all(
    network: Network, points: Floats, side: str, snapping: Snapping, feedback: Feedback
) -> tuple[dict[int, SnappedPoint], dict[int, str]]:
    """By their rows, the points that can be snapped, and the reasons why the others cannot."""
    quiet = feedback.quietly()
    snapped = {}
    reasons = {}
    for row, point in enumerate(points):
        feedback.check(row / len(points))
        try:
            snapped[row] = snap(network.roads, point, f"{side} point", snapping.tolerance, quiet)
        except InputError as error:
            reasons[row] = str(error)
    return snapped, reasons


def _moved_ends(
    connected: RoadSet, cut_off: dict[int, SnappedPoint], snapping: Snapping, feedback: Feedback
) -> dict[int, SnappedPoint]:
    """Those of the ends that have a connected road near enough, on that road."""
    # A move costs nothing. Without a limit, a school far out at sea would draw the coast's pupils.
    limit = FAR_FROM_ROAD if snapping.tolerance is None else snapping.tolerance
    moved = {}
    for row, end in cut_off.items():
        feedback.check()
        place = moved_onto(connected, end)
        if is_within_tolerance(connected.roads, place, limit):
            moved[row] = place
    return moved


def _warn_of_ends(ids: list[object], snapping: Snapping, feedback: Feedback) -> None:
    if not ids:
        return
    if snapping.to_connected:
        remedy = "raise POINT_TOLERANCE to let them be snapped to a road that is farther away"
    else:
        remedy = "set SNAP_TO_CONNECTED"
    feedback.warn(
        "End points on roads that are cut off from the rest, so that starts go to other ends: "
        f"{listed(ids)}. Move them, or {remedy}."
    )


class _NearestEndFinder:
    """One search backwards from all the ends at once, which serves every start."""

    def __init__(self, network: Network, destinations: list[_Destination]) -> None:
        self._network = network
        self._destinations = destinations
        self._destinations_on_edge: dict[int, set[int]] = defaultdict(set)
        last_arcs: list[VirtualArc] = []
        destination_of_arc: list[int] = []
        for number, (_, place) in enumerate(destinations):
            arcs = arrivals(network, place)
            last_arcs += arcs
            destination_of_arc += [number] * len(arcs)
            for edge, _ in place.positions:
                self._destinations_on_edge[edge].add(number)
        self._arrivals = tuple(last_arcs)
        self._destination_of_arrival = np.array(destination_of_arc, dtype=np.intp)

        query = QueryGraph.build(network, to_target=self._arrivals)
        graph = query.graph
        tree = graph.reverse.tree(graph.reverse.costs[:, 0], query.target)
        self._cost_from = tree.distance
        # Each path has one arrival. So with 0 on all other arcs, its sum is that arrival's number.
        is_arrival = query.virtual_number >= 0
        numbers = np.zeros(graph.arc_count)
        numbers[is_arrival] = self._destination_of_arrival[query.virtual_number[is_arrival]]
        along_arcs = np.column_stack([numbers, query.violates_local_access])
        self._destination_from, self._violations_from = tree.summed(along_arcs[graph.by_head]).T

    def nearest(self, start: SnappedPoint, may_move: bool, feedback: Feedback) -> int:
        """The row of the nearest end. If the start reaches none, it `may_move` to where it does."""
        candidates = self._candidates(start)
        if not candidates and may_move:
            start = moved_onto(self._roads_to_an_end, start)
            candidates = self._candidates(start)
        if not candidates:
            number = self._closest_in_a_straight_line(start)
        elif min(candidates).violations:
            number = self._nearest_by_real_trips(start, candidates, feedback)
        else:
            number = min(candidates).destination
        return self._destinations[number].end

    def ends_out_of_reach(self, starts: Sequence[SnappedPoint]) -> set[int]:
        """The rows of the ends that no start can reach. It is empty if none reaches any."""
        reached = set()
        first_states = []
        for start in starts:
            first_arcs = departures(self._network, start)
            first_states += [arc.state_ahead for arc in first_arcs]
            reached |= {each.destination for each in self._along_one_edge(start, first_arcs)}
        is_reached = self._network.expanded.graph.reachable(np.array(first_states, dtype=np.intp))
        last_states = np.array([arc.from_state for arc in self._arrivals], dtype=np.intp)
        reached |= set(self._destination_of_arrival[is_reached[last_states]].tolist())
        reached_ends = {self._destinations[number].end for number in reached}
        return {end for end, _ in self._destinations} - reached_ends if reached else set()

    @cached_property
    def _roads_to_an_end(self) -> RoadSet:
        roads = self._network.roads
        leading = roads_leading_to(self._network, np.isfinite(self._cost_from)).edges
        own_edges = np.concatenate([place.edges for _, place in self._destinations])
        return RoadSet(roads, leading | marked(own_edges, roads.edge_count))

    def _candidates(self, start: SnappedPoint) -> list[_Candidate]:
        """The best way to some end by each departure that has one, and the ways along one edge."""
        first_arcs = departures(self._network, start)
        candidates = self._along_one_edge(start, first_arcs)
        for arc, cost in zip(first_arcs, self._first_costs(first_arcs), strict=True):
            state = arc.state_ahead
            if np.isfinite(self._cost_from[state]):
                candidates.append(
                    _Candidate(
                        cost=cost + self._cost_from[state],
                        violations=self._violations_from[state],
                        destination=int(self._destination_from[state]),
                    )
                )
        return candidates

    def _along_one_edge(self, start: SnappedPoint, first_arcs: Arcs) -> list[_Candidate]:
        candidates = []
        on_edges = [self._destinations_on_edge[edge] for edge, _ in start.positions]
        for number in set().union(*on_edges):
            place = self._destinations[number].place
            for cost in self._first_costs(arcs_along_one_edge(first_arcs, place)):
                candidates.append(_Candidate(cost=cost, violations=0, destination=number))
            if start.coincides_with(place, self._network.roads):
                candidates.append(_Candidate(cost=0.0, violations=0, destination=number))
        return candidates

    def _closest_in_a_straight_line(self, start: SnappedPoint) -> int:
        in_space = self._network.lines.geodesy.in_space
        places = in_space(np.array([place.lonlat for _, place in self._destinations]))
        return int(norms(places - in_space(start.lonlat[None])).argmin())

    def _nearest_by_real_trips(
        self, start: SnappedPoint, candidates: list[_Candidate], feedback: Feedback
    ) -> int:
        """The nearest destination, where the way found cuts through roads for local access.

        A trip does so only if it must, so it may be longer. The destinations are tried in the order
        of their lower bounds.
        """
        network = self._network
        query = QueryGraph.build(network, from_source=departures(network, start))
        cost_to = query.graph.distances(query.graph.costs[:, 0], query.source)
        states = [arc.from_state for arc in self._arrivals]
        lower_bounds = cost_to[states] + self._first_costs(self._arrivals)
        lawful = [(each.cost, each.destination) for each in candidates if not each.violations]
        best = min(lawful, default=(np.inf, 0))
        numbers = self._destination_of_arrival
        for number in dict.fromkeys(numbers[np.argsort(lower_bounds)].tolist()):
            feedback.check()
            if lower_bounds[numbers == number].min() >= best[0]:
                break
            shortest = LegVariant(network, start, self._destinations[number].place).shortest
            if shortest is not None:
                best = min(best, (float(shortest.costs[0]), number))
        return best[1]

    def _first_costs(self, arcs: Arcs) -> Floats:
        return virtual_costs(self._network, arcs)[:, 0]
