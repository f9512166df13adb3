"""The report on many pairs: what a detour buys, and who gains most."""

from collections.abc import Sequence

import numpy as np

from ..queries.studies.gains import DETOURS_PCT, Gains
from ..solvers.found import proof_in_words
from ..values.names import CostName, figure
from .chart import Chart, path_data
from .colours import OTHERS
from .markup import Markup, SettingRows, page, row, settings_section, table, tag, warning_list
from .words import recommending_in_words, trade_in_words

_QUOTED_PCT = 10
_LISTED_PCT = 1, 2, 5, 10, 20, 50


def study_page(
    gains: Gains,
    within_pct: float | None,
    names: Sequence[CostName],
    settings: SettingRows,
    warnings: Sequence[str],
) -> str:
    routed = gains.pairs - gains.failed
    second = names[1].name
    verdict = f"{routed:,} of {gains.pairs:,} pairs have a route"
    verdict += f", and {gains.with_a_choice:,} have a choice."
    body = []
    if gains.weight:
        quoted = gains.mean_saving[DETOURS_PCT.searchsorted(_QUOTED_PCT)]
        verdict += (
            f" With at most {_QUOTED_PCT} % more {names[0].name}, a trip has {quoted:.0f} % less "
            f"{second} on average. "
        )
        proof = proof_in_words(within_pct, "those found for its pair")
        verdict += "Every front is proven complete." if within_pct == 0 else proof
        body = [
            tag("p", _recommended_in_all(gains, names), id="recommended"),
            tag("h2", "What a detour buys"),
            tag("div", _chart(gains, names), tag("div", _savings(gains)), class_="pair"),
            tag(
                "p", "The line is the mean over the weighted trips. The band holds the middle half."
            ),
            tag("h2", "The pairs that gain most by the recommended route"),
            _winners(gains, names),
        ]
    return page(
        f"Many pairs: {names[0].name} against {second}",
        tag("p", verdict, id="verdict"),
        warning_list(warnings),
        *body,
        *settings_section(settings),
    )


def _recommended_in_all(gains: Gains, names: Sequence[CostName]) -> str:
    rule = recommending_in_words(gains.detour_worth, names)
    if np.array_equal(gains.recommended_total, gains.shortest_total):
        return f"Every trip's shortest route is the recommended one. {rule}"
    trade = trade_in_words(
        gains.recommended_total.tolist(), gains.shortest_total.tolist(), names[:2]
    )
    return f"In all, the recommended routes against the shortest: {trade}. {rule}"


def _chart(gains: Gains, names: Sequence[CostName]) -> Markup:
    savings = gains.saving_quantile(0.25), gains.saving_quantile(0.75), gains.mean_saving
    low, high, mean = (np.column_stack([DETOURS_PCT, saving]) for saving in savings)
    titles = f"Greatest detour (% more {names[0].name})", f"Saving in {names[1].name} (%)"
    chart = Chart(np.r_[low, high, mean, [[0, 0], [0, 1]]], titles)
    band = path_data(chart.place(np.r_[low, high[::-1]]))
    return chart.svg(
        "The saving that each detour buys",
        tag("path", d=f"{band}Z", style=f"fill:{OTHERS}", opacity=0.25),
        tag("path", d=path_data(chart.place(mean)), stroke=OTHERS, stroke_width=3),
    )


def _savings(gains: Gains) -> Markup:
    rows = DETOURS_PCT.searchsorted(_LISTED_PCT)
    columns = DETOURS_PCT[rows], gains.mean_saving[rows], gains.saving_quantile(0.5)[rows]
    cells = (row(f"{value:.0f} %" for value in values) for values in zip(*columns, strict=True))
    return table(("Greatest detour", "Mean saving", "Median saving"), cells)


def _winners(gains: Gains, names: Sequence[CostName]) -> Markup:
    if not gains.greatest:
        return tag("p", "No pair has a recommended route that saves anything.")
    headings = "Pair", "Weight", f"Saved × weight: {names[1].title}", "Against the shortest"
    rows = (
        row(
            [
                gain.name,
                figure(gain.weight),
                figure(gain.saved),
                trade_in_words(gain.recommended, gain.shortest, names),
            ]
        )
        for gain in gains.greatest
    )
    return table(headings, rows)
