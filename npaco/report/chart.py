"""Axes for an SVG scatter chart."""

import numpy as np

from ..arrays import Floats
from ..values.names import decimals
from .markup import Markup, tag

WIDTH, HEIGHT = 520, 420
_LEFT, _RIGHT, _TOP, _BOTTOM = 78, WIDTH - 24, 16, HEIGHT - 52


class Chart:
    """A frame that holds the given points, with a little room around them."""

    def __init__(self, points: Floats, titles: tuple[str, str]) -> None:
        (self._low, self._span), self._titles = padded(points), titles

    def place(self, points: Floats) -> Floats:
        size = np.array([_RIGHT - _LEFT, _TOP - _BOTTOM])
        placed: Floats = np.array([_LEFT, _BOTTOM]) + (points - self._low) / self._span * size
        return placed.round(1)

    def svg(self, description: str, *marks: Markup, name: str = "chart") -> Markup:
        frame = []
        for value, text in ticks(self._low[0], self._span[0]):
            x = self.place(np.array([value, self._low[1]]))[0]
            frame.append(tag("path", d=f"M{x} {_TOP}V{_BOTTOM}", class_="grid"))
            frame.append(tag("text", text, x=x, y=_BOTTOM + 18, text_anchor="middle"))
        for value, text in ticks(self._low[1], self._span[1]):
            y = self.place(np.array([self._low[0], value]))[1]
            frame.append(tag("path", d=f"M{_LEFT} {y}H{_RIGHT}", class_="grid"))
            frame.append(tag("text", text, x=_LEFT - 6, y=y + 4, text_anchor="end"))
        across, up = self._titles
        turned = f"translate(14 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
        frame.append(tag("text", across, x=(_LEFT + _RIGHT) / 2, y=HEIGHT - 10, class_="title"))
        frame.append(tag("text", up, transform=turned, class_="title"))
        return picture(name, description, *frame, *marks)


def padded(points: Floats) -> tuple[Floats, Floats]:
    """The low end and the span of each axis."""
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    room = np.where(span > 0, span, np.where(low != 0, np.abs(low), 1)) * 0.05
    return low - room, span + 2 * room


def ticks(low: float, span: float, most: float = 6) -> list[tuple[float, str]]:
    unit = 10 ** np.floor(np.log10(span / most))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= span / most)
    values = np.arange(np.ceil(low / step), np.floor((low + span) / step) + 1) * step + 0.0
    digits = max(0, decimals(step) - 3)
    return [(value, f"{value:,.{digits}f}") for value in values.tolist()]


def picture(name: str, description: str, *marks: Markup) -> Markup:
    box = f"0 0 {WIDTH} {HEIGHT}"
    return tag("svg", *marks, id=name, viewBox=box, role="img", aria_label=description)


def path_data(points: Floats) -> str:
    return "M" + " ".join(f"{x:g},{y:g}" for x, y in points.round(1).tolist())
