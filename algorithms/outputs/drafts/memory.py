"""The draft of a temporary layer in memory."""

from typing import Any, cast

from qgis.core import QgsFeatureSink, QgsProcessingUtils

from ....npaco.progress import Feedback
from ...host.translation import tr
from ...parameters.parameter_values import ParameterValues
from ..addresses import Address
from .draft import Draft, Schema


class MemoryDraft(Draft):
    """A memory layer. It replaces nothing, so it is written directly.

    If the run fails the layer is emptied, and its name says so, as Processing may still load it.
    """

    def __init__(
        self, name: str, address: Address, feedback: Feedback, values: ParameterValues
    ) -> None:
        super().__init__(name, address, feedback)
        self._values = values
        self._unfinished_layer: Any = None

    def open(self, schema: Schema) -> QgsFeatureSink:
        values = self._values
        sink: Any
        sink, self.result = values.algorithm.parameterAsSink(
            values.parameters, self.name, values.context, schema.fields, schema.wkb_type, schema.crs
        )
        layer: Any = QgsProcessingUtils.mapLayerFromString(self.result, values.context)
        if not schema.crs.isValid():
            # QGIS 3.22 would take it for WGS 84.
            layer.setCrs(schema.crs)
        self._unfinished_layer = layer
        return cast(QgsFeatureSink, sink)

    def make_final(self) -> None:
        self._unfinished_layer = None

    def clean_up(self) -> None:
        if self._unfinished_layer is None:
            return
        self._unfinished_layer.dataProvider().truncate()
        if self._values.context.willLoadLayerOnCompletion(self.result):
            details = self._values.context.layerToLoadOnCompletionDetails(self.result)
            details.name = tr("{name} (unfinished)").format(name=details.name)
