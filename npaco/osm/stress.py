"""The level of traffic stress for a cyclist, after Mekuria, Furth and Nixon (2012).

Their tables 3 and 4, with 25, 30 and 35 mph read as 40, 50 and 60 km/h. Junctions are not rated.
"""

from . import profiles
from .access import DIRECTIONS, road_class
from .items import Tags

_SLOW, _URBAN, _BRISK = 41, 51, 61


def stress_level(tags: Tags, way: int, speed: float) -> int:
    """`way` is 0 along the way and 1 against it."""
    kind, is_one_way = road_class(tags), bool(profiles.ONE_WAY.get(tags.get("oneway", "")))
    sides = ("cycleway:left", "cycleway:right")
    keys = ("cycleway", "cycleway:both", *(sides if is_one_way else [sides[1 - way]]))
    is_contraflow = is_one_way and way == (profiles.ONE_WAY[tags["oneway"]] == 1)
    facilities = {
        tags[key].removeprefix("opposite_")
        for key in keys
        if key in tags and (not is_one_way or _runs_against(tags, key) in (is_contraflow, None))
    }
    if kind in profiles.WITHOUT_MOTOR_TRAFFIC or "track" in facilities:
        return 1
    lanes = _count(tags.get("lanes" + DIRECTIONS[way])) or (
        _count(tags.get("lanes")) // (1 if is_one_way else 2)
    )
    mixed = _in_mixed_traffic(speed, lanes, is_quiet=kind in profiles.QUIET_STREETS)
    return min(mixed, _in_a_bike_lane(speed, lanes)) if "lane" in facilities else mixed


def _runs_against(tags: Tags, key: str) -> bool | None:
    """Whether a cycleway beside a one-way road runs against it. None if it runs both ways."""
    own = profiles.ONE_WAY.get(tags.get(f"{key}:oneway", ""))
    if own is None:
        return None if key == "cycleway:both" else tags[key].startswith("opposite")
    return own != profiles.ONE_WAY[tags["oneway"]] if own else None


def _count(text: str | None) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 3 else 0


def _in_mixed_traffic(speed: float, lanes: int, *, is_quiet: bool) -> int:
    if speed > _URBAN or lanes > 2:
        return 4
    return (3 if lanes == 2 else 2 - is_quiet) + (speed > _SLOW)


def _in_a_bike_lane(speed: float, lanes: int) -> int:
    """A lane is taken to be under 1.8 m wide, which rules out level 1."""
    if speed > _BRISK:
        return 4
    return 3 if speed > _URBAN or lanes > 1 else 2
