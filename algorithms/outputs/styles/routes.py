"""How a route layer looks: a ramp along the front, the three roles, labels and a map tip."""

import html
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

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

from ....npaco.queries.trips.choice import BALANCED, CHEAPEST, SHORTEST, lowest
from ....npaco.queries.trips.results import Route
from ....npaco.report.colours import RAMP, role_colour
from ....npaco.values.names import CostName, decimals
from ...host import compat
from ...host.translation import tr
from .symbols import Rule, apply_rules, stroke

_NO_ROLE = "coalesce(\"role\", '') = ''"
# Routes share their first and last roads, so the labels are spread over the middle.
_LABEL_AT = 0.5, 0.62, 0.38, 0.26, 0.74
_FURTHER = 1.1, 3


@dataclass
class Spans:
    """Over the routes written: the highest of each cost, the range of the savings, and the costs
    in which every route of a role is the best."""

    highest: list[float]
    savings: tuple[float, float] = math.inf, -math.inf
    best_in: dict[str, set[int]] = field(default_factory=dict)

    def take_in(self, route: Route) -> None:
        self.highest = list(map(max, self.highest, route.costs))
        if route.role:
            self.best_in.setdefault(route.role, set(route.best_in)).intersection_update(
                route.best_in
            )
        if (saving := route.saving_pct) is not None:
            self.savings = min(self.savings[0], saving), max(self.savings[1], saving)


def style_routes(
    layer: QgsVectorLayer, names: list[CostName], spans: Spans, labelled: bool = True
) -> None:
    set_aliases(layer, names)
    roles = _role_labels(names, spans)
    # Where several share a road, each shows inside the wider one below it.
    widths = {SHORTEST: (1.9, 1), CHEAPEST: (1.4, 2), BALANCED: (0.9, 4)}
    rules = [
        Rule(
            label=label,
            condition=f"\"role\" = '{role}'",
            symbol=stroke(role_colour(role), widths.get(role, _FURTHER)[0], cased=role == SHORTEST),
            height=widths.get(role, _FURTHER)[1],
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
    for column, alias in aliases.items():
        if (index := layer.fields().indexOf(column)) >= 0:
            layer.setFieldAlias(index, alias)


def _role_labels(names: list[CostName], spans: Spans) -> dict[str, str]:
    own: dict[str, set[int]] = {SHORTEST: {0}}
    if len(names) > 1:
        own |= {BALANCED: set(), CHEAPEST: {1}}
    own |= {
        role: {cost} for cost in range(2, len(names)) if (role := lowest(cost)) in spans.best_in
    }
    labels = {}
    for role, costs in own.items():
        costs |= {cost for cost in spans.best_in.get(role, ()) if cost > 1}
        listed = ", ".join(names[cost].name for cost in sorted(costs))
        if role != BALANCED:
            labels[role] = tr("Lowest {cost}").format(cost=listed)
        else:
            labels[role] = (
                tr("Balanced, lowest {cost}").format(cost=listed) if costs else tr("Balanced")
            )
    return labels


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
    shares = dict(zip(roles, itertools.cycle(_LABEL_AT)))
    settings.geometryGenerator = (
        f"line_interpolate_point($geometry, length($geometry) * {_by_role(shares)})"
    )
    settings.geometryGeneratorType = compat.POINT_GEOMETRY
    settings.geometryGeneratorEnabled = True
    settings.placement = compat.AROUND_POINT
    settings.dist = 6
    callout = QgsSimpleLineCallout()
    callout.setEnabled(True)
    settings.setCallout(callout)
    colours = {role: role_colour(role) for role in roles} | {CHEAPEST: "#0072b2"}
    colour = QgsProperty.fromExpression(_by_role(colours))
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
