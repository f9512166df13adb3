"""Other layers in the roads' CRS: barriers, zones and points."""

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Objects, chunks
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.roads.geodesy import unchanged
from ...npaco.roads.lines import single_parts
from ...npaco.roads.shapes import the_short_way
from ..host.translation import tr
from .context import LayerContext
from .coordinates import geodesy_of, is_on_earth, transform_between
from .sources import Invalid
from .tables import Table


def shapes_in(
    table: Table, crs: QgsCoordinateReferenceSystem, context: LayerContext, feedback: Feedback
) -> Objects:
    """A shape that is skipped, or cannot be transformed, becomes None."""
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
    shapes = the_short_way(shapes, geodesy_of(table.crs).period)
    # A side that is straight in one CRS is a curve in another.
    length = np.nan_to_num(shapely.length(shapes))
    shapes[length > 0] = shapely.segmentize(shapes[length > 0], length[length > 0] / 64)
    xy, row = shapely.get_coordinates(shapes, return_index=True)
    xy = transform(xy)
    moved: Objects = shapely.transform(shapes, lambda _: np.nan_to_num(xy))
    moved[row[np.isnan(xy).any(axis=1)]] = None
    return moved


def _with_valid_polygons(table: Table, feedback: Feedback) -> Objects:
    shapes, rule = table.shapes.copy(), table.source.invalid
    areas = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    valid = [
        shapely.is_valid(shapes[areas[block]])
        for block in chunks(len(areas), 500, feedback.without_progress())
    ]
    invalid = areas[~np.concatenate(valid)].tolist()
    if not invalid:
        return shapes
    found = tr(
        'Invalid polygons in "{name}": {count:,}. The first is {feature} ({reason}).'
    ).format(
        name=table.source.name,
        count=len(invalid),
        feature=table.describe(invalid[0]),
        reason=shapely.is_valid_reason(shapes[invalid[0]]),
    )
    if rule is Invalid.STOP:
        remedy = tr("Run Fix geometries, or change the layer's invalid feature filtering.")
        raise InputError(f"{found} {remedy}")
    done = tr("They were skipped.") if rule is Invalid.SKIP else tr("They were repaired.")
    feedback.warn(f"{found} {done}")
    for row in invalid:
        feedback.check()
        shapes[row] = None if rule is Invalid.SKIP else _repaired(shapes[row])
    return shapes


def _repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """All that any of its parts encloses, without the lines to which spikes collapse."""
    parts = single_parts(shapely.make_valid(single_parts(np.array([shape]))[0]))[0]
    return shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
