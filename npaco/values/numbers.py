"""Numbers that people typed as text. The notation is decided once for the whole column."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..progress import Watch


def _notation(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping}\s'’]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?", re.I)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}
_EMPTY = {"", "null", "nan", "na", "n/a", "#n/a"}
_SPEED = re.compile(r"(.*?)\s*(km/h|kmh|kph|km/hr|mph|knots|m/s)?", re.I | re.S)
_KMH_IN = {"mph": 1.609344, "knots": 1.852, "m/s": 3.6}


@dataclass(frozen=True)
class Column:
    """The values of a field or expression, None where empty, and how messages should name them."""

    name: str
    values: Sequence[object]
    describe: Callable[[int], str]


def read_numbers(column: Column, watch: Watch) -> tuple[Floats, Mask]:
    """The numbers, NaN where there is none, and which values are neither empty nor a number."""
    if set(map(type, column.values)) <= {int, float, bool, type(None)}:
        numbers = np.array(column.values, dtype=float)
        unreadable = np.isinf(numbers)
    else:
        texts = list(dict.fromkeys(value for value in column.values if isinstance(value, str)))
        known = _read_texts(texts, column.name, watch)
        numbers = np.array([_number(value, known) for value in column.values], dtype=float)
        unreadable = np.isinf(numbers)
    numbers[unreadable] = np.nan
    return numbers, unreadable


def read_speeds(column: Column, default: float, watch: Watch) -> Floats:
    """Kilometres an hour. Of a list such as 50;80 the lowest counts."""
    parts = {
        value: [
            match.groups()
            for part in re.split("[;|]", value)
            if (match := _SPEED.fullmatch(part.strip()))
        ]
        for value in set(column.values)
        if isinstance(value, str)
    }
    texts = sorted({number for listed in parts.values() for number, _ in listed})
    numbers = _read_texts(texts, column.name, watch)
    known = {}
    for value, listed in parts.items():
        # In "20;30 mph" the one unit belongs to both.
        units = [(unit or listed[-1][1] or "").lower() for _, unit in listed]
        each = [
            numbers[n] * _KMH_IN.get(unit, 1) for (n, _), unit in zip(listed, units, strict=True)
        ]
        known[value] = min((speed for speed in each if speed > 0), default=math.nan)
    speeds = np.array([_number(value, known) for value in column.values], dtype=float)
    unusable = ~(np.isfinite(speeds) & (speeds > 0))
    if unusable.any():
        counts = tally(column.values[row] for row in np.flatnonzero(unusable))
        watch.warn(
            f"{unusable.sum():,} of {len(speeds):,} roads have no usable speed in {column.name} "
            f"and take the DEFAULT_SPEED of {default:g} km/h: {counts}."
        )
    return np.where(unusable, default, speeds)


def tally(values: Iterable[object]) -> str:
    """The commonest values with their counts."""
    counts = Counter("" if value is None else value for value in values)
    listed = ", ".join(
        f"{'empty' if value == '' else quoted(value)} ({count:,})"
        for value, count in counts.most_common(8)
    )
    return listed + (f" and {len(counts) - 8:,} others" if len(counts) > 8 else "")


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text[:60]}{"…" * (len(text) > 60)}"'


def _number(value: object, known: dict[str, float]) -> float:
    if isinstance(value, str):
        return known[value]
    if isinstance(value, int | float):
        return float(value)
    return math.nan if value is None else math.inf


def _read_texts(texts: list[str], name: str, watch: Watch) -> dict[str, float]:
    """NaN stands for an empty value and infinity for an unreadable one."""
    readings: dict[str, dict[str, float]] = {".": {}, ",": {}}
    for count, text in enumerate(texts):
        if count % 10_000 == 0:
            watch.check()
        clean = text.strip().replace("\N{MINUS SIGN}", "-")
        for mark, notation in _NOTATIONS.items():
            if notation.fullmatch(clean):
                digits = re.sub(rf"[^\d{mark}eE+-]", "", clean)
                readings[mark][text] = float(digits.replace(",", "."))
    point, comma = readings.values()
    only_point = next((text for text in point if text not in comma), None)
    only_comma = next((text for text in comma if text not in point), None)
    if only_point and only_comma:
        raise InputError(
            f"{name} mixes decimal points, as in {quoted(only_point)}, with decimal commas, as in "
            f"{quoted(only_comma)}. Use one notation, or an expression such as "
            "to_real(replace(\"field\", ',', '.'))."
        )
    doubtful = [] if only_point or only_comma else [t for t in point if point[t] != comma[t]]
    if with_comma := [text for text in doubtful if "," in text]:
        text = with_comma[0]
        raise InputError(
            f"In {name}, {quoted(text)} may mean {comma[text]:g} or {point[text]:g}, and no other "
            "value decides it. Say which with an expression: to_real(replace(\"field\", ',', '.')) "
            "for a decimal comma, or to_real(replace(\"field\", ',', '')) for thousands."
        )
    if doubtful:
        watch.warn(
            f"In {name}, {quoted(doubtful[0])} was read as {point[doubtful[0]]:g}. If the point "
            "separates thousands, use the expression to_real(replace(\"field\", '.', ''))."
        )
    chosen = comma if only_comma else point
    return {
        text: chosen.get(text, math.nan if text.strip().lower() in _EMPTY else math.inf)
        for text in texts
    }
