"""One-way roads, in the codings that road data uses."""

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

_FORWARD, _BACKWARD, _BOTH, _CLOSED = Direction
_CODINGS: dict[str, dict[str, Direction]] = {
    "OpenStreetMap or numeric": {
        **dict.fromkeys(("yes", "true", "1"), _FORWARD),
        **dict.fromkeys(("-1", "reverse"), _BACKWARD),
        **dict.fromkeys(("no", "false", "0"), _BOTH),
        "reversible": _CLOSED,
    },
    "Geofabrik or HERE": {"f": _FORWARD, "t": _BACKWARD, "b": _BOTH, "n": _CLOSED},
    "TomTom or Esri": {"ft": _FORWARD, "tf": _BACKWARD, "n": _CLOSED},
    "words": {"forward": _FORWARD, "backward": _BACKWARD, "both": _BOTH, "closed": _CLOSED},
    "Y and N": {"y": _FORWARD, "n": _BOTH},
}
_TELLING = {"tf", "forward", "backward", "reversible"}
_SURE_NAME = re.compile("one_?way|dir_travel", re.I)
_LIKELY_NAME = re.compile(
    r"one.?way|(^|_)dir($|_)|direc|richt|einbahn|^sens($|_|o)|sentid|sentit", re.I
)
_REMEDY = "List the values in VALUE_FORWARD, VALUE_BACKWARD, VALUE_BOTH and VALUE_CLOSED."


@dataclass(frozen=True)
class DirectionRules:
    """Comma-separated values for each direction. With none, the coding is recognised."""

    listed: Mapping[Direction, str] = field(default_factory=dict)
    default: Direction = Direction.BOTH


def read_directions(
    column: Column, rules: DirectionRules, feedback: Feedback, *, lenient: bool = False
) -> tuple[Ints, Mask]:
    """Each road's direction, and which values were not understood and took the default."""
    keys, counts = {}, Counter[str]()
    for value, count in Counter(column.values).items():
        keys[value] = meaning(value)
        counts[keys[value]] += count
    try:
        coding = _listed_coding(rules) or _recognised_coding(column, counts, feedback)
    except InputError as error:
        if not lenient:
            raise
        feedback.warn(str(error))
        coding = {}
    # A word that means empty may still be listed for a direction.
    known = {
        value: int(coding.get(normalised(value), -1 if key else rules.default))
        for value, key in keys.items()
    }
    directions = np.fromiter(map(known.__getitem__, column.values), np.intp, len(column.values))
    if (stray := directions < 0).any() and coding:
        feedback.warn(
            f"{stray.sum():,} of {len(stray):,} roads have an unlisted value in {column.name} and "
            f"take the DEFAULT_DIRECTION ({rules.default.name.lower()}): "
            f"{tally(column.values[row] for row in np.flatnonzero(stray).tolist())}. {_REMEDY}"
        )
    return np.where(stray, int(rules.default), directions), stray


def says_one_way(name: str, values: Iterable[object]) -> bool:
    """Whether a field seems to hold directions, by its name or by values that little else has."""
    seen = set(map(meaning, set(values))) - {""}
    coding = next((coding for coding in _CODINGS.values() if seen <= coding.keys()), {})
    has_one_way = any(coding.get(key) in (_FORWARD, _BACKWARD) for key in seen)
    is_telling = (
        ("ft" in seen and len(seen) > 1)
        or bool(seen & _TELLING)
        or {"yes", "-1"} <= seen
        or {"b"} < seen
    )
    return bool(_SURE_NAME.fullmatch(name)) or (
        has_one_way and bool(is_telling or _LIKELY_NAME.search(name))
    )


def open_ways(directions: Ints) -> Mask:
    """Roads × (along, against)."""
    ways: Mask = np.array([[True, False], [False, True], [True, True], [False, False]])[directions]
    return ways


def _listed_coding(rules: DirectionRules) -> dict[str, Direction]:
    coding: dict[str, Direction] = {}
    for direction, text in rules.listed.items():
        for key in filter(None, map(normalised, text.split(","))):
            if coding.setdefault(key, direction) is not direction:
                raise InputError(
                    f"{quoted(key)} is in both VALUE_{coding[key].name} and "
                    f"VALUE_{direction.name}. Remove it from one."
                )
    # A boolean field is an integer field in some formats.
    for twins in (("true", "1"), ("false", "0")):
        for key, twin in (twins, twins[::-1]):
            if key in coding:
                coding.setdefault(twin, coding[key])
    return coding


def _recognised_coding(
    column: Column, counts: Counter[str], feedback: Feedback
) -> dict[str, Direction]:
    filled = counts.total() - counts[""]
    if not filled:
        feedback.warn(f"{column.name} is empty, so every road takes the DEFAULT_DIRECTION.")
        return {}
    covers = {name: sum(counts[key] for key in coding) for name, coding in _CODINGS.items()}
    # N alone is likelier to mean "not one-way" than to close every road.
    name = max(reversed(covers), key=covers.__getitem__)
    seen = {key: direction for key, direction in _CODINGS[name].items() if counts[key]}
    if covers[name] * 2 < filled:
        problem = "fit no known coding"
    elif set(seen) <= {"t", "f"}:
        problem = "may mean true and false, or to and from"
    elif set(seen) == {"n"} and counts[""]:
        problem = "may mean not one-way, or closed"
    else:
        meanings = ", ".join(f"{key} = {direction.name.lower()}" for key, direction in seen.items())
        feedback.info(f"Direction coding: {name} ({meanings}).")
        return _CODINGS[name]
    raise InputError(f"The values of {column.name} {problem}: {tally(column.values)}. {_REMEDY}")
