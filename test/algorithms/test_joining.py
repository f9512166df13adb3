"""How roads join, where points are tied, and what is said when there is no route."""

import itertools

import pytest
from pytest import approx
from support.layers import THREE_WAYS, close_to, layer, refusal, routes, run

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


CARRIAGEWAYS = [
    (f"LINESTRING({xy})", {"way": "yes"})
    for xy in ("0 0, 400 0", "400 0, 800 0", "800 0, 800 4", "800 4, 0 4", "0 4, 0 0")
]


def test_a_tolerance_does_not_join_carriageways_where_one_is_merely_split():
    found = routes(
        CARRIAGEWAYS, (300, 0), (100, 4), SECOND_COST="", DIRECTION_FIELD="way", TOLERANCE=5
    )
    assert (found.column("length_m"), found.warnings) == (close_to([1204]), "")


def test_ends_that_meet_other_roads_are_linked_across_a_slip():
    roads = ["LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 400 300)", "LINESTRING(400 300, 800 0)"]
    for x, length in ((400.4, 800), (400.6, 1200)):
        others = [f"LINESTRING({x} 0, 800 0)", f"LINESTRING({x} 0, 500 -300)"]
        assert lengths(roads + others, TOLERANCE=2) == close_to([length])


def test_an_island_is_linked_at_a_bend_with_a_warning_and_the_check_shows_it():
    roads = ["LINESTRING(0 0, 800 0)", "LINESTRING(100 400, 400 3)", "LINESTRING(400 3, 700 403)"]
    found = routes(roads, end=(700, 403), SECOND_COST="", TOLERANCE=4)
    assert found.column("length_m") == close_to([903])
    assert "Links: 1, the first at (400, 3)" in found.warnings
    assert run("checknetwork", INPUT=layer(roads))["NEAR_MISS_COUNT"] == 1


def test_a_street_drawn_twice_has_a_loose_end():
    ring = "LINESTRING(0 0, 800 0, 800 300, 400 300, 0 300, 0 0)"
    twins = ["LINESTRING(400 300, 400 3)", "LINESTRING(400 3, 400 300)"]
    assert lengths([ring, *twins], (400, 300), (500, 0), TOLERANCE=4) == close_to([400])


@pytest.mark.parametrize(
    "closed", ["LINESTRING(200 -90, 200 2.5)", "LINESTRING(0 2.5, 900 2.5)", "LINESTRING(0 0, 9 4)"]
)
@pytest.mark.parametrize("closing", [{"MISSING_COST": 1}, {"DIRECTION_FIELD": "if(c, 'B', 'N')"}])
def test_a_closed_road_is_no_stepping_stone(closed, closing):
    roads = [("LINESTRING(0 0, 400 0, 400 5, 0 5)", {"c": 1}), (closed, {"c": None})]
    assert routes(roads, (100, 0), (100, 5), TOLERANCE=3, **closing).front[0][0] == approx(
        605, 1e-3
    )


def test_closing_a_road_opens_no_gap_at_its_end():
    roads = [
        ("LINESTRING(0 0, 800 0, 800 300, 400 300, 400 3)", {"c": 1}),
        ("LINESTRING(400 3, 0 300)", {"c": None}),
    ]
    found = routes(roads, (400, 3), (400, 0), TOLERANCE=4, MISSING_COST=1)
    assert found.column("length_m") == close_to([1397])


@pytest.mark.parametrize("gate", ["POINT(400 1)", "LINESTRING(399.5 1, 400.5 1)"])
@pytest.mark.parametrize(
    "street", ["400 300, 400 0", "400 300, 400 2, 400 0, 400 -2", "400 300, 400 2"]
)
def test_a_tolerance_never_leads_round_a_barrier(gate, street):
    roads = ["LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 800 0)", f"LINESTRING({street})"]
    assert "barriers" in refusal(lengths, roads, (400, 300), TOLERANCE=3, BARRIERS=layer([gate]))


def test_a_link_pays_the_highest_rate_of_the_open_directions_that_it_joins():
    roads = [
        (GAP[0], {"c": 1e3, "back": 5e3, "way": "no"}),
        (GAP[1], {"c": 2e3, "back": 9e3, "way": "yes"}),
    ]
    costs = {"SECOND_COST_MODE": 1, "SECOND_COST_REVERSE": "back", "DIRECTION_FIELD": "way"}
    assert routes(roads, TOLERANCE=4, **costs).column("cost2") == close_to([400 + 3 * 5 + 397 * 2])


@pytest.mark.parametrize(("second", "joins"), [((700, 20), True), ((400, -300), False)])
def test_two_bridges_that_end_together_land_unless_they_cross_the_road(second, joins):
    roads = [
        ("LINESTRING(0 0, 400 0, 800 0)", {"z": 0}),
        ("LINESTRING(400 0, 400 300)", {"z": 1}),
        ("LINESTRING({} {}, 400 0)".format(*second), {"z": 1}),
        ("LINESTRING(0 0, 0 900, 400 900, 400 300)", {"z": 0}),
    ]
    assert lengths(roads, (0, 0), (400, 300), START_LEVEL_FIELD="z") == close_to(
        [700 if joins else 1900], 0.01
    )


def test_two_ramps_that_cross_never_join():
    roads = [(wkt, {"a": 1, "b": 0}) for wkt in CROSS] + [
        ("LINESTRING(9 -9, 9 9)", {"a": 0, "b": 0})
    ]
    options = {"START_LEVEL_FIELD": "a", "END_LEVEL_FIELD": "b", "JOIN_CROSSINGS": True}
    for order in itertools.permutations(roads):
        assert run("checknetwork", INPUT=layer(list(order)), **options)["COMPONENT_COUNT"] == 3


@pytest.mark.parametrize("barrier", ["POINT(10.3 49)", "POINT(10.3 49.0000005)"])
def test_a_barrier_on_a_long_straight_road_in_degrees_blocks_it(barrier):
    ends, gate = ((10, 49), (11, 49), "EPSG:4326"), layer([barrier], "EPSG:4326")
    assert "barriers" in refusal(lengths, ["LINESTRING(10 49, 11 49)"], *ends, BARRIERS=gate)


def test_barriers_that_are_missing_or_have_no_geometry_are_pointed_out():
    assert "BARRIERS is empty" in routes(THREE_WAYS, BARRIERS=layer([], kind="Point")).warnings
    found = routes(THREE_WAYS, BARRIERS=layer(["POINT(300 0)", None]))
    assert found.warnings == "Barriers that block nothing, having no usable geometry: 1."


def test_a_closed_road_that_is_nearer_than_the_open_one_is_pointed_out():
    roads = [
        ("LINESTRING(0 0, 800 0)", {"c": 1}),
        ("LINESTRING(-20 -50, -20 50, -900 50)", {"c": None}),
    ]
    assert "A nearer road is closed" in routes(roads, (-15, 0), MISSING_COST=1).warnings
    assert "nearer" not in routes(roads, (-5, 0), MISSING_COST=1).warnings


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ((5_000_000, 500_000), "Its coordinates seem swapped"),
        ((45.1535, 3), "in degrees: give its CRS, as in x,y [EPSG:4326]. Its coordinates seem"),
        ((333_958, 5_645_716), "Web Mercator"),
        ((505_000, 5_000_000), "Check its coordinates"),
    ],
)
def test_other_mistakes_behind_a_distant_point_are_named(start, words):
    roads = [("LINESTRING(500000 5000000, 500800 5000000)", {"c": 1})]
    assert words in refusal(routes, roads, start, (500_800, 5e6), "EPSG:32631", POINT_TOLERANCE=9)


def test_a_point_swapped_in_degrees_before_it_was_projected_is_named_even_near_an_axis():
    # The road is at 10° E on the equator, and the start at 10° N on the prime meridian.
    roads = [("LINESTRING(1113000 100, 1113400 100)", {"c": 1})]
    said = refusal(
        routes, roads, (100, 1_118_890), (1_113_400, 100), "EPSG:3857", POINT_TOLERANCE=9
    )
    assert "Its coordinates seem swapped" in said


def test_a_loose_end_joins_its_own_road_only_where_that_has_come_a_long_way_round():
    loop = ["LINESTRING(0 0, 800 0, 800 300, 400 300, 400 2)"]
    assert lengths(loop, (0, 0), (400, 100), TOLERANCE=3) == close_to([500])
    hook = ["LINESTRING(0 0, 410 0, 410 2, 400 2)"]
    assert lengths(hook, (0, 0), (400, 2), TOLERANCE=3) == close_to([422])


def test_a_link_goes_to_a_roads_end_if_that_is_in_reach_and_only_there_to_another_level():
    side = [("LINESTRING(0 0, 800 0)", {"z": 0}), ("LINESTRING(798 2, 798 300)", {"z": 1})]
    for levels in ({}, {"START_LEVEL_FIELD": "z"}):
        assert lengths(side, (0, 0), (798, 300), TOLERANCE=3, **levels) == close_to([1100.83], 1e-4)
    side[1] = "LINESTRING(400 2, 400 300)", {"z": 1}
    assert "levels" in refusal(
        lengths, side, (0, 0), (400, 300), TOLERANCE=3, START_LEVEL_FIELD="z"
    )


def test_no_route_names_the_break_that_is_between_levels():
    lines = ["0 0, 300 0", "302 0, 500 0", "450 -90, 450 90"]
    roads = [(f"LINESTRING({xy})", {"z": n // 2}) for n, xy in enumerate(lines)]
    assert "meet at (450, 0), but" in refusal(
        lengths, roads, (0, 0), (450, 90), START_LEVEL_FIELD="z"
    )


def test_an_end_that_touches_a_roads_side_is_a_crossing():
    roads = ["LINESTRING(0 0, 400 0, 800 300)", "LINESTRING(600 150, 600 0)"]
    assert lengths(roads, (0, 0), (600, 0), JOIN_CROSSINGS=True) == close_to([800])


def test_a_point_in_a_barrier_is_not_tied_to_a_sliver_at_its_corner():
    zone = layer(["POLYGON((499.95 0.05, 600 -100, 700 0, 600 100, 499.95 0.05))"])
    found = routes([("LINESTRING(0 0, 800 0)", {"c": 1})], end=(520, 0), BARRIERS=zone)
    assert found.column("length_m") == pytest.approx([500], abs=0.1)
