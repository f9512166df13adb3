"""Reading levels, such as OpenStreetMap's layer or a vendor's z-levels."""

import numpy as np

from ..arrays import Ints
from .columns import Column, meaning

_GROUND_LEVEL = "0"


def read_levels(columns: list[Column]) -> Ints | None:
    """The levels numbered from 0 (roads × columns), or None if there is no column.

    Equal values get equal numbers, and a word is a level like any other. The ground level comes
    first, and an empty cell means the ground level.
    """
    if not columns:
        return None
    values = [value for column in columns for value in set(column.values)]
    level_of = {value: meaning(value) or _GROUND_LEVEL for value in values}
    levels = sorted(set(level_of.values()), key=_ground_level_first)
    number_of = {level: number for number, level in enumerate(levels)}
    numbers = [[number_of[level_of[value]] for value in column.values] for column in columns]
    return np.array(numbers).T


def _ground_level_first(level: str) -> tuple[bool, int, str]:
    """A sort key. Shorter text comes first, which puts 2 before 10."""
    return level != _GROUND_LEVEL, len(level), level
