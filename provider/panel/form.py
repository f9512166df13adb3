"""The panel's settings: the roads and the guesses, with more behind a fold."""

from functools import partial
from typing import Any

from qgis.gui import (
    QgsCheckableComboBox,
    QgsCollapsibleGroupBoxBasic,
    QgsDoubleSpinBox,
    QgsFieldComboBox,
    QgsMapLayerComboBox,
)
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from ...algorithms.host import compat
from ...algorithms.host.translation import tr
from ...npaco.values.guesses import reverse_of
from .session import Session
from .wording import definitions, label_of

_BASIC = "SECOND_COST", "SPEED_FIELD", "DIRECTION_FIELD"
_MORE = (
    *("SECOND_COST_MODE", "SECOND_COST_REVERSE", "FIRST_COST", "EXTRA_COSTS", "MAX_DETOUR"),
    *("TOLERANCE", "MISSING_COST", "JOIN_CROSSINGS", "SNAP_TO_CONNECTED", "NEGATIVE_IS_CLOSED"),
)
_COSTS = "FIRST_COST", "SECOND_COST"


class Form(QWidget):  # type: ignore[misc]
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._is_filling = session, False
        self.roads = QgsMapLayerComboBox()
        self.roads.setFilters(compat.LINE_LAYERS)
        self.roads.setAllowEmptyLayer(True)
        self.more = QgsCollapsibleGroupBoxBasic(tr("More settings"))
        self.inputs = {name: self._input(name) for name in (*_BASIC, *_MORE)}
        self._rows, folded = QFormLayout(self), QFormLayout(self.more)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.addRow(tr("Roads"), self.roads)
        for name, widget in {"INPUT": self.roads, **self.inputs}.items():
            widget.setToolTip(f"<p>{definitions()[name].help()}</p>")
            if isinstance(widget, QComboBox):
                # A long name must not widen the dock.
                widget.setSizeAdjustPolicy(
                    QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
                )
                widget.setMinimumContentsLength(6)
            if name in self.inputs:
                label = [] if isinstance(widget, QCheckBox) else [label_of(name)]
                (self._rows if name in _BASIC else folded).addRow(*label, widget)
        self._rows.addRow(self.more)
        self.more.setCollapsed(True)
        self._fill()
        self.roads.layerChanged.connect(self._layer_picked)
        session.asked.connect(self._fill)

    def _input(self, name: str) -> Any:
        definition, changed = definitions()[name], partial(self._changed, name)
        widget: Any
        if name == "EXTRA_COSTS":
            widget = QgsCheckableComboBox()
            widget.checkedItemsChanged.connect(lambda *_: changed(widget.checkedItemsData()))
        elif name in _COSTS or definition.type() == "enum":
            widget = QComboBox()
            widget.currentIndexChanged.connect(lambda _: changed(widget.currentData()))
        elif definition.type() == "expression":
            widget = QgsFieldComboBox()
            widget.setAllowEmptyFieldName(True)
            # Not fieldChanged, which also comes when the layer's fields change.
            widget.activated.connect(lambda _: changed(widget.currentField()))
        elif definition.type() == "boolean":
            widget = QCheckBox(label_of(name))
            widget.toggled.connect(changed)
        else:
            widget = QgsDoubleSpinBox()
            widget.setRange(0, min(definition.maximum(), 1000))
            widget.setKeyboardTracking(False)
            widget.setClearValue(0, tr("None") if name == "TOLERANCE" else tr("No limit"))
            widget.valueChanged.connect(lambda value: changed(value or None))
        return widget

    def _layer_picked(self, layer: Any) -> None:
        if not self._is_filling and layer is not self._session.layer:
            self._session.use_layer(layer)

    def _changed(self, name: str, value: Any) -> None:
        if self._is_filling or (layer := self._session.layer) is None:
            return
        values = {name: value}
        if name == "SECOND_COST":
            is_own = self._session.suggestion.is_imported and value in ("stress_m", "minutes")
            values["SECOND_COST_REVERSE"] = (
                "" if is_own else reverse_of(value, layer.fields().names())
            )
        self._session.set_parameters(values)

    def _fill(self) -> None:
        session, self._is_filling = self._session, True
        values, is_imported = session.question.parameters, session.suggestion.is_imported
        self.roads.setLayer(session.layer)
        for name, widget in self.inputs.items():
            self._show(name, widget, values.get(name))
            widget.setEnabled(session.layer is not None)
        hidden = {"SPEED_FIELD": values.get("SECOND_COST"), "DIRECTION_FIELD": False}
        for name, is_idle in hidden.items():
            for part in (self.inputs[name], self._rows.labelForField(self.inputs[name])):
                part.setVisible(not (is_idle or is_imported))
        self._is_filling = False

    def _show(self, name: str, widget: Any, value: Any) -> None:
        costs = self._session.suggestion.costs
        if name == "EXTRA_COSTS":
            # Filled anew, its list would close under the user's hand.
            if [widget.itemData(row) for row in range(widget.count())] != list(costs):
                _offer(widget, costs)
            if widget.checkedItemsData() != (value or []):
                widget.deselectAllOptions()
                widget.setCheckedItems([costs.get(each, each) for each in value or ()])
        elif isinstance(widget, QgsFieldComboBox):
            widget.setLayer(self._session.layer)
            widget.setField(value or "")
        elif name in _COSTS:
            options = {"": tr("Length") if name == "FIRST_COST" else tr("Travel time")} | costs
            if name == "SECOND_COST" and self._session.suggestion.is_imported:
                options.pop("minutes", None)
            options.setdefault(value or "", value)
            _offer(widget, options)
            widget.setCurrentIndex(list(options).index(value or ""))
        elif isinstance(widget, QComboBox):
            _offer(widget, dict(enumerate(definitions()[name].options())))
            widget.setCurrentIndex(value or 0)
        elif isinstance(widget, QCheckBox):
            widget.setChecked(bool(value))
        else:
            widget.setValue(value or 0)


def _offer(box: Any, options: dict[Any, str]) -> None:
    box.clear()
    for value, text in options.items():
        box.addItem(text, value)
