"""All the routes of a front with each stretch of road once: quick to draw and to point at."""

from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Floats, Mask
from ...routing.network import Network
from ...routing.query_graph import LegGeometry
from .results import Route


class Hit(NamedTuple):
    route: int
    leg: int


class Overview:
    def __init__(self, network: Network, routes: list[Route]) -> None:
        self._routes = routes
        self._owners: list[Hit] = []
        owned: dict[int, tuple[Hit, LegGeometry]] = {}
        for row, route in enumerate(routes):
            for number, leg in enumerate(route.legs):
                if id(leg) not in owned and leg.length:
                    owned[id(leg)] = Hit(row, number), leg
        seen, ends = np.zeros(len(network.edge_road), dtype=bool), set[tuple[float, ...]]()
        runs: list[Floats] = []
        for owner, leg in owned.values():
            if (new := _unseen(leg, seen, ends)).any():
                bounds = np.r_[0, leg.piece_ends][
                    np.flatnonzero(np.diff(new, prepend=False, append=False))
                ]
                runs += [
                    leg.coordinates[low : high + 1] for low, high in bounds.reshape(-1, 2).tolist()
                ]
                self._owners += [owner] * (len(bounds) // 2)
        self._runs = np.array(list(map(shapely.linestrings, runs)), dtype=object)
        self.wkb: bytes = shapely.MultiLineString(list(self._runs)).wkb

    def nearest(self, place: tuple[float, float], reach: float, preferred: int) -> Hit | None:
        """A stretch belongs to the first route along it, unless the preferred one is there too."""
        point = shapely.Point(place)
        away = shapely.distance(self._runs, point)
        if away.min(initial=np.inf) > reach:
            return None
        legs = [shapely.linestrings(leg.coordinates) for leg in self._routes[preferred].legs]
        if (own := shapely.distance(legs, point)).min() <= away.min() + reach / 3:
            return Hit(preferred, int(own.argmin()))
        return self._owners[int(away.argmin())]


def _unseen(leg: LegGeometry, seen: Mask, ends: set[tuple[float, ...]]) -> Mask:
    """Marks the pieces as seen. The first and the last may be only part of an edge."""
    pieces = leg.pieces
    new: Mask = ~seen[pieces.edge]
    seen[pieces.edge[1:-1]] = True
    for end in {0, len(new) - 1}:
        piece = pieces.edge.item(end), pieces.since.item(end), pieces.until.item(end)
        new[end] &= piece not in ends
        ends.add(piece)
    return new
