"""What the tags of a way mean for its costs."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..settings import Mode
from ..values.speeds import speed_of
from . import profiles
from .access import road_class, way_access
from .items import Tags
from .profiles import PROFILES, Access, Profile, WayDirection
from .stored import PACE
from .stress import stress_level

_CACHE_SIZE = 10_000
_LOWEST_SPEED_KMH = 1
# As in 1:30, PT1H30M and 90 min.
_DURATION_FORMATS = (
    re.compile(r"(?P<hours>\d{1,4}):(?P<minutes>\d\d?)(?::(?P<seconds>\d\d?))?"),
    re.compile(r"PT(?:(?P<hours>\d{1,4})H)?(?:(?P<minutes>\d{1,5})M)?(?:(?P<seconds>\d{1,6})S)?"),
    re.compile(r"(?P<minutes>\d{1,5}(?:\.\d+)?)(?: ?min)?"),
)


class Traits(NamedTuple):
    """What a way is like for one mode. Pairs are along the way and against it."""

    highway: str
    access: tuple[Access, Access]
    speed: tuple[float, float]
    """In km/h."""
    stress: tuple[int, int]
    """The level of traffic stress, or 0 for a mode that has none."""
    duration: float
    """A ferry's minutes from end to end, or 0 if they are not tagged."""
    is_toll: bool
    is_unpaved: bool
    is_main: bool
    is_unlit: bool
    structure: str
    """One of bridge, tunnel and no."""


def traits_of(tags: Tags, mode: Mode) -> Traits | None:
    """The traits of a way with these tags, or None if it is closed to the mode.

    Only `profiles.KEYS_READ` and `profiles.SPEED_KEYS` are seen, so that ways which differ only
    in other tags share one cached result.
    """
    relevant_tags = [(key, value) for key, value in tags.items() if _is_read(key)]
    return _cached_traits(frozenset(relevant_tags), mode)


@lru_cache(_CACHE_SIZE)
def _is_read(key: str) -> bool:
    return key.partition(":")[0] in profiles.KEYS_READ or key in profiles.SPEED_KEYS


@lru_cache(_CACHE_SIZE)
def _cached_traits(relevant_tags: frozenset[tuple[str, str]], mode: Mode) -> Traits | None:
    tags = dict(relevant_tags)
    access = way_access(tags, mode)
    if access == (Access.CLOSED, Access.CLOSED):
        return None
    profile = PROFILES[mode]
    highway = road_class(tags)
    is_ferry = highway == profiles.FERRY
    traffic_along = _traffic_speed(tags, WayDirection.ALONG)
    traffic_against = _traffic_speed(tags, WayDirection.AGAINST)
    if profile.is_motorised or is_ferry:
        speed = (traffic_along, traffic_against)
    else:
        speed = (PACE[mode], PACE[mode])
    stress = (0, 0)
    if profile.has_stress:
        stress = (
            stress_level(tags, WayDirection.ALONG, traffic_along),
            stress_level(tags, WayDirection.AGAINST, traffic_against),
        )
    return Traits(
        highway=highway,
        access=access,
        speed=speed,
        stress=stress,
        duration=_duration_minutes(tags.get("duration", "")) if is_ferry else 0.0,
        is_toll=_is_toll(tags, profile),
        is_unpaved=_is_unpaved(tags),
        is_main=highway.removesuffix("_link") in profiles.MAIN_ROADS,
        is_unlit=tags.get("lit") in ("no", "disused"),
        structure=_structure(tags),
    )


def _traffic_speed(tags: Tags, direction: WayDirection) -> float:
    """The speed of motor traffic in km/h: the limit, or else what is usual on such a road."""
    for key in ("maxspeed" + direction.value, *profiles.SPEED_KEYS):
        if key in tags:
            # zone:maxspeed writes DE:30 for DE:zone30.
            limit = speed_of(re.sub(r"^(\w\w):(?=\d)", r"\1:zone", tags[key]))
            if limit >= _LOWEST_SPEED_KMH:
                return limit
    usual = profiles.CLASSES[road_class(tags)].speed
    return min(usual, profiles.UNPAVED_SPEED) if _is_unpaved(tags) else usual


def _is_toll(tags: Tags, profile: Profile) -> bool:
    """Whether the most specific toll tag for the mode says yes."""
    mode_keys = [f"toll:{key}" for key in profile.mode_keys]
    for key in (*mode_keys, "toll"):
        if key in tags:
            return tags[key] == "yes"
    return False


def _is_unpaved(tags: Tags) -> bool:
    if "surface" in tags:
        return not profiles.UNPAVED.isdisjoint(re.split(r"[;:/ ]", tags["surface"]))
    if "tracktype" in tags:
        return tags["tracktype"] != profiles.PAVED_TRACK
    return tags.get("highway") == "track"


def _structure(tags: Tags) -> str:
    for key in ("bridge", "tunnel"):
        if tags.get(key, "no") not in profiles.NO_STRUCTURE:
            return key
    return "no"


def _duration_minutes(text: str) -> float:
    """The minutes in a duration tag, or 0 if it is not understood."""
    for pattern in _DURATION_FORMATS:
        if match := pattern.fullmatch(text.strip()):
            parts = match.groupdict(default="0")
            hours = float(parts.get("hours", 0))
            seconds = float(parts.get("seconds", 0))
            return 60 * hours + float(parts["minutes"]) + seconds / 60
    return 0.0
