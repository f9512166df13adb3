"""The fields in which an imported layer carries its rules: version 1 of docs/openstreetmap.md.

Layers of every version that was ever written must stay readable.
"""

import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from ..settings import Mode
from ..values.names import TRAVEL_TIME, CostName
from ..values.turns import TurnRule

VERSION = 1
MARK = "npaco_osm"
WAY_ID = "osm_id"
TIME = "minutes"
RULE_FIELDS = (
    MARK,
    WAY_ID,
    "part",
    "local",
    "at_start",
    "at_end",
    "turns",
    "length_m",
    "bearing",
)
# The costs that are totals for a row, and so are shared out by length if it is split.
TOTALS = ("minutes", "toll_m", "unpaved_m", "main_m", "unlit_m", "stress_m")
# What the panel calls them.
COST_NAMES = {
    TIME: TRAVEL_TIME,
    "stress_m": CostName("traffic stress", "m"),
    "main_m": CostName("main road", "m"),
    "toll_m": CostName("toll road", "m"),
    "unpaved_m": CostName("unpaved road", "m"),
    "unlit_m": CostName("unlit road", "m"),
}
# The second cost to suggest. At a steady pace, time is no trade-off against length.
SUGGESTED_COST = {Mode.BICYCLE: "stress_m", Mode.FOOT: "main_m"}
# The fields with the value against the line, which is empty where it is the same.
REVERSE_FIELDS = {"minutes": "minutes_r", "stress_m": "stress_m_r", "lts": "lts_r"}
# What at_start and at_end may hold, besides the number of a level.
BARRIER = "barrier"
CLOSED = "closed"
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
    """The value of the field `MARK`: the format's version, and who the layer is for."""
    return f"{VERSION} {mode.name.lower()}"


def bearings(starts: Floats, ends: Floats) -> Floats:
    """The degrees from north between pairs of longitude and latitude. They show a reversed row."""
    east, north = ((ends - starts + 180) % 360 - 180).T
    return np.asarray(np.degrees(np.arctan2(east * np.cos(np.radians(starts[:, 1])), north)) % 360)


def turn_text(end: int, steps: Iterable[Iterable[int]], *, only: bool, back: bool) -> str:
    """One rule of the field `turns`. `steps` are the ways that come after the row's own."""
    ways = " ".join("/".join(map(str, step)) for step in steps)
    kind = "only" if only else "no"
    if back:
        kind += "-u"
    return f"{_ENDS[end]} {kind} {ways};"


def read_turn_text(
    text: str, row: int, way: str, *, is_reversed: bool
) -> tuple[list[TurnRule], bool]:
    """The rules in a row's field `turns`, and whether they were all of its text."""
    rules = []
    for found in _TURN.finditer(text):
        end_name, kind, u_turn, later_ways = found.groups()
        end = _ENDS.index(end_name)
        later_steps = [frozenset(step.split("/")) for step in later_ways.split()]
        rules.append(
            TurnRule(
                name=f'the rule "{found[0]}" of way {way}',
                steps=(frozenset([way]), *later_steps),
                only=kind == "only",
                back=u_turn is not None,
                anchor=(row, 1 - end if is_reversed else end),
            )
        )
    return rules, not _TURN.sub("", text).strip()
