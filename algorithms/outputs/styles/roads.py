"""The styles of an imported road layer."""

from qgis.core import QgsVectorLayer

from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke


def style_by_class(layer: QgsVectorLayer) -> None:
    """Pale, so that routes stand out on top."""
    looks = [
        (tr("Motorway or trunk road"), "motorway motorway_link trunk trunk_link", "#d9a07e", 0.7),
        (tr("Main road"), "primary primary_link secondary secondary_link", "#dcc27a", 0.5),
        (tr("Street"), "tertiary tertiary_link unclassified residential road", "#a6a6a6", 0.3),
        (tr("Ferry"), "ferry", "#8fb8d8", 0.3),
    ]
    rules = [
        Rule(
            label=label,
            condition=f'"highway" IN ({str(kinds.split())[1:-1]})',
            symbol=stroke(colour, width),
            height=4 - rank,
        )
        for rank, (label, kinds, colour, width) in enumerate(looks)
    ]
    _apply(layer, [*rules, Rule(tr("Other road or path"), "ELSE", stroke("#c8c8c8", 0.15))])


def style_by_stress(layer: QgsVectorLayer) -> None:
    looks = [
        (tr("Stress 1: for children"), "#b5cfe3", 0.15),
        (tr("Stress 2: for most adults"), "#7fa9cc", 0.25),
        (tr("Stress 3: for the confident"), "#edbd7c", 0.4),
        (tr("Stress 4: for the fearless"), "#d98a70", 0.55),
    ]
    rules = [
        Rule(
            label=label,
            condition=f'max("lts", "lts_r") = {level}',
            symbol=stroke(colour, width),
            height=level,
        )
        for level, (label, colour, width) in enumerate(looks, 1)
    ]
    _apply(layer, [*rules, Rule(tr("Not rated"), "ELSE", stroke("#999999", 0.3))])


def _apply(layer: QgsVectorLayer, rules: list[Rule]) -> None:
    apply_rules(layer, rules)
    layer.setDisplayExpression('coalesce("name", "highway")')
