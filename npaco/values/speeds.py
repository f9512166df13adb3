"""Speeds as people type them, with or without a unit."""

import math
import re

import numpy as np

from ..arrays import Floats
from ..progress import Watch
from .columns import Column, tally
from .numbers import as_number, read_texts

_SPEED = re.compile(r"(.*?)\s*(km/h|kmh|kph|km/hr|mph|knots|m/s)?", re.I | re.S)
_KMH_IN = {"mph": 1.609344, "knots": 1.852, "m/s": 3.6}


def read_speeds(column: Column, default: float, watch: Watch) -> Floats:
    """Kilometres an hour. Of a list such as 50;80 the lowest counts."""
    parts = {
        value: [
            match.groups()
            for part in re.split("[;|]", value)
            if (match := _SPEED.fullmatch(part.strip()))
        ]
        for value in set(column.values)
        if isinstance(value, str)
    }
    texts = sorted({number for listed in parts.values() for number, _ in listed})
    numbers = read_texts(texts, column.name, watch)
    known = {}
    for value, listed in parts.items():
        # In "20;30 mph" the one unit belongs to both.
        units = [(unit or listed[-1][1] or "").lower() for _, unit in listed]
        each = [
            numbers[n] * _KMH_IN.get(unit, 1) for (n, _), unit in zip(listed, units, strict=True)
        ]
        known[value] = min((speed for speed in each if speed > 0), default=math.nan)
    speeds = np.array([as_number(value, known) for value in column.values], dtype=float)
    unusable = ~(np.isfinite(speeds) & (speeds > 0))
    if unusable.any():
        counts = tally(column.values[row] for row in np.flatnonzero(unusable))
        watch.warn(
            f"{unusable.sum():,} of {len(speeds):,} roads have no usable speed in {column.name} "
            f"and take the DEFAULT_SPEED of {default:g} km/h: {counts}."
        )
    return np.where(unusable, default, speeds)
