"""All the routes of a front with each stretch of road once: quick to draw and to point at."""

from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Floats, Mask
from ...routing.geometry import LegGeometry
from ...routing.network import Network
from .results import Route


class Hit(NamedTuple):
    """The position of a route in the result, and of one of its legs."""

    route: int
    leg: int


class Overview:
    """The stretches of road that some route uses. Each belongs to the first route along it."""

    def __init__(self, network: Network, routes: list[Route]) -> None:
        self._routes = routes
        self._owners: list[Hit] = []
        stretches: list[Floats] = []
        seen = _SeenEdges(network.roads.edge_count)
        # Many journeys share each leg's geometry, which need be looked at only once.
        seen_legs: set[int] = set()
        for row, route in enumerate(routes):
            for number, leg in enumerate(route.legs):
                if id(leg) in seen_legs or not leg.length:
                    continue
                seen_legs.add(id(leg))
                new_stretches = _stretches_of(leg, seen.add(leg))
                stretches += new_stretches
                self._owners += [Hit(row, number)] * len(new_stretches)
        self._lines = np.array(list(map(shapely.linestrings, stretches)), dtype=object)
        self.wkb: bytes = shapely.MultiLineString(list(self._lines)).wkb

    def nearest(self, place: tuple[float, float], radius: float, preferred: int) -> Hit | None:
        """The route within the radius of a place: the preferred one if it is about as near."""
        point = shapely.Point(place)
        distances = shapely.distance(self._lines, point)
        if distances.min(initial=np.inf) > radius:
            return None
        legs = [shapely.linestrings(leg.coordinates) for leg in self._routes[preferred].legs]
        to_preferred = shapely.distance(legs, point)
        if to_preferred.min() <= distances.min() + radius / 3:
            return Hit(preferred, int(to_preferred.argmin()))
        return self._owners[int(distances.argmin())]


class _SeenEdges:
    """The edges that have been drawn. A leg's first and last may be only parts of one."""

    def __init__(self, edge_count: int) -> None:
        self._whole = np.zeros(edge_count, dtype=bool)
        self._parts: set[tuple[float, ...]] = set()

    def add(self, leg: LegGeometry) -> Mask:
        """Note the leg's edges, and return a mask of those that are new."""
        edges = leg.edges
        is_new: Mask = ~self._whole[edges.edge]
        self._whole[edges.edge[1:-1]] = True
        for row in {0, len(is_new) - 1}:
            part = edges.edge.item(row), edges.since.item(row), edges.until.item(row)
            is_new[row] &= part not in self._parts
            self._parts.add(part)
        return is_new


def _stretches_of(leg: LegGeometry, is_wanted: Mask) -> list[Floats]:
    """The coordinates of each unbroken run of a leg's wanted edges."""
    if not is_wanted.any():
        return []
    changes = np.flatnonzero(np.diff(is_wanted, prepend=False, append=False))
    bounds = np.r_[0, leg.edge_ends][changes].reshape(-1, 2).tolist()
    return [leg.coordinates[first : last + 1] for first, last in bounds]
