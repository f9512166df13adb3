import math

import pytest
from pytest import approx
from qgis.core import QgsDistanceArea
from support.layers import COQUIMBO, THREE_WAYS, close_to, layer, refusal, routes, run, trip

# As in the paper's Fig. 3 to 5: a branch, a branch with a loop, and loops on the way.
FIGURES = [
    ("LINESTRING(0 0, 200 0)", {"name": "main", "c": 1}),
    ("LINESTRING(200 0, 600 0)", {"name": "short side", "c": 9}),
    ("LINESTRING(600 0, 800 0)", {"name": "main", "c": 1}),
    ("LINESTRING(200 0, 400 100, 600 0)", {"name": "cheap side", "c": 2}),
    ("LINESTRING(200 0, 400 -100)", {"name": "nested", "c": 9}),
    ("LINESTRING(400 -100, 600 0)", {"name": "nested", "c": 9}),
    ("LINESTRING(400 -100, 500 -200, 600 0)", {"name": "nested", "c": 9}),
    ("LINESTRING(200 0, 200 200)", {"name": "branch", "c": 0}),
    ("LINESTRING(200 200, 100 300)", {"name": "branch", "c": 0}),
    ("LINESTRING(200 200, 200 400, 300 400)", {"name": "branch loop", "c": 0}),
    ("LINESTRING(200 200, 300 400)", {"name": "branch loop", "c": 0}),
]


@pytest.mark.parametrize(
    ("method", "kept"),
    [
        (0, {"main", "short side", "cheap side"}),
        (1, {"main", "short side"}),
        (2, {values["name"] for _, values in FIGURES}),
    ],
)
def test_simplification_removes_branches_and_sides_of_loops(method, kept):
    found = run("simplifynetwork", **trip(FIGURES), SECOND_COST="c", SIMPLIFICATION=method)
    assert set(found.column("name")) == kept
    assert (found["NODES_BEFORE"], found["NODES_AFTER"]) == (8, 8 if method == 2 else 4)


@pytest.mark.parametrize(
    ("shape", "square_metres"),
    [(1, math.pi * 625 * 375), (2, 4 * 625 * 375), (3, 4 * 548.3 * 480.2)],
)
def test_search_areas_are_in_metres_in_a_layer_of_degrees(shape, square_metres, project):
    # 800 m east and 600 m north, at 60° north.
    end = (0.014338, 60.005385)
    query = trip([f"LINESTRING(0 60, {end[0]} {end[1]})"], (0, 60), end, "EPSG:4326")
    found = run(
        "restrictarea", **query, RESTRICTION=shape, DETOUR_RATIO=1.25, OUTPUT_AREA="memory:"
    )
    measure = QgsDistanceArea()
    measure.setSourceCrs(query["INPUT"].crs(), project.transformContext())
    measure.setEllipsoid("EPSG:7030")
    (area,) = found["OUTPUT_AREA"].getFeatures()
    assert measure.measureArea(area.geometry()) == approx(square_metres, rel=0.002)


def test_an_area_drops_the_junctions_outside_it_and_never_reports_complete():
    roads = [
        ("LINESTRING(0 0, 800 0)", {"c": 9}),
        ("LINESTRING(0 0, 400 300)", {"c": 1}),
        ("LINESTRING(400 300, 800 0)", {"c": 1}),
    ]
    for ratio, count in ((1.2, 1), (1.3, 2)):
        found = routes(roads, RESTRICTION=1, DETOUR_RATIO=ratio)
        assert (found["ROUTE_COUNT"], found["COMPLETE"]) == (count, False)
    widened = routes(roads[1:], RESTRICTION=1, DETOUR_RATIO=1)
    assert widened.front == close_to([(1000, 2)])
    assert "widened" in widened.warnings
    assert "Detour ratio of this layer" in routes(roads, RESTRICTION=2).log


def test_the_chain_of_stages_keeps_few_roads_and_the_whole_front(tmp_path):
    restricted = run("restrictarea", **COQUIMBO, OUTPUT=str(tmp_path / "area.gpkg"))
    simplified = run("simplifynetwork", **COQUIMBO | {"INPUT": restricted["OUTPUT"]})
    assert simplified.layer().featureCount() < 0.2 * 19_846
    chained = run("paretoroutes", **COQUIMBO | {"INPUT": simplified["OUTPUT"]}, SOLVER=1)
    assert chained.front == close_to(run("paretoroutes", **COQUIMBO, SOLVER=1).front, 1e-9)


@pytest.mark.parametrize(
    ("roads", "joining"),
    [
        pytest.param(
            [("0 0, 400 0", 1, 0), ("406 0, 800 0", 1, 0), ("403 0, 403 100", 1, 0)],
            {"TOLERANCE": 4},
            id="a stub that anchors two links",
        ),
        pytest.param(
            [
                ("0 0, 400 0", 1, 0),
                ("400 0, 402 0", -1, 0),
                ("400 0, 400 -90, 402 -90, 402 0", 0, 0),
                ("402 0, 800 0", 1, 0),
                ("0 0, 400 300, 800 0", 1, 0),
            ],
            {"TOLERANCE": 3, "NEGATIVE_IS_CLOSED": True},
            id="a short closed road that is no gap",
        ),
        pytest.param(
            [
                ("0 0, 200 0, 400 0", 1, 1),
                ("400 0, 600 0, 800 0", 1, 0),
                ("200 0, 400 150, 600 0", 1, 0),
                ("400 0, 400 50", 1, 1),
                ("400 0, 400 -50", 1, 0),
            ],
            {"START_LEVEL_FIELD": "z"},
            id="stubs that keep two levels apart",
        ),
    ],
)
def test_the_stages_keep_the_roads_that_decide_how_others_join(roads, joining):
    roads = [
        (f"LINESTRING({xy})", {"c": c, "z": z})
        for xy, c, z in [*roads, ("0 0, -90 0, -90 90", 1, 1), ("0 900, 90 900", 1, 0)]
    ]
    options = {"SECOND_COST": "c"} | joining
    restricted = run("restrictarea", **trip(roads), **options)["OUTPUT"]
    simplified = run("simplifynetwork", **trip(restricted), **options)["OUTPUT"]
    assert simplified.featureCount() < len(roads)
    assert routes(simplified, **options).front == close_to(routes(roads, **options).front, 1e-9)


def test_a_repeated_fid_loses_no_row_in_a_geopackage(tmp_path):
    roads = [(wkt, values | {"fid": 7, "geom": "line"}) for wkt, values in THREE_WAYS]
    found = run("restrictarea", **trip(roads), RESTRICTION=4, OUTPUT=str(tmp_path / "out.gpkg"))
    assert found.rows("source_fid", "c") == [(7, 9), (7, 4), (7, 1), (7, 5)]


def test_the_detour_ratio_of_a_grid_lies_between_its_street_and_its_diagonal():
    span = range(0, 1000, 100)
    streets = [f"LINESTRING({', '.join(f'{x} {y}' for x in span)})" for y in span]
    streets += [f"LINESTRING({', '.join(f'{x} {y}' for y in span)})" for x in span]
    ratios = [
        run("detourratio", INPUT=layer(streets), CONFIDENCE=c)["RATIO"] for c in (0.1, 0.5, 1)
    ]
    assert ratios == approx([1, 1.33, math.sqrt(2)], rel=0.02)
    assert "CONFIDENCE" in refusal(run, "detourratio", INPUT=layer(streets), CONFIDENCE=95)


def test_front_metrics_compare_two_route_layers():
    whole, ends = routes(THREE_WAYS)["OUTPUT"], routes(THREE_WAYS, MAX_ROUTES=2)["OUTPUT"]
    found = run("frontmetrics", INPUT=ends, REFERENCE=whole)
    assert (found["PF"], found["ONVGR"], found["RECALL"]) == approx((2, 2 / 3, 2 / 3))
    assert found["HYPERVOLUME"] == approx(0.21 / (0.21 + 2 / 3 * 5 / 8), rel=1e-3)
    assert "cost1" in refusal(run, "frontmetrics", INPUT=layer(THREE_WAYS), REFERENCE=whole)


@pytest.mark.parametrize(
    ("needed", "deciding", "parameters", "cost"),
    [
        ("F", "B", {"DIRECTION_FIELD": "v", "SECOND_COST": "1"}, 1),
        ("1.234", "2,5", {"SECOND_COST": "v"}, 1234),
        ("1,234", "2.5", {"FIRST_COST": "v", "SECOND_COST": "1"}, 1),
        ("4,800", "2,5", {"SPEED_FIELD": "v", "SECOND_COST": ""}, 10),
    ],
)
def test_a_stage_keeps_the_nearest_road_that_decides_how_values_are_read(
    needed, deciding, parameters, cost
):
    lines = {
        "0 900, 9 900": deciding,
        "0 0, 800 0": needed,
        "0 90, 9 90": deciding,
        "0 9, 9 9": needed,
    }
    roads = [(f"LINESTRING({xy})", {"v": value}) for xy, value in lines.items()]
    kept = run("restrictarea", **trip(roads), **parameters, OUTPUT_AREA="memory:")
    assert [road.geometry().asPolyline()[0].y() for road in kept.layer().getFeatures()] == [0, 90]
    assert kept["OUTPUT_AREA"].extent().yMaximum() < 5
    assert routes(kept["OUTPUT"], **parameters).column("cost2") == close_to([cost])


@pytest.mark.parametrize("ending", [None, "gpkg", "shp"])
def test_a_missing_crs_stays_missing_through_a_stage(ending, tmp_path):
    roads = [("LINESTRING(0 0, 8 0)", {"c": 9}), ("LINESTRING(0 0, 4 3, 8 0)", {"c": 4})]
    output = str(tmp_path / f"kept.{ending}") if ending else "memory:"
    kept = run("restrictarea", **trip(roads, end=(8, 0), crs=""), SECOND_COST="c", OUTPUT=output)
    assert routes(kept["OUTPUT"], end=(8, 0), crs="").front == [(8, 9), (10, 4)]


def test_a_stage_warns_that_an_aggregate_will_change():
    assert (
        "SECOND_COST aggregates"
        in run("restrictarea", **trip(THREE_WAYS), SECOND_COST="c / sum(c)").warnings
    )
    assert run("restrictarea", **trip(THREE_WAYS), SECOND_COST="abs(c)").warnings == ""


def test_a_stage_on_a_trip_of_no_length_keeps_its_road():
    for shape in (0, 1):
        assert run(
            "restrictarea", **trip(THREE_WAYS, (400, 0), (400, 0)), RESTRICTION=shape
        ).column("c") == [9]


def test_front_metrics_refuse_what_is_not_one_front():
    one = layer([("POINT(0 0)", {"cost1": 1.0, "cost2": 2.0, "start_id": 1})])
    for rows, words in (
        ([{"cost1": 1.0}], "INPUT has 1 costs and REFERENCE has 2"),
        ([{"cost1": 1.0, "cost2": None}], "feature 1 has no number in cost2"),
        ([{"cost1": 1.0, "start_id": n, "end_id": 1} for n in (1, 2)], "several pairs"),
    ):
        table = layer([("POINT(0 0)", row) for row in rows])
        assert words in refusal(run, "frontmetrics", INPUT=table, REFERENCE=one)


def test_a_line_of_osmnx_that_is_drawn_backwards_still_runs_from_u_to_v_after_a_stage():
    roads = [
        ("LINESTRING(800 0, 0 0)", {"u": 1, "v": 2, "key": 0, "c": 1}),
        ("LINESTRING(800 0, 800 900)", {"u": 2, "v": 3, "key": 0, "c": 1}),
    ]
    given = trip(roads, (100, 0), (700, 0)) | {"SECOND_COST": "c", "DEFAULT_DIRECTION": 0}
    reduced = run("restrictarea", **given)["OUTPUT"]
    assert run("paretoroutes", **given | {"INPUT": reduced}).column("length_m") == close_to([600])
