"""Styles a layer when Processing loads it after the run."""

from collections.abc import Callable

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)
from qgis.PyQt import sip


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Callable[[QgsVectorLayer], None]) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(
        self,
        layer: QgsMapLayer | None,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> None:
        if isinstance(layer, QgsVectorLayer):
            # After a second run to one file, this is the layer that the first run loaded.
            layer.reload()
            layer.updateExtents()
            self._style(layer)


# Without a reference of ours, Python collects a post-processor before QGIS calls it.
_stylers: set[_Styler] = set()


def style_on_loading(
    address: str, style: Callable[[QgsVectorLayer], None], context: QgsProcessingContext
) -> None:
    if context.willLoadLayerOnCompletion(address):
        _stylers.difference_update([old for old in list(_stylers) if sip.isdeleted(old)])
        _stylers.add(styler := _Styler(style))
        context.layerToLoadOnCompletionDetails(address).setPostProcessor(styler)
