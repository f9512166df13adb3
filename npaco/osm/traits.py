"""What the tags of a way mean for its costs."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ..settings import Mode
from ..values.speeds import speed_of
from . import profiles
from .access import DIRECTIONS, road_class, way_access
from .items import Tags
from .profiles import Access
from .stored import PACE
from .stress import stress_level

_CLOCK = re.compile(r"(\d{1,4}):(\d\d?)(?::(\d\d?))?")
_ISO = re.compile(r"PT(?:(\d{1,4})H)?(?:(\d{1,5})M)?(?:(\d{1,6})S)?")
_MINUTES = re.compile(r"()(\d{1,5}(?:\.\d+)?)(?: ?min)?()")


class Traits(NamedTuple):
    """Pairs are along the way and against it. `duration` is a ferry's minutes, or 0."""

    highway: str
    access: tuple[Access, Access]
    speed: tuple[float, ...]
    stress: tuple[int, ...]
    duration: float
    is_toll: bool
    is_unpaved: bool
    is_main: bool
    is_unlit: bool
    structure: str


def traits_of(tags: Tags, mode: Mode) -> Traits | None:
    """None if the way is closed to the mode. Ways that differ only in other tags share the work."""
    return _traits(frozenset([pair for pair in tags.items() if _is_read(pair[0])]), mode)


@lru_cache(10_000)
def _is_read(key: str) -> bool:
    return key.partition(":")[0] in profiles.KEYS_READ or key in profiles.SPEED_KEYS


@lru_cache(10_000)
def _traits(pairs: frozenset[tuple[str, str]], mode: Mode) -> Traits | None:
    tags = dict(pairs)
    if not any(access := way_access(tags, mode)):
        return None
    kind, is_unpaved = road_class(tags), _is_unpaved(tags)
    usual = min(profiles.CLASSES[kind].speed, profiles.UNPAVED_SPEED if is_unpaved else math.inf)
    limits = tuple(_limit(tags, suffix) or usual for suffix in DIRECTIONS)
    keys = profiles.ACCESS_KEYS[mode][:-1]
    tolls = [tags[key] for key in (*(f"toll:{key}" for key in keys), "toll") if key in tags]
    structures = (k for k in ("bridge", "tunnel") if tags.get(k, "no") not in profiles.NO_STRUCTURE)
    return Traits(
        highway=kind,
        access=access,
        speed=limits if mode == Mode.CAR or kind == profiles.FERRY else (PACE[mode],) * 2,
        stress=tuple(
            stress_level(tags, way, limits[way]) if mode == Mode.BICYCLE else 0 for way in (0, 1)
        ),
        duration=_minutes(tags.get("duration", "")) if kind == profiles.FERRY else 0.0,
        is_toll=tolls[:1] == ["yes"],
        is_unpaved=is_unpaved,
        is_main=kind.removesuffix("_link") in profiles.MAIN_ROADS,
        is_unlit=tags.get("lit") in ("no", "disused"),
        structure=next(structures, "no"),
    )


def _is_unpaved(tags: Tags) -> bool:
    if "surface" in tags:
        return not profiles.UNPAVED.isdisjoint(re.split(r"[;:/ ]", tags["surface"]))
    if "tracktype" in tags:
        return tags["tracktype"] != profiles.PAVED_TRACK
    return tags.get("highway") == "track"


def _limit(tags: Tags, suffix: str) -> float | None:
    for key in ("maxspeed" + suffix, *profiles.SPEED_KEYS):
        # zone:maxspeed writes DE:30 for DE:zone30.
        if (
            key in tags
            and (speed := speed_of(re.sub(r"^(\w\w):(?=\d)", r"\1:zone", tags[key]))) >= 1
        ):
            return speed
    return None


def _minutes(text: str) -> float:
    for pattern in (_CLOCK, _ISO, _MINUTES):
        if found := pattern.fullmatch(text.strip()):
            hours, minutes, seconds = (float(part or 0) for part in found.groups())
            return 60 * hours + minutes + seconds / 60
    return 0.0
