"""The cells of frames and arrays, as the plain values that the core reads."""

import datetime
import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from ..roads.lines import by_position
from ..values.columns import Column

_MINUTE = np.timedelta64(1, "m")


def as_column(name: str, cells: Any, describe: Callable[[int], str] = by_position) -> Column:
    """An array or a series as a column: None for an empty cell, and minutes for a duration."""
    array = as_array(cells)
    if array.dtype.kind == "m":
        array = array / _MINUTE
    elif array.dtype.kind == "M":
        array = array.astype(str)
    values = array.tolist()
    if array.dtype.kind not in "biuf" and not set(map(type, values)) <= {str, type(None)}:
        values = list(map(plain_value, values))
    if array.dtype.kind == "f" and np.isnan(array).any():
        values = [None if math.isnan(value) else value for value in values]
    return Column(name, values, describe)


def as_array(cells: Any) -> Any:
    """A NumPy array of the cells, in which whole numbers stay whole."""
    # With an empty cell among them, NumPy would make floats, which cannot hold a long id.
    is_pandas_type = not isinstance(getattr(cells, "dtype", np.dtype(float)), np.dtype)
    if is_pandas_type and getattr(cells.dtype, "numpy_dtype", None) != np.dtype(float):
        return np.asarray(cells.astype(object))
    return np.asarray(cells)


def plain_value(value: Any) -> object:
    """None, a number or text."""
    value = in_minutes(value)
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, Decimal):
        value = float(value)
    if is_empty(value):
        return None
    return value if isinstance(value, int | float) else str(value)


def in_minutes(value: Any) -> Any:
    """A duration as its minutes. Any other value stays as it is."""
    if isinstance(value, np.timedelta64):
        return float(value / _MINUTE)
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() / 60
    return value


def is_empty(value: object) -> bool:
    """Whether it is None, NaN, or one of the empty values of pandas."""
    is_nan = isinstance(value, float) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")
