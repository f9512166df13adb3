"""Road layers as people have them: their geometry, values and formats."""

import math

import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContextScope,
    QgsProcessingFeatureSourceDefinition,
    QgsUnitTypes,
    QgsVectorLayer,
)
from support.layers import (
    COQUIMBO,
    THREE_WAYS,
    THREE_WAYS_FRONT,
    close_to,
    layer,
    refusal,
    routes,
    run,
    saved,
)

from npaco.algorithms.layers.context import LayerContext
from npaco.algorithms.layers.roads import RoadSources, load_roads
from npaco.algorithms.layers.sources import Source
from npaco.npaco import api
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.values.spec import RoadSpec

STRAIGHT = "LINESTRING(0 0, 800 0)"


@pytest.mark.parametrize(
    ("wkt", "length"),
    [
        ("MULTILINESTRING((0 0, 300 0), (800 0, 300 0))", 800),
        ("MULTILINESTRING((0 0, 800 0), (5 5))", 800),
        ("LINESTRING Z (0 0 5, 800 0 900)", 800),
        ("LINESTRING M (0 0 5, 800 0 900)", 800),
        ("LINESTRING ZM (0 0 1 2, 800 0 3 4)", 800),
        ("LINESTRING(0 0, 0 0, 400 0, 400 0, 800 0)", 800),
        ("CIRCULARSTRING(0 0, 400 400, 800 0)", 400 * math.pi),
        ("MULTICURVE(COMPOUNDCURVE((0 0, 400 0), CIRCULARSTRING(400 0, 600 200, 800 0)))", 1028.3),
    ],
)
def test_every_kind_of_line_is_read(wkt, length):
    assert routes([(wkt, {"c": 2})]).front == close_to([(length, 2)])


def test_unusable_lines_are_counted_in_one_warning_and_need_no_cost():
    broken = [None, "LINESTRING EMPTY", "LINESTRING(5 5, 5 5)", "LINESTRING(7 7)"]
    found = routes(THREE_WAYS + [(wkt, {"c": None}) for wkt in broken])
    assert found.front == close_to(THREE_WAYS_FRONT)
    assert found.warnings.startswith("Skipped 4 of 8")
    assert len(found.warnings.splitlines()) == 1


def test_a_layer_with_no_crs_is_measured_in_its_own_units():
    found = routes(THREE_WAYS, crs="")
    assert found.front == close_to(THREE_WAYS_FRONT, 1e-12)
    assert "no CRS" in found.warnings


def test_metres_labelled_as_degrees_are_refused():
    assert "Assign the right CRS" in refusal(routes, THREE_WAYS, end=(1, 0), crs="EPSG:4326")


def test_only_selected_or_filtered_features_are_roads(project):
    roads = project.addMapLayer(layer(THREE_WAYS))
    roads.selectByIds([2, 4])
    assert routes(QgsProcessingFeatureSourceDefinition(roads.id(), True)).column("cost2") == [4]
    roads.setSubsetString("c <> 4")
    assert routes(roads).column("cost2") == [9, 1]


def allowed_ways(values, **parameters):
    """Which ways the first of some roads can be travelled. A long way round is always open."""
    roads = [(STRAIGHT, {"c": 1, "way": values[0]})]
    roads += [("LINESTRING(0 0, 400 300, 800 0)", {"c": 2, "way": None})]
    roads += [(f"LINESTRING({n} 900, {n} 950)", {"c": 1, "way": v}) for n, v in enumerate(values)]
    ends = {"forward": [(0, 0), (800, 0)], "backward": [(800, 0), (0, 0)]}
    found = {way: routes(roads, *ends[way], DIRECTION_FIELD="WAY", **parameters) for way in ends}
    return [way for way in ends if found[way].column("cost2") == [1]]


@pytest.mark.parametrize(
    ("values", "ways"),
    [
        ([" YES ", "no"], ["forward"]),
        (["-1", "yes"], ["backward"]),
        (["reversible", "no"], []),
        ([1, 0], ["forward"]),
        ([-1.0, 0.0], ["backward"]),
        (["T", "F", "B"], ["backward"]),
        (["N", "F", "B"], []),
        (["tf", "FT"], ["backward"]),
        (["N", "FT"], []),
        (["N", "Y"], ["forward", "backward"]),
        (["", "yes"], ["forward", "backward"]),
    ],
)
def test_direction_codings_are_recognised(values, ways):
    assert allowed_ways(values) == ways


def test_listed_direction_values_replace_the_codings():
    assert allowed_ways(["Up", "x"], VALUE_BACKWARD="north, UP", VALUE_BOTH="x") == ["backward"]
    assert allowed_ways([2.0, 1.0], VALUE_CLOSED="2", VALUE_BOTH="1") == []


@pytest.mark.parametrize(("values", "words"), [(["T", "F"], '"T" (2)'), (["up"], "no known")])
def test_doubtful_direction_values_stop_with_their_counts(values, words):
    assert words in refusal(allowed_ways, values)


def test_a_stray_direction_value_is_a_warning():
    roads = [(wkt, v | {"way": "odd" if v["c"] == 9 else "no"}) for wkt, v in THREE_WAYS]
    found = routes(roads, DIRECTION_FIELD="way", DEFAULT_DIRECTION=1)
    assert found.column("cost2") == [4, 1]
    assert '"odd" (1)' in found.warnings
    assert "OpenStreetMap" in found.log


def test_an_unused_one_way_field_is_pointed_out():
    assert "DIRECTION_FIELD" in routes([(STRAIGHT, {"c": 1, "ONEWAY": "yes"})]).warnings


def test_a_boolean_direction_is_understood():
    assert routes(THREE_WAYS, (800, 0), (0, 0), DIRECTION_FIELD="c = 9").column("cost2") == [4, 1]


def first_of(values, **parameters):
    roads = [(f"LINESTRING(0 {9 * n}, 800 {9 * n})", {"c": v}) for n, v in enumerate(values)]
    return routes(roads, **parameters)


@pytest.mark.parametrize(
    ("values", "number"),
    [
        (["1,5", "2"], 1.5),
        (["1,234", "0,5"], 1.234),
        (["1,234", "2.5"], 1234),
        (["1.234,5"], 1234.5),
        (["1,234,567"], 1234567),
        ([" 1 234,5 "], 1234.5),
        (["1\N{NO-BREAK SPACE}234"], 1234),
        (["1e3"], 1000),
        (["９．５"], 9.5),
    ],
)
def test_the_notation_of_numbers_is_decided_for_the_whole_column(values, number):
    assert first_of(values).column("cost2") == [pytest.approx(number)]


@pytest.mark.parametrize("values", [["1,234", "7"], ["1,5", "2.5"]])
def test_an_ambiguous_column_stops_with_an_example(values):
    assert values[0] in refusal(first_of, values)


@pytest.mark.parametrize(
    ("text", "speed"), [("50 mph", 80.4672), ("30 km/h", 30), ("50;80", 50), ("7,5", 7.5)]
)
def test_speeds_are_read_with_their_units(text, speed):
    assert first_of([text], SECOND_COST="", SPEED_FIELD="c").front == close_to([(800, 48 / speed)])


def test_unusable_speeds_take_the_default_in_one_summary():
    values = ["none", "signals", "0", None, "none", "30"]
    found = first_of(values, SECOND_COST="", SPEED_FIELD="c", DEFAULT_SPEED=12)
    assert found.front == close_to([(800, 4)])
    assert found.warnings.startswith("5 of 6 roads")
    assert '"none" (2)' in found.warnings


@pytest.mark.parametrize(
    ("value", "parameters", "costs"),
    [
        (None, {"MISSING_COST": 1}, [4, 1]),
        (None, {"MISSING_COST": 2}, [0]),
        (-1, {"NEGATIVE_IS_CLOSED": True}, [4, 1]),
    ],
)
def test_empty_and_negative_costs_follow_their_rules(value, parameters, costs):
    roads = [(STRAIGHT, {"c": value}), *THREE_WAYS[1:]]
    assert routes(roads, **parameters).column("cost2") == costs


@pytest.fixture
def spreadsheet(tmp_path):
    def write(encoding):
        rows = [f"{wkt};{values['c']},5;Peñuelas" for wkt, values in THREE_WAYS]
        path = tmp_path / "roads.csv"
        path.write_text("\r\n".join(["WKT;c;name", *rows]), encoding=encoding)
        return path

    return write


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "fgb"])
def test_every_format_gives_one_front(spreadsheet, suffix):
    source = spreadsheet("utf-8")
    path = str(source.with_suffix(f".{suffix}"))
    options = "-a_srs EPSG:3395 -nlt LINESTRING -select c,name"
    gdal.VectorTranslate(path, str(source), options=options)
    assert routes(path).front == close_to([(800, 9.5), (1000, 4.5), (1400, 1.5)])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_spreadsheets_csv_gives_the_same_front(spreadsheet, encoding):
    path = spreadsheet(encoding)
    options = "delimiter=;&wktField=WKT&crs=EPSG:3395"
    for roads in (str(path), QgsVectorLayer(f"{path.as_uri()}?{options}", "", "delimitedtext")):
        assert routes(roads).front == close_to([(800, 9.5), (1000, 4.5), (1400, 1.5)])


def test_a_file_that_qgis_cannot_read_is_not_called_missing(tmp_path):
    (path := tmp_path / "roads.gpkg").write_text("Not a database.")
    assert "QGIS cannot read" in refusal(routes, str(path))


def test_a_geopackage_with_no_crs_is_not_taken_for_degrees(spreadsheet):
    source = spreadsheet("utf-8")
    path = str(source.with_suffix(".gpkg"))
    gdal.VectorTranslate(path, str(source), options="-nlt LINESTRING -select c")
    assert routes(path).column("length_m") == [800, 1000, 1400]


def test_a_network_is_read_from_a_plain_layer_with_no_algorithm_running():
    context, scope = LayerContext(), QgsExpressionContextScope()
    scope.setVariable("price", 10)
    context.expressions.appendScope(scope)
    sources = RoadSources(Source.of(layer(THREE_WAYS)), Source.of(layer(["POINT(300 0)"])))
    spec = RoadSpec.from_parameters({"SECOND_COST": "c * @price + length(@layer_name)"})
    network = load_roads(sources, spec, context, NO_FEEDBACK).network
    result = api.pareto_routes(network, (0, 0), (800, 0), api.Settings(solver=1))
    assert [route.costs for route in result.routes] == close_to([(1000, 45), (1400, 15)])


def test_one_way_values_are_noticed_under_any_name_and_other_fields_are_not():
    others = {"lit": "yes", "lanes": 1, "class": "B"}
    roads = [(wkt, values | others) for wkt, values in THREE_WAYS]
    assert routes(roads).warnings == ""
    roads = [
        (wkt, values | {"sentit": "TF" if values["c"] == 1 else None}) for wkt, values in roads
    ]
    assert 'set DIRECTION_FIELD to "sentit"' in routes(roads).warnings
    assert routes(roads, DIRECTION_FIELD="sentit").warnings == ""


def test_listed_directions_without_a_field_and_an_empty_field_are_pointed_out():
    assert "no DIRECTION_FIELD" in routes(THREE_WAYS, VALUE_BOTH="x").warnings
    assert "is empty, so every road" in routes(THREE_WAYS, DIRECTION_FIELD="NULL").warnings
    assert "in both" in refusal(
        routes, THREE_WAYS, DIRECTION_FIELD="c", VALUE_BOTH="1", VALUE_CLOSED="1"
    )


def test_a_table_of_directed_links_gets_a_hint_until_it_is_read_as_one():
    back = [("LINESTRING(800 0, 0 0)", {"c": 9}), ("LINESTRING(800 0, 400 300, 0 0)", {"c": 4})]
    twins = [(wkt, values | {"way": "no"}) for wkt, values in THREE_WAYS[:2] + back]
    assert "DEFAULT_DIRECTION to Forward" in routes([THREE_WAYS[0], back[0]]).warnings
    assert routes(twins, DEFAULT_DIRECTION=0).warnings == ""
    assert routes([twins[0], twins[2]], DIRECTION_FIELD="way").warnings == ""
    assert (
        "Forward" in routes([twins[0], twins[2]], DIRECTION_FIELD="way", SECOND_COST="$id").warnings
    )
    assert "Forward" in routes(twins).warnings
    loop = [THREE_WAYS[0], back[1]]
    assert routes(loop).warnings == ""
    assert "Forward" in routes([(wkt, values | {"from_node": 1}) for wkt, values in loop]).warnings


def test_our_own_result_as_the_roads_is_pointed_out():
    found = routes(THREE_WAYS, OUTPUT_SEGMENTS="memory:")
    for result in (found["OUTPUT"], found["OUTPUT_SEGMENTS"]):
        assert "result of an earlier routing" in routes(result, SECOND_COST="cost2").warnings
    components = run("checknetwork", INPUT=layer(THREE_WAYS), OUTPUT_COMPONENTS="memory:")
    assert "earlier routing" in routes(components["OUTPUT_COMPONENTS"], SECOND_COST="").warnings
    assert (
        routes([(wkt, v | {"route_id": 1, "length_m": 1}) for wkt, v in THREE_WAYS]).warnings == ""
    )


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_length_is_metres_inside_an_aggregate_too(crs, tmp_path):
    roads = layer(["LINESTRING(0 60, 0.01 60)", "LINESTRING(0.01 60, 0.04 60)"], "EPSG:4326")
    path = saved(roads, tmp_path / "roads.gpkg", crs)
    found = routes(path, (0, 60), (0.01, 60), "EPSG:4326", SECOND_COST="sum($length)")
    assert found.column("cost2") == close_to([2232])


def test_with_no_crs_length_is_in_the_layers_units_whatever_the_project_says(project):
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    project.setEllipsoid("EPSG:7030")
    project.setDistanceUnits(QgsUnitTypes.DistanceFeet)
    assert routes(THREE_WAYS[:1], crs="", SECOND_COST="$length + sum($length)").column("cost2") == [
        1600
    ]
    assert routes(THREE_WAYS[:1], SECOND_COST="$length").column("cost2") == close_to([800])


def test_roads_with_no_cost_are_counted():
    roads = [(STRAIGHT, {"c": None}), *THREE_WAYS[1:]]
    assert routes(roads, MISSING_COST=1).warnings == 'Roads with no cost in "c", left out: 1.'
    assert "counted as zero: 1." in routes(roads, MISSING_COST=2).log
    assert "no cost" not in routes(THREE_WAYS, MISSING_COST=2).log


def test_a_point_that_may_separate_thousands_is_pointed_out():
    assert '"1.234" was read as 1.234' in first_of(["1.234", "7"]).warnings


def test_the_bundled_network_is_clean():
    assert run("paretoroutes", **COQUIMBO, SOLVER=1, MAX_DETOUR=1).warnings == ""


def test_a_cost_is_needed_only_for_the_directions_that_are_open():
    given = {"DIRECTION_FIELD": "way", "SECOND_COST_REVERSE": "back"}
    ends = (800, 0), (0, 0)
    assert routes([(STRAIGHT, {"c": None, "back": 3, "way": "-1"})], *ends, **given).column(
        "cost2"
    ) == [3]
    assert "is empty" in refusal(
        routes, [(STRAIGHT, {"c": None, "back": None, "way": "-1"})], *ends, **given
    )
    assert routes([(STRAIGHT, {"c": 2, "back": -1, "way": "yes"})], **given).column("cost2") == [2]
