"""Reading a field of one-way directions.

A coding says which direction each value stands for. The user lists it, or else it is recognised
among the codings that common road data uses.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Ints, Mask
from ..errors import InputError
from ..progress import Feedback
from ..settings import Direction
from .columns import Column, meaning, normalised, quoted, tally

# The keys are `normalised` values.
_Coding = dict[str, Direction]
_CODINGS: dict[str, _Coding] = {
    "OpenStreetMap or numeric": {
        **dict.fromkeys(("yes", "true", "1"), Direction.FORWARD),
        **dict.fromkeys(("-1", "reverse"), Direction.BACKWARD),
        **dict.fromkeys(("no", "false", "0"), Direction.BOTH),
        "reversible": Direction.CLOSED,
    },
    "Geofabrik or HERE": {
        "f": Direction.FORWARD,
        "t": Direction.BACKWARD,
        "b": Direction.BOTH,
        "n": Direction.CLOSED,
    },
    "TomTom or Esri": {"ft": Direction.FORWARD, "tf": Direction.BACKWARD, "n": Direction.CLOSED},
    "words": {
        "forward": Direction.FORWARD,
        "backward": Direction.BACKWARD,
        "both": Direction.BOTH,
        "closed": Direction.CLOSED,
    },
    "Y and N": {"y": Direction.FORWARD, "n": Direction.BOTH},
}
# A boolean field is an integer field in some formats.
_BOOLEAN_SYNONYMS = {"true": "1", "1": "true", "false": "0", "0": "false"}
# Values that hardly any other kind of field has.
_DISTINCTIVE_VALUES = {"tf", "forward", "backward", "reversible"}
_CERTAIN_NAME = re.compile("one_?way|dir_travel", re.I)
_LIKELY_NAME = re.compile(
    r"one.?way|(^|_)dir($|_)|direc|richt|einbahn|^sens($|_|o)|sentid|sentit", re.I
)
_NOT_UNDERSTOOD = -1
_REMEDY = "List the values in VALUE_FORWARD, VALUE_BACKWARD, VALUE_BOTH and VALUE_CLOSED."


@dataclass(frozen=True)
class DirectionRules:
    """The user's settings for a field of directions."""

    listed: Mapping[Direction, str] = field(default_factory=dict)
    """Comma-separated values for each direction. With none at all, the coding is recognised."""
    default: Direction = Direction.BOTH
    """For an empty cell, and for a value that is not in the coding."""


def read_directions(
    column: Column, rules: DirectionRules, feedback: Feedback, *, lenient: bool = False
) -> tuple[Ints, Mask]:
    """Each road's `Direction`, and which values were not understood and took the default.

    A coding that cannot be decided raises `InputError`, or if `lenient` gives only a warning.
    """
    value_counts = Counter(column.values)
    try:
        coding = _listed_coding(rules) or _recognised_coding(column, value_counts, feedback)
    except InputError as error:
        if not lenient:
            raise
        feedback.warn(str(error))
        coding = {}
    direction_of = {value: _direction(value, coding, rules.default) for value in value_counts}
    directions = np.fromiter(
        map(direction_of.__getitem__, column.values), np.intp, len(column.values)
    )
    is_unlisted = directions == _NOT_UNDERSTOOD
    if coding and is_unlisted.any():
        unlisted = tally(column.values[row] for row in np.flatnonzero(is_unlisted).tolist())
        feedback.warn(
            f"{is_unlisted.sum():,} of {len(directions):,} roads have an unlisted value in "
            f"{column.name} and take the DEFAULT_DIRECTION ({rules.default.name.lower()}): "
            f"{unlisted}. {_REMEDY}"
        )
    return np.where(is_unlisted, int(rules.default), directions), is_unlisted


def looks_like_directions(name: str, values: Iterable[object]) -> bool:
    """Whether a field seems to hold directions, by its name and its values."""
    if _CERTAIN_NAME.fullmatch(name):
        return True
    present = set(map(meaning, set(values))) - {""}
    coding = next((coding for coding in _CODINGS.values() if present <= coding.keys()), {})
    if not any(coding.get(key) in (Direction.FORWARD, Direction.BACKWARD) for key in present):
        return False
    return _are_distinctive(present) or bool(_LIKELY_NAME.search(name))


def open_directions_of(directions: Ints) -> Mask:
    """Whether each road is open along its line and against it (roads × 2)."""
    is_two_way = directions == int(Direction.BOTH)
    along = is_two_way | (directions == int(Direction.FORWARD))
    against = is_two_way | (directions == int(Direction.BACKWARD))
    return np.stack([along, against], axis=-1)


def _are_distinctive(present: set[str]) -> bool:
    """Whether values that fit a coding are unlikely to mean anything but directions."""
    if present & _DISTINCTIVE_VALUES or {"yes", "-1"} <= present:
        return True
    # Alone, "ft" may be a unit and "b" a class.
    return len(present) > 1 and ("ft" in present or "b" in present)


def _direction(value: object, coding: _Coding, default: Direction) -> int:
    # The coding comes first, as a word that means empty may still be listed for a direction.
    key = normalised(value)
    if key in coding:
        return int(coding[key])
    return _NOT_UNDERSTOOD if meaning(value) else int(default)


def _listed_coding(rules: DirectionRules) -> _Coding:
    """The coding that the user has listed, which may be empty."""
    coding: _Coding = {}
    for direction, text in rules.listed.items():
        for key in filter(None, map(normalised, text.split(","))):
            if coding.setdefault(key, direction) is not direction:
                raise InputError(
                    f"{quoted(key)} is in both VALUE_{coding[key].name} and "
                    f"VALUE_{direction.name}. Remove it from one."
                )
    for key, synonym in _BOOLEAN_SYNONYMS.items():
        if key in coding:
            coding.setdefault(synonym, coding[key])
    return coding


def _recognised_coding(
    column: Column, value_counts: Counter[object], feedback: Feedback
) -> _Coding:
    """The known coding that explains the most cells.

    Raises `InputError` if that is fewer than half of the filled ones, or if they are ambiguous.
    """
    counts = Counter[str]()
    for value, count in value_counts.items():
        counts[meaning(value)] += count
    filled = counts.total() - counts[""]
    if not filled:
        feedback.warn(f"{column.name} is empty, so every road takes the DEFAULT_DIRECTION.")
        return {}
    explained = {name: sum(counts[key] for key in coding) for name, coding in _CODINGS.items()}
    # The last wins a tie: N alone is likelier to mean "not one-way" than to close every road.
    name = max(reversed(explained), key=explained.__getitem__)
    used = {key: direction for key, direction in _CODINGS[name].items() if counts[key]}
    if explained[name] * 2 < filled:
        problem = "fit no known coding"
    elif set(used) <= {"t", "f"}:
        problem = "may mean true and false, or to and from"
    elif set(used) == {"n"} and counts[""]:
        problem = "may mean not one-way, or closed"
    else:
        legend = ", ".join(f"{key} = {direction.name.lower()}" for key, direction in used.items())
        feedback.info(f"Direction coding: {name} ({legend}).")
        return _CODINGS[name]
    raise InputError(f"The values of {column.name} {problem}: {tally(column.values)}. {_REMEDY}")
