import pytest
from pytest import approx
from support.layers import close_to, layer, refusal, run

ROADS = ["LINESTRING(0 0, 800 0)", "LINESTRING(0 0, 400 300, 800 0)"]
SQUARE = "POLYGON((100 -50, 300 -50, 300 50, 100 50, 100 -50))"


def from_features(features, crs="EPSG:3395", **parameters):
    return run("costfromfeatures", INPUT=layer(ROADS), FEATURES=layer(features, crs), **parameters)


def test_each_point_is_charged_once_to_its_nearest_road():
    points = [("POINT(20 2)", {"w": 1}), ("POINT(20 14)", {"w": 10}), ("POINT(400 150)", {"w": 99})]
    found = from_features(points, WEIGHT="w")
    assert found.column("cost") == [1, 10]
    assert "1 of 3" in found.warnings
    assert sum(from_features(["MULTIPOINT(0 0, 800 0)"]).column("cost")) == 2


def test_the_distance_to_a_point_is_metres_across_crss():
    point = ["POINT(0.004 -0.0002)"]
    assert from_features(point, "EPSG:4326", DISTANCE=23).column("cost") == [1, 0]
    assert from_features(point, "EPSG:4326", DISTANCE=22).column("cost") == [0, 0]


@pytest.mark.parametrize(
    ("zones", "weight", "cost"),
    [
        ([SQUARE], None, 200),
        ([SQUARE], "0.5", 100),
        ([SQUARE, SQUARE], None, 200),
        ([SQUARE, SQUARE], "1", 400),
        ([SQUARE[:-1] + ", (150 -9, 200 -9, 200 9, 150 9, 150 -9))"], None, 150),
        (["POLYGON((0 0, 50 0, 50 9, 0 0))", "POLYGON((0 0, 50 0, 50 -9, 0 0))"], "2", 100),
    ],
)
def test_zones_charge_the_metres_inside_them(zones, weight, cost):
    assert from_features(zones, WEIGHT=weight).column("cost")[0] == approx(cost)


def test_a_zone_in_another_crs_is_measured_on_the_ground():
    zone = ["POLYGON((0.001 -1, 0.002 -1, 0.002 1, 0.001 1, 0.001 -1))"]
    assert from_features(zone, "EPSG:4326").column("cost") == close_to([111.32, 139.15])


def test_unusable_features_weights_and_names_are_refused():
    assert "buffer" in refusal(from_features, ROADS)
    assert "feature 1" in refusal(from_features, [("POINT(0 0)", {"w": None})], WEIGHT="w")
    roads = layer([(ROADS[0], {"Cost": 1})])
    assert "FIELD_NAME" in refusal(run, "costfromfeatures", INPUT=roads, FEATURES=layer([SQUARE]))


def test_features_with_no_crs_are_a_warning():
    assert "no CRS" in from_features(["POINT(0 0)"], "").warnings
