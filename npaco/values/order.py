"""The order that a column of numbers, text or times gives its rows."""

import re

import numpy as np

from ..errors import InputError
from ..progress import Feedback
from .columns import Column, meaning
from .numbers import read_numbers


def rising_rows(column: Column, feedback: Feedback) -> list[int]:
    """Numbers count as numbers, also within text: "stop 2" comes before "stop 10"."""
    texts = list(map(meaning, column.values))
    if "" in texts:
        raise InputError(
            f"The order {column.name} is empty on {column.describe(texts.index(''))}. Fill it in, "
            "or choose no field to keep the layer's order."
        )
    numbers = read_numbers(column, feedback)[0]
    keys = list(map(_natural, texts)) if np.isnan(numbers).any() else numbers.tolist()
    if len(set(keys)) < len(keys):
        feedback.warn(f"Some values of {column.name} are equal. Those rows keep the layer's order.")
    return sorted(range(len(keys)), key=keys.__getitem__)


def _natural(text: str) -> tuple[str | int, ...]:
    return tuple(int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", text)))
