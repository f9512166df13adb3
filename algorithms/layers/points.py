"""The start or end points of a batch."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem, QgsFeatureSource, QgsField

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .tables import read_table


@dataclass(frozen=True, eq=False)
class Points:
    """`xy` is NaN for a point that has no place in the roads' CRS."""

    xy: Floats
    ids: list[object]
    id_field: QgsField


@dataclass(frozen=True)
class PointSource:
    """`side` is START or END."""

    side: str
    source: QgsFeatureSource
    id_field: str = ""


def read_points(
    given: PointSource, crs: QgsCoordinateReferenceSystem, context: LayerContext, watch: Watch
) -> Points:
    name, id_name = f"{given.side}_POINTS", f"{given.side}_ID_FIELD"
    table = read_table(given.source, {id_name: given.id_field}, context, watch)
    if not table.ids:
        raise InputError(
            tr("{name} is empty. Check the layer's filter and its selection.").format(name=name)
        )
    corners, row = shapely.get_coordinates(table.shapes_in(crs, context, watch), return_index=True)
    located, first, counts = np.unique(row, return_index=True, return_counts=True)
    if several := np.count_nonzero(counts > 1):
        watch.warn(
            tr("Features of {name} with several points, whose first is used: {count:,}.").format(
                count=several, name=name
            )
        )
    xy = np.full((len(table.ids), 2), np.nan)
    xy[located] = corners[first]
    ids: list[Any] = list(table.columns[id_name].values if table.columns else table.ids)
    kinds = set(map(type, ids)) - {type(None)}
    kind = int if kinds <= {int} else float if kinds <= {int, float} else str
    ids = [None if value is None else kind(value) for value in ids]
    return Points(xy, ids, compat.field(f"{given.side.lower()}_id", kind))
