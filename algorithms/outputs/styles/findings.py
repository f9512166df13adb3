"""The styles of the network check."""

from qgis.core import QgsMarkerSymbol, QgsVectorLayer

from ....npaco.queries.diagnosis.audit import Kind
from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke


def style_findings(layer: QgsVectorLayer, counts: dict[Kind, int]) -> None:
    """Draws each kind of problem with a marker of its own, and counts them in the legend."""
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
        properties = {"name": shape, "color": colour, "outline_color": "white", "size": "3"}
        rules.append(
            Rule(
                label=f"{label} ({counts[kind]:,})",
                condition=f"\"problem\" = '{kind.value}'",
                symbol=QgsMarkerSymbol.createSimple(properties),
            )
        )
    apply_rules(layer, rules)
    layer.setDisplayExpression('"problem"')


def style_components(layer: QgsVectorLayer, islands: int) -> None:
    """Draws the islands in orange over the main network in grey."""
    main_rule = Rule(
        label=tr("Main network"), condition='"component" = 1', symbol=stroke("#999999", 0.2)
    )
    island_rule = Rule(
        label=tr("Islands ({count:,})").format(count=islands),
        condition='"component" > 1',
        symbol=stroke("#e69f00", 0.8),
        rendering_pass=1,
    )
    apply_rules(layer, [main_rule, island_rule])
