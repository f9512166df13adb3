"""Reach as rows: for each point its lines and its area, or the reason for none."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Objects
from ...errors import InputError
from ...progress import Feedback, WarningCollector
from ...routing.connecting import onto_largest_network
from ...routing.geometry import area_around, lines_of
from ...routing.network import Network
from ...routing.snapping import SnappedPoint
from ...settings import Snapping
from ..trips.routes import tied, warn_of_move
from .budgets import Budgets, Reaching, Stretches


class Drawn(NamedTuple):
    """Lines in the direction of travel. `road` is -1 for a link across a gap."""

    lines: Objects
    road: list[int]
    length: list[float]
    costs: list[list[float]]


class Catchment(NamedTuple):
    """It has a `reason`, or else all the rest."""

    within: Drawn | None
    lost: Drawn | None
    area: Any
    warnings: Sequence[str]
    reason: str = ""


def catchments(
    network: Network,
    points: Floats,
    budgets: Budgets,
    snapping: Snapping,
    feedback: Feedback,
    *,
    inward: bool,
    area_distance: float | None,
) -> Iterator[Catchment]:
    reaching = Reaching(network, budgets, inward=inward)
    for row, point in enumerate(points):
        own, notes = feedback.part(row / len(points), row / len(points)), WarningCollector(feedback)
        own.check(0)
        try:
            place = tied(network, point, "point", snapping, Feedback(notes))
            if snapping.to_connected:
                place = _on_the_main_network(network, place, snapping, Feedback(notes))
            within, lost = (_drawn(network, each, inward) for each in reaching.around(place, own))
        except InputError as error:
            yield Catchment(within=None, lost=None, area=None, warnings=[], reason=str(error))
            continue
        area = area_distance and area_around(
            within.lines, network.lines.geodesy, area_distance, own
        )
        yield Catchment(within=within, lost=lost, area=area, warnings=notes.warnings)


def _on_the_main_network(
    network: Network, place: SnappedPoint, snapping: Snapping, feedback: Feedback
) -> SnappedPoint:
    moved = onto_largest_network(network, place)
    warn_of_move(network, "point", place, moved, snapping, feedback)
    return moved


def _drawn(network: Network, parts: Stretches, inward: bool) -> Drawn:
    ends = (parts.far, parts.near) if inward else (parts.near, parts.far)
    lines = lines_of(network, parts.edge, *ends) if len(parts.edge) else np.empty(0, dtype=object)
    length = np.abs(parts.far - parts.near) * network.edges.length[parts.edge]
    return Drawn(
        lines=lines,
        road=network.edge_road[parts.edge].tolist(),
        length=length.tolist(),
        costs=parts.costs.T.tolist(),
    )
