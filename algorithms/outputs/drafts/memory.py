"""A temporary layer, which replaces nothing."""

from typing import Any, cast

from qgis.core import QgsFeatureSink, QgsProcessingUtils

from ....npaco.progress import Feedback
from ...host.translation import tr
from ...parameters.parameter_values import ParameterValues
from ..addresses import Address
from .draft import Draft, Schema


class MemoryDraft(Draft):
    def __init__(
        self, name: str, address: Address, feedback: Feedback, given: ParameterValues
    ) -> None:
        super().__init__(name, address, feedback)
        self._given = given
        self._unfinished: Any = None

    def open(self, schema: Schema) -> QgsFeatureSink:
        given = self._given
        sink: Any
        sink, self.result = given.algorithm.parameterAsSink(
            given.parameters, self.name, given.context, schema.fields, schema.shape, schema.crs
        )
        layer: Any = QgsProcessingUtils.mapLayerFromString(self.result, given.context)
        if not schema.crs.isValid():
            # QGIS 3.22 would take it for WGS 84.
            layer.setCrs(schema.crs)
        self._unfinished = layer
        return cast(QgsFeatureSink, sink)

    def settle(self) -> None:
        self._unfinished = None

    def clean_up(self) -> None:
        if self._unfinished is None:
            return
        self._unfinished.dataProvider().truncate()
        if self._given.context.willLoadLayerOnCompletion(self.result):
            details = self._given.context.layerToLoadOnCompletionDetails(self.result)
            details.name = tr("{name} (unfinished)").format(name=details.name)
