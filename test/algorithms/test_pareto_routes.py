import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsDistanceArea, QgsGeometry
from support.layers import (
    COQUIMBO,
    FIVE_WAYS,
    THREE_WAYS,
    THREE_WAYS_FRONT,
    close_to,
    layer,
    refusal,
    routes,
    run,
    trip,
)

STRAIGHT = "LINESTRING(0 0, 800 0)"
BENT = "LINESTRING(0 0, 400 300, 800 0)"


@pytest.mark.parametrize("solver", range(4))
def test_every_solver_finds_the_trade_offs_and_only_the_exact_one_proves_them(solver):
    found = routes(THREE_WAYS, SOLVER=solver)
    assert found.front == close_to(THREE_WAYS_FRONT)
    assert (found["ROUTE_COUNT"], found["COMPLETE"]) == (3, solver == 1)


def test_the_output_has_the_promised_fields():
    found = routes(THREE_WAYS, start=(-30, 0), end=(840, 0))
    names = "route_id length_m cost1 cost2 detour_pct saving_pct role entry_m exit_m recommended"
    assert found.layer().fields().names() == names.split()
    assert found.column("role") == ["shortest", "balanced", "cheapest"]
    numbers = found.rows("route_id", "cost1", "detour_pct", "saving_pct", "entry_m", "exit_m")
    assert numbers[1:2] == close_to([(2, 1000, 25, 500 / 9, 30, 40)], 0.01)
    assert [route.geometry().asWkt(0) for route in found.layer().getFeatures()][1] == (
        "LineString (0 0, 400 300, 800 0)"
    )


@pytest.mark.parametrize(
    ("roads", "start", "end", "front"),
    [
        pytest.param([(STRAIGHT, {"c": 8})], (100, 5), (300, -5), [(200, 2)], id="on one road"),
        pytest.param(
            [(STRAIGHT, {"c": 0}), (BENT, {"c": 0})], (0, 0), (800, 0), [(800, 0)], id="free"
        ),
        pytest.param(
            [(STRAIGHT, {"c": 5}), (STRAIGHT, {"c": 3}), ("LINESTRING(800 0, 0 0)", {"c": 2})],
            *[(100, 0), (500, 0), [(400, 1)]],
            id="duplicates",
        ),
        pytest.param(
            [("LINESTRING(0 0, 400 0, 400 300, 0 300, 0 0)", {"c": 14})],
            *[(100, 0), (0, 100), [(200, 2)]],
            id="ring",
        ),
        pytest.param(
            [
                ("LINESTRING(0 0, 400 0, 800 0)", {"c": 8}),
                ("LINESTRING(400 -9, 400 0, 400 91)", {"c": 0}),
            ],
            *[(0, 0), (400, 91), [(491, 4)]],
            id="inner vertex",
        ),
    ],
)
def test_ordinary_oddities_of_a_road_layer(roads, start, end, front):
    assert routes(roads, start, end).front == close_to(front)


def test_a_one_way_road_is_left_the_long_way_round():
    roads = [(STRAIGHT, {"c": 8, "way": "yes"}), (BENT, {"c": 1, "way": "no"})]
    assert routes(roads, (600, 0), (200, 0), DIRECTION_FIELD="way").front == close_to([(1400, 5)])


@pytest.mark.parametrize(
    ("parameters", "cost"),
    [
        ({"SECOND_COST_MODE": 1}, 8),
        ({"SECOND_COST": '"c" * 2 + 1'}, 21),
        ({"SECOND_COST": "$length"}, 800),
        ({"SECOND_COST": "COÛT TOTAL"}, 3),
        ({"SECOND_COST": ""}, 0.96),
        ({"SECOND_COST": "", "SPEED_FIELD": "c"}, 4.8),
        ({"SECOND_COST": None, "DEFAULT_SPEED": 4}, 12),
    ],
)
def test_costs_come_from_fields_expressions_or_speeds(parameters, cost):
    roads = [(STRAIGHT, {"c": 10, "coût total": 3})]
    assert routes(roads, **parameters).front == close_to([(800, cost)])


def test_costs_may_differ_against_the_line():
    roads = [(STRAIGHT, {"c": 1, "back": 7, "t": 2}), (BENT, {"c": 3, "back": None, "t": 9})]
    costs = {"FIRST_COST": "t", "FIRST_COST_REVERSE": "t * 2", "SECOND_COST_REVERSE": "back"}
    assert routes(roads, (800, 0), (0, 0), **costs).rows("cost1", "cost2") == [(4, 7), (18, 3)]
    assert routes(roads, **costs).rows("cost1", "cost2") == [(2, 1)]


@pytest.mark.parametrize("solver", [0, 1])
def test_a_third_cost_keeps_a_route_that_two_would_drop(solver):
    roads = [(wkt, values | {"d": int(values["c"] != 5)}) for wkt, values in THREE_WAYS]
    found = routes(roads, EXTRA_COSTS=["d"], SOLVER=solver)
    assert found.rows("cost2", "cost3") == [(9, 1), (4, 1), (1, 1), (5, 0)]


@pytest.mark.parametrize(
    ("crs", "start", "end"),
    [
        ("EPSG:4326", (10, 78), (10.1, 78.01)),
        ("EPSG:4326", (179.99, -17), (-179.99, -17)),
        ("EPSG:3857", (1e6, 8e6), (1.001e6, 8e6)),
        ("EPSG:2263", (1e6, 2e5), (1.001e6, 2e5)),
        ("EPSG:27700", (5e5, 2e5), (5.01e5, 2e5)),
        ("EPSG:3413", (-500, 100), (500, 100)),
    ],
)
def test_lengths_are_metres_on_the_ground_in_every_crs(crs, start, end, project):
    wkt = f"LINESTRING({start[0]} {start[1]}, {end[0]} {end[1]})"
    measure, system = QgsDistanceArea(), QgsCoordinateReferenceSystem(crs)
    measure.setSourceCrs(system, project.transformContext())
    measure.setEllipsoid(system.ellipsoidAcronym())
    length = measure.measureLength(QgsGeometry.fromWkt(wkt))
    assert routes([(wkt, {"c": 1})], start, end, crs).front == close_to([(length, 1)], 1e-4)


def test_the_nearest_road_is_nearest_on_the_ground_not_in_degrees():
    roads = [("LINESTRING(0.003 79, 0.003 80.001, -1 80.001)", {"c": 1})]
    found = routes(roads, (0, 80), (0.003, 79.9), "EPSG:4326")
    assert found.column("entry_m") == [approx(58.2, abs=0.1)]


def test_points_may_be_in_another_crs():
    found = routes(THREE_WAYS, END_POINT="0.00718652,0 [EPSG:4326]")
    assert found.front == close_to(THREE_WAYS_FRONT)


def test_one_place_gives_a_route_of_no_length_and_a_warning():
    found = routes(THREE_WAYS, (100, 5), (100, -5))
    assert found.front == [(0, 0)]
    assert "one place" in found.warnings


def test_a_proportional_cost_gives_one_route_and_says_why():
    found = routes(THREE_WAYS, SECOND_COST="")
    assert found["ROUTE_COUNT"] == 1
    assert "proportional" in found.log


@pytest.mark.parametrize(
    ("value", "parameters", "words"),
    [
        (-1, {}, ["negative", "feature 2", "-1", "NEGATIVE_IS_CLOSED"]),
        (None, {}, ["empty", "feature 2", "MISSING_COST"]),
        ("high", {}, ["number", "feature 2", "high"]),
        (1, {"SECOND_COST": "cc"}, ["SECOND_COST", "cc", "fields are: c"]),
        (1, {"SECOND_COST": "c +"}, ["SECOND_COST", "expression"]),
        (1, {"SECOND_COST": "to_real('x' || c)"}, ["SECOND_COST", "feature 1"]),
        (1, {"DIRECTION_FIELD": "way"}, ["DIRECTION_FIELD", "way"]),
        (1, {"EXTRA_COSTS": ["toll"]}, ["EXTRA_COSTS", "toll"]),
        (1, {"FIRST_COST_REVERSE": "c"}, ["FIRST_COST is empty"]),
        (1, {"START_POINT": "0,95 [EPSG:4326]"}, ["START_POINT", "transformed"]),
        (1, {"END_POINT": "0,0 [EPSG:999999]"}, ["END_POINT", "CRS"]),
        (1, {"ANTS": 10**10}, ["ANTS", "100,000"]),
        (1, {"TOLERANCE": 3000}, ["TOLERANCE", "500"]),
        (1, {"EVAPORATION": 1.5}, ["EVAPORATION"]),
        (1, {"DEFAULT_SPEED": 0}, ["DEFAULT_SPEED"]),
        (1, {"SOLVER": 9}, ["SOLVER"]),
        (1, {"OUTPUT_HTML": "/dev/null/report.html"}, ["OUTPUT_HTML"]),
    ],
)
def test_bad_input_stops_with_the_cause_and_the_remedy(value, parameters, words):
    roads = [(STRAIGHT, {"c": "1" if isinstance(value, str) else 1}), (BENT, {"c": value})]
    message = refusal(routes, roads, **parameters)
    assert [word for word in words if word not in message] == []


def test_an_empty_layer_is_refused():
    assert "empty" in refusal(routes, layer([], kind="LineString"), SECOND_COST="")


@pytest.mark.parametrize(
    ("parameters", "costs"),
    [
        ({"MAX_DETOUR": 30}, [9, 4]),
        ({"MAX_DETOUR": 0}, [9]),
        ({"MAX_ROUTES": 2}, [9, 1]),
        ({"MAX_ROUTES": 1}, [4]),
        ({"MAX_ROUTES": 1, "MAX_DETOUR": 80}, [1]),
        ({"MAX_ROUTES": 0}, [9, 4, 1]),
    ],
)
def test_the_front_can_be_narrowed(parameters, costs):
    assert routes(THREE_WAYS, **parameters).column("cost2") == costs


def test_segments_follow_each_route_and_add_up_to_it():
    found = run("paretoroutes", **COQUIMBO, SOLVER=1, MAX_ROUTES=5, OUTPUT_SEGMENTS="memory:")
    assert sorted(found.column("role")) == ["", "", "balanced", "cheapest", "shortest"]
    for route in found.layer().getFeatures():
        parts = list(found["OUTPUT_SEGMENTS"].getFeatures(f"route_id = {route['route_id']}"))
        assert [part["seq"] for part in parts] == list(range(1, len(parts) + 1))
        for name in ("length_m", "cost1", "cost2"):
            assert sum(part[name] for part in parts) == approx(route[name])
        joined = [point for part in parts for point in part.geometry().asPolyline()[1:]]
        assert joined == route.geometry().asPolyline()[1:]


def test_segments_name_their_road_and_direction():
    roads = [("LINESTRING(0 0, 400 0)", {"c": 4}), ("LINESTRING(800 0, 402 0)", {"c": 2})]
    found = routes(roads, (100, 0), TOLERANCE=3, OUTPUT_SEGMENTS="memory:")
    assert found.rows("source_fid", "direction", "cost2", output="OUTPUT_SEGMENTS") == [
        (1, "forward", approx(3)),
        (None, "link", 0),
        (2, "backward", 2),
    ]


@pytest.mark.parametrize("solver", [0, 1])
def test_the_shortest_route_of_a_colony_is_within_a_percent_of_dijkstras(solver):
    query = {key: value for key, value in COQUIMBO.items() if key != "SECOND_COST"}
    found, best = (run("shortestroute", **query, SOLVER=s).column("cost1") for s in (solver, 2))
    assert found == approx(best, rel=0.01)


def test_the_shortest_route_follows_the_first_cost():
    found = run("shortestroute", **trip(THREE_WAYS), FIRST_COST="c", SOLVER=2)
    assert found.rows("length_m", "cost1") == close_to([(1400, 1)])


def test_automatic_says_what_it_has_proven_and_names_the_best_route_in_each_cost():
    found = routes(FIVE_WAYS, SOLVER=4, EXTRA_COSTS=["d"])
    assert (found["COMPLETE"], found["WITHIN_PCT"]) == (False, 1)
    assert "No route is more than 1 % better than one of these." in found.log
    roles = dict(found.rows("role", "cost3"))
    assert (roles["shortest"], roles["cheapest"], roles["lowest_cost3"]) == (9, 8, 1)
    assert [routes(THREE_WAYS, SOLVER=solver)["WITHIN_PCT"] for solver in (4, 1, 0)] == [0, 0, None]
    assert routes(THREE_WAYS, SOLVER=4, RESTRICTION=1)["WITHIN_PCT"] is None
    assert "ACCURACY was ignored" in routes(THREE_WAYS, SOLVER=0, ACCURACY=2).warnings
    assert "ACCURACY is -1" in refusal(routes, THREE_WAYS, SOLVER=4, ACCURACY=-1)


@pytest.mark.parametrize(
    ("name", "unnamed"), [("paretoroutes", 0), ("paretoroutesbetweenlayers", 1)]
)
def test_the_dialog_opens_on_automatic_and_a_call_keeps_its_default(name, unnamed):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"npaco:{name}")
    solver = algorithm.parameterDefinition("SOLVER")
    assert (solver.defaultValueForGui(), solver.defaultValue()) == (4, unnamed)
