"""What OpenStreetMap's tags mean for each mode of travel.

The tables follow the wiki's Key:access, Key:oneway, Key:barrier and OSM tags for routing. A new
mode needs an entry in `PROFILES`, its classes in `CLASSES`, and a speed in `stored.PACE`. A rule
that reads a new key of a way needs that key in `KEYS_READ`.
"""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from ..settings import Mode


class Access(IntEnum):
    """Whether a mode may pass. Local access is only to leave the start or to get to the end."""

    CLOSED = 0
    LOCAL = 1
    OPEN = 2


class WayDirection(Enum):
    """A direction of travel on a way. Its value is the suffix of keys that hold only for it."""

    ALONG = ":forward"
    AGAINST = ":backward"


class Flow(Enum):
    """The directions that a one-way tag leaves open."""

    BOTH = auto()
    ALONG = auto()
    AGAINST = auto()
    NEITHER = auto()

    @property
    def is_one_way(self) -> bool:
        return self in (Flow.ALONG, Flow.AGAINST)

    def allows(self, direction: WayDirection) -> bool:
        if direction is WayDirection.ALONG:
            return self in (Flow.BOTH, Flow.ALONG)
        return self in (Flow.BOTH, Flow.AGAINST)


class RoadClass(NamedTuple):
    """The modes that a kind of highway is open to, and cars' km/h where no limit is tagged."""

    modes: tuple[Mode, ...]
    speed: float


@dataclass(frozen=True, kw_only=True)
class Profile:
    """How one mode reads the tags."""

    mode_keys: tuple[str, ...]
    """The keys that name the mode, the most specific first."""
    blocking_barriers: frozenset[str]
    """The barriers that it cannot pass, unless their access tags say so."""
    is_motorised: bool
    """Whether it may use motor roads, and goes at the speed limit."""
    obeys_one_way: bool
    """Whether the plain oneway tag binds it. One such as oneway:foot always does."""
    obeys_turn_restrictions: bool
    uses_cycleways: bool
    """Whether a contraflow cycleway lets it go against a one-way road."""
    has_stress: bool
    """Whether its layer has the level of traffic stress."""

    @property
    def access_keys(self) -> tuple[str, ...]:
        """The mode's keys and then access, which can close a road but never opens a class."""
        return (*self.mode_keys, "access")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BARRIERS_TO_CARS = _words(
    "bollard block cycle_barrier motorcycle_barrier jersey_barrier bus_trap sump_buster stile "
    "horse_stile turnstile full-height_turnstile kissing_gate planter log debris chain rope "
    "fence wall hedge ditch guard_rail"
)
PROFILES = {
    Mode.CAR: Profile(
        mode_keys=("motorcar", "motor_vehicle", "vehicle"),
        blocking_barriers=BARRIERS_TO_CARS,
        is_motorised=True,
        obeys_one_way=True,
        obeys_turn_restrictions=True,
        uses_cycleways=False,
        has_stress=False,
    ),
    Mode.BICYCLE: Profile(
        mode_keys=("bicycle", "vehicle"),
        blocking_barriers=frozenset(),
        is_motorised=False,
        obeys_one_way=True,
        obeys_turn_restrictions=True,
        uses_cycleways=True,
        has_stress=True,
    ),
    Mode.FOOT: Profile(
        mode_keys=("foot",),
        blocking_barriers=frozenset(),
        is_motorised=False,
        obeys_one_way=False,
        obeys_turn_restrictions=False,
        uses_cycleways=False,
        has_stress=False,
    ),
}

_ALL = tuple(Mode)
FERRY = "ferry"
CLASSES = {
    "motorway": RoadClass((Mode.CAR,), 110),
    "motorway_link": RoadClass((Mode.CAR,), 60),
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
    "path": RoadClass((Mode.BICYCLE, Mode.FOOT), 10),
    "cycleway": RoadClass((Mode.BICYCLE,), 10),
    "footway": RoadClass((Mode.FOOT,), 10),
    "pedestrian": RoadClass((Mode.FOOT,), 10),
    "steps": RoadClass((Mode.FOOT,), 10),
    "bridleway": RoadClass((), 10),
    "busway": RoadClass((), 30),
    "corridor": RoadClass((), 10),
    "platform": RoadClass((), 10),
}
NOT_IN_USE = _words("construction proposed disused abandoned impassable")

# The most open first.
ACCESS_VALUES = {
    Access.OPEN: _words("yes designated permissive official public discouraged optional_sidepath"),
    Access.LOCAL: _words("destination customers delivery residents"),
    Access.CLOSED: _words(
        "no private agricultural forestry emergency psv bus military permit dismount use_sidepath"
    ),
}
ONE_WAY = {
    **dict.fromkeys(("yes", "true", "1"), Flow.ALONG),
    **dict.fromkeys(("-1", "reverse"), Flow.AGAINST),
    **dict.fromkeys(("no", "false", "0", "alternating"), Flow.BOTH),
    # It changes with the hour, so neither direction is safe.
    "reversible": Flow.NEITHER,
}
IMPLY_ONE_WAY = (("highway", "motorway"), ("junction", "roundabout"), ("junction", "circular"))
CYCLEWAY_KEYS = ("cycleway", "cycleway:both", "cycleway:left", "cycleway:right")

# A turn restriction with one of these holds only at times.
TIME_KEYS = _words("hour_on hour_off day_on day_off time")

# The first that gives a speed counts.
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
# The values of bridge and tunnel that leave a road on the ground.
NO_STRUCTURE = _words("no building_passage")


# Of a way's tags, only these keys and their subkeys count.
KEYS_READ = _words(
    "highway route ferry motorroad oneway junction cycleway lanes maxspeed duration toll surface "
    "tracktype lit bridge tunnel"
).union(NOT_IN_USE, *(profile.access_keys for profile in PROFILES.values()))
