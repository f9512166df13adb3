"""The algorithm's own labels and help, for the panel's settings and messages."""

import re
from functools import cache
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ...algorithms.host.translation import tr
from ...algorithms.pareto_routes import ParetoRoutes


@cache
def definitions() -> dict[str, Any]:
    return {
        each.name(): each for each in ParetoRoutes().declare() if hasattr(each, "isDestination")
    }


def label_of(name: str) -> str:
    short = {
        "SECOND_COST": tr("Trade against"),
        "FIRST_COST": tr("First cost"),
        "SECOND_COST_REVERSE": tr("Against the line"),
        "DIRECTION_FIELD": tr("One-way"),
        "MISSING_COST": tr("Empty costs"),
        "SECOND_COST_MODE": tr("That cost is"),
    }
    return short.get(name) or str(definitions()[name].description())


def in_panel_words(message: str) -> str:
    """Messages name parameters as scripts do."""

    def label(found: re.Match[str]) -> str:
        return f"“{label_of(found[0])}”" if found[0] in definitions() else found[0]

    return re.sub(r'(?<!")\b[A-Z][A-Z_]{3,}\b', label, message)


def text_label() -> Any:
    """Whatever a layer or a field is called, it stays text."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
