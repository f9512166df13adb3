"""The styles of reach, and of the use of roads."""

from collections.abc import Sequence

from qgis.core import QgsFillSymbol, QgsSingleSymbolRenderer, QgsVectorLayer

from ....npaco.report.colours import RAMP
from ....npaco.values.names import CostName, figure
from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke

_MORE_COLOUR = "#0072b2"
_FEWER_COLOUR = "#d55e00"
# The classes of a change in use: from what share of the greatest change, and how wide a line.
_CHANGE_CLASSES = (0.5, 2.2), (0.15, 1.3), (0, 0.55)


def style_reach(layer: QgsVectorLayer, names: Sequence[CostName], budget: float) -> None:
    """A colour for each third of the first budget."""
    rules = []
    for step, colour in enumerate(RAMP[1:4]):
        low = budget * step / 3
        high = budget * (step + 1) / 3
        tests = []
        if step > 0:
            tests.append(f'"cost1" > {low!r}')
        if step < 2:
            tests.append(f'"cost1" <= {high!r}')
        label = tr("{cost} up to {value} {unit}").format(
            cost=names[0].name, value=figure(high), unit=names[0].unit
        )
        rules.append(
            Rule(
                label=label.strip(),
                condition=" AND ".join(tests),
                symbol=stroke(colour, 0.5),
                rendering_pass=3 - step,
            )
        )
    apply_rules(layer, rules)


def style_lost(layer: QgsVectorLayer, names: Sequence[CostName]) -> None:
    label = tr("Out of reach for too much {cost}").format(cost=names[1].name)
    apply_rules(layer, [Rule(label=label, condition="", symbol=stroke(_FEWER_COLOUR, 0.35))])


def style_area(layer: QgsVectorLayer) -> None:
    look = {"color": "34,168,132,60", "outline_color": "34,168,132", "outline_width": "0.2"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))


def style_use(layer: QgsVectorLayer, greatest_shift: float) -> None:
    """Show where traffic would move, if all took the recommended route instead of the shortest."""
    rules = []
    if greatest_shift:
        rules += _change_rules('"shift"', greatest_shift, _MORE_COLOUR, tr("{count} trips more"))
        rules += _change_rules('-"shift"', greatest_shift, _FEWER_COLOUR, tr("{count} trips fewer"))
    rules.append(
        Rule(label=tr("No change"), condition='"shift" = 0', symbol=stroke("#999999", 0.3))
    )
    apply_rules(layer, rules)


def _change_rules(change: str, greatest: float, colour: str, label: str) -> list[Rule]:
    """A rule for each class of one direction of change, from the largest down."""
    rules = []
    upper = None
    for step, (share, width) in enumerate(_CHANGE_CLASSES):
        lower = float(f"{share * greatest:.1g}")
        condition = f"{change} > {lower!r}"
        if upper is not None:
            condition += f" AND {change} <= {upper!r}"
        if lower > 0:
            count = tr("Over {count}").format(count=figure(lower))
        else:
            count = tr("Up to {count}").format(count=figure(upper or 0))
        rules.append(
            Rule(
                label=label.format(count=count),
                condition=condition,
                symbol=stroke(colour, width),
                rendering_pass=3 - step,
            )
        )
        upper = lower
    return rules
