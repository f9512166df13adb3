"""What OpenStreetMap's tags mean for each way of travelling. Tables only.

After the wiki's Key:access, Key:oneway, Key:barrier and OSM tags for routing.
"""

from enum import IntEnum
from typing import NamedTuple

from ..settings import Mode


class Access(IntEnum):
    CLOSED = 0
    LOCAL = 1
    OPEN = 2


class RoadClass(NamedTuple):
    """`speed` is that of cars where no limit is tagged, in km/h."""

    modes: tuple[Mode, ...]
    speed: float


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_CAR, _BICYCLE, _FOOT = _ALL = tuple(Mode)
FERRY = "ferry"
CLASSES = {
    "motorway": RoadClass((_CAR,), 110),
    "motorway_link": RoadClass((_CAR,), 60),
    "trunk": RoadClass(_ALL, 80),
    "trunk_link": RoadClass(_ALL, 50),
    "primary": RoadClass(_ALL, 60),
    "primary_link": RoadClass(_ALL, 40),
    "secondary": RoadClass(_ALL, 50),
    "secondary_link": RoadClass(_ALL, 40),
    "tertiary": RoadClass(_ALL, 50),
    "tertiary_link": RoadClass(_ALL, 30),
    "unclassified": RoadClass(_ALL, 40),
    "residential": RoadClass(_ALL, 30),
    "road": RoadClass(_ALL, 30),
    "service": RoadClass(_ALL, 15),
    "track": RoadClass(_ALL, 15),
    "living_street": RoadClass(_ALL, 10),
    FERRY: RoadClass(_ALL, 10),
    "path": RoadClass((_BICYCLE, _FOOT), 10),
    "cycleway": RoadClass((_BICYCLE,), 10),
    "footway": RoadClass((_FOOT,), 10),
    "pedestrian": RoadClass((_FOOT,), 10),
    "steps": RoadClass((_FOOT,), 10),
    "bridleway": RoadClass((), 10),
    "busway": RoadClass((), 30),
    "corridor": RoadClass((), 10),
    "platform": RoadClass((), 10),
}
NOT_IN_USE = _words("construction proposed disused abandoned impassable")

# The most specific first. The last, access, can close a road but never opens a class.
ACCESS_KEYS = {
    Mode.CAR: ("motorcar", "motor_vehicle", "vehicle", "access"),
    Mode.BICYCLE: ("bicycle", "vehicle", "access"),
    Mode.FOOT: ("foot", "access"),
}
ACCESS_VALUES = {
    Access.OPEN: _words("yes designated permissive official public discouraged optional_sidepath"),
    Access.LOCAL: _words("destination customers delivery residents"),
    Access.CLOSED: _words(
        "no private agricultural forestry emergency psv bus military permit dismount use_sidepath"
    ),
}
# 1 is along the way, -1 against it, 0 both. None changes with the hour, so neither is safe.
ONE_WAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "reversible": None}
ONE_WAY |= dict.fromkeys(("no", "false", "0", "alternating"), 0)
IMPLY_ONE_WAY = (("highway", "motorway"), ("junction", "roundabout"), ("junction", "circular"))
CYCLEWAY_KEYS = ("cycleway", "cycleway:both", "cycleway:left", "cycleway:right")

# Where a barrier's access tags say nothing of the mode. Any other barrier is open.
STOP_CARS = _words(
    "bollard block cycle_barrier motorcycle_barrier jersey_barrier bus_trap sump_buster stile "
    "horse_stile turnstile full-height_turnstile kissing_gate planter log debris chain rope "
    "fence wall hedge ditch guard_rail"
)
TIMED_RESTRICTION = _words("hour_on hour_off day_on day_off time")

SPEED_KEYS = ("maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
UNPAVED_SPEED = 25.0
UNPAVED = _words(
    "unpaved compacted fine_gravel gravel shells rock pebblestone ground dirt earth grass mud "
    "sand woodchips snow ice salt clay soil"
)
PAVED_TRACK = "grade1"
MAIN_ROADS = _words("motorway trunk primary secondary")
WITHOUT_MOTOR_TRAFFIC = _words(
    "path cycleway footway pedestrian steps bridleway corridor platform track ferry"
)
QUIET_STREETS = _words("residential living_street service")
NO_STRUCTURE = _words("no building_passage")


# Of a way's tags, only these keys and their subkeys count.
KEYS_READ = NOT_IN_USE.union(*ACCESS_KEYS.values()) | _words(
    "highway route ferry motorroad oneway junction cycleway lanes maxspeed duration toll surface "
    "tracktype lit bridge tunnel"
)
