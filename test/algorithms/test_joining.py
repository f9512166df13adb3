"""How roads join, where points are tied, and what is said when there is no route."""

import itertools

import pytest
from support.layers import THREE_WAYS, close_to, layer, refusal, routes

GAP = ["LINESTRING(0 0, 400 0)", "LINESTRING(403 0, 800 0)"]
CROSS = ["LINESTRING(0 0, 800 0)", "LINESTRING(400 -300, 400 300)"]


def lengths(roads, *ends, **parameters):
    return routes(roads, *ends, SECOND_COST="", **parameters).column("length_m")


def test_a_tolerance_joins_ends_to_ends_and_to_sides():
    assert lengths(GAP, TOLERANCE=3.5) == close_to([800])
    side = ["LINESTRING(0 0, 800 0)", "LINESTRING(400 2, 400 300)"]
    assert lengths(side, (0, 0), (400, 300), TOLERANCE=2.5) == close_to([700])
    assert "No route" in refusal(lengths, GAP, TOLERANCE=2.5)


def test_a_tolerance_is_metres_in_a_layer_of_degrees():
    roads = ["LINESTRING(0 60, 0.01 60)", "LINESTRING(0.0101 60, 0.02 60)"]
    ends = (0, 60), (0.02, 60), "EPSG:4326"
    assert lengths(roads, *ends, TOLERANCE=6) == close_to([1116])
    assert "5.58 m" in refusal(lengths, roads, *ends, TOLERANCE=5)


def test_a_tolerance_ignores_feature_order_and_collapses_no_road():
    roads = [
        ("LINESTRING(0 0, 398 0)", {"c": 1}),
        ("LINESTRING(398 0, 400 0)", {"c": 50}),
        ("LINESTRING(400 0, 600 0)", {"c": 1}),
        ("LINESTRING(603 0, 800 0)", {"c": 1}),
    ]
    for order in itertools.permutations(roads):
        assert routes(list(order), TOLERANCE=5).front == close_to([(800, 53)])


def test_crossings_join_only_when_asked_and_on_one_level():
    ends = (0, 0), (400, 300)
    assert "JOIN_CROSSINGS" in refusal(lengths, CROSS, *ends)
    assert lengths(CROSS, *ends, JOIN_CROSSINGS=True) == close_to([700])
    bridge = [(CROSS[0], {"z": None}), (CROSS[1], {"z": 1})]
    assert "levels" in refusal(lengths, bridge, *ends, JOIN_CROSSINGS=True, START_LEVEL_FIELD="z")


def test_a_bridge_joins_at_its_ramps_and_not_where_it_shares_a_vertex_below():
    roads = [
        ("LINESTRING(0 0, 400 0)", {"a": 0, "b": 0}),
        ("LINESTRING(400 0, 800 0)", {"a": 0, "b": 0}),
        ("LINESTRING(800 0, 400 -300)", {"a": 0, "b": 1}),
        ("LINESTRING(400 -300, 400 0)", {"a": 1, "b": 1}),
        ("LINESTRING(400 0, 400 300)", {"a": 1, "b": 1}),
    ]
    levels = {"START_LEVEL_FIELD": "a", "END_LEVEL_FIELD": "b"}
    assert lengths(roads, (0, 0), (400, 300), **levels) == close_to([1900])
    assert lengths(roads, (0, 0), (400, 300)) == close_to([700])


def test_with_one_level_field_a_bridge_still_joins_the_roads_at_its_ends():
    roads = [(f"LINESTRING({x} 0, {x + 200} 0)", {"z": int(x == 200)}) for x in range(0, 800, 200)]
    assert lengths(roads, START_LEVEL_FIELD="z") == close_to([800])


@pytest.mark.parametrize(
    ("barrier", "crs"),
    [
        ("POINT(300 0)", "EPSG:3395"),
        ("LINESTRING(300 -9, 300 9)", "EPSG:3395"),
        ("POLYGON((300 -9, 320 -9, 320 9, 300 9, 300 -9))", "EPSG:3395"),
        ("LINESTRING(0.003 -0.0001, 0.003 0.0001)", "EPSG:4326"),
    ],
)
def test_a_barrier_blocks_a_road_only_where_it_touches(barrier, crs):
    barriers = layer([barrier], crs)
    assert routes(THREE_WAYS, BARRIERS=barriers).column("cost2") == [4, 1]
    assert routes(THREE_WAYS, end=(200, 0), BARRIERS=barriers).front[:1] == close_to([(200, 2.25)])


def test_a_barrier_that_touches_nothing_is_a_warning():
    assert "block nothing" in routes(THREE_WAYS, BARRIERS=layer(["POINT(300 20)"])).warnings


def test_no_route_names_the_island_the_gap_and_the_remedy():
    message = refusal(lengths, GAP)
    for words in ("end is on an island of 1 road (397 m)", "gap is 3 m", "TOLERANCE of 3.1 m"):
        assert words in message


def test_no_route_names_one_way_roads_barriers_and_closed_roads():
    road = [("LINESTRING(0 0, 800 0)", {"way": "-1"})]
    assert "one-way" in refusal(lengths, road, DIRECTION_FIELD="way")
    assert "barriers" in refusal(lengths, road, BARRIERS=layer(["POINT(9 0)"]))
    closed = [(wkt, {"c": 1}) for wkt in GAP] + [("LINESTRING(400 0, 403 0)", {"c": None})]
    assert "left out" in refusal(routes, closed, MISSING_COST=1)


def test_a_point_can_move_to_a_road_that_has_a_route():
    roads = ["LINESTRING(0 0, 800 0)", "LINESTRING(690 30, 710 30)"]
    found = routes(roads, end=(700, 25), SECOND_COST="", SNAP_TO_CONNECTED=True)
    assert found.rows("length_m", "exit_m") == close_to([(700, 25)], 0.01)
    assert "end point" in found.warnings


def test_a_distant_point_is_a_warning_or_with_a_tolerance_an_error():
    assert "600 m" in routes(THREE_WAYS, start=(-600, 0)).warnings
    assert "POINT_TOLERANCE" in refusal(routes, THREE_WAYS, start=(-60, 0), POINT_TOLERANCE=50)


def test_the_likely_mistake_behind_a_distant_point_is_named():
    roads = [("LINESTRING(10 50, 10.01 50)", {"c": 1})]
    assert "swapped" in routes(roads, (50, 10), (10, 50), "EPSG:4326").warnings
    roads = [("LINESTRING(500000 0, 500800 0)", {"c": 1})]
    assert "degrees" in routes(roads, (3, 0), (500800, 0), "EPSG:32631").warnings
