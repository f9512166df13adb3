"""Reach for many points: for each, its lines and its area, or the reason that it has none."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Objects
from ...errors import InputError
from ...progress import Feedback
from ...routing.connecting import onto_largest_component, report_move
from ...routing.geometry import lines_of
from ...routing.islands import connected_roads
from ...routing.network import Network
from ...routing.places import SnappedPoint
from ...routing.snapping import snap
from ...routing.surroundings import SurroundingsFinder
from ...settings import Snapping
from .areas import area_around
from .budgets import Budgets, Stretches, stretches_within

_CUT_OFF = (
    "The road nearest to the point is cut off from the main network, so little is within reach. "
    "Move the point, or set SNAP_TO_CONNECTED."
)


class ReachedLines(NamedTuple):
    """Stretches of road as lines, drawn in the direction of travel."""

    lines: Objects
    road_keys: list[object]
    """None for a link across a gap."""
    lengths: list[float]
    costs: list[list[float]]
    """A list for each cost: that of a route to each line's far end."""


class Catchment(NamedTuple):
    """What one point reaches within both budgets, and what it has lost to the second."""

    within: ReachedLines
    lost: ReachedLines
    area: Any
    """A Shapely multipolygon, or None if none was asked for."""
    warnings: list[str]


class NoCatchment(NamedTuple):
    """Why a point reaches nothing."""

    reason: str


def catchments(
    network: Network,
    points: Floats,
    budgets: Budgets,
    snapping: Snapping,
    feedback: Feedback,
    *,
    inward: bool,
    area_distance: float | None,
) -> Iterator[Catchment | NoCatchment]:
    """One for each of the points. `inward` is travel to them."""
    finder = SurroundingsFinder(network, inward=inward)
    connected = connected_roads(network, inward=inward)
    searching = feedback.without_progress()
    for row, point in enumerate(points):
        feedback.check(row / len(points))
        warnings: list[str] = []
        try:
            snapped = _snapped(network, point, snapping, feedback.collecting(warnings))
            if not connected.has(snapped):
                warnings.append(_CUT_OFF)
            within, lost = stretches_within(network.roads, finder, snapped, budgets, searching)
        except InputError as error:
            yield NoCatchment(str(error))
            continue
        lines = _as_lines(network, within, inward)
        area = None
        if area_distance is not None:
            area = area_around(lines.lines, network.lines.geodesy, area_distance, searching)
        yield Catchment(
            within=lines, lost=_as_lines(network, lost, inward), area=area, warnings=warnings
        )


def _snapped(
    network: Network, point: Floats, snapping: Snapping, feedback: Feedback
) -> SnappedPoint:
    snapped = snap(network.roads, point, "point", snapping.tolerance, feedback)
    if not snapping.to_connected:
        return snapped
    moved = onto_largest_component(network, snapped)
    report_move(network.roads, "point", snapped, moved, snapping.tolerance, feedback)
    return moved


def _as_lines(network: Network, stretches: Stretches, inward: bool) -> ReachedLines:
    roads = network.roads
    if not len(stretches.edge):
        lines = np.empty(0, dtype=object)
    elif inward:
        lines = lines_of(roads, stretches.edge, stretches.far, stretches.near)
    else:
        lines = lines_of(roads, stretches.edge, stretches.near, stretches.far)
    lengths = np.abs(stretches.far - stretches.near) * roads.edges.length[stretches.edge]
    return ReachedLines(
        lines=lines,
        road_keys=network.keys_of(roads.edge_road[stretches.edge]),
        lengths=lengths.tolist(),
        costs=stretches.costs.T.tolist(),
    )
