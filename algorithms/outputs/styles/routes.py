"""How a route layer looks: a ramp along the front, the three roles, labels and a map tip."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsPalLayerSettings,
    QgsProperty,
    QgsSimpleLineCallout,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ....npaco.queries.choice import BALANCED, CHEAPEST, SHORTEST
from ....npaco.report.colours import RAMP, ROLE_COLOURS
from ....npaco.values.names import CostName, decimals
from ...host import compat
from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke

_NO_ROLE = "coalesce(\"role\", '') = ''"
# Routes share their first and last roads, so the labels are spread over the middle.
_LABEL_AT = {SHORTEST: 0.5, BALANCED: 0.62, CHEAPEST: 0.38}
_LABEL_COLOURS = ROLE_COLOURS | {CHEAPEST: "#0072b2"}


@dataclass
class Spans:
    """The highest of each cost, and the range of the savings, over the routes written."""

    highest: list[float]
    savings: tuple[float, float] = math.inf, -math.inf

    def take_in(self, costs: Sequence[float], saving: float | None) -> None:
        self.highest = list(map(max, self.highest, costs))
        if saving is not None:
            self.savings = min(self.savings[0], saving), max(self.savings[1], saving)


def style_routes(
    layer: QgsVectorLayer, names: list[CostName], spans: Spans, labelled: bool = True
) -> None:
    set_aliases(layer, names)
    roles = {SHORTEST: tr("Lowest {cost}").format(cost=names[0].name)}
    if len(names) > 1:
        roles[BALANCED] = tr("Balanced")
        roles[CHEAPEST] = tr("Lowest {cost}").format(cost=names[1].name)
    # Where all three share a road, each shows inside the wider one below it.
    widths = {SHORTEST: (1.9, 1), CHEAPEST: (1.4, 2), BALANCED: (0.9, 3)}
    rules = [
        Rule(
            label,
            f"\"role\" = '{role}'",
            stroke(ROLE_COLOURS[role], widths[role][0], cased=role == SHORTEST),
            widths[role][1],
        )
        for role, label in roles.items()
    ]
    rules += _ramp(*spans.savings, names[1]) if len(names) > 1 else []
    apply_rules(layer, rules, selected_on_top=True)
    costs = [
        _cost_text(spans.highest[number - 1], number, name) for number, name in enumerate(names, 1)
    ]
    layer.setLabeling(_labels(roles, costs, names))
    layer.setLabelsEnabled(labelled)
    lines = [f'<b>{tr("Route")} [% "route_id" %]</b> [% "role" %]']
    lines += [
        f"{_as_text(name.name)}: [% {cost} %]" for name, cost in zip(names, costs, strict=True)
    ]
    layer.setMapTipTemplate("<br>".join(lines))
    layer.setDisplayExpression('"route_id"')


def set_aliases(layer: QgsVectorLayer, names: list[CostName]) -> None:
    aliases = {
        f"cost{number}": tr("Cost {number}: {name}").format(number=number, name=name.title)
        for number, name in enumerate(names, 1)
    } | {
        "route_id": tr("Route"),
        "length_m": tr("Length (m)"),
        "detour_pct": tr("Extra {cost} (%)").format(cost=names[0].name),
        "saving_pct": tr("Saving in {cost} (%)").format(cost=names[:2][-1].name),
        "role": tr("Role"),
        "entry_m": tr("Start to road (m)"),
        "exit_m": tr("Road to end (m)"),
    }
    for field, alias in aliases.items():
        if (index := layer.fields().indexOf(field)) >= 0:
            layer.setFieldAlias(index, alias)


def _ramp(low: float, high: float, second: CostName) -> list[Rule]:
    if low >= high:
        return [Rule(tr("Other routes"), _NO_ROLE, stroke(RAMP[2], 0.4))]
    breaks = np.linspace(low, high, len(RAMP) + 1).tolist()
    digits, rules = max(0, decimals(high - low) - 2), []
    for step, colour in enumerate(RAMP):
        since, until = breaks[step : step + 2]
        tests = [_NO_ROLE]
        tests += [f'coalesce("saving_pct", 0) >= {since!r}'] * (step > 0)
        tests += [f'coalesce("saving_pct", 0) < {until!r}'] * (step < len(RAMP) - 1)
        label = tr("{low} to {high} % less {cost}").format(
            low=f"{since:.{digits}f}", high=f"{until:.{digits}f}", cost=second.name
        )
        rules.append(Rule(label, " AND ".join(tests), stroke(colour, 0.4)))
    return rules


def _cost_text(highest: float, number: int, name: CostName) -> str:
    unit = f" || ' {name.unit}'" if name.unit else ""
    return f'format_number("cost{number}", {decimals(highest)}){unit}'


def _labels(
    roles: dict[str, str], costs: list[str], names: list[CostName]
) -> QgsVectorLayerSimpleLabeling:
    literal = QgsExpression.quotedString
    values = [
        cost if name.unit else f"{literal(name.name + ' ')} || {cost}"
        for name, cost in zip(names[:2], costs, strict=False)
    ]
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(1.2)
    text = QgsTextFormat()
    text.setSize(9)
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName = f"{_by_role(roles)} || '\\n' || " + " || ', ' || ".join(values)
    settings.isExpression = True
    settings.geometryGenerator = (
        f"line_interpolate_point($geometry, length($geometry) * {_by_role(_LABEL_AT)})"
    )
    settings.geometryGeneratorType = compat.POINT_GEOMETRY
    settings.geometryGeneratorEnabled = True
    settings.placement = compat.AROUND_POINT
    settings.dist = 6
    callout = QgsSimpleLineCallout()
    callout.setEnabled(True)
    settings.setCallout(callout)
    colour = QgsProperty.fromExpression(_by_role(_LABEL_COLOURS))
    settings.dataDefinedProperties().setProperty(compat.LABEL_COLOUR, colour)
    settings.setFormat(text)
    return QgsVectorLayerSimpleLabeling(settings)


def _by_role(values: Mapping[str, str | float]) -> str:
    literal = QgsExpression.quotedValue
    cases = [f'WHEN "role" = {literal(role)} THEN {literal(v)}' for role, v in values.items()]
    return f"CASE {' '.join(cases)} END"


def _as_text(text: str) -> str:
    """In a map tip, [% opens an expression."""
    return html.escape(text).replace("[", "&#91;")
