"""The draft of rows that are appended to an existing layer."""

from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsRemappingProxyFeatureSink,
)

from ....npaco.progress import Feedback
from ...host import compat
from ...host.translation import tr
from ..addresses import Address
from .draft import plain_layer, require_rows
from .files import FileDraft
from .formulas import FormulaGuard


class AppendingDraft(FileDraft):
    """Rows that wait in a temporary GeoPackage, and are then appended to the target layer.

    `remapping` is the `QgsRemappingSinkDefinition` that maps their fields to the target's. To undo,
    the features whose ids the target did not have before are deleted.
    """

    def __init__(
        self,
        name: str,
        address: Address,
        feedback: Feedback,
        context: QgsProcessingContext,
        remapping: Any,
    ) -> None:
        self._target: Any = plain_layer(address.layer_uri, address.provider)
        if not self._target.isValid():
            raise OSError(tr("there is no such layer to append to"))
        temporary = Address.of_layer(QgsProcessingUtils.generateTempFilename("rows.gpkg"))
        super().__init__(name, temporary, feedback, context, options={})
        self.result = address.layer_uri if address.provider == "ogr" else address.text
        self.guard = FormulaGuard.for_driver(self._target.storageType())
        self._remapping = remapping
        # None while there is nothing to undo.
        self._old_ids: set[int] | None = None

    def prepare(self) -> None:
        target = self._target
        rows = plain_layer(self.draft_path, "ogr")
        self._remapping.setDestinationFields(target.fields())
        self._remapping.setDestinationCrs(target.crs())
        self._remapping.setDestinationWkbType(target.wkbType())
        sink = QgsRemappingProxyFeatureSink(self._remapping, target.dataProvider())
        scopes = QgsExpressionContext(self._context.expressionContext())
        scopes.setFields(rows.fields())
        sink.setExpressionContext(scopes)
        sink.setTransformContext(self._context.transformContext())
        self._old_ids = set(target.allFeatureIds())
        features: Any = rows.getFeatures()
        for feature in features:
            self.feedback.check()
            if not sink.addFeature(feature, compat.FAST_INSERT):
                raise OSError(sink.lastError())
        require_rows(len(self._new_ids()), rows.featureCount())

    def make_final(self) -> None:
        self._old_ids = None

    def clean_up(self) -> None:
        if self._old_ids is not None:
            self._target.dataProvider().deleteFeatures(self._new_ids())
        self._target = None
        super().clean_up()

    def _new_ids(self) -> list[int]:
        self._target.reload()
        return list(set(self._target.allFeatureIds()) - (self._old_ids or set()))
