import pytest
from support.layers import layer, run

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
