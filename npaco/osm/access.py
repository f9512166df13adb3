"""Applies a profile: who may use a way, in which direction, and who may pass a barrier."""

from ..settings import Mode
from . import profiles
from .items import Tags
from .profiles import PROFILES, Access, Flow, Profile, WayDirection


def road_class(tags: Tags) -> str:
    """The way's highway tag, or "ferry". It need not be one of `profiles.CLASSES`."""
    return profiles.FERRY if tags.get("route") == "ferry" else tags.get("highway", "")


def split_values(value: str) -> set[str]:
    """The values of a tag that may list several, as in "forestry;customers"."""
    return {part.strip() for part in value.split(";")}


def tagged_flow(tags: Tags, key: str, default: Flow) -> Flow:
    """What a one-way tag says, or the default if it is absent or not understood."""
    return profiles.ONE_WAY.get(tags.get(key, ""), default)


def has_conditions(tags: Tags) -> bool:
    """Whether any tag holds only at times or for some vehicles, as `access:conditional` does."""
    return ":conditional" in " ".join(tags)


def way_access(tags: Tags, mode: Mode) -> tuple[Access, Access]:
    """The mode's access along the way and against it."""
    highway = road_class(tags)
    is_out_of_use = any(tags.get(key) == "yes" for key in profiles.NOT_IN_USE)
    if highway not in profiles.CLASSES or is_out_of_use:
        return Access.CLOSED, Access.CLOSED
    if highway == profiles.FERRY and tags.get("ferry") in profiles.CLASSES:
        highway = tags["ferry"]

    profile = PROFILES[mode]
    is_motor_road = tags.get("motorroad") == "yes" or highway.startswith("motorway")
    if is_motor_road and not profile.is_motorised:
        # Only the mode's most specific key opens it: vehicle=yes does not admit bicycles.
        keys = profile.mode_keys[:1]
        default = Access.CLOSED
    elif mode in profiles.CLASSES[highway].modes:
        keys = profile.access_keys
        default = Access.OPEN
    else:
        keys = profile.mode_keys
        default = Access.CLOSED
    flow = _flow(tags, profile)

    def access_in(direction: WayDirection) -> Access:
        if not flow.allows(direction):
            return Access.CLOSED
        return _tagged_access(tags, keys, default, direction.value)

    return access_in(WayDirection.ALONG), access_in(WayDirection.AGAINST)


def barrier_access(tags: Tags, mode: Mode) -> Access:
    """The mode's access through a node that is tagged as a barrier."""
    if tags["barrier"] == "no":
        return Access.OPEN
    profile = PROFILES[mode]
    is_passable = profile.blocking_barriers.isdisjoint(split_values(tags["barrier"]))
    return _tagged_access(tags, profile.access_keys, Access.OPEN if is_passable else Access.CLOSED)


def _tagged_access(tags: Tags, keys: tuple[str, ...], default: Access, suffix: str = "") -> Access:
    """The access given by the first key that has a known value, with the suffix or else without.

    Of several values, the most open counts.
    """
    for plain_key in keys:
        for key in (plain_key + suffix, plain_key):
            if key not in tags:
                continue
            values = split_values(tags[key])
            for access, known_values in profiles.ACCESS_VALUES.items():
                if values & known_values:
                    return access
    return default


def _flow(tags: Tags, profile: Profile) -> Flow:
    """The directions that the one-way tags leave to a mode."""
    for key in profile.mode_keys:
        value = tags.get(f"oneway:{key}", "")
        if value in profiles.ONE_WAY:
            return profiles.ONE_WAY[value]
    if not profile.obeys_one_way:
        return Flow.BOTH
    is_implied = any(tags.get(key) == value for key, value in profiles.IMPLY_ONE_WAY)
    flow = tagged_flow(tags, "oneway", Flow.ALONG if is_implied else Flow.BOTH)
    if profile.uses_cycleways and _has_contraflow(tags, flow):
        return Flow.BOTH
    return flow


def _has_contraflow(tags: Tags, flow: Flow) -> bool:
    """Whether the road has a cycleway that does not keep to the road's flow."""
    for key in profiles.CYCLEWAY_KEYS:
        cycleway = tags.get(key, "")
        if cycleway.startswith("opposite"):
            return True
        if cycleway not in ("no", "separate") and tagged_flow(tags, f"{key}:oneway", flow) != flow:
            return True
    return False
