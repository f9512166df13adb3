"""Tying a point to the nearest place on a road."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, norms, run_starts
from ..errors import InputError
from ..wording import distance_text
from .network import Network

FAR_FROM_ROAD = 500.0


@dataclass(frozen=True, eq=False)
class SnappedPoint:
    """A place on the roads: every edge that passes through it, and the share of each before it."""

    point: Floats
    xy: Floats
    lonlat: Floats
    distance: float
    edges: Ints
    shares: Floats


def tie(network: Network, point: Floats, name: str) -> SnappedPoint:
    """`name` is what messages call the point."""
    lines, geodesy = network.lines, network.lines.geodesy
    if not network.is_open_road.any():
        raise InputError(
            "Every road is closed, by its direction value, its cost or a barrier. "
            "Check DIRECTION_FIELD, MISSING_COST, NEGATIVE_IS_CLOSED and BARRIERS."
        )
    lonlat = _located(network, point)
    if lonlat is None:
        raise InputError(
            f"The {name} ({point[0]:.10g}, {point[1]:.10g}) is not a place on Earth in the road "
            f"layer's CRS. {_likely_mistake(network, point)}"
        )
    hits = network.open_index.nearest_to(geodesy.in_space(lonlat)[0])
    places = lines.position(hits.segment, hits.fraction)
    located = geodesy.to_lonlat(places)
    space = geodesy.in_space(located)
    best = np.lexsort((*places.T, np.round(hits.distance / geodesy.resolution, 3)))[0]
    hits = hits.take(norms(space - space[best]) <= geodesy.resolution)
    edge, edges = network.edge_of_segment[hits.segment], network.edges
    before = [
        lines.step[first:segment].sum()
        for first, segment in zip(edges.first[edge], hits.segment, strict=True)
    ]
    share = (before + hits.fraction * lines.step[hits.segment]) / edges.length[edge]
    share[(hits.segment + 1 == edges.last[edge]) & (hits.fraction == 1)] = 1
    # Two segments meet at a vertex, but a ring or a road that doubles back passes a place twice.
    order = np.lexsort((share, edge))
    edge, share = edge[order], share[order]
    moved = np.diff(share, prepend=0) * edges.length[edge] > geodesy.resolution
    distinct = run_starts(edge) | moved
    distance = float(geodesy.distance(lonlat, located[best : best + 1])[0])
    return SnappedPoint(
        point=point,
        xy=places[best],
        lonlat=located[best],
        distance=distance,
        edges=edge[distinct],
        shares=share[distinct],
    )


def check_distance(
    network: Network, tied: SnappedPoint, name: str, tolerance: float | None
) -> list[str]:
    """Refuse a point beyond the tolerance, and return warnings about a doubtful one."""
    geodesy, warnings = network.lines.geodesy, []
    measured = f"The {name} is {distance_text(tied.distance)} from the nearest open road"
    far = tied.distance > FAR_FROM_ROAD
    if tolerance is not None and tied.distance > tolerance + geodesy.resolution:
        hint = _likely_mistake(network, tied.point) if far else ""
        raise InputError(
            f"{measured}, beyond the POINT_TOLERANCE of {tolerance:g} m. "
            f"Move the point or raise POINT_TOLERANCE. {hint}".strip()
        )
    if tolerance is None and far:
        warnings.append(f"{measured}. {_likely_mistake(network, tied.point)}")
    if network.closed_index is not None:
        space = geodesy.in_space(geodesy.to_lonlat(tied.point[None]))[0]
        if (
            network.closed_index.nearest_to(space).distance.min()
            < tied.distance - geodesy.resolution
        ):
            warnings.append(f"{measured}. A nearer road is closed, left out or behind a barrier.")
    return warnings


def _located(network: Network, point: Floats) -> Floats | None:
    geodesy = network.lines.geodesy
    lonlat = geodesy.to_lonlat(point[None]) if np.isfinite(point).all() else point[None]
    on_earth = geodesy.axes is None or (np.abs(lonlat) <= [720, 90]).all()
    return lonlat if on_earth and np.isfinite(lonlat).all() else None


def _likely_mistake(network: Network, point: Floats) -> str:
    geodesy = network.lines.geodesy
    swapped = "Its coordinates seem swapped: give x (longitude) first."
    degrees = "It seems to be in degrees: give its CRS, as in x,y [EPSG:4326]."
    guesses = [(_located(network, point[::-1]), swapped)]
    if geodesy.axes and np.isfinite(point).all():
        if np.abs(point).max() <= 180:
            guesses += [(point[None], degrees), (point[None, ::-1], f"{degrees} {swapped}")]
        elif (lonlat := _located(network, point)) is not None:
            guesses.append((lonlat[:, ::-1], swapped))
        radians = np.clip(point / geodesy.axes[0], -4, 4)
        mercator = np.degrees([[radians[0], np.arctan(np.sinh(radians[1]))]])
        guesses.append((mercator, "It seems to be in Web Mercator: give its CRS, [EPSG:3857]."))
    for guess, advice in guesses:
        if guess is not None:
            nearest = network.open_index.nearest_to(geodesy.in_space(guess)[0])
            if nearest.distance.min() <= FAR_FROM_ROAD:
                return advice
    return "Check its coordinates and its CRS."
