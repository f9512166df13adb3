"""Cells that say yes or no."""

import numpy as np

from ..arrays import Mask
from .columns import Column, meaning

_FALSE = {"", "0", "no", "false", "f", "n"}


def read_flags(column: Column | None, count: int) -> Mask:
    """Any other word is true, as in OpenStreetMap's bridge=viaduct."""
    if column is None:
        return np.zeros(count, dtype=bool)
    truth = {value: meaning(value) not in _FALSE for value in set(column.values)}
    return np.array([truth[value] for value in column.values])
