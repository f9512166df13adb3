"""Parallel coordinates: an axis for each cost, and a line across them for each route."""

import numpy as np

from ..arrays import Floats
from ..graph.dominance import unit_scaled
from ..values.names import CostName, figure
from .chart import HEIGHT, WIDTH, path_data, picture
from .markup import Markup, tag

_SIDE, _TOP, _BOTTOM = 56, 48, HEIGHT - 30
_GRIP = 28


class Parallels:
    def __init__(self, front: Floats, names: list[CostName]) -> None:
        self._front, self._names = front, names
        self._x = np.linspace(_SIDE, WIDTH - _SIDE, len(names)).round(1)

    def line(self, costs: Floats, **attributes: object) -> Markup:
        y = (_BOTTOM - unit_scaled(costs[None], self._front)[0] * (_BOTTOM - _TOP)).round(1)
        heights = " ".join(map(str, y.tolist()))
        return tag("path", d=path_data(np.column_stack([self._x, y])), data_y=heights, **attributes)

    def svg(self, *lines: Markup) -> Markup:
        axes, letters = [], int(min(2 * _SIDE, self._x[1] - self._x[0]) / 7)
        for x, name, costs in zip(self._x.tolist(), self._names, self._front.T, strict=True):
            title = name.title if len(name.title) <= letters else name.title[: letters - 1] + "…"
            strip = {"x": x - _GRIP / 2, "width": _GRIP}
            axes += [
                tag("path", d=f"M{x} {_TOP}V{_BOTTOM}", stroke="#555"),
                tag("text", title, x=x, y=18, class_="title"),
                tag("text", figure(costs.max()), x=x, y=_TOP - 10, text_anchor="middle"),
                tag("text", figure(costs.min()), x=x, y=_BOTTOM + 20, text_anchor="middle"),
                tag("rect", **strip, height=0, class_="brush"),
                tag(
                    "rect",
                    tag("title", name.title),
                    **strip,
                    y=_TOP - 8,
                    height=_BOTTOM - _TOP + 16,
                    class_="grip",
                ),
            ]
        return picture(
            "parallels", "Every cost of each route", *lines, tag("path", id="lit-line"), *axes
        )
