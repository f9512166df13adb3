"""Notices when the values of the road layer change, whether in the layer or in what it draws on."""

from typing import Any

from qgis.core import QgsExpressionContextUtils, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...algorithms.host import compat
from ...algorithms.layers.sources import layers_used_by

# QGIS sends no signal when a virtual field gets another expression, so that is looked for.
_LOOK_EVERY_MS = 200


class LayerWatcher(QObject):  # type: ignore[misc]
    """Watches a layer, the layers that it joins or queries, and those that its expressions name."""

    values_changed = pyqtSignal()
    fields_changed = pyqtSignal()
    """The layer's own fields, or its whole source, have changed."""

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project = project
        self._layer: QgsVectorLayer | None = None
        self._connections: list[tuple[QObject, Any, Any]] = []
        self._definition: object = None
        self._timer = QTimer(self, interval=_LOOK_EVERY_MS, timeout=self._look)

    def watch(self, layer: QgsVectorLayer | None) -> None:
        """Watch this layer from now on, or none."""
        for sender, signal, slot in self._connections:
            if not sip.isdeleted(sender):
                signal.disconnect(slot)
        self._connections = []
        self._layer = layer
        if layer is None:
            self._timer.stop()
            return
        layers = self._layers_behind(layer)
        self._definition = self._definition_of(layers)
        for each in layers:
            self._connect(each, self._on_own_fields if each is layer else self._on_values)
        self._timer.start()

    def _connect(self, layer: QgsVectorLayer, on_fields: Any) -> None:
        of_values = (
            layer.dataChanged,
            layer.layerModified,
            layer.afterRollBack,
            layer.subsetStringChanged,
            layer.crsChanged,
        )
        slots = [(signal, self._on_values) for signal in of_values]
        slots += [(layer.updatedFields, on_fields), (layer.dataSourceChanged, on_fields)]
        for signal, slot in slots:
            signal.connect(slot)
            self._connections.append((layer, signal, slot))

    def _on_values(self) -> None:
        self.values_changed.emit()

    def _on_own_fields(self) -> None:
        self.watch(self._layer)
        self.fields_changed.emit()

    def _look(self) -> None:
        layer = self._layer
        if layer is None or sip.isdeleted(layer):
            return
        if self._definition_of(self._layers_behind(layer)) != self._definition:
            self.watch(layer)
            self.values_changed.emit()

    def _layers_behind(self, layer: QgsVectorLayer) -> list[QgsVectorLayer]:
        """The layer, and all on which its values may depend."""
        layers = [layer]
        for each in layers:
            for used in [*layers_used_by(each), *self._layers_named_in(_expressions_of(each))]:
                if used not in layers:
                    layers.append(used)
        return layers

    def _layers_named_in(self, expressions: list[str]) -> list[QgsVectorLayer]:
        text = " ".join(expressions)
        if not text:
            return []
        layers = [x for x in self._project.mapLayers().values() if isinstance(x, QgsVectorLayer)]
        # A relation leads to a layer that the expression need not name.
        if "relation_aggregate" in text:
            return layers
        return [layer for layer in layers if layer.id() in text or f"'{layer.name()}'" in text]

    def _definition_of(self, layers: list[QgsVectorLayer]) -> object:
        """The layers, their expressions, and the user's variables that those refer to."""
        definition: list[object] = []
        for layer in layers:
            expressions = _expressions_of(layer)
            definition += [layer.id(), expressions]
            text = " ".join(expressions)
            if "@" in text or "var" in text:
                scopes = QgsExpressionContextUtils.globalProjectLayerScopes(layer)
                definition += [
                    (name, scope.variable(name))
                    for scope in scopes
                    for name in scope.variableNames()
                    if name in text and not scope.isReadOnly(name)
                ]
        return definition


def _expressions_of(layer: QgsVectorLayer) -> list[str]:
    """The expressions of the layer's virtual fields."""
    fields = layer.fields()
    virtual = [n for n in range(len(fields)) if fields.fieldOrigin(n) == compat.VIRTUAL_FIELD]
    return [layer.expressionField(index) for index in virtual]
