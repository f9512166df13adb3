"""Layers as another thread may read them, whatever happens to the layer meanwhile."""

from collections.abc import Sequence
from typing import Any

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
from ...algorithms.outputs.sink import fields_of
from .question import Place


class _Snapshot(QgsFeatureSource):
    def __init__(self, layer: QgsVectorLayer) -> None:
        super().__init__()
        self._features = QgsVectorLayerFeatureSource(layer)
        self._name, self._crs, self._fields = layer.name(), layer.crs(), layer.fields()
        self._shape, self._count = layer.wkbType(), layer.featureCount()

    def getFeatures(self, request: Any = None) -> Any:
        return self._features.getFeatures(request or QgsFeatureRequest())

    def sourceName(self) -> str:
        return self._name

    def sourceCrs(self) -> Any:
        return self._crs

    def fields(self) -> Any:
        return self._fields

    def wkbType(self) -> Any:
        return self._shape

    def featureCount(self) -> int:
        return self._count


def snapshot(layer: QgsVectorLayer) -> Source:
    return Source(_Snapshot(layer), LayerFacts.of(layer))


def memory_layer(
    name: str,
    fields: Any,
    shape: Any,
    crs: QgsCoordinateReferenceSystem,
    features: list[QgsFeature],
) -> QgsVectorLayer:
    layer: Any = QgsMemoryProviderUtils.createMemoryLayer(name, fields, shape, crs)
    # QGIS 3.22 would take no CRS for WGS 84.
    layer.setCrs(crs)
    layer.dataProvider().addFeatures(features, compat.FAST_INSERT)
    layer.updateExtents()
    assert isinstance(layer, QgsVectorLayer)
    return layer


def point_layer(
    name: str, places: Sequence[Place], crs: QgsCoordinateReferenceSystem
) -> QgsVectorLayer:
    fields, features = fields_of(("number", int)), []
    for number, place in enumerate(places, 1):
        features.append(feature := QgsFeature(fields))
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*place)))
        feature.setAttributes([number])
    return memory_layer(name, fields, compat.POINT, crs, features)
