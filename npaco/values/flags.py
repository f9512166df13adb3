"""Reading a field that says yes or no."""

import numpy as np

from ..arrays import Mask
from .columns import Column, meaning

_FALSE_WORDS = {"", "0", "no", "false", "f", "n"}


def read_flags(column: Column | None, count: int) -> Mask:
    """Which rows say yes. With no column, none of the `count` rows does.

    Every word but a few for no means yes, as in OpenStreetMap's bridge=viaduct.
    """
    if column is None:
        return np.zeros(count, dtype=bool)
    is_true = {value: meaning(value) not in _FALSE_WORDS for value in set(column.values)}
    return np.array([is_true[value] for value in column.values])
