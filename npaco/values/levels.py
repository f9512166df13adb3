"""Level values, such as OpenStreetMap's layer or a vendor's z-levels, as small whole numbers."""

import numpy as np

from ..arrays import Ints
from .columns import Column, meaning


def read_levels(columns: list[Column]) -> Ints | None:
    """Roads × columns. An empty value is the ground level, 0; words are levels of their own."""
    if not columns:
        return None
    keys = {value: meaning(value) or "0" for column in columns for value in set(column.values)}
    ground_first = sorted(set(keys.values()), key=lambda key: (key != "0", len(key), key))
    number = {key: rank for rank, key in enumerate(ground_first)}
    return np.array([[number[keys[value]] for value in column.values] for column in columns]).T
