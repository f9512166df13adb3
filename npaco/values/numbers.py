"""Numbers that people typed as text. The notation is decided once for the whole column."""

import math
import re

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..progress import Feedback
from .columns import EMPTY_WORDS, Column, quoted


def _notation(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping}\s'’]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?", re.I)


# The minus sign, and the full-width forms of East Asian keyboards.
PLAIN_SIGNS = {0x2212: ord("-")} | {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def read_numbers(column: Column, feedback: Feedback) -> tuple[Floats, Mask]:
    """The numbers, NaN where there is none, and which values are neither empty nor a number."""
    if set(map(type, column.values)) <= {int, float, bool, type(None)}:
        numbers = np.array(column.values, dtype=float)
        unreadable = np.isinf(numbers)
    else:
        texts = list(dict.fromkeys(value for value in column.values if isinstance(value, str)))
        known = read_texts(texts, column.name, feedback)
        numbers = np.array([as_number(value, known) for value in column.values], dtype=float)
        unreadable = np.isinf(numbers)
    numbers[unreadable] = np.nan
    return numbers, unreadable


def as_number(value: object, known: dict[str, float]) -> float:
    if isinstance(value, str):
        return known[value]
    if isinstance(value, int | float):
        return float(value)
    return math.nan if value is None else math.inf


def read_texts(texts: list[str], name: str, feedback: Feedback) -> dict[str, float]:
    """NaN stands for an empty value and infinity for an unreadable one."""
    readings: dict[str, dict[str, float]] = {".": {}, ",": {}}
    for count, text in enumerate(texts):
        if count % 10_000 == 0:
            feedback.check()
        clean = text.strip().translate(PLAIN_SIGNS)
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
        feedback.warn(
            f"In {name}, {quoted(doubtful[0])} was read as {point[doubtful[0]]:g}. If the point "
            "separates thousands, use the expression to_real(replace(\"field\", '.', ''))."
        )
    chosen = comma if only_comma else point
    return {
        text: chosen.get(text, math.nan if text.strip().lower() in EMPTY_WORDS else math.inf)
        for text in texts
    }
