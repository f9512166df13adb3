import pytest
from support.layers import close_to, layer, run

GAP = ["LINESTRING(0 0, 400 0)", "LINESTRING(403 0, 800 0)"]
CROSS = ["LINESTRING(0 0, 800 0)", "LINESTRING(400 -300, 400 300)"]


def test_the_network_check_finds_one_of_each_fault():
    roads = [
        ("LINESTRING(0 0, 400 0, 800 0)", {"c": 1, "way": "no"}),
        ("LINESTRING(0 0, 0 500, 800 500, 800 0)", {"c": -4, "way": "no"}),
        ("LINESTRING(100 3, 100 103)", {"c": 1, "way": "no"}),
        ("LINESTRING(400 0, 400 600)", {"c": 1, "way": "odd"}),
        ("LINESTRING(800 0, 900 0)", {"c": 1, "way": "yes"}),
    ]
    options = {"SECOND_COST": "c", "DIRECTION_FIELD": "way", "OUTPUT_COMPONENTS": "memory:"}
    found = run("checknetwork", INPUT=layer(roads), **options)
    places = {f["problem"]: f.geometry().asWkt(0) for f in found.layer().getFeatures()}
    assert (places["near miss"], places["crossing"]) == ("Point (100 3)", "Point (400 500)")
    assert found.rows("problem", "size_m") == [
        ("island", pytest.approx(100)),
        ("near miss", pytest.approx(3)),
        ("crossing", None),
        ("one-way trap", pytest.approx(100)),
        ("cost", None),
        ("direction", None),
    ]
    assert found.column("source_fid")[3:] == [5, 2, 4]
    assert "no way out" in found.column("detail")[3]
    assert found.rows("component", "roads", output="OUTPUT_COMPONENTS") == [(1, 4), (2, 1)]
    assert (found["COMPONENT_COUNT"], found["NEAR_MISS_COUNT"]) == (2, 1)


def test_the_network_check_finds_nothing_once_the_faults_are_mended():
    assert run("checknetwork", INPUT=layer(GAP), TOLERANCE=4).rows() == []
    assert run("checknetwork", INPUT=layer(CROSS), JOIN_CROSSINGS=True).rows() == []


def problems(roads, **parameters):
    found = run("checknetwork", INPUT=layer(roads), **parameters).layer().getFeatures()
    return [(each.geometry().asWkt(0), each["source_fid"], each["detail"]) for each in found]


@pytest.mark.parametrize(("ways", "lack"), [(("yes", "no"), "out"), (("-1", "no"), "in")])
def test_a_trap_is_marked_on_the_road_that_closes_it(ways, lack):
    core = [(f"LINESTRING({x} 0, {x + 100} 0)", {"way": "no"}) for x in (0, 100, 200)]
    trap = [
        ("LINESTRING(300 80, 300 200)", {"way": ways[1]}),
        ("LINESTRING(300 0, 300 80)", {"way": ways[0]}),
    ]
    assert problems(trap + core, DIRECTION_FIELD="way") == [
        ("Point (300 40)", 2, f"One-way roads leave 200 m of road with no way {lack}")
    ]


def test_an_island_is_marked_on_its_longest_road_and_components_go_by_length():
    roads = [
        "LINESTRING(0 90, 10 90)",
        "LINESTRING(10 90, 20 90, 40 90, 90 90)",
        "LINESTRING(0 0, 800 0)",
    ]
    assert problems(roads) == [("Point (30 90)", 2, "2 roads (90 m) apart from the main network")]
    found = run("checknetwork", INPUT=layer(roads), OUTPUT_COMPONENTS="memory:")
    assert found.rows("roads", "length_m", output="OUTPUT_COMPONENTS") == close_to(
        [(1, 800), (2, 90)]
    )
    assert [each.geometry().length() for each in found["OUTPUT_COMPONENTS"].getFeatures()] == [
        800,
        90,
    ]
    assert "Number of islands: 1" in found.log


def test_each_crossing_on_one_level_is_marked_once():
    roads = [(CROSS[0], {"z": 0}), (CROSS[1], {"z": 0}), (CROSS[1], {"z": 0})]
    roads += [(f"LINESTRING({x} -50, {x} 50)", {"z": z}) for x, z in ((410, 0), (600, 1))]
    found = problems(roads, START_LEVEL_FIELD="z")
    assert sorted(place for place, _, text in found if "cross" in text) == [
        "Point (400 0)",
        "Point (410 0)",
    ]


def test_unusable_values_are_quoted():
    roads = [
        (CROSS[0], {"c": "high", "way": "odd"}),
        ("LINESTRING(0 0, 0 90)", {"c": None, "way": "no"}),
    ]
    assert [text for *_, text in problems(roads, SECOND_COST="c", DIRECTION_FIELD="way")] == [
        '"c" is not a usable number: "high"',
        '"c" is empty',
        'The direction value "odd" is not understood',
    ]
