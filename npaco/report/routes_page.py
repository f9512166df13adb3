"""The report on one front: sentences, a chart beside a map, a table, the stages and settings."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..graph.dominance import thinned
from ..progress import Feedback
from ..queries.trips.choice import BALANCED, CHEAPEST, ROLES, SHORTEST, lowest
from ..queries.trips.results import Route, TripResult
from ..routing.network import Network
from ..solvers.found import proof_in_words
from ..solvers.solve import Timing
from ..values.names import CostName, figure
from ..wording import distance_text
from .chart import Chart
from .colours import role_colour, route_colour
from .markup import Markup, Rows, page, row, settings_section, table, tag, warning_list
from .parallels import Parallels
from .route_map import RouteMap
from .words import costs_in_words, trade_in_words

MOST_ROUTES = 500
Numbered = list[tuple[int, Route]]
_HEIGHTS = {"": 0, SHORTEST: 1, CHEAPEST: 2, BALANCED: 4}


class _Mark(NamedTuple):
    costs: Floats
    colour: str
    shared: dict[str, object]


def routes_page(
    network: Network,
    result: TripResult,
    names: list[CostName],
    settings: Rows,
    warnings: Sequence[str],
    feedback: Feedback,
) -> str:
    spread = set(thinned(np.array([route.costs for route in result.routes]), MOST_ROUTES).tolist())
    shown = [(n + 1, route) for n, route in enumerate(result.routes) if n in spread or route.role]
    named = {route.role: (number, route) for number, route in shown}
    shortest = result.front[0].tolist()
    roles = [*ROLES, *map(lowest, range(2, len(names)))]
    hint = "Point at a route in the chart, the map or the table."
    hint += " Drag along an axis to keep a range of that cost; click it to let go." * (
        len(names) > 2
    )
    headings = ["Route", "Role", *(name.title for name in names)]
    headings += [f"Extra {names[0].name} (%)", f"Saving in {names[1].name} (%)"]
    return page(
        f"Pareto routes: {names[0].name} against {', '.join(name.name for name in names[1:])}",
        tag("p", _verdict(result, len(shown)), id="verdict"),
        warning_list(warnings),
        tag(
            "ul",
            *(_sentence(*named[role], shortest, names) for role in roles if role in named),
            id="roles",
        ),
        tag("div", *_pictures(network, result, shown, names, feedback), class_="pair"),
        tag("p", hint, id="readout"),
        tag(
            "div",
            table(headings, (_row(*entry, shortest, names) for entry in shown)),
            class_="scroll",
        ),
        tag("h2", "Stages"),
        _stages(result.stages),
        *settings_section(settings),
    )


def _verdict(result: TripResult, shown: int) -> str:
    found, kept = len(result.front), len(result.routes)
    text = f"{found:,} route{'s' * (found > 1)} found"
    text += f", {kept:,} kept" * (kept < found) + f", {shown:,} shown here" * (shown < kept)
    text += ". " + proof_in_words(result.within_pct, "these" if shown == found else "those found")
    return f"{text} The start is {distance_text(result.entry)} from its road, the end {distance_text(result.exit)}."


def _sentence(number: int, route: Route, shortest: list[float], names: list[CostName]) -> Markup:
    text = f", route {number}: {costs_in_words(route.costs, names)}."
    if route.detour_pct or route.saving_pct:
        text = f"{text[:-1]}; {trade_in_words(route.costs, shortest, names)} than the shortest."
    swatch = tag("span", class_="swatch", style=f"background:{role_colour(route.role)}")
    best = [f"lowest {names[cost].name}" for cost in route.best_in if cost > 1]
    title = ", ".join([route.role] * (route.role in ROLES) + best)
    return tag("li", swatch, tag("b", title[0].upper() + title[1:]), text, data_route=number)


def _pictures(
    network: Network, result: TripResult, shown: Numbered, names: list[CostName], feedback: Feedback
) -> list[Markup]:
    drawn = RouteMap(network, [route.coordinates for _, route in shown])
    second = np.array([route.costs[1] for _, route in shown])
    marks, lines = [], []
    for number, route in sorted(shown, key=lambda entry: _HEIGHTS.get(entry[1].role, 3)):
        feedback.check()
        colour = route_colour(route.role, (second.max() - route.costs[1]) / (np.ptp(second) or 1))
        kind = route.role if route.role in _HEIGHTS else "further"
        marks.append(_Mark(np.array(route.costs), colour, {"data_route": number, "class_": kind}))
        lines.append(
            tag("path", d=drawn.path(route.coordinates), stroke=colour, **marks[-1].shared)
        )
    if len(names) > 2:
        axes = Parallels(result.front, names)
        chart = axes.svg(*(axes.line(m.costs, stroke=m.colour, **m.shared) for m in marks))
    else:
        chart = _scatter(result.front, marks, names)
    return [chart, drawn.svg(feedback, *lines, tag("path", id="lit"))]


def _scatter(front: Floats, marks: list[_Mark], names: list[CostName]) -> Markup:
    chart = Chart(front, (names[0].title, names[1].title))
    left_out = chart.place(front[:: len(front) // 2000 + 1]).tolist() * (len(marks) < len(front))
    dots = [tag("circle", cx=x, cy=y, r=2, fill="#bbb") for x, y in left_out]
    for costs, colour, shared in marks:
        x, y = chart.place(costs).tolist()
        dots.append(
            tag("circle", cx=x, cy=y, r=7 if shared["class_"] else 3.5, fill=colour, **shared)
        )
    return chart.svg("The costs of each route", *dots)


def _row(number: int, route: Route, shortest: list[float], names: list[CostName]) -> Markup:
    changes = [
        "" if value is None else f"{value:.1f}" for value in (route.detour_pct, route.saving_pct)
    ]
    cells = [number, route.role, *map(figure, route.costs), *changes]
    trade = trade_in_words(route.costs, shortest, names)
    summary = f"Route {number}: {costs_in_words(route.costs, names)}; {trade}"
    return row(cells, data_route=number, data_summary=summary, tabindex=0)


def _stages(stages: list[Timing]) -> Markup:
    rows = [row([stages[0].name, f"{stages[0].nodes:,}", f"{stages[0].arcs:,}", "", ""])]
    for before, stage in itertools.pairwise(stages):
        removed = f"{max(before.arcs - stage.arcs, 0):,}"
        rows.append(
            row(
                [stage.name, f"{stage.nodes:,}", f"{stage.arcs:,}", removed, f"{stage.seconds:.3f}"]
            )
        )
    return table(("Stage", "Nodes left", "Arcs left", "Arcs removed", "Seconds"), rows)
