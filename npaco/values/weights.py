"""Reading weights, which say how much each row counts."""

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from .columns import Column
from .numbers import read_numbers

_EXPRESSION_REMEDY = 'give a default with an expression such as coalesce("field", 1)'


def read_weights(
    column: Column,
    parameter: str,
    feedback: Feedback,
    needed: Mask | bool = True,
    remedy: str = _EXPRESSION_REMEDY,
) -> Floats:
    """Each row's weight, a number from 0.

    Raises `InputError` if a `needed` row has no usable one. The message names the `parameter` and
    ends with the `remedy`. Rows that are not needed may hold anything, NaN included.
    """
    weights, _ = read_numbers(column, feedback)
    is_usable = (weights >= 0) & (weights <= MAX_COST)
    bad_rows = np.flatnonzero(~is_usable & needed)
    if len(bad_rows):
        raise InputError(
            f"The {parameter} {column.name} is empty, negative or not a number on "
            f"{len(bad_rows):,} of {len(weights):,} features; the first is "
            f"{column.describe(int(bad_rows[0]))}. Correct the values, or {remedy}."
        )
    if len(weights) and not (weights > 0).any():
        feedback.warn(f"The {parameter} {column.name} is 0 on every feature, so nothing counts.")
    return weights
