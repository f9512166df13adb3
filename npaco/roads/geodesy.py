"""Measuring on the ground, whatever the coordinates are."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import Geod

from ..arrays import Floats, norms

Transform = Callable[[Floats], Floats]
# Up to this length a chord is shorter than its geodesic by less than a part in ten billion.
_CHORD_LIMIT = 300.0


def unchanged(points: Floats) -> Floats:
    return points


@dataclass(frozen=True)
class Geodesy:
    """How a layer's coordinates lie on an ellipsoid. Without `axes` they lie on a plane.

    "Space" is metres from the ellipsoid's centre, where near neighbours can be found by straight
    distance even across the antimeridian or a pole. `period` is how far x runs round the world.
    """

    axes: tuple[float, float] | None = None
    to_lonlat: Transform = unchanged
    from_lonlat: Transform = unchanged
    period: float = 0.0

    @property
    def resolution(self) -> float:
        """Places closer than this are one place."""
        return 1e-3 if self.axes else 1e-9

    def in_space(self, lonlat: Floats) -> Floats:
        if self.axes is None:
            return np.column_stack([lonlat, np.zeros(len(lonlat))])
        major, minor = self.axes
        lon, lat = np.radians(lonlat.T)
        sine, squash = np.sin(lat), (minor / major) ** 2
        radius = major / np.sqrt(1 - (1 - squash) * sine**2)
        out = radius * np.cos(lat)
        return np.column_stack([out * np.cos(lon), out * np.sin(lon), radius * squash * sine])

    def distance(self, here: Floats, there: Floats) -> Floats:
        """Geodesic distances between pairs of longitude and latitude."""
        if self.axes is None or not len(here):
            return norms(there - here)
        return np.asarray(self._geod().inv(*_columns(here), *_columns(there))[2])

    def steps(self, lonlat: Floats, space: Floats, wanted: Floats) -> Floats:
        """The distance from each vertex to the next, times `wanted` (0 or 1)."""
        lengths = np.r_[norms(np.diff(space, axis=0)), 0.0][: len(space)] * wanted
        far = np.flatnonzero(lengths > _CHORD_LIMIT)
        lengths[far] = self.distance(lonlat[far], lonlat[far + 1])
        return np.asarray(lengths)

    def wrapped(self, offsets: Floats) -> Floats:
        """Differences of coordinates, taken the short way round the world."""
        if self.period:
            offsets = offsets.copy()
            offsets[..., 0] -= self.period * np.round(offsets[..., 0] / self.period)
        return offsets

    def continuous(self, line: Floats) -> Floats:
        """A line that carries on past the antimeridian, instead of jumping back round the world."""
        if not self.period:
            return line
        turns = np.cumsum(np.round(np.diff(line[:, 0], prepend=line[0, 0]) / self.period))
        return np.asarray(line - turns[:, None] * np.array([self.period, 0]))

    def to_plane(self, lonlat: Floats, centre: Floats) -> Floats:
        """Metres east and north of a centre, in its azimuthal equidistant projection."""
        if self.axes is None:
            return lonlat - centre
        origin = np.broadcast_to(centre, lonlat.shape)
        azimuth, _, distance = self._geod().inv(*_columns(origin), *_columns(lonlat))
        angle = np.radians(azimuth)
        return np.column_stack([np.sin(angle) * distance, np.cos(angle) * distance])

    def from_plane(self, plane: Floats, centre: Floats) -> Floats:
        if self.axes is None:
            return plane + centre
        origin = np.broadcast_to(centre, plane.shape)
        azimuth = np.degrees(np.arctan2(plane[:, 0], plane[:, 1]))
        polar = _columns(np.column_stack([azimuth, norms(plane)]))
        return np.column_stack(self._geod().fwd(*_columns(origin), *polar)[:2])

    def _geod(self) -> Any:
        major, minor = self.axes or (1.0, 1.0)
        return Geod(a=major, b=minor)


def period_of(from_lonlat: Transform) -> float:
    """How far x runs round the world, if it does so evenly at every latitude, as in Mercator."""
    lonlat = np.array([[lon, lat] for lat in (0, 50) for lon in range(-179, 181, 60)], dtype=float)
    steps = np.diff(from_lonlat(lonlat)[:, 0].reshape(2, -1))
    # One step in each row may cross the projection's own seam.
    step = float(np.median(steps))
    return 6 * step if step > 0 and np.isclose(steps, step).sum() >= steps.size - 2 else 0.0


def _columns(points: Floats) -> list[Floats | list[float]]:
    # pyproj takes an array of one number for a scalar, which NumPy deprecates.
    return [column.tolist() if len(column) == 1 else column for column in points.T]


PLANE = Geodesy()
WGS84 = Geodesy((6378137.0, 6356752.314245179), period=360.0)
