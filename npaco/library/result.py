"""A front as a notebook shows it."""

from dataclasses import dataclass, field
from typing import Any
from warnings import warn

import numpy as np

from ..graph.dominance import unit_scaled
from ..queries.fields import route_columns, route_rows
from ..queries.trips import results
from ..report.colours import route_colour
from ..report.markup import row, table, tag, warning_list
from ..report.words import trade_in_words
from ..routing.network import Network
from ..solvers.found import proof_in_words
from ..values.names import CostName, figure
from .extras import library
from .frames import drawn, frame, line

_ROWS_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Result(results.TripResult):
    crs: Any = field(repr=False)
    cost_names: list[CostName] = field(repr=False)
    _network: Network | None = field(repr=False)

    @classmethod
    def of(cls, result: results.TripResult, network: Network) -> "Result":
        names = list(network.cost_names) or [CostName("length")]
        names += [CostName(f"cost{n + 1}") for n in range(len(names), network.graph.objectives)]
        return cls(**vars(result), crs=network.crs, cost_names=names, _network=network)

    def __getstate__(self) -> dict[str, Any]:
        """A stored result does not carry the roads that are only its map's background."""
        return vars(self) | {"_network": None}

    def to_geodataframe(self) -> Any:
        """With the fields of the route layer. It has no place for warnings, so they are given."""
        for text in self.warnings:
            warn(text, stacklevel=2)
        rows = [values for _, values in route_rows(self, in_batch=False)]
        routes = frame(route_columns(len(self.cost_names), in_batch=False), rows)
        return drawn(routes, (line(route.coordinates) for route in self.routes), self.crs)

    def plot(self) -> Any:
        """A Matplotlib figure of the front beside the map."""
        picture, (left, right) = library("matplotlib.pyplot").subplots(
            1, 2, figsize=(11, 4.8), layout="tight"
        )
        self.plot_front(left)
        self.plot_map(right)
        return picture

    def plot_front(self, ax: Any = None, costs: tuple[int, int] = (0, 1)) -> Any:
        ax = ax or library("matplotlib.pyplot").subplots()[1]
        points, colours = (
            np.array([route.costs for route in self.routes])[:, list(costs)],
            self._colours(),
        )
        ax.scatter(*points.T, s=14, c=colours)
        for route, point, colour in zip(self.routes, points, colours, strict=True):
            if route.role:
                ax.scatter(*point, s=90, color=colour, edgecolor="white", label=route.role)
        across, up = (self.cost_names[cost].title.replace("$", r"\$") for cost in costs)
        ax.set(xlabel=across, ylabel=up)
        ax.legend()
        return ax

    def plot_map(self, ax: Any = None) -> Any:
        ax = ax or library("matplotlib.pyplot").subplots()[1]
        lines, collection = (
            [route.coordinates for route in self.routes],
            library("matplotlib.collections").LineCollection,
        )
        low, high = (end([end(xy, axis=0) for xy in lines], axis=0) for end in (np.min, np.max))
        is_degrees = self._network is not None and self._network.lines.geodesy.period == 360
        aspect = 1 / max(np.cos(np.radians(low[1])), 0.01) if is_degrees else 1
        middle, half = (
            (low + high) / 2,
            (0.55 * ((high - low) * np.array([1, aspect])).max() or 1) / np.array([1, aspect]),
        )
        if self._network is not None:
            roads = self._network.lines
            near = roads.segments[
                (np.abs(roads.xy[roads.segments] - middle) < 1.2 * half).all(axis=1)
            ]
            ax.add_collection(
                collection(roads.xy[np.column_stack([near, near + 1])], color="#dddddd", lw=0.5)
            )
        widths = [
            {"": 1, "shortest": 5, "balanced": 2}.get(route.role, 3.5) for route in self.routes
        ]
        order, colours = (
            sorted(range(len(lines)), key=lambda n: (widths[n] > 1, -widths[n])),
            self._colours(),
        )
        ax.add_collection(
            collection(
                [lines[n] for n in order],
                colors=[colours[n] for n in order],
                lw=[widths[n] for n in order],
            )
        )
        across, up = np.column_stack([middle - half, middle + half])
        ax.set(xlim=across, ylim=up, aspect=aspect, xticks=[], yticks=[])
        return ax

    def _colours(self) -> list[str]:
        saved = (
            1
            - unit_scaled(np.array([route.costs for route in self.routes]))[
                :, min(1, len(self.cost_names) - 1)
            ]
        )
        return [
            route_colour(route.role, share) for route, share in zip(self.routes, saved, strict=True)
        ]

    def _repr_html_(self) -> str:
        names, step = self.cost_names, len(self.routes) // _ROWS_SHOWN + 1
        rows = [
            row(
                [
                    n + 1,
                    route.role,
                    *map(figure, route.costs),
                    trade_in_words(route.costs, self.front[0].tolist(), names)
                    * bool(route.detour_pct),
                ]
            )
            for n, route in enumerate(self.routes)
            if route.role or n % step == 0
        ]
        shown = f", {len(rows):,} shown" * (len(rows) < len(self.routes))
        verdict = (
            f"Routes: {len(self.routes):,}{shown}. {proof_in_words(self.within_pct, 'those found')}"
        )
        headings = ["Route", "Role", *(name.title for name in names), "Against the shortest"]
        return str(
            tag("div", tag("p", verdict), warning_list(self.warnings), table(headings, rows))
        )
