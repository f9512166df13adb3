"""The geometry of features as Shapely's, whatever its type, also from a table's fields."""

import struct
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCurve,
    QgsCurvePolygon,
    QgsFeature,
    QgsFeatureSource,
    QgsGeometry,
    QgsPoint,
)

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.values.numbers import PLAIN_SIGNS
from ..host import compat
from ..host.translation import tr
from .coordinates import from_wkb
from .spreadsheets import geometry_fields

_STRAIGHT_HEADERS = {
    struct.pack("<BI", 1, kind + dimensions)
    for kind in range(1, 7)
    for dimensions in (0, 1000, 2000, 3000, 2**31)
}


class Drawing(NamedTuple):
    """Where a source has its geometry. `fields` is empty if that is the features' own."""

    of: Callable[[QgsFeature], QgsGeometry]
    fields: list[str]
    crs: QgsCoordinateReferenceSystem


def drawing_of(source: QgsFeatureSource) -> Drawing:
    crs, names = source.sourceCrs(), source.fields().names()
    if source.wkbType() != compat.TABLE:
        return Drawing(QgsFeature.geometry, [], crs)
    if fields := geometry_fields(names):
        in_degrees = fields[0].strip().lower().startswith("l")
        crs = QgsCoordinateReferenceSystem("EPSG:4326") if in_degrees else crs
        return Drawing(lambda feature: _written([feature[name] for name in fields]), fields, crs)
    raise InputError(
        tr(
            'The table "{name}" has no geometry, and no fields such as WKT, geometry, x and y, or '
            "lon and lat. Add it with Layer → Add Delimited Text Layer, and set its encoding "
            "(such as UTF-8), header and geometry. "
            "Its fields are: {fields}."
        ).format(name=source.sourceName(), fields=", ".join(names[:20]))
    )


def as_shapes(wkbs: list[bytes]) -> Objects:
    straight = np.array([wkb if wkb[:5] in _STRAIGHT_HEADERS else None for wkb in wkbs], object)
    with np.errstate(invalid="ignore"):
        shapes: Objects = shapely.from_wkb(straight, on_invalid="ignore")
        for row in np.flatnonzero(shapely.is_missing(shapes)):
            if wkbs[row]:
                geometry = from_wkb(wkbs[row])
                shapes[row] = _gathered(list(_straight_parts(geometry.constGet())))
    return shapes


def _written(cells: list[Any]) -> QgsGeometry:
    if len(cells) == 1:
        return QgsGeometry.fromWkt(str(cells[0]))
    try:
        x, y = (float(str(cell).translate(PLAIN_SIGNS).replace(",", ".")) for cell in cells)
    except ValueError:
        return QgsGeometry()
    return QgsGeometry(QgsPoint(x, y))


def _gathered(parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _straight_parts(shape: Any) -> Iterator[Any]:
    """Curves made straight, without the parts that GEOS refuses, such as a line of one point."""
    if shape is None or shape.isEmpty():
        return
    if isinstance(shape, QgsPoint):
        yield shapely.Point(shape.x(), shape.y())
    elif isinstance(shape, QgsCurve):
        line: Any = shape.curveToLine()
        if line.numPoints() > 1:
            yield shapely.from_wkb(line.asWkb().data())
    elif isinstance(shape, QgsCurvePolygon):
        rings = [shape.exteriorRing(), *map(shape.interiorRing, range(shape.numInteriorRings()))]
        shell, *holes = (shapely.get_coordinates(list(_straight_parts(ring))) for ring in rings)
        if len(shell) > 2:
            yield shapely.Polygon(shell, [hole for hole in holes if len(hole) > 2])
    else:
        part = getattr(shape, "patchN", None) or shape.geometryN
        for number in range(shape.partCount()):
            yield from _straight_parts(part(number))
