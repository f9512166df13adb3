"""A front as a chart and as a map, drawn by Matplotlib."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..graph.dominance import unit_scaled
from ..queries.trips.choice import BALANCED, RECOMMENDED, SHORTEST
from ..queries.trips.results import Route
from ..report.colours import RECOMMENDED_BAND, route_colour
from ..roads.lines import Lines
from ..values.names import CostName
from .extras import library
from .types import Axes

# Where routes share a road, each shows inside the wider one below it.
_WIDTHS = {"": 1, SHORTEST: 5, BALANCED: 2}
_WIDTH_OF_OTHER_ROLES = 3.5
_BAND_WIDTH = 10


def draw_front(
    ax: Axes, routes: list[Route], names: Sequence[CostName], costs: tuple[int, int]
) -> None:
    points = np.array([route.costs for route in routes])[:, list(costs)]
    colours = _colours(routes)
    ax.scatter(points[:, 0], points[:, 1], s=14, c=colours)
    for route, (x, y), colour in zip(routes, points, colours, strict=True):
        if route.role:
            ax.scatter(x, y, s=90, color=colour, edgecolor="white", label=route.role)
        if route.recommended:
            ax.scatter(x, y, s=330, color=RECOMMENDED_BAND, label=RECOMMENDED, zorder=0)
    # Matplotlib reads text between dollar signs as a formula.
    across, up = (names[cost].title.replace("$", r"\$") for cost in costs)
    ax.set(xlabel=across, ylabel=up)
    ax.legend()


def draw_map(ax: Axes, routes: list[Route], roads: Lines | None) -> None:
    """Draw the routes in a square view, over the roads if those are known."""
    line_collection = library("matplotlib.collections").LineCollection
    lines = [route.coordinates for route in routes]
    low = np.min([xy.min(axis=0) for xy in lines], axis=0)
    high = np.max([xy.max(axis=0) for xy in lines], axis=0)
    aspect = 1.0
    if roads is not None and roads.geodesy.period == 360:
        aspect = 1 / max(np.cos(np.radians(low[1])), 0.01)
    scale = np.array([1, aspect])
    middle = (low + high) / 2
    half_size = (0.55 * ((high - low) * scale).max() or 1) / scale
    if roads is not None:
        ax.add_collection(
            line_collection(_segments_near(roads, middle, 1.2 * half_size), color="#dddddd", lw=0.5)
        )

    for route in routes:
        if route.recommended:
            ax.add_collection(
                line_collection([route.coordinates], color=RECOMMENDED_BAND, lw=_BAND_WIDTH)
            )
    widths = [_WIDTHS.get(route.role, _WIDTH_OF_OTHER_ROLES) for route in routes]
    colours = _colours(routes)
    # The routes with no role lie lowest, and the others on them from the widest up.
    order = sorted(range(len(routes)), key=lambda row: (routes[row].role != "", -widths[row]))
    ax.add_collection(
        line_collection(
            [lines[row] for row in order],
            colors=[colours[row] for row in order],
            lw=[widths[row] for row in order],
        )
    )
    across, up = np.column_stack([middle - half_size, middle + half_size])
    ax.set(xlim=across, ylim=up, aspect=aspect, xticks=[], yticks=[])


def _segments_near(roads: Lines, middle: Floats, half_size: Floats) -> Floats:
    near = roads.segments[(np.abs(roads.xy[roads.segments] - middle) < half_size).all(axis=1)]
    return np.asarray(roads.xy[np.column_stack([near, near + 1])])


def _colours(routes: list[Route]) -> list[str]:
    """Each route's colour: its role's, or else one for how much of the second cost it saves."""
    scaled = unit_scaled(np.array([route.costs for route in routes]))
    saved = 1 - scaled[:, min(1, scaled.shape[1] - 1)]
    return [route_colour(route, share) for route, share in zip(routes, saved, strict=True)]
