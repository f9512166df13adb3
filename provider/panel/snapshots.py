"""Layers for the panel's threads: snapshots that are safe to read there, and layers in memory."""

from collections.abc import Sequence
from typing import Any, cast

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsPointXY,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...algorithms.host import compat
from ...algorithms.layers.sources import LayerFacts, Source
from ...algorithms.outputs.sink import qgis_fields
from .question import Place


class _Snapshot(QgsFeatureSource):
    """A layer's features as they were when this was made, whatever happens to the layer later."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        super().__init__()
        self._features = QgsVectorLayerFeatureSource(layer)
        self._name = layer.name()
        self._crs = layer.crs()
        self._fields = layer.fields()
        self._wkb_type = layer.wkbType()
        self._count = layer.featureCount()

    def getFeatures(self, request: Any = None) -> Any:
        return self._features.getFeatures(request or QgsFeatureRequest())

    def sourceName(self) -> str:
        return self._name

    def sourceCrs(self) -> Any:
        return self._crs

    def fields(self) -> Any:
        return self._fields

    def wkbType(self) -> Any:
        return self._wkb_type

    def featureCount(self) -> int:
        return self._count


def snapshot(layer: QgsVectorLayer) -> Source:
    """A source of the layer's present features, which another thread may read."""
    return Source(_Snapshot(layer), LayerFacts.of(layer))


def memory_layer(
    name: str,
    fields: Any,
    shape: Any,
    crs: QgsCoordinateReferenceSystem,
    features: list[QgsFeature],
) -> QgsVectorLayer:
    """A temporary layer of these features. `shape` is their WKB type."""
    layer: Any = QgsMemoryProviderUtils.createMemoryLayer(name, fields, shape, crs)
    # QGIS 3.22 gives WGS 84 to a layer that is created without a CRS.
    layer.setCrs(crs)
    layer.dataProvider().addFeatures(features, compat.FAST_INSERT)
    layer.updateExtents()
    return cast(QgsVectorLayer, layer)


def point_layer(
    name: str, places: Sequence[Place], crs: QgsCoordinateReferenceSystem
) -> QgsVectorLayer:
    """A temporary layer of the places, with a field that numbers them from 1."""
    fields = qgis_fields(("number", int))
    features = []
    for number, place in enumerate(places, 1):
        feature = QgsFeature(fields)
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*place)))
        feature.setAttributes([number])
        features.append(feature)
    return memory_layer(name, fields, compat.POINT, crs, features)
