"""Applies a profile: who may use a way, in which direction, and who may pass a barrier."""

from ..settings import Mode
from . import profiles
from .items import Tags
from .profiles import Access

DIRECTIONS = (":forward", ":backward")


def road_class(tags: Tags) -> str:
    return profiles.FERRY if tags.get("route") == "ferry" else tags.get("highway", "")


def listed(value: str) -> set[str]:
    return {each.strip() for each in value.split(";")}


def way_access(tags: Tags, mode: Mode) -> tuple[Access, Access]:
    """Along the way and against it."""
    kind = road_class(tags)
    if kind not in profiles.CLASSES or any(tags.get(key) == "yes" for key in profiles.NOT_IN_USE):
        return Access.CLOSED, Access.CLOSED
    if kind == profiles.FERRY and tags.get("ferry") in profiles.CLASSES:
        kind = tags["ferry"]
    keys, is_open = profiles.ACCESS_KEYS[mode], mode in profiles.CLASSES[kind].modes
    if mode != Mode.CAR and (tags.get("motorroad") == "yes" or kind.startswith("motorway")):
        keys, is_open = keys[:1], False
    elif not is_open:
        keys = keys[:-1]
    flow, default = _one_way(tags, mode), Access.OPEN if is_open else Access.CLOSED
    along, against = (
        _stated(tags, keys, default, suffix) if flow in (0, sign) else Access.CLOSED
        for sign, suffix in zip((1, -1), DIRECTIONS, strict=True)
    )
    return along, against


def barrier_access(tags: Tags, mode: Mode) -> Access:
    if tags["barrier"] == "no":
        return Access.OPEN
    stops = mode == Mode.CAR and not profiles.STOP_CARS.isdisjoint(listed(tags["barrier"]))
    return _stated(tags, profiles.ACCESS_KEYS[mode], Access.CLOSED if stops else Access.OPEN)


def has_conditions(tags: Tags) -> bool:
    return ":conditional" in " ".join(tags)


def _stated(tags: Tags, keys: tuple[str, ...], default: Access, suffix: str = "") -> Access:
    """Of several values the most open counts, and one that is not known says nothing."""
    for key in (each for base in keys for each in (base + suffix, base) if each in tags):
        for access, values in profiles.ACCESS_VALUES.items():
            if values & listed(tags[key]):
                return access
    return default


def _one_way(tags: Tags, mode: Mode) -> int | None:
    for key in profiles.ACCESS_KEYS[mode][:-1]:
        if (value := tags.get(f"oneway:{key}", "")) in profiles.ONE_WAY:
            return profiles.ONE_WAY[value]
    implied = any(tags.get(key) == value for key, value in profiles.IMPLY_ONE_WAY)
    flow = profiles.ONE_WAY.get(tags.get("oneway", ""), int(implied))
    is_free = mode == Mode.FOOT or (mode == Mode.BICYCLE and _has_contraflow(tags, flow))
    return 0 if is_free else flow


def _has_contraflow(tags: Tags, flow: int | None) -> bool:
    return any(
        tags.get(key, "").startswith("opposite")
        or (
            tags.get(key) not in ("no", "separate")
            and profiles.ONE_WAY.get(tags.get(f"{key}:oneway", ""), flow) != flow
        )
        for key in profiles.CYCLEWAY_KEYS
    )
