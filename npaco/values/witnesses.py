"""Which further rows a part of a column needs, so that it is read as the whole was.

A coding of directions and a notation of numbers are decided by all the values. "F" alone may mean
false, and "1,234" alone has two readings.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked
from ..errors import InputError
from .columns import Column

_SINGLES = 100


class Reading(NamedTuple):
    column: Column
    read: Callable[[Column], Floats | Ints]


def witnesses(reading: Reading, kept: Mask, order: Ints) -> Mask:
    """The kept rows, and as few others as will do, taken in this order."""
    column, read = reading
    if not any(isinstance(value, str) for value in column.values):
        return kept
    whole = read(column)

    def with_rows(rows: Ints) -> Mask | None:
        trial = kept | marked(rows, len(kept))
        try:
            alone = read(column.take(np.flatnonzero(trial).tolist()))
        except InputError:
            return None
        return trial if np.array_equal(alone, whole[trial], equal_nan=True) else None

    if with_rows(order[:0]) is not None:
        return kept
    first_of_form: dict[str, int] = {}
    for position, row in enumerate(order.tolist()):
        first_of_form.setdefault(re.sub("[1-9]", "9", str(column.values[row])), position)
    trials = [order[at : at + 1] for at in list(first_of_form.values())[:_SINGLES]]
    trials += [order[: 2**power] for power in range(1, len(order).bit_length() + 1)]
    return next(found for rows in trials if (found := with_rows(rows)) is not None)
