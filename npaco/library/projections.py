"""A pyproj CRS as ground to measure on. Inside QGIS, the algorithms use GDAL for this instead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj

from ..arrays import Floats
from ..errors import InputError
from ..roads.geodesy import PLANE, Geodesy, period_of


@dataclass(frozen=True)
class Conversion:
    """A class, so that a network can be sent to another process. What fails becomes NaN."""

    transformer: Any

    @classmethod
    def between(cls, source: Any, target: Any) -> "Conversion":
        try:
            return cls(pyproj.Transformer.from_crs(source, target, always_xy=True))
        except pyproj.exceptions.ProjError as error:
            raise InputError(
                f"The CRS cannot be used ({error}). Give one such as EPSG:4326."
            ) from None

    def __call__(self, xy: Floats) -> Floats:
        columns = xy.T.tolist() if len(xy) == 1 else xy.T
        moved = np.column_stack(self.transformer.transform(*columns))
        return np.where(np.isfinite(moved), moved, np.nan)


def geodesy_of(crs: Any) -> Geodesy:
    if crs is None or crs.ellipsoid is None or crs.name.startswith("Undefined"):
        return PLANE
    axes, flat = (
        (crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre),
        crs.to_2d() if hasattr(crs, "to_2d") else crs,
    )
    if (
        crs.is_geographic
        and crs.axis_info[0].unit_name == "degree"
        and not crs.prime_meridian.longitude
    ):
        return Geodesy(axes, period=360.0)
    lonlat = f"+proj=longlat +a={axes[0]!r} +b={axes[1]!r} +no_defs"
    backward = Conversion.between(lonlat, flat)
    return Geodesy(
        axes=axes,
        to_lonlat=Conversion.between(flat, lonlat),
        from_lonlat=backward,
        period=period_of(backward),
    )
