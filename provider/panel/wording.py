"""The panel's labels and messages, which come from the algorithm's parameters."""

import re
from functools import cache
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ...algorithms.host.translation import tr
from ...algorithms.pareto_routes import ParetoRoutes

# A word in capitals. After a quotation mark it is a field or a value instead.
_PARAMETER_NAME = re.compile(r'(?<!")\b[A-Z][A-Z_]{3,}\b')


@cache
def definitions() -> dict[str, Any]:
    """The parameter definitions of the algorithm Pareto routes, by name."""
    # It also declares output definitions, which lack this method.
    parameters = [item for item in ParetoRoutes().declare() if hasattr(item, "isDestination")]
    return {parameter.name(): parameter for parameter in parameters}


def label_of(name: str) -> str:
    """A parameter's label in the panel: its description, or a shorter text that fits."""
    short_labels = {
        "SECOND_COST": tr("Trade against"),
        "FIRST_COST": tr("First cost"),
        "SECOND_COST_REVERSE": tr("Against the line"),
        "DETOUR_WORTH": tr("Detour worth (%)"),
        "DIRECTION_FIELD": tr("One-way"),
        "MISSING_COST": tr("Empty costs"),
        "SECOND_COST_MODE": tr("That cost is"),
    }
    return short_labels.get(name) or str(definitions()[name].description())


def in_panel_words(message: str) -> str:
    """The message, with each parameter's name, such as SECOND_COST, replaced by its label."""

    def label(match: re.Match[str]) -> str:
        word = match[0]
        return f"“{label_of(word)}”" if word in definitions() else word

    return _PARAMETER_NAME.sub(label, message)


def text_label() -> Any:
    """A label that wraps, can be copied from, and never takes a field's name for HTML."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
