"""Coordinates between QGIS and arrays, and between one CRS and another, in bulk."""

import struct

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsEllipsoidUtils,
    QgsGeometry,
)

from ...npaco.arrays import Floats
from ...npaco.roads.ground import PLANE, Ground, Transform, unchanged
from ..host.compat import TransformError

# Finding each point that fails takes many calls; with this many, the CRS itself is wrong.
_MOST_FAILURES = 5000


def from_wkb(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def line(xy: Floats) -> QgsGeometry:
    return from_wkb(struct.pack("<BII", 1, 2, len(xy)) + xy.astype("<f8").tobytes())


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

    def transformed(xy: Floats) -> Floats:
        result = np.full(xy.shape, np.nan)
        pending, failures = [np.flatnonzero(np.isfinite(xy).all(axis=1))], 0
        while pending and failures < _MOST_FAILURES and transform.isValid():
            rows = pending.pop()
            geometry = line(xy[rows])
            try:
                geometry.transform(transform)
            except TransformError:
                failures += 1
                pending += np.array_split(rows, 2)[::-1] if len(rows) > 1 else []
            else:
                moved = np.frombuffer(geometry.asWkb().data(), "<f8", offset=9)
                result[rows] = moved.reshape(-1, 2)
        return np.where(np.isfinite(result), result, np.nan)

    return transformed


def ground_of(crs: QgsCoordinateReferenceSystem) -> Ground:
    """The layer's own ellipsoid, whatever the project says."""
    if not is_on_earth(crs):
        return PLANE
    shape = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
    axes = shape.semiMajor, shape.semiMinor
    lonlat = QgsCoordinateReferenceSystem.fromProj(
        f"+proj=longlat +a={axes[0]!r} +b={axes[1]!r} +no_defs"
    )
    context, probe = QgsCoordinateTransformContext(), np.array([[10.0, 20.0]])
    forward = transform_between(crs, lonlat, context)
    if crs.isGeographic() and np.allclose(forward(probe), probe, atol=0.01):
        return Ground(axes, period=360.0)
    return Ground(axes, forward, transform_between(lonlat, crs, context))
