"""Coordinates and measuring by pyproj. Inside QGIS, the algorithms use GDAL for this instead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj

from ..arrays import Floats
from ..errors import InputError
from ..roads.geodesy import PLANE, Geodesy, period_of


@dataclass(frozen=True)
class Conversion:
    """A function from coordinates in one CRS to another, which gives NaN for those that fail.

    It is a class, so that a network can be sent to another process.
    """

    transformer: Any

    @classmethod
    def between(cls, source: Any, target: Any) -> "Conversion":
        try:
            return cls(pyproj.Transformer.from_crs(source, target, always_xy=True))
        except (pyproj.exceptions.ProjError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"The CRS cannot be used ({error}). Give one such as EPSG:4326."
            ) from None

    def __call__(self, xy: Floats) -> Floats:
        # Some versions of pyproj take an array of one number for a scalar, with a warning.
        columns = xy.T.tolist() if len(xy) == 1 else xy.T
        moved = np.column_stack(self.transformer.transform(*columns))
        return np.where(np.isfinite(moved), moved, np.nan)


def geodesy_of(crs: Any) -> Geodesy:
    """How to measure in a pyproj CRS, which may be None."""
    if crs is None or crs.ellipsoid is None or crs.name.startswith("Undefined"):
        return PLANE
    axes = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    is_in_degrees = crs.is_geographic and crs.axis_info[0].unit_name == "degree"
    if is_in_degrees and crs.prime_meridian.longitude == 0:
        return Geodesy(axes, period=360.0)
    flat = crs.to_2d() if hasattr(crs, "to_2d") else crs
    lonlat = f"+proj=longlat +a={axes[0]!r} +b={axes[1]!r} +no_defs"
    from_lonlat = Conversion.between(lonlat, flat)
    return Geodesy(
        axes=axes,
        to_lonlat=Conversion.between(flat, lonlat),
        from_lonlat=from_lonlat,
        period=period_of(from_lonlat),
    )
