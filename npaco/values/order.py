"""Sorting rows by a column of numbers, text or times."""

import re

import numpy as np

from ..errors import InputError
from ..progress import Feedback
from .columns import Column, meaning
from .numbers import read_numbers


def sorted_rows(column: Column, feedback: Feedback) -> list[int]:
    """The rows in rising order of their values. Rows with equal values keep their order.

    Numbers count as numbers, also within text: "stop 2" comes before "stop 10".
    """
    texts = list(map(meaning, column.values))
    if "" in texts:
        raise InputError(
            f"The order {column.name} is empty on {column.describe(texts.index(''))}. Fill it in, "
            "or choose no field to keep the layer's order."
        )
    numbers, _ = read_numbers(column, feedback)
    has_text = np.isnan(numbers).any()
    keys = list(map(_natural_sort_key, texts)) if has_text else numbers.tolist()
    if len(set(keys)) < len(keys):
        feedback.warn(f"Some values of {column.name} are equal. Those rows keep the layer's order.")
    return sorted(range(len(keys)), key=keys.__getitem__)


def _natural_sort_key(text: str) -> tuple[str | int, ...]:
    """The text split into words and whole numbers, which alternate."""
    pieces = re.split(r"(\d+)", text)
    return tuple(int(piece) if piece.isdecimal() else piece for piece in pieces)
