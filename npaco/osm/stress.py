"""The level of traffic stress for a cyclist, from 1 to 4, after Mekuria, Furth and Nixon (2012).

Their tables 3 and 4, with 25, 30 and 35 mph read as 40, 50 and 60 km/h. Junctions are not rated.
"""

from . import profiles
from .access import road_class, tagged_flow
from .items import Tags
from .profiles import Flow, WayDirection

HIGHEST_LOW_STRESS = 2
# The tops of the speed classes. One km/h more lets 25 mph, which is 40.2 km/h, into the first.
_SLOW_KMH = 41
_URBAN_KMH = 51
_BRISK_KMH = 61
_MAX_LANE_DIGITS = 2


def stress_level(tags: Tags, direction: WayDirection, speed: float) -> int:
    """The level of a way in one direction, where cars go at this speed in km/h."""
    highway = road_class(tags)
    flow = tagged_flow(tags, "oneway", Flow.BOTH)
    cycleways = _cycleways(tags, direction, flow)
    if highway in profiles.WITHOUT_MOTOR_TRAFFIC or "track" in cycleways:
        return 1
    lanes = _lanes(tags, direction, flow)
    level = _in_mixed_traffic(speed, lanes, is_quiet=highway in profiles.QUIET_STREETS)
    if "lane" in cycleways:
        return min(level, _in_a_bike_lane(speed, lanes))
    return level


def _cycleways(tags: Tags, direction: WayDirection, flow: Flow) -> set[str]:
    """The kinds of cycleway, such as lane or track, that serve one direction of the road."""
    if flow.is_one_way:
        keys = [
            key
            for key in profiles.CYCLEWAY_KEYS
            if key in tags and _cycleway_flow(tags, key, flow).allows(direction)
        ]
    else:
        # Traffic is taken to keep right.
        side = "cycleway:right" if direction is WayDirection.ALONG else "cycleway:left"
        keys = [key for key in ("cycleway", "cycleway:both", side) if key in tags]
    return {tags[key].removeprefix("opposite_") for key in keys}


def _cycleway_flow(tags: Tags, key: str, road_flow: Flow) -> Flow:
    """The directions that a cycleway beside a one-way road serves."""
    flow = tagged_flow(tags, f"{key}:oneway", Flow.NEITHER)
    if flow is not Flow.NEITHER:
        return flow
    if key == "cycleway:both":
        return Flow.BOTH
    if tags[key].startswith("opposite"):
        return Flow.AGAINST if road_flow is Flow.ALONG else Flow.ALONG
    return road_flow


def _lanes(tags: Tags, direction: WayDirection, flow: Flow) -> int:
    """The number of lanes for cars in one direction, or 0 if it is not tagged."""
    lanes = _lane_count(tags.get("lanes" + direction.value, ""))
    if lanes:
        return lanes
    total = _lane_count(tags.get("lanes", ""))
    return total if flow.is_one_way else total // 2


def _lane_count(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) <= _MAX_LANE_DIGITS else 0


def _in_mixed_traffic(speed: float, lanes: int, *, is_quiet: bool) -> int:
    """The level where bicycles share the lanes with cars."""
    if speed > _URBAN_KMH or lanes > 2:
        return 4
    if lanes == 2:
        level = 3
    elif is_quiet:
        level = 1
    else:
        level = 2
    return level + 1 if speed > _SLOW_KMH else level


def _in_a_bike_lane(speed: float, lanes: int) -> int:
    """The level in a bike lane. That is taken to be under 1.8 m wide, which rules out level 1."""
    if speed > _BRISK_KMH:
        return 4
    return 3 if speed > _URBAN_KMH or lanes > 1 else 2
