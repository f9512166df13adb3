"""The start or end points of a batch, and the stops of a journey."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem, QgsField

from ...npaco.arrays import Floats, Objects
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.values.order import rising_rows
from ...npaco.values.weights import weights_of
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .coordinates import geodesy_of
from .overlays import shapes_in
from .sources import Source
from .tables import Table, read_table


@dataclass(frozen=True, eq=False)
class Points:
    """`xy` is NaN for a point that has no place in the roads' CRS."""

    xy: Floats
    ids: list[object]
    id_field: QgsField
    weights: list[float]


@dataclass(frozen=True)
class PointSource:
    """`side` is START or END."""

    side: str
    source: Source
    id_field: str = ""
    weight_field: str = ""


def read_points(
    given: PointSource, crs: QgsCoordinateReferenceSystem, context: LayerContext, feedback: Feedback
) -> Points:
    name, id_name = f"{given.side}_POINTS", f"{given.side}_ID_FIELD"
    table = read_table(
        given.source,
        {id_name: given.id_field, "WEIGHT_FIELD": given.weight_field},
        context,
        feedback,
    )
    if not table.ids:
        raise InputError(
            tr("{name} is empty. Check the layer's filter and its selection.").format(name=name)
        )
    xy = _places(table, name, crs, context, feedback)
    ids: list[Any] = list(table.columns[id_name].values if id_name in table.columns else table.keys)
    kinds = set(map(type, ids)) - {type(None)}
    kind = int if kinds <= {int} else float if kinds <= {int, float} else str
    ids = [None if value is None else kind(value) for value in ids]
    weights = [1.0] * len(ids)
    if column := table.columns.get("WEIGHT_FIELD"):
        located = np.isfinite(xy).all(axis=1)
        weights = np.nan_to_num(weights_of(column, "WEIGHT_FIELD", feedback, located)).tolist()
    return Points(
        xy=xy, ids=ids, id_field=compat.field(f"{given.side.lower()}_id", kind), weights=weights
    )


def read_stops(
    source: Source,
    order: str,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
) -> list[Floats]:
    table = read_table(source, {"VIA_ORDER_FIELD": order}, context, feedback)
    if not table.ids:
        feedback.warn(
            tr("VIA_POINTS is empty, so there are no stops. Check its filter and selection.")
        )
    xy = _places(table, "VIA_POINTS", crs, context, feedback)
    if (lost := np.isnan(xy).any(axis=1)).any():
        problem = tr(
            "In VIA_POINTS, {feature} has no place in the roads' CRS. Move it or delete it."
        )
        raise InputError(problem.format(feature=table.describe(int(lost.argmax()))))
    column = table.columns.get("VIA_ORDER_FIELD")
    return list(xy if column is None else xy[rising_rows(column, feedback)])


def _places(
    table: Table,
    name: str,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
) -> Floats:
    corners, row = shapely.get_coordinates(
        _as_points(table, name, crs, context, feedback), return_index=True
    )
    located, first, counts = np.unique(row, return_index=True, return_counts=True)
    if several := np.count_nonzero(counts > 1):
        feedback.warn(
            tr("Features of {name} with several points, whose first is used: {count:,}.").format(
                count=several, name=name
            )
        )
    xy = np.full((len(table.ids), 2), np.nan)
    xy[located] = corners[first]
    return xy


def _as_points(
    table: Table,
    name: str,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
) -> Objects:
    """A zone or a line is its centroid, or its own place that is nearest to that."""
    shapes = shapes_in(table, crs, context, feedback)
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    if len(rows := np.flatnonzero(dimensions > 0)):
        feedback.info(tr("Lines and zones of {name} are taken at their centres.").format(name=name))
        geodesy = geodesy_of(crs)
        for row in rows:
            feedback.check()
            whole = shapely.transform(shapes[row], geodesy.continuous)
            shapes[row] = shapely.get_point(shapely.shortest_line(whole, whole.centroid), 0)
    return shapes
