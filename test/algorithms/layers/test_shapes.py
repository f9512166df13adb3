"""Every type of geometry, in every role that a layer can have."""

import pytest
from pytest import approx
from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsWkbTypes,
)
from support.layers import THREE_WAYS, close_to, layer, refusal, routes, run, saved

RING = "(300 -20, 500 -20, 500 20, 300 20, 300 -20)"
POINTS = ["POINT(400 0)", "MULTIPOINT((400 0))", "GEOMETRYCOLLECTION(POINT(400 0))"]
LINES = [
    "LINESTRING({0}, {2})",
    "MULTILINESTRING(({0}, {1}), ({1}, {2}))",
    "COMPOUNDCURVE(({0}, {1}), ({1}, {2}))",
    "CIRCULARSTRING({0}, {1}, {2})",
    "MULTICURVE(({0}, {2}))",
    "MULTICURVE(COMPOUNDCURVE(({0}, {2})))",
    "GEOMETRYCOLLECTION(MULTICURVE(({0}, {2})))",
]
ZONES = [
    f"POLYGON({RING})",
    f"MULTIPOLYGON(({RING}))",
    f"CURVEPOLYGON({RING})",
    f"CURVEPOLYGON(COMPOUNDCURVE({RING}))",
    "CURVEPOLYGON(CIRCULARSTRING(300 0, 400 100, 500 0, 400 -100, 300 0))",
    f"MULTISURFACE(CURVEPOLYGON({RING}))",
    "TRIANGLE((300 -10, 300 10, 500 0, 300 -10))",
    f"GEOMETRYCOLLECTION(CURVEPOLYGON({RING}))",
    "CURVEPOLYGON((200 -20, 600 -20, 600 20, 200 20, 200 -20), "
    "(300 -9, 500 -9, 500 9, 300 9, 300 -9))",
]
ACROSS = [line.format("400 -20", "400 0", "400 20") for line in LINES]


@pytest.fixture(params=["", "ZM"])
def of_type(request):
    def make(wkt, **values):
        shape = QgsGeometry.fromWkt(wkt)
        if request.param:
            shape.get().addZValue(7)
            shape.get().addMValue(8)
        return layer([(shape.asWkt(), values)], kind=QgsWkbTypes.displayString(shape.wkbType()))

    return make


@pytest.mark.parametrize("wkt", LINES)
def test_every_line_is_a_road_and_is_copied_as_it_is(wkt, of_type):
    roads = of_type(wkt.format("0 0", "400 0", "800 0"), c=2)
    result = routes(roads)
    assert result.front == close_to([(800, 2)])
    assert result.warnings == ""
    (copy,) = run("costfromfeatures", INPUT=roads, FEATURES=layer(POINTS[:1])).layer().getFeatures()
    assert copy["cost"] == 1
    assert copy.geometry().asWkt() == roads.getFeature(1).geometry().asWkt()


@pytest.mark.parametrize("wkt", POINTS + ACROSS + ZONES)
def test_everything_is_a_barrier_and_a_start(wkt, of_type):
    result = routes(THREE_WAYS, BARRIERS=of_type(wkt))
    assert result.column("cost2") == [4, 1]
    assert result.warnings == ""
    points = {"START_POINTS": of_type(wkt), "END_POINTS": layer(["POINT(800 0)"])}
    result = run("paretoroutesbetweenlayers", INPUT=layer(THREE_WAYS[:1]), **points)
    centre = 366.67 if "TRIANGLE" in wkt else 400
    assert result.column("length_m") == close_to([800 - centre])


@pytest.mark.parametrize(("wkt", "cost"), [(wkt, 1) for wkt in POINTS] + [(z, 200) for z in ZONES])
def test_every_point_and_zone_is_a_cost(wkt, cost, of_type):
    result = run("costfromfeatures", INPUT=layer(THREE_WAYS[:1]), FEATURES=of_type(wkt))
    assert result.column("cost") == close_to([cost])


@pytest.mark.parametrize("wkt", [POINTS[0], ZONES[0], ZONES[2]])
def test_points_and_zones_are_no_roads(wkt, of_type):
    assert "no lines of any length" in refusal(routes, of_type(wkt, c=1))


def test_a_straight_road_among_arcs_is_read_from_a_file(tmp_path):
    curves = ["COMPOUNDCURVE(CIRCULARSTRING(0 0, 400 400, 800 0))", "COMPOUNDCURVE((0 0, 800 0))"]
    roads = saved(
        layer([(wkt, {"c": n}) for n, wkt in enumerate(curves)]), tmp_path / "curves.gpkg"
    )
    assert routes(roads).front == close_to([(800, 1), (1252, 0)], 0.01)


BOW_TIE = "POLYGON((100 -50, 300 50, 300 -50, 100 50, 100 -50))"
OFFSET_ROAD = ["LINESTRING(0 25, 800 25)"]


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
@pytest.mark.parametrize(
    ("zone", "metres"),
    [
        (BOW_TIE, 100),
        (
            "MULTIPOLYGON(((0 0, 200 0, 200 50, 0 50, 0 0)), "
            "((100 0, 300 0, 300 50, 100 50, 100 0)))",
            300,
        ),
    ],
)
def test_an_invalid_polygon_is_repaired_with_a_warning(zone, metres, crs, tmp_path):
    zones = saved(layer([zone]), tmp_path / "zones.gpkg", crs)
    result = run("costfromfeatures", INPUT=layer(OFFSET_ROAD), FEATURES=zones, WEIGHT="1")
    assert result.column("cost") == [approx(metres, rel=1e-3)]
    assert "The first is feature 1 (Self-intersection" in result.warnings


def test_an_invalid_polygon_follows_its_layers_option_or_the_setting_to_skip(project):
    import processing

    zones = project.addMapLayer(layer([BOW_TIE]))

    def with_option(check):
        override = QgsProcessingFeatureSourceDefinition.Flag.FlagOverrideDefaultGeometryCheck
        source = QgsProcessingFeatureSourceDefinition(zones.id(), False, -1, override, check)
        return run("costfromfeatures", INPUT=layer(OFFSET_ROAD), FEATURES=source)

    skipped = with_option(QgsFeatureRequest.GeometrySkipInvalid)
    assert skipped.column("cost") == [0]
    assert "were skipped" in skipped.warnings
    assert with_option(QgsFeatureRequest.GeometryNoCheck).column("cost") == close_to([100])
    assert "Fix geometries" in refusal(with_option, QgsFeatureRequest.GeometryAbortOnInvalid)
    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(QgsFeatureRequest.GeometrySkipInvalid)
    parameters = {"INPUT": layer(OFFSET_ROAD), "FEATURES": zones, "OUTPUT": "memory:"}
    output = processing.run("npaco:costfromfeatures", parameters, context=context)["OUTPUT"]
    assert output.getFeature(1)["cost"] == 0
