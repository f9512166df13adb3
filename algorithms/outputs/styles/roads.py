"""The styles of an imported road layer."""

from qgis.core import QgsVectorLayer

from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke


def style_by_class(layer: QgsVectorLayer) -> None:
    """Draws roads by their OpenStreetMap class, in pale colours so that routes stand out."""
    looks = [
        (tr("Motorway or trunk road"), "motorway motorway_link trunk trunk_link", "#d9a07e", 0.7),
        (tr("Main road"), "primary primary_link secondary secondary_link", "#dcc27a", 0.5),
        (tr("Street"), "tertiary tertiary_link unclassified residential road", "#a6a6a6", 0.3),
        (tr("Ferry"), "ferry", "#8fb8d8", 0.3),
    ]
    rules = [
        Rule(
            label=label,
            condition=_highway_is_one_of(classes.split()),
            symbol=stroke(colour, width),
            rendering_pass=len(looks) - rank,
        )
        for rank, (label, classes, colour, width) in enumerate(looks)
    ]
    other = Rule(label=tr("Other road or path"), condition="ELSE", symbol=stroke("#c8c8c8", 0.15))
    _apply(layer, [*rules, other])


def style_by_stress(layer: QgsVectorLayer) -> None:
    """Draws roads by their level of traffic stress for cyclists, in the worse direction."""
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
            rendering_pass=level,
        )
        for level, (label, colour, width) in enumerate(looks, 1)
    ]
    other = Rule(label=tr("Not rated"), condition="ELSE", symbol=stroke("#999999", 0.3))
    _apply(layer, [*rules, other])


def _highway_is_one_of(classes: list[str]) -> str:
    listed = ", ".join(f"'{name}'" for name in classes)
    return f'"highway" IN ({listed})'


def _apply(layer: QgsVectorLayer, rules: list[Rule]) -> None:
    apply_rules(layer, rules)
    layer.setDisplayExpression('coalesce("name", "highway")')
