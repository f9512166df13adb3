"""Speeds as people and OpenStreetMap write them."""

import math
import re
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from .columns import Column, items_of, tally
from .numbers import as_number, read_texts

_SPEED = re.compile(r"(.*?)\s*(km/h|kmh|kph|km/hr|mph|knots|m/s)?", re.S)
_MILE = 1.609344
_KMH_IN = {"mph": _MILE, "knots": 1.852, "m/s": 3.6}
_ZONE = re.compile(r"([a-z]{2})(?:-\w+)?:zone:?(\d+)")
_IMPLIED = re.compile(r"(([a-z]{2})(?:-\w+)?):(\w+)")
# The limits that a kind of road implies, in km/h: the usual one, and the countries that differ.
# The figures are those of the car profile of OSRM and of SUMO's OpenStreetMap importer.
_LIMITS: dict[str, tuple[float, dict[float, str]]] = {
    "urban": (50, {30: "be-bru", 40: "ph", 60: "by ru ua za", 70: "uz"}),
    "rural": (90, {70: "be-bru be-vlg", 80: "ca-on ch dk fr nl no ph rs", 100: "at de uz za"}),
    "trunk": (110, {90: "es", 100: "at ch nl pt ro rs", 120: "pl"}),
    "motorway": (
        130,
        {100: "ph", 110: "by no ru uz", 70 * _MILE: "gb uk", 120: "be ch pt", 140: "bg pl"},
    ),
    "living_street": (20, {7: "de", 30: "rs uz"}),
    "nsl_single": (60 * _MILE, {}),
    "nsl_dual": (70 * _MILE, {}),
}
_WALK = 5.0


def read_speeds(column: Column, default: float, feedback: Feedback) -> Floats:
    """Kilometres an hour. Of a list such as 50;80 the lowest counts."""
    known = _speeds_of([v for v in set(column.values) if isinstance(v, str)], column.name, feedback)
    speeds = np.array([as_number(value, known) for value in column.values], dtype=float)
    unusable = ~(np.isfinite(speeds) & (speeds > 0))
    if unusable.any():
        counts = tally(column.values[row] for row in np.flatnonzero(unusable).tolist())
        feedback.warn(
            f"{unusable.sum():,} of {len(speeds):,} roads have no usable speed in {column.name} "
            f"and take the DEFAULT_SPEED of {default:g} km/h: {counts}."
        )
    return np.where(unusable, default, speeds)


@lru_cache(1000)
def speed_of(text: str) -> float:
    """One value on its own. NaN if it is no speed."""
    try:
        speed = _speeds_of([text], "", NO_FEEDBACK)[text]
    except InputError:
        return math.nan
    return speed if math.isfinite(speed) else math.nan


def _speeds_of(values: list[str], name: str, feedback: Feedback) -> dict[str, float]:
    parts = {value: _parts(value) for value in values}
    texts = sorted({number for listed in parts.values() for number, _ in listed})
    numbers = read_texts(texts, name, feedback)
    known = {}
    for value, listed in parts.items():
        each = [_implied(text) or numbers[text] * _KMH_IN.get(unit, 1) for text, unit in listed]
        known[value] = min((speed for speed in each if speed > 0), default=math.nan)
    return known


def _parts(value: str) -> list[tuple[str, str]]:
    """Each speed of a cell, and its unit."""
    if (items := items_of(text := value.strip().lower())) is not None:
        return [part for item in items for part in _parts(item)]
    found = [
        m.groups("") for part in re.split("[;|]", text) if (m := _SPEED.fullmatch(part.strip()))
    ]
    # In "20;30 mph" the one unit belongs to both.
    return [(number, unit or found[-1][1]) for number, unit in found]


def _implied(text: str) -> float | None:
    if text == "walk" or text.endswith(":walk"):
        return _WALK
    if zone := _ZONE.fullmatch(text):
        return float(zone[2]) * (_MILE if zone[1] in ("gb", "uk", "us") else 1)
    if (code := _IMPLIED.fullmatch(text)) and code[3] in _LIMITS:
        usual, others = _LIMITS[code[3]]
        own = (speed for speed, places in others.items() if {code[1], code[2]} & {*places.split()})
        return next(own, usual)
    return None
