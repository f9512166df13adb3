import json

import pytest
from pytest import approx
from qgis.core import QgsGeometry, QgsVectorLayer, QgsVectorLayerUtils
from support.layers import close_to, layer, refusal, run, saved, trip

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


@pytest.mark.parametrize(
    ("point", "costs"),
    [
        ("POINT(100 5)", [1, 1, 1, 0, 0, 0]),
        ("POINT(400 -5)", [1, 1, 0, 1, 0, 0]),
        ("POINT(-5 0)", [1, 1, 1, 0, 0, 0]),
    ],
)
def test_lines_that_lie_on_each_other_all_pay_and_those_that_only_meet_do_not(point, costs):
    twins = ["0 0, 800 0", "800 0, 250 0.005, 100 0, 0 0", "0 0, 400 0", "400 0, 800 0"]
    others = ["0 0, 0 300", "400 0, 400 300"]
    roads = layer([f"LINESTRING({xy})" for xy in twins + others])
    found = run("costfromfeatures", INPUT=roads, FEATURES=layer([point]))
    assert (found.column("cost"), found.warnings) == (costs, "")


def test_a_road_that_only_nearly_follows_another_does_not_pay():
    roads = layer(
        ["LINESTRING(0 0, 800 0)", "LINESTRING(0 0.05, 800 0.05)", "LINESTRING(0 0, 800 80)"]
    )
    features = layer(["MULTIPOINT(400 -1, -3 0)"])
    assert run("costfromfeatures", INPUT=roads, FEATURES=features).column("cost") == [2, 0, 0]


def test_lines_among_points_are_refused_and_an_empty_layer_is_a_warning():
    assert "buffer" in refusal(
        from_features, ["GEOMETRYCOLLECTION(POINT(0 0), LINESTRING(0 0, 1 1))"]
    )
    assert (
        "0 of 0"
        in run("costfromfeatures", INPUT=layer(ROADS), FEATURES=layer([], kind="Point")).warnings
    )


def test_rows_with_one_feature_id_keep_their_own_costs(tmp_path):
    line = [
        {"type": "LineString", "coordinates": [[n / 100, 0], [(n + 1) / 100, 0]]} for n in range(3)
    ]
    rows = [
        {"type": "Feature", "properties": {"id": 7, "c": n - 1}, "geometry": g}
        for n, g in enumerate(line)
    ]
    (path := tmp_path / "exploded.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": rows})
    )
    found = run("costfromfeatures", INPUT=str(path), FEATURES=layer(["POINT(1500 0)"]))
    assert found.rows("c", "cost") == [(-1, 0), (0, 1), (1, 0)]
    ends = trip(str(path), (0.021, 0), (0.029, 0), "EPSG:4326")
    assert run("restrictarea", **ends).column("c") == [1]
    ids = [feature.id() for feature in QgsVectorLayer(str(path)).getFeatures()]
    named = "row 1 (feature 7)" if ids.count(7) > 1 else f"feature {ids[0]}"
    assert named in refusal(run, "restrictarea", **ends, SECOND_COST="c")


def test_a_road_that_is_not_saved_yet_is_copied(tmp_path):
    roads = QgsVectorLayer(saved(layer(ROADS), tmp_path / "roads.gpkg"))
    roads.startEditing()
    roads.addFeature(
        QgsVectorLayerUtils.createFeature(
            roads, QgsGeometry.fromWkt("LINESTRING(200 -90, 200 -20)")
        )
    )
    found = run("costfromfeatures", INPUT=roads, FEATURES=layer([SQUARE]))
    assert dict(found.rows("source_fid", "cost")) == approx({1: 200, 2: 0, None: 30}, rel=0.01)
    roads.rollBack()
