"""Converts arrays of coordinates to QGIS geometries, and from one CRS to another in bulk."""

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
from ..host.gdal_calls import GdalError, raising_gdal_errors
from ..host.translation import tr

# Finding each point that fails takes many calls; with this many, the CRS itself is wrong.
_MOST_FAILURES = 5000

_WKB_LITTLE_ENDIAN = 1
_WKB_POINT = 1
_WKB_LINE = 2
_WKB_POLYGON = 3
# The byte order, the type and the number of points.
_WKB_LINE_HEADER = struct.Struct("<BII")


def from_wkb(wkb: bytes) -> QgsGeometry:
    """The QGIS geometry of some well-known binary."""
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def line_geometry(xy: Floats) -> QgsGeometry:
    """The line through some points, or no geometry if it has no length.

    A line of no length is invalid, and would abort the next algorithm of a model.
    """
    has_length = (xy != xy[:1]).any()
    return from_wkb(_line_wkb(xy)) if has_length else QgsGeometry()


def point_geometry(xy: Floats) -> QgsGeometry:
    """The point at (x, y)."""
    return from_wkb(struct.pack("<BIdd", _WKB_LITTLE_ENDIAN, _WKB_POINT, *xy))


def polygon_geometry(ring: Floats) -> QgsGeometry:
    """The polygon inside a closed ring."""
    ring_count = 1
    header = struct.pack("<BIII", _WKB_LITTLE_ENDIAN, _WKB_POLYGON, ring_count, len(ring))
    return from_wkb(header + ring.astype("<f8").tobytes())


def is_on_earth(crs: QgsCoordinateReferenceSystem) -> bool:
    """Whether a CRS is defined and has an ellipsoid."""
    # A GeoPackage stores the lack of a CRS as "Undefined geographic SRS".
    is_defined = crs.isValid() and "Undefined geographic SRS" not in crs.toWkt()
    return is_defined and QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym()).valid


def transform_between(
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
) -> Transform:
    """A function that takes arrays of points from one CRS to another.

    Points that cannot be transformed become NaN. Without two known CRSs nothing changes.
    pyproj's Transformer is not used: it crashes QGIS on a second background run.
    """
    if source == target or not (is_on_earth(source) and is_on_earth(target)):
        return unchanged
    transform = QgsCoordinateTransform(source, target, context)
    if not transform.isValid():
        return lambda xy: np.full(xy.shape, np.nan)

    def transform_wkb(wkb: bytes) -> bytes:
        geometry = from_wkb(wkb)
        geometry.transform(transform)
        return geometry.asWkb().data()

    return _in_bulk(transform_wkb)


def geodesy_of_crs(crs: QgsCoordinateReferenceSystem) -> Geodesy:
    """How to measure in a CRS: on its ellipsoid, whichever one the project has."""
    if not is_on_earth(crs):
        return PLANE
    ellipsoid = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
    axes = ellipsoid.semiMajor, ellipsoid.semiMinor
    # GDAL's systems, as a CRS that QGIS makes in a worker thread fails once that thread has ended.
    with raising_gdal_errors():
        system = osr.SpatialReference(crs.toWkt(FULL_WKT))
        # Heights would call for a geoid's grid, which may not be installed.
        system.DemoteTo2D(None)
        lonlat = osr.SpatialReference()
        lonlat.ImportFromProj4(f"+proj=longlat +a={axes[0]!r} +b={axes[1]!r} +no_defs")
    to_lonlat = _gdal_transform(system, lonlat)
    # A geographic CRS may still count in grads, or from another meridian.
    probe = np.array([[10.0, 20.0]])
    if crs.isGeographic() and np.allclose(to_lonlat(probe), probe, atol=0.01):
        return Geodesy(axes=axes, period=360.0)
    from_lonlat = _gdal_transform(lonlat, system)
    return Geodesy(
        axes=axes, to_lonlat=to_lonlat, from_lonlat=from_lonlat, period=period_of(from_lonlat)
    )


def _gdal_transform(source: Any, target: Any) -> Transform:
    """Like `transform_between`, for two of GDAL's spatial references."""
    for system in (source, target):
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    try:
        with raising_gdal_errors():
            transform = osr.CoordinateTransformation(source, target)
    except GdalError as error:
        problem = tr("The CRS {name} cannot be turned into degrees ({error}). Reproject the layer.")
        raise InputError(problem.format(name=source.GetName(), error=error)) from None

    def transform_wkb(wkb: bytes) -> bytes:
        with raising_gdal_errors():
            geometry = ogr.CreateGeometryFromWkb(wkb)
            if geometry.Transform(transform):
                raise GdalError
            geometry.FlattenTo2D()
            return bytes(geometry.ExportToWkb(ogr.wkbNDR))

    return _in_bulk(transform_wkb)


def _in_bulk(transform_wkb: Callable[[bytes], bytes]) -> Transform:
    """A transform of arrays, made from one of WKB geometries.

    All points are transformed as one line. If that fails its halves are tried, and so on down to
    the single points that fail, which become NaN.
    """

    def transform(xy: Floats) -> Floats:
        result = np.full(xy.shape, np.nan)
        finite = np.flatnonzero(np.isfinite(xy).all(axis=1))
        pending = [finite] if len(finite) else []
        failures = 0
        while pending and failures < _MOST_FAILURES:
            rows = pending.pop()
            try:
                result[rows] = _line_xy(transform_wkb(_line_wkb(xy[rows])))
            except (TransformError, GdalError):
                failures += 1
                if len(rows) > 1:
                    first_half, second_half = np.array_split(rows, 2)
                    pending += [second_half, first_half]
        return np.where(np.isfinite(result), result, np.nan)

    return transform


def _line_wkb(xy: Floats) -> bytes:
    header = _WKB_LINE_HEADER.pack(_WKB_LITTLE_ENDIAN, _WKB_LINE, len(xy))
    return header + xy.astype("<f8").tobytes()


def _line_xy(wkb: bytes) -> Floats:
    return np.frombuffer(wkb, "<f8", offset=_WKB_LINE_HEADER.size).reshape(-1, 2)
