"""The pieces that the styles are made of."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.core import QgsLineSymbol, QgsRuleBasedRenderer, QgsVectorLayer

_TOP = 9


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


def apply_rules(
    layer: QgsVectorLayer, rules: Iterable[Rule], *, selected_on_top: bool = False
) -> None:
    """Rules of greater height are drawn on top, whatever the order of the features."""
    root = QgsRuleBasedRenderer.Rule(None)
    for rule in rules:
        for index in range(rule.symbol.symbolLayerCount()):
            rule.symbol.symbolLayer(index).setRenderingPass(rule.height)
        if selected_on_top:
            rule.symbol.appendSymbolLayer(_seen_when_selected())
        root.appendChild(QgsRuleBasedRenderer.Rule(rule.symbol, 0, 0, rule.condition, rule.label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    layer.triggerRepaint()


def _seen_when_selected() -> Any:
    """A clear line above all others, which QGIS paints in the colour of the selection.

    A rule with is_selected() would deadlock a script that waits for its map in QGIS 3.44.
    """
    symbol = stroke("0,0,0,0", 1.2)
    line = symbol.symbolLayer(0).clone()
    line.setRenderingPass(_TOP)
    return line
