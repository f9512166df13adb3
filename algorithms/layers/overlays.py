"""Brings the shapes of other layers into the roads' CRS: barriers, zones and points."""

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Objects, chunks
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.roads.geodesy import unchanged
from ...npaco.roads.lines import single_parts
from ...npaco.roads.shapes import unwrapped_shapes
from ..host.translation import tr
from .context import LayerContext
from .coordinates import geodesy_of_crs, is_on_earth, transform_between
from .sources import OnInvalid
from .tables import Table

# Before it is transformed, a shape's outline is cut into at least this many segments.
_SEGMENTS_PER_SHAPE = 64
_POLYGONS_PER_CHUNK = 500


def shapes_in(
    table: Table, crs: QgsCoordinateReferenceSystem, context: LayerContext, feedback: Feedback
) -> Objects:
    """A table's shapes in another CRS, with invalid polygons repaired or skipped.

    A shape that is skipped, or cannot be transformed, becomes None.
    """
    transform = transform_between(table.crs, crs, context.transforms)
    if is_on_earth(table.crs) != is_on_earth(crs):
        feedback.warn(
            tr(
                'The roads or the layer "{name}" have no CRS, so the two are taken to share '
                "one. If they do not, assign the missing CRS."
            ).format(name=table.source.name)
        )
    shapes = _with_valid_polygons(table, feedback)
    if transform is unchanged:
        return shapes
    shapes = unwrapped_shapes(shapes, geodesy_of_crs(table.crs).period)
    # A side that is straight in one CRS is a curve in another.
    length = np.nan_to_num(shapely.length(shapes))
    has_length = length > 0
    longest_segment = length[has_length] / _SEGMENTS_PER_SHAPE
    shapes[has_length] = shapely.segmentize(shapes[has_length], longest_segment)
    xy, row_of_vertex = shapely.get_coordinates(shapes, return_index=True)
    xy = transform(xy)
    transformed: Objects = shapely.transform(shapes, lambda _: np.nan_to_num(xy))
    vertex_failed = np.isnan(xy).any(axis=1)
    transformed[row_of_vertex[vertex_failed]] = None
    return transformed


def _with_valid_polygons(table: Table, feedback: Feedback) -> Objects:
    """A copy of the shapes, in which invalid polygons are dealt with as the source asks."""
    shapes = table.shapes.copy()
    invalid_rows = _invalid_polygon_rows(shapes, feedback)
    if not invalid_rows:
        return shapes
    problem = tr(
        'Invalid polygons in "{name}": {count:,}. The first is {feature} ({reason}).'
    ).format(
        name=table.source.name,
        count=len(invalid_rows),
        feature=table.describe(invalid_rows[0]),
        reason=shapely.is_valid_reason(shapes[invalid_rows[0]]),
    )
    rule = table.source.on_invalid
    if rule is OnInvalid.ABORT:
        remedy = tr("Run Fix geometries, or change the layer's invalid feature filtering.")
        raise InputError(f"{problem} {remedy}")
    outcome = tr("They were skipped.") if rule is OnInvalid.SKIP else tr("They were repaired.")
    feedback.warn(f"{problem} {outcome}")
    for row in invalid_rows:
        feedback.check()
        shapes[row] = None if rule is OnInvalid.SKIP else _repaired(shapes[row])
    return shapes


def _invalid_polygon_rows(shapes: Objects, feedback: Feedback) -> list[int]:
    polygon_rows = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    is_valid = [
        shapely.is_valid(shapes[polygon_rows[chunk]])
        for chunk in chunks(len(polygon_rows), _POLYGONS_PER_CHUNK, feedback.without_progress())
    ]
    rows: list[int] = polygon_rows[~np.concatenate(is_valid)].tolist()
    return rows


def _repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """The area that any part of a polygon encloses, without the lines to which spikes collapse."""
    parts, _ = single_parts(np.array([shape]))
    valid_parts, _ = single_parts(shapely.make_valid(parts))
    return shapely.union_all(valid_parts[shapely.get_dimensions(valid_parts) == 2])
