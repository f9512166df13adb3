"""The rules of an imported layer survive what users do with it."""

import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from support.layers import ROOT, layer, refusal, run, saved
from support.osm import BICYCLE, CAR, block, lonlat, point, route, shortest

EXPECTED = [495, 495]


def town():
    """A turn is forbidden, way 2 is one-way, and two more short cuts have a bollard and a sign."""
    made = block().turn("no_left_turn", 1, 2, 2).tag(2, {"oneway": "yes"})
    made.nodes |= {7: (50, 50), 8: (0, 100), 9: (50, 0), 10: (50, 100), 11: (-10, 0)}
    made.way(6, [1, 7, 3]).barrier(7, {"barrier": "bollard"}).way(7, [3, 10, 8])
    made.way(1, [11, 1, 9, 2]).way(8, [9, 10], {"access": "destination"})
    return made


def lengths(roads):
    return [shortest(roads, *ends) for ends in (((-5, 0), (110, 100)), ((110, 100), (-5, 0)))]


@pytest.fixture
def roads(tmp_path):
    return town().imported(tmp_path)["OUTPUT"]


def native(name, **parameters):
    import processing

    return processing.run(f"native:{name}", parameters | {"OUTPUT": "memory:"})["OUTPUT"]


def without(roads, condition):
    assert roads.dataProvider().deleteFeatures([road.id() for road in roads.getFeatures(condition)])
    return roads


def test_each_rule_of_the_town_binds(tmp_path, roads):
    assert lengths(roads) == EXPECTED
    no_turn, no_barrier = town(), town().barrier(7, {})
    no_turn.relations.clear()
    for lax in (
        no_turn,
        no_barrier,
        town().tag(2, {"oneway": "no"}),
        town().tag(8, {"access": "yes"}),
    ):
        assert sum(lengths(lax.imported(tmp_path)["OUTPUT"])) < sum(EXPECTED)


@pytest.mark.parametrize("crs", [None, "EPSG:32631", "EPSG:3857"])
@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson"])
def test_saving_and_reprojecting(tmp_path, roads, ending, crs):
    copy = saved(roads, tmp_path / f"roads.{ending}", crs)
    assert lengths(copy) == EXPECTED
    assert route(copy).warnings == ""


def test_a_cost_builder(roads):
    costed = run("costfromfeatures", INPUT=roads, FEATURES=layer(["POINT(0 0)"]))
    assert lengths(costed["OUTPUT"]) == EXPECTED


@pytest.mark.parametrize("ends", [((-5, 0), (110, 100)), ((110, 100), (-5, 0))])
def test_the_stages_of_a_model(roads, ends):
    given = {"START_POINT": point(ends[0]), "END_POINT": point(ends[1])}
    for stage in ("restrictarea", "simplifynetwork"):
        roads = run(stage, INPUT=roads, **given)["OUTPUT"]
        assert shortest(roads, *ends) == 495


def test_a_filter_and_deleted_rows(tmp_path, roads):
    filtered = QgsVectorLayer(saved(roads, tmp_path / "roads.gpkg"))
    assert filtered.setSubsetString("osm_id != 7")
    assert lengths(filtered) == lengths(without(roads, "osm_id = 7")) == EXPECTED


def test_a_rule_that_has_lost_its_only_way_on_still_bars_the_others(tmp_path):
    roads = block().turn("only_straight_on", 1, 2, 5).imported(tmp_path)["OUTPUT"]
    assert "turn rules" in refusal(route, without(roads, "osm_id = 5"))


def test_a_road_that_is_drawn_in_joins_by_its_vertices(roads):
    bridge = QgsFeature(roads.fields())
    bridge.setGeometry(
        QgsGeometry.fromPolylineXY([QgsPointXY(*lonlat(xy)) for xy in ((200, 0), (100, 100))])
    )
    roads.dataProvider().addFeature(bridge)
    assert lengths(roads) == [356, 356]
    assert route(roads).front == [pytest.approx((341.4, 0.683), rel=1e-3)]


def test_reversed_rows_keep_their_rules(roads):
    turned = native("reverselinedirection", INPUT=roads)
    assert lengths(turned) == EXPECTED
    assert "reversed" in route(turned).warnings


def test_split_rows_keep_their_rules_and_share_their_costs(roads):
    split = native("splitlinesbylength", INPUT=roads, LENGTH=0.0003)
    assert lengths(split) == EXPECTED
    assert route(split).front == [pytest.approx(route(roads).front[0])]


def test_merged_rows_are_warned_of(roads):
    merged = native("mergelines", INPUT=native("dissolve", INPUT=roads, FIELD=["osm_id"]))
    assert "merged, cut short or reshaped" in route(merged).warnings


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [("turns", "end no", "garbled"), ("npaco_osm", "1 foot", "mixes roads")],
)
def test_a_spoilt_field_is_warned_of(roads, field, value, words):
    roads.dataProvider().changeAttributeValues({1: {roads.fields().indexOf(field): value}})
    assert words in route(roads).warnings


def test_a_lost_field_is_warned_of_and_a_later_format_is_refused(roads):
    assert (
        "lost the fields turns"
        in route(native("deletecolumn", INPUT=roads, COLUMN=["turns"])).warnings
    )
    roads.dataProvider().changeAttributeValues({1: {roads.fields().indexOf("npaco_osm"): "99 car"}})
    assert "Update the plugin" in refusal(route, roads)


@pytest.mark.parametrize(("mode", "expected"), [(CAR, EXPECTED), (BICYCLE, [156, 156])])
def test_a_layer_of_the_first_format_is_read(mode, expected):
    sample = ROOT / "test" / "released" / f"osm-format-1-{('car', 'bicycle')[mode]}.geojson"
    assert lengths(str(sample)) == expected
    assert route(str(sample)).warnings == ""
