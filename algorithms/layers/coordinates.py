"""Coordinates between QGIS and arrays, and between one CRS and another, in bulk."""

import struct
from collections.abc import Callable
from typing import Any

import numpy as np
from osgeo import ogr, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsEllipsoidUtils,
    QgsGeometry,
)

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ...npaco.roads.geodesy import PLANE, Geodesy, Transform, period_of, unchanged
from ..host.compat import FULL_WKT, TransformError
from ..host.gdal_calls import GdalError, checked
from ..host.translation import tr

# Finding each point that fails takes many calls; with this many, the CRS itself is wrong.
_MOST_FAILURES = 5000


def from_wkb(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def line(xy: Floats) -> QgsGeometry:
    """No geometry for a line of no length, which is invalid and would stop the next algorithm."""
    return from_wkb(_line_wkb(xy)) if (xy != xy[:1]).any() else QgsGeometry()


def point(xy: Floats) -> QgsGeometry:
    return from_wkb(struct.pack("<BIdd", 1, 1, *xy))


def polygon(ring: Floats) -> QgsGeometry:
    return from_wkb(struct.pack("<BIII", 1, 3, 1, len(ring)) + ring.astype("<f8").tobytes())


def is_on_earth(crs: QgsCoordinateReferenceSystem) -> bool:
    # A GeoPackage stores the lack of a CRS as "Undefined geographic SRS".
    known = crs.isValid() and "Undefined geographic SRS" not in crs.toWkt()
    return known and QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym()).valid


def transform_between(
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
) -> Transform:
    """Points that cannot be transformed become NaN. Without two known CRSs nothing changes.

    pyproj's Transformer is not used: it crashes QGIS on a second background run.
    """
    if source == target or not (is_on_earth(source) and is_on_earth(target)):
        return unchanged
    transform = QgsCoordinateTransform(source, target, context)

    def moved(wkb: bytes) -> bytes:
        geometry = from_wkb(wkb)
        geometry.transform(transform)
        return geometry.asWkb().data()

    return _in_bulk(moved) if transform.isValid() else lambda xy: np.full(xy.shape, np.nan)


def geodesy_of(crs: QgsCoordinateReferenceSystem) -> Geodesy:
    """The layer's own ellipsoid, whatever the project says."""
    if not is_on_earth(crs):
        return PLANE
    shape = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
    axes = shape.semiMajor, shape.semiMinor
    # GDAL's, as a CRS that QGIS makes in a worker thread fails once that thread has ended.
    with checked():
        own, lonlat = osr.SpatialReference(crs.toWkt(FULL_WKT)), osr.SpatialReference()
        # Heights would call for a geoid's grid, which may not be installed.
        own.DemoteTo2D(None)
        lonlat.ImportFromProj4(f"+proj=longlat +a={axes[0]!r} +b={axes[1]!r} +no_defs")
    forward, probe = _between(own, lonlat), np.array([[10.0, 20.0]])
    if crs.isGeographic() and np.allclose(forward(probe), probe, atol=0.01):
        return Geodesy(axes, period=360.0)
    backward = _between(lonlat, own)
    return Geodesy(axes=axes, to_lonlat=forward, from_lonlat=backward, period=period_of(backward))


def _between(source: Any, target: Any) -> Transform:
    for system in (source, target):
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    try:
        with checked():
            transform = osr.CoordinateTransformation(source, target)
    except GdalError as error:
        problem = tr("The CRS {name} cannot be turned into degrees ({error}). Reproject the layer.")
        raise InputError(problem.format(name=source.GetName(), error=error)) from None

    def moved(wkb: bytes) -> bytes:
        with checked():
            geometry = ogr.CreateGeometryFromWkb(wkb)
            if geometry.Transform(transform):
                raise GdalError
            geometry.FlattenTo2D()
            return bytes(geometry.ExportToWkb(ogr.wkbNDR))

    return _in_bulk(moved)


def _in_bulk(moved: Callable[[bytes], bytes]) -> Transform:
    """All points move as one line. If that fails, its halves are tried."""

    def transformed(xy: Floats) -> Floats:
        result = np.full(xy.shape, np.nan)
        pending, failures = [np.flatnonzero(np.isfinite(xy).all(axis=1))], 0
        while pending and failures < _MOST_FAILURES and len(rows := pending.pop()):
            try:
                result[rows] = np.frombuffer(moved(_line_wkb(xy[rows])), "<f8", offset=9).reshape(
                    -1, 2
                )
            except (TransformError, GdalError):
                failures += 1
                pending += np.array_split(rows, 2)[::-1] if len(rows) > 1 else []
        return np.where(np.isfinite(result), result, np.nan)

    return transformed


def _line_wkb(xy: Floats) -> bytes:
    return struct.pack("<BII", 1, 2, len(xy)) + xy.astype("<f8").tobytes()
