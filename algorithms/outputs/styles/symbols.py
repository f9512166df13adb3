"""The pieces that the styles are made of."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.core import QgsLineSymbol, QgsRuleBasedRenderer, QgsVectorLayer


class Rule(NamedTuple):
    label: str
    condition: str
    symbol: Any
    height: int = 0


def stroke(colour: str, width: float, *, cased: bool = False) -> Any:
    """`width` is in millimetres."""
    shape = {"color": colour, "width": str(width), "capstyle": "round", "joinstyle": "round"}
    symbol: Any = QgsLineSymbol.createSimple(shape)
    if cased:
        casing: Any = QgsLineSymbol.createSimple(
            shape | {"color": "white", "width": str(width + 0.5)}
        )
        symbol.insertSymbolLayer(0, casing.symbolLayer(0).clone())
    return symbol


def apply_rules(layer: QgsVectorLayer, rules: Iterable[Rule]) -> None:
    """Rules of greater height are drawn on top, whatever the order of the features."""
    root = QgsRuleBasedRenderer.Rule(None)
    for rule in rules:
        for index in range(rule.symbol.symbolLayerCount()):
            rule.symbol.symbolLayer(index).setRenderingPass(rule.height)
        root.appendChild(QgsRuleBasedRenderer.Rule(rule.symbol, 0, 0, rule.condition, rule.label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    layer.triggerRepaint()
