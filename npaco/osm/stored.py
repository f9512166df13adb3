"""The fields in which an imported layer carries its rules: version 1 of docs/openstreetmap.md.

Layers of every version that was ever written must stay readable.
"""

import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from ..settings import Mode
from ..values.turns import TurnRule

VERSION = 1
MARK = "npaco_osm"
RULE_FIELDS = (
    MARK,
    "osm_id",
    "part",
    "local",
    "at_start",
    "at_end",
    "turns",
    "length_m",
    "bearing",
)
TOTALS = ("minutes", "toll_m", "unpaved_m", "main_m", "unlit_m", "stress_m")
TWINS = {"minutes": "minutes_r", "stress_m": "stress_m_r", "lts": "lts_r"}
BARRIER, CLOSED = "barrier", "closed"
# By (along, against).
ONE_WAY = {(True, True): "no", (True, False): "yes", (False, True): "-1"}
LOCAL = {
    (False, False): "no",
    (True, True): "yes",
    (True, False): "forward",
    (False, True): "backward",
}
# For a row that a user has drawn, and for bicycles and walkers everywhere, in km/h.
PACE = {Mode.CAR: 30.0, Mode.BICYCLE: 15.0, Mode.FOOT: 5.0}

_ENDS = ("start", "end")
_TURN = re.compile(r"(start|end) (no|only)(-u)?((?: -?\d+(?:/-?\d+)*)+);")


def mark(mode: Mode) -> str:
    return f"{VERSION} {mode.name.lower()}"


def bearings(starts: Floats, ends: Floats) -> Floats:
    """Degrees from north, between pairs of longitude and latitude. They tell a reversed row."""
    east, north = ((ends - starts + 180) % 360 - 180).T
    return np.asarray(np.degrees(np.arctan2(east * np.cos(np.radians(starts[:, 1])), north)) % 360)


def turn_text(end: int, steps: Iterable[Iterable[int]], *, only: bool, back: bool) -> str:
    """`steps` are the ways that come after the row's own."""
    ways = " ".join("/".join(map(str, step)) for step in steps)
    return f"{_ENDS[end]} {'only' if only else 'no'}{'-u' * back} {ways};"


def read_turn_text(
    text: str, row: int, way: str, *, is_reversed: bool
) -> tuple[list[TurnRule], bool]:
    """The rules, and whether that was all of the text."""
    rules = [
        TurnRule(
            f'the rule "{found[0]}" of way {way}',
            (frozenset([way]), *(frozenset(step.split("/")) for step in found[4].split())),
            only=found[2] == "only",
            back=bool(found[3]),
            anchor=(row, _ENDS.index(found[1]) ^ is_reversed),
        )
        for found in _TURN.finditer(text)
    ]
    return rules, not _TURN.sub("", text).strip()
