"""Which further rows a subset of a layer needs, so that its values are read as in the whole.

A coding of directions and a notation of numbers are decided by all the values of a column. "F"
alone may mean false, and "1,234" alone has two readings. A witness is a row that is kept only
because its value settles such a doubt.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked
from ..errors import InputError
from .columns import Column

_MAX_SINGLE_TRIALS = 100


class Reading(NamedTuple):
    """A column, and the function that turns it or some of its rows into numbers."""

    column: Column
    read: Callable[[Column], Floats | Ints]


def witnesses(reading: Reading, kept: Mask, order: Ints) -> Mask:
    """The kept rows, and a few more if these are needed to read them as in the whole column.

    `order` lists all rows, the most welcome first.
    """
    column, read = reading
    if not any(isinstance(value, str) for value in column.values):
        return kept
    whole = read(column)

    def reads_as_whole(rows: Mask) -> bool:
        try:
            subset = read(column.take(np.flatnonzero(rows).tolist()))
        except InputError:
            return False
        return np.array_equal(subset, whole[rows], equal_nan=True)

    if reads_as_whole(kept):
        return kept
    trials = (kept | marked(added, len(kept)) for added in _candidates(column, order))
    return next(filter(reads_as_whole, trials))


def _candidates(column: Column, order: Ints) -> Iterator[Ints]:
    """Sets of rows to try as witnesses, the smallest first. The last is all rows.

    First comes one row for each pattern of text, where 1,5 and 2,7 have the same pattern. Then
    come the first 2, 4, 8… rows.
    """
    first_with_pattern: dict[str, int] = {}
    for row in order.tolist():
        pattern = re.sub("[1-9]", "9", str(column.values[row]))
        first_with_pattern.setdefault(pattern, row)
    for row in list(first_with_pattern.values())[:_MAX_SINGLE_TRIALS]:
        yield np.array([row])
    for power in range(1, len(order).bit_length() + 1):
        yield order[: 2**power]
