import pytest

from npaco.npaco.osm.access import barrier_access, way_access
from npaco.npaco.osm.traits import traits_of
from npaco.npaco.settings import Mode


def tags(text):
    return {"highway": "residential"} | dict(pair.split("=") for pair in text.split(" ") if pair)


# For car, bicycle and foot: along and against, as closed (-), local (l) or open (o).
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "oo oo oo"),
        ("highway=motorway", "o- -- --"),
        ("highway=motorway oneway=no vehicle=yes", "oo -- --"),
        ("highway=trunk motorroad=yes access=yes", "oo -- --"),
        ("highway=footway access=yes", "-- -- oo"),
        ("highway=footway bicycle=yes access=no", "-- oo --"),
        ("highway=pedestrian vehicle=delivery", "ll ll oo"),
        ("highway=cycleway", "-- oo --"),
        ("highway=construction access=yes foot=yes", "-- -- --"),
        ("construction=yes", "-- -- --"),
        ("access=private motor_vehicle=destination foot=yes", "ll -- oo"),
        ("motor_vehicle=no motorcar=yes bicycle=dismount", "oo -- oo"),
        ("access=no vehicle=forestry;customers foot=perhaps", "ll ll --"),
        ("vehicle:backward=no bicycle=yes", "o- oo oo"),
        ("oneway=-1", "-o -o oo"),
        ("oneway=reversible", "-- -- oo"),
        ("junction=roundabout", "o- o- oo"),
        ("oneway=yes oneway:bicycle=no oneway:foot=yes", "o- oo o-"),
        ("oneway:motor_vehicle=yes", "o- oo oo"),
        ("oneway=yes cycleway:left=opposite_lane", "o- oo oo"),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=-1", "o- oo oo"),
        ("oneway=yes cycleway:left=separate cycleway:left:oneway=no", "o- o- oo"),
        ("oneway=-1 cycleway:left=lane cycleway:left:oneway=-1", "-o -o oo"),
        ("route=ferry motor_vehicle=no", "-- oo oo"),
        ("route=ferry ferry=footway", "-- -- oo"),
    ],
)
def test_who_may_use_a_way(text, expected):
    found = ("".join("-lo"[each] for each in way_access(tags(text), mode)) for mode in Mode)
    assert " ".join(found) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=gate", "ooo"),
        ("barrier=bollard", "-oo"),
        ("barrier=bollard motorcar=yes bicycle=no", "o-o"),
        ("barrier=gate access=private foot=yes", "--o"),
        ("barrier=gate vehicle=destination", "llo"),
        ("barrier=no access=no", "ooo"),
    ],
)
def test_who_may_pass_a_barrier(text, expected):
    assert "".join("-lo"[barrier_access(tags(text), mode)] for mode in Mode) == expected


@pytest.mark.parametrize(
    ("text", "trait", "expected"),
    [
        ("", "speed", (30, 30)),
        ("maxspeed=70 maxspeed:backward=50", "speed", (70, 50)),
        ("maxspeed=none highway=motorway", "speed", (110, 110)),
        ("source:maxspeed=DE:rural", "speed", (100, 100)),
        ("zone:maxspeed=DE:20", "speed", (20, 20)),
        ("highway=primary surface=gravel", "speed", (25, 25)),
        ("route=ferry duration=1:30", "duration", 90),
        ("route=ferry duration=00:10:30", "duration", 10.5),
        ("route=ferry duration=PT1H5M", "duration", 65),
        ("route=ferry duration=20", "duration", 20),
        ("duration=20", "duration", 0),
        ("toll=yes", "is_toll", True),
        ("toll=yes toll:motorcar=no", "is_toll", False),
        ("highway=track", "is_unpaved", True),
        ("highway=track tracktype=grade1", "is_unpaved", False),
        ("highway=track surface=asphalt", "is_unpaved", False),
        ("highway=secondary_link", "is_main", True),
        ("highway=tertiary", "is_main", False),
        ("lit=no", "is_unlit", True),
        ("", "is_unlit", False),
        ("bridge=viaduct", "structure", "bridge"),
        ("bridge=no tunnel=yes", "structure", "tunnel"),
        ("tunnel=building_passage", "structure", "no"),
    ],
)
def test_what_a_way_costs_a_car(text, trait, expected):
    assert getattr(traits_of(tags(text), Mode.CAR), trait) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", (1, 1)),
        ("maxspeed=50", (2, 2)),
        ("highway=cycleway maxspeed=100", (1, 1)),
        ("highway=tertiary maxspeed=30", (2, 2)),
        ("highway=tertiary maxspeed=30 lanes=4", (3, 3)),
        ("highway=tertiary maxspeed=30 lanes=4 lanes:forward=3 lanes:backward=1", (4, 2)),
        ("highway=tertiary", (3, 3)),
        ("highway=tertiary lanes=2 oneway=yes", (4, 4)),
        ("highway=primary", (4, 4)),
        ("highway=primary cycleway=track", (1, 1)),
        ("highway=primary cycleway=lane", (3, 3)),
        ("highway=primary cycleway=lane maxspeed=70", (4, 4)),
        ("highway=tertiary cycleway:right=lane", (2, 3)),
        ("highway=tertiary oneway=yes cycleway:left=lane", (2, 3)),
        ("highway=tertiary oneway=yes cycleway=opposite_track", (3, 1)),
    ],
)
def test_the_level_of_traffic_stress(text, expected):
    assert traits_of(tags(text), Mode.BICYCLE).stress == expected
