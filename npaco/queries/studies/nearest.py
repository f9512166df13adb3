"""Pairing each start with the end that it can reach at the lowest first cost."""

from collections import defaultdict

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, marked
from ...progress import Feedback
from ...routing.connecting import moved_onto
from ...routing.islands import RoadSet, connected_roads, roads_leading_to
from ...routing.network import Network
from ...routing.places import SnappedPoint, SnappedPoints, nearest_places
from ...routing.snapping import FAR_FROM_ROAD, is_within_tolerance, snap_all
from ...settings import Snapping
from ...wording import distance_text, listed
from .nearest_search import NO_DESTINATION, NearestSearch
from .pairing import Pairing, Unpaired, grouped_pairs
from .plan import StudyPoints


def pairs_with_nearest_end(
    network: Network, starts: Floats, ends: StudyPoints, snapping: Snapping, feedback: Feedback
) -> Pairing:
    """Each start with the end that is nearest by road.

    An end that is cut off would be passed over without a word, so a warning names it. A start that
    reaches no end has no nearest one. It is tried with the closest, so that its trip says why.
    """
    roads = network.roads
    of_starts = snap_all(roads, starts, "start point", snapping.tolerance, feedback)
    of_ends = snap_all(roads, ends.xy, "end point", snapping.tolerance, feedback)
    feedback.check(0.5)
    start_rows = np.flatnonzero(of_starts.place_of_row >= 0)
    snapped_starts = of_starts.places.take(of_starts.place_of_row[start_rows])
    end_places = enumerate(of_ends.place_of_row.tolist())
    snapped_ends = {row: of_ends.places[place] for row, place in end_places if place >= 0}
    unusable_starts = of_starts.refusals
    unpaired = [Unpaired(None, row, reason) for row, reason in of_ends.refusals.items()]
    if not snapped_ends:
        unusable_starts |= dict.fromkeys(
            start_rows.tolist(), "None of the end points is on a road."
        )
    unpaired += [Unpaired(row, None, unusable_starts[row]) for row in sorted(unusable_starts)]
    if not snapped_ends:
        return grouped_pairs([], unpaired)

    connected = connected_roads(network, inward=True)
    cut_off = {row: end for row, end in snapped_ends.items() if not connected.has(end)}
    moved = _moved_ends(connected, cut_off, snapping, feedback) if snapping.to_connected else {}
    # An end that is moved can be reached at two destinations.
    end_of_destination = np.array([*snapped_ends, *moved])
    destinations = [*snapped_ends.values(), *moved.values()]
    search = NearestSearch(network, destinations)
    nearest = _nearest_destinations(
        network, search, snapped_starts, destinations, snapping.to_connected, feedback.part(0.5, 1)
    )
    starts_of_end = defaultdict(list)
    for row, end in zip(start_rows.tolist(), end_of_destination[nearest].tolist(), strict=True):
        starts_of_end[end].append(row)

    reached = set(end_of_destination[search.reached_from(snapped_starts)].tolist())
    out_of_reach = snapped_ends.keys() - reached if reached else set()
    passed_over = {*cut_off, *out_of_reach} - {*moved}
    _warn_of_ends([ends.ids[row] for row in sorted(passed_over)], snapping, feedback)
    if moved:
        names = [f"{ends.ids[row]} ({distance_text(end.distance)})" for row, end in moved.items()]
        feedback.warn(
            "End points whose nearest road is cut off, and that were snapped to a connected one: "
            f"{listed(names)}."
        )
    return grouped_pairs([(starts_of_end[end], [end]) for end in sorted(starts_of_end)], unpaired)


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


def _nearest_destinations(
    network: Network,
    search: NearestSearch,
    starts: SnappedPoints,
    destinations: list[SnappedPoint],
    may_move: bool,
    feedback: Feedback,
) -> Ints:
    """The nearest for each start. One that reaches none `may_move` to where it does."""
    roads = network.roads
    nearest = search.nearest(starts, feedback.part(0, 0.5))
    lost = np.flatnonzero(nearest == NO_DESTINATION)
    if len(lost) and may_move:
        edges = roads_leading_to(network, search.leads_to_a_destination).edges
        own_edges = np.concatenate([place.edges for place in destinations])
        leading = RoadSet(roads, edges | marked(own_edges, roads.edge_count))
        moved = []
        for row in lost.tolist():
            feedback.check()
            moved.append(moved_onto(leading, starts[row]).xy)
        moved_starts = nearest_places(roads, np.array(moved), feedback.without_progress())
        nearest[lost] = search.nearest(moved_starts, feedback.part(0.5, 1))
        lost = np.flatnonzero(nearest == NO_DESTINATION)
    if len(lost):
        in_space = roads.lines.geodesy.in_space
        tree = cKDTree(in_space(np.array([place.lonlat for place in destinations])))
        nearest[lost] = tree.query(in_space(starts.lonlat[lost]))[1]
    return nearest
