"""Reads the geometry of features, of any type or from a table's fields, as Shapely shapes."""

import struct
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, cast

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCurve,
    QgsCurvePolygon,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPoint,
)

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.values.geometry_fields import (
    CELLS_LOOKED_AT,
    FIELDS_WANTED,
    coordinate_of,
    geometry_fields,
    split_wkt,
)
from ..host import compat
from ..host.translation import tr
from .coordinates import from_wkb
from .sources import Source

# The first bytes of the WKB that GEOS reads as it is: little-endian, with a type from Point (1) to
# MultiPolygon (6). A number that is added to the type means Z, M, ZM, or Z in the style of OGR.
_WKB_HEADER = struct.Struct("<BI")
_STRAIGHT_HEADERS = {
    _WKB_HEADER.pack(1, wkb_type + dimensions)
    for wkb_type in range(1, 7)
    for dimensions in (0, 1000, 2000, 3000, 2**31)
}
_MOST_FIELDS_LISTED = 20


class GeometryReader(NamedTuple):
    """A function from a source's features to their geometry, and the CRS of that geometry.

    `fields` hold the WKT or the coordinates in a table without geometry, and are otherwise empty.
    """

    read: Callable[[QgsFeature], QgsGeometry]
    fields: list[str]
    crs: QgsCoordinateReferenceSystem


def geometry_reader_of(source: Source) -> GeometryReader:
    """The reader of a source's geometry. A table with no fields that hold one is an error."""
    features = source.features
    crs = features.sourceCrs()
    if features.wkbType() != compat.TABLE:
        return GeometryReader(read=QgsFeature.geometry, fields=[], crs=crs)
    names = features.fields().names()
    request: Any = QgsFeatureRequest().setLimit(CELLS_LOOKED_AT)
    first_rows = list(cast(Any, features.getFeatures(request)))
    fields = geometry_fields(names, lambda name: [row[name] for row in first_rows])
    if fields is None:
        raise InputError(
            tr(
                'The table "{name}" has no geometry, and no fields such as {wanted}, or several '
                "that could be meant. Add it with Layer → Add Delimited Text Layer, and set its "
                "encoding (such as UTF-8), header and geometry. Its fields are: {fields}."
            ).format(
                name=source.name,
                wanted=FIELDS_WANTED,
                fields=", ".join(names[:_MOST_FIELDS_LISTED]),
            )
        )
    named_crs = next(
        filter(None, (split_wkt(str(row[fields.names[0]]))[1] for row in first_rows)), ""
    )
    if fields.are_degrees or named_crs:
        crs = QgsCoordinateReferenceSystem(named_crs or "EPSG:4326")
    elif source.facts.crs_wkt:
        crs = QgsCoordinateReferenceSystem.fromWkt(source.facts.crs_wkt)
    return GeometryReader(
        read=lambda feature: _parse_geometry([feature[name] for name in fields.names]),
        fields=fields.names,
        crs=crs,
    )


def as_shapes(wkbs: list[bytes]) -> Objects:
    """The Shapely shapes of some WKB geometries, with None for each b"".

    GEOS reads most of them in one call. Curves, and whatever it refuses, go through QGIS singly.
    """
    header = slice(_WKB_HEADER.size)
    straight = np.array([wkb if wkb[header] in _STRAIGHT_HEADERS else None for wkb in wkbs], object)
    with np.errstate(invalid="ignore"):
        shapes: Objects = shapely.from_wkb(straight, on_invalid="ignore")
        for row in np.flatnonzero(shapely.is_missing(shapes)):
            if wkbs[row]:
                geometry = from_wkb(wkbs[row])
                parts = list(_straight_parts(geometry.constGet()))
                shapes[row] = parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)
    return shapes


def _parse_geometry(cells: list[Any]) -> QgsGeometry:
    """The geometry in one cell of WKT, or in two of x and y. It is null if they are unreadable."""
    if len(cells) == 1:
        return QgsGeometry.fromWkt(split_wkt(str(cells[0]))[0])
    x, y = map(coordinate_of, cells)
    return QgsGeometry() if x is None or y is None else QgsGeometry(QgsPoint(x, y))


def _straight_parts(shape: Any) -> Iterator[Any]:
    """The parts of a QGIS geometry as Shapely shapes, with curves made into straight segments.

    Parts that GEOS refuses, such as a line of one point, are left out.
    """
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
        # A polyhedral surface has patches, where a collection has geometries.
        part = shape.patchN if hasattr(shape, "patchN") else shape.geometryN
        for number in range(shape.partCount()):
            yield from _straight_parts(part(number))
