"""The report on a layer's detour ratio, with the chart of the paper's Fig. 9."""

from collections.abc import Sequence

import numpy as np

from ..stages.detour import DetourSample
from .chart import Chart, path_data
from .colours import RAMP, ROLE_COLOURS
from .markup import Rows, page, row, settings_section, table, tag, warning_list

_MOST_DOTS = 3000
_LINE_COLOUR = ROLE_COLOURS["balanced"]


def detour_page(
    sample: DetourSample, confidence: float, settings: Rows, warnings: Sequence[str]
) -> str:
    ratio = sample.ratio(confidence)
    pairs = np.column_stack([sample.straight, sample.road])[:: len(sample.road) // _MOST_DOTS + 1]
    scatter = Chart(np.r_[pairs, [[0, 0]]], ("Straight distance (m)", "Road distance (m)"))
    marks = [
        tag("circle", cx=x, cy=y, r=1.6, fill=RAMP[2], opacity=0.5)
        for x, y in scatter.place(pairs).tolist()
    ]
    for slope, colour in ((1.0, "#555"), (ratio, _LINE_COLOUR)):
        reach = min(pairs[:, 0].max(), pairs[:, 1].max() / slope)
        ends = scatter.place(np.array([[0, 0], [reach, reach * slope]]))
        x, y = ends[1].tolist()
        marks.append(tag("path", d=path_data(ends), stroke=colour, stroke_width=2))
        marks.append(
            tag("text", f"ratio {slope:.2f}", x=x - 6, y=y + 4, text_anchor="end", class_="halo")
        )
    levels = np.linspace(0, max(confidence, 0.99), 100)
    curve = np.array([[sample.ratio(level), 100 * level] for level in levels])
    shares = Chart(curve, ("Detour ratio", "Pairs at or under the ratio (%)"))
    x, y = shares.place(np.array([ratio, 100 * confidence])).tolist()
    steps = tag("path", d=path_data(shares.place(curve)), stroke=RAMP[2], stroke_width=2)
    listed = sorted({0.5, 0.8, 0.95, confidence})
    return page(
        "Detour ratio",
        tag(
            "p",
            f"For {100 * confidence:g} % of {len(sample.road):,} random pairs of junctions, the "
            f"shortest route is at most {ratio:.4f} times the straight distance.",
            id="verdict",
        ),
        warning_list(warnings),
        tag(
            "div",
            scatter.svg("Road distance against straight distance", *marks),
            shares.svg(
                "The share of pairs under each ratio",
                steps,
                tag("circle", cx=x, cy=y, r=6, fill=_LINE_COLOUR),
                name="shares",
            ),
            class_="pair",
        ),
        table(("Confidence", "Ratio"), (row([f"{c:g}", f"{sample.ratio(c):.4f}"]) for c in listed)),
        *settings_section(settings),
    )
