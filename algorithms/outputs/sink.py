"""An output layer that checks every row, and is taken back if the run does not finish."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QFileInfo

from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ..host import compat
from ..host.translation import tr


def fields_of(*columns: QgsField | tuple[str, type]) -> QgsFields:
    fields = QgsFields()
    for column in columns:
        fields.append(column if isinstance(column, QgsField) else compat.field(*column))
    return fields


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
            self._style(layer)


# Without a reference of ours, Python collects a post-processor before QGIS calls it.
_stylers: set[_Styler] = set()


class Sink:
    def __init__(
        self,
        name: str,
        target: QgsFeatureSink | None,
        address: str,
        fields: QgsFields,
        context: QgsProcessingContext,
        *,
        appends: bool,
    ) -> None:
        self.address, self._name, self._target = address, name, target
        self._fields, self._context, self._appends = fields, context, appends

    def __bool__(self) -> bool:
        return self._target is not None

    def add(self, geometry: QgsGeometry | None, values: Sequence[object]) -> None:
        if self._target is None:
            return
        feature = QgsFeature(self._fields)
        if geometry is not None:
            feature.setGeometry(geometry)
        feature.setAttributes(list(values))
        if not self._target.addFeature(feature, compat.FAST_INSERT):
            raise self._failure(self._target)

    def style_on_loading(self, style: Callable[[QgsVectorLayer], None]) -> None:
        if self._context.willLoadLayerOnCompletion(self.address):
            _stylers.difference_update([old for old in list(_stylers) if sip.isdeleted(old)])
            _stylers.add(styler := _Styler(style))
            self._context.layerToLoadOnCompletionDetails(self.address).setPostProcessor(styler)

    def close(self) -> None:
        if self._target is not None and not self._target.flushBuffer():
            raise self._failure(self._target)
        self._target = None

    def discard(self, watch: Watch) -> None:
        self._target = None
        if self._context.willLoadLayerOnCompletion(self.address):
            details = self._context.layerToLoadOnCompletionDetails(self.address)
            details.name = tr("{name} (unfinished)").format(name=details.name)
        if self._appends or not self._erased():
            watch.warn(tr("{name} holds only part of the result.").format(name=self._name))

    def _erased(self) -> bool:
        path = Path(self.address)
        if QFileInfo(self.address).isFile():
            if path.suffix.lower() == ".shp":
                QgsVectorFileWriter.deleteShapeFile(self.address)
            with suppress(OSError):
                path.unlink()
            return not path.exists()
        layer: Any = QgsProcessingUtils.mapLayerFromString(self.address, self._context)
        return layer is not None and bool(layer.dataProvider().truncate())

    def _failure(self, target: QgsFeatureSink) -> InputError:
        return InputError(
            tr(
                "A row could not be written to {name}: {error}. Check the free disk space, or "
                "choose a format that can hold these fields and geometries."
            ).format(name=self._name, error=target.lastError())
        )
