"""The styles of the network check."""

from qgis.core import QgsMarkerSymbol, QgsVectorLayer

from ....npaco.queries.diagnosis.audit import Kind
from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke


def style_findings(layer: QgsVectorLayer, counts: dict[Kind, int]) -> None:
    # Okabe and Ito's colours, and a shape each, so that neither has to carry the meaning alone.
    looks = {
        Kind.NEAR_MISS: (tr("Near miss"), "#d55e00", "circle"),
        Kind.CROSSING: (tr("Crossing with no junction"), "#0072b2", "diamond"),
        Kind.ISLAND: (tr("Island"), "#e69f00", "square"),
        Kind.ONE_WAY_TRAP: (tr("One-way trap"), "#cc79a7", "triangle"),
        Kind.COST: (tr("Unusable cost"), "#009e73", "star"),
        Kind.DIRECTION: (tr("Unknown direction value"), "#56b4e9", "pentagon"),
        Kind.TURN: (tr("Faulty turn rule"), "#000000", "hexagon"),
    }
    rules = []
    for kind, (label, colour, shape) in looks.items():
        look = {"name": shape, "color": colour, "outline_color": "white", "size": "3"}
        condition = f"\"problem\" = '{kind.value}'"
        rules.append(
            Rule(f"{label} ({counts[kind]:,})", condition, QgsMarkerSymbol.createSimple(look))
        )
    apply_rules(layer, rules)
    layer.setDisplayExpression('"problem"')


def style_components(layer: QgsVectorLayer, islands: int) -> None:
    label = tr("Islands ({count:,})").format(count=islands)
    apply_rules(
        layer,
        [
            Rule(tr("Main network"), '"component" = 1', stroke("#999999", 0.2)),
            Rule(label=label, condition='"component" > 1', symbol=stroke("#e69f00", 0.8), height=1),
        ],
    )
