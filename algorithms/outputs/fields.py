"""The core's output fields as those of a layer, with their aliases."""

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsField, QgsFields, QgsVectorLayer

from ...npaco.queries.fields import OutputField, RoadKey
from ..layers.tables import Table
from .sink import qgis_fields


def sink_fields(
    ids: Sequence[QgsField], fields: Sequence[OutputField[Any]], roads: Table
) -> QgsFields:
    """The fields of the points' ids, and then these. Keys have the type of the road layer's."""
    kinds = [roads.key_type if field.kind is RoadKey else field.kind for field in fields]
    return qgis_fields(
        *ids, *((field.name, kind) for field, kind in zip(fields, kinds, strict=True))
    )


def set_aliases(layer: QgsVectorLayer, fields: Sequence[OutputField[Any]]) -> None:
    for field in fields:
        index = layer.fields().indexOf(field.name)
        if field.title and index >= 0:
            layer.setFieldAlias(index, field.title)
