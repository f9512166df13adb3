"""The styles of reach, and of the use of roads."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsSingleSymbolRenderer, QgsVectorLayer

from ....npaco.report.colours import RAMP
from ....npaco.values.names import CostName, figure
from ...host.translation import tr
from .routes import set_aliases
from .symbols import Rule, apply_rules, stroke

_MORE, _FEWER = "#0072b2", "#d55e00"
_CLASSES = (0.5, 2.2), (0.15, 1.3), (0, 0.55)


def style_reach(layer: QgsVectorLayer, names: list[CostName], budget: float) -> None:
    set_aliases(layer, names)
    rules = []
    for step, colour in enumerate(RAMP[1:4]):
        low, high = budget * step / 3, budget * (step + 1) / 3
        tests = [f'"cost1" > {low!r}'] * (step > 0) + [f'"cost1" <= {high!r}'] * (step < 2)
        label = tr("{cost} up to {value} {unit}").format(
            cost=names[0].name, value=figure(high), unit=names[0].unit
        )
        rules.append(
            Rule(
                label=label.strip(),
                condition=" AND ".join(tests),
                symbol=stroke(colour, 0.5),
                height=3 - step,
            )
        )
    apply_rules(layer, rules)


def style_lost(layer: QgsVectorLayer, names: list[CostName]) -> None:
    set_aliases(layer, names)
    label = tr("Out of reach for too much {cost}").format(cost=names[1].name)
    apply_rules(layer, [Rule(label, "", stroke(_FEWER, 0.35))])


def style_area(layer: QgsVectorLayer) -> None:
    look = {"color": "34,168,132,60", "outline_color": "34,168,132", "outline_width": "0.2"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))


def style_use(layer: Any, greatest: float) -> None:
    """Where traffic would move, if all took the balanced route instead of the shortest."""
    rules = []
    for sign, colour, words in (
        ("", _MORE, tr("{count} trips more")),
        ("-", _FEWER, tr("{count} trips fewer")),
    ):
        above = None
        for height, (share, width) in enumerate(_CLASSES if greatest else ()):
            least = float(f"{share * greatest:.1g}")
            tests = f'{sign}"change" > {least!r}' + (
                f' AND {sign}"change" <= {above!r}' if above is not None else ""
            )
            count = tr("Over {count}") if least else tr("Up to {count}")
            rules.append(
                Rule(
                    label=words.format(count=count.format(count=figure(least or above or 0))),
                    condition=tests,
                    symbol=stroke(colour, width),
                    height=3 - height,
                )
            )
            above = least
    apply_rules(layer, [*rules, Rule(tr("No change"), '"change" = 0', stroke("#999999", 0.3))])
    layer.setFieldAlias(layer.fields().indexOf("change"), tr("Change from shortest to balanced"))
