"""Weights: how much each row counts."""

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from .columns import Column
from .numbers import read_numbers

_BY_EXPRESSION = 'give a default with an expression such as coalesce("field", 1)'


def weights_of(
    column: Column,
    parameter: str,
    feedback: Feedback,
    needed: Mask | bool = True,
    remedy: str = _BY_EXPRESSION,
) -> Floats:
    weights = read_numbers(column, feedback)[0]
    if len(bad := np.flatnonzero(~((weights >= 0) & (weights <= MAX_COST)) & needed)):
        raise InputError(
            f"The {parameter} {column.name} is empty, negative or not a number on {len(bad):,} of "
            f"{len(weights):,} features; the first is {column.describe(int(bad[0]))}. Correct the "
            f"values, or {remedy}."
        )
    return weights
