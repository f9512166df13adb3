"""Styles a layer when Processing loads it after the run."""

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from .symbols import Style


class _Styler(QgsProcessingLayerPostProcessorInterface):
    """The post-processor that applies a style."""

    def __init__(self, style: Style) -> None:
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


# Without a reference here, Python collects a post-processor before QGIS calls it.
_stylers: set[_Styler] = set()


def style_on_loading(address: str, style: Style, context: QgsProcessingContext) -> None:
    """Has Processing style the layer at an address, if it is going to load that layer."""
    if context.willLoadLayerOnCompletion(address):
        _stylers.difference_update([old for old in list(_stylers) if sip.isdeleted(old)])
        styler = _Styler(style)
        _stylers.add(styler)
        context.layerToLoadOnCompletionDetails(address).setPostProcessor(styler)
