import numpy as np
import pytest
from support.layers import THREE_WAYS, close_to, layer, refusal, routes, run
from support.osm import Town, lonlat, point

from npaco.npaco import api

# The three ways, and a spur from their end.
SPUR = [*THREE_WAYS, ("LINESTRING(800 0, 900 0, 1000 0)", {"c": 2})]


def stops(*places, **fields):
    rows = [
        (f"POINT({x} {y})", {name: values[n] for name, values in fields.items()})
        for n, (x, y) in enumerate(places)
    ]
    return layer(rows)


def test_a_round_trip_has_the_front_of_the_whole_and_its_segments_name_their_leg():
    found = routes(SPUR, end=(0, 0), VIA_POINTS=stops((900, 0)), OUTPUT_SEGMENTS="memory:")
    whole = [(1800, 20), (2000, 15), (2200, 10), (2600, 7), (3000, 4)]
    assert (found.front, found["COMPLETE"], found.warnings) == (close_to(whole), True, "")
    rows = found.rows("route_id", "seq", "leg", "direction", output="OUTPUT_SEGMENTS")[:4]
    assert rows == [
        (1, 1, 1, "forward"),
        (1, 2, 1, "forward"),
        (1, 3, 2, "backward"),
        (1, 4, 2, "backward"),
    ]
    line = next(found.layer().getFeatures()).geometry().asPolyline()
    assert [round(xy.x()) for xy in line] == [0, 800, 900, 800, 0]


def test_the_detour_is_that_of_the_whole_journey():
    found = routes(SPUR, end=(0, 0), VIA_POINTS=stops((900, 0)), MAX_DETOUR=12)
    assert found.front == close_to([(1800, 20), (2000, 15)])


@pytest.mark.parametrize(
    "order", [[10, 9], ["10", "9"], ["stop 10", "Stop 9"], ["2026-05-01T09:00", "2026-04-30T17:00"]]
)
def test_stops_go_by_rising_value_or_else_by_row(order):
    via = stops((1000, 0), (400, 0), n=order)
    assert routes(SPUR, VIA_POINTS=via, VIA_ORDER_FIELD="n").front[0][0] == pytest.approx(
        1200, 1e-3
    )
    assert routes(SPUR, VIA_POINTS=via).front[0][0] == pytest.approx(2000, 1e-3)


def test_stops_that_cannot_be_used_are_named():
    unordered = stops((900, 0), (400, 0), n=[1, None])
    assert "empty on feature 2" in refusal(routes, SPUR, VIA_POINTS=unordered, VIA_ORDER_FIELD="n")
    assert "feature 2 has no place" in refusal(routes, SPUR, VIA_POINTS=layer(["POINT(1 0)", None]))
    far = stops((900, 0), (900, 70))
    assert "The 2nd stop is 70 m" in refusal(routes, SPUR, VIA_POINTS=far, POINT_TOLERANCE=50)
    assert "the limit is 500" in refusal(routes, SPUR, VIA_POINTS=stops(*[(1, 0)] * 501))
    assert "no stops" in routes(SPUR, VIA_POINTS=layer([], kind="Point")).warnings
    equal = stops((900, 0), (400, 0), n=[1, 1])
    assert "are equal" in routes(SPUR, VIA_POINTS=equal, VIA_ORDER_FIELD="n").warnings


def test_a_leg_with_no_route_is_named_and_its_stop_can_be_moved():
    roads, via = [*SPUR, ("LINESTRING(900 20, 1000 20)", {"c": 1})], stops((400, 0), (950, 19))
    message = refusal(routes, roads, VIA_POINTS=via)
    assert message.startswith(
        "No route on leg 2, from the 1st stop to the 2nd stop: the 2nd stop is on"
    )
    found = routes(roads, VIA_POINTS=via, SNAP_TO_CONNECTED=True)
    assert found.front[0][0] == pytest.approx(1100, 1e-3)
    assert "nearest to the 2nd stop" in found.warnings


def test_a_stop_at_a_junction_is_no_way_round_its_turn_rule():
    roads = [(f"LINESTRING(0 0, {xy})", {"c": 1}) for xy in ("-100 0", "0 100", "300 0")]
    rule = layer([(None, {"from_id": 1, "to_id": 2})], kind="None")
    trip = {"start": (-100, 0), "end": (0, 100), "TURNS": rule, "VIA_POINTS": stops((0, 0))}
    assert routes(roads, **trip).column("length_m") == close_to([800], 0.01)
    assert "the turn rules at (0, 0)" in refusal(routes, roads, **trip, U_TURNS=2)
    turning_back = trip | {"VIA_POINTS": stops((20, 0)), "U_TURNS": 2}
    assert routes(roads, **turning_back).column("length_m") == close_to([240], 0.01)


def test_a_stop_on_the_middle_road_of_a_rule_is_no_way_round_it():
    places = "0 0, 100 0", "100 0, 200 0", "200 0, 200 100", "200 0, 500 0"
    roads = [(f"LINESTRING({xy})", {"c": 1}) for xy in places]
    rule = layer([(None, {"from_id": 1, "via_ids": "2", "to_id": 3})], kind="None")
    found = routes(roads, end=(200, 100), TURNS=rule, VIA_POINTS=stops((150, 0)))
    assert found.column("length_m") == close_to([900], 0.01)


def test_a_stop_on_a_road_for_access_only_may_use_it(tmp_path):
    town = Town({1: (0, 0), 2: (100, 0), 3: (200, 0), 4: (300, 0), 5: (150, 200), 6: (150, 0)})
    town.way(1, [1, 2]).way(2, [2, 6, 3], {"access": "destination"}).way(3, [3, 4]).way(
        4, [2, 5, 3]
    )
    roads = town.turn("no_right_turn", 3, 3, 4).imported(tmp_path)["OUTPUT"]
    trip = {"INPUT": roads, "START_POINT": point((0, 0)), "END_POINT": point((300, 0)), "SOLVER": 4}
    via = layer(["POINT({} {})".format(*lonlat((150, 0)))], "EPSG:4326")
    assert run("paretoroutes", **trip).column("length_m") == close_to([612], 0.01)
    assert run("paretoroutes", **trip, VIA_POINTS=via).column("length_m") == close_to([300], 0.01)


def ladder(rungs):
    """Each rung is a choice between short and dear, or long and cheap."""
    rng, lines, costs = np.random.default_rng(0), [], []
    for x in range(rungs):
        lines += [[(x, 0), (x + 1, 0)], [(x, 0), (x + 0.5, rng.uniform(0.2, 1)), (x + 1, 0)]]
        costs += [rng.uniform(2, 4), 1]
    return api.road_network(lines, costs)


@pytest.mark.parametrize("options", [{}, {"max_detour": 10}, {"max_routes": 7}])
def test_ten_stops_that_every_route_passes_change_nothing(options):
    roads, settings = ladder(33), api.Settings(solver=4, **options)
    direct = api.pareto_routes(roads, (0, 0), (33, 0), settings)
    found = api.pareto_routes(
        roads, (0, 0), (33, 0), settings, via=[(x, 0) for x in range(3, 33, 3)]
    )
    assert (found.complete, len(found.front) > 50) == (True, True)
    assert [route.costs for route in found.routes] == close_to(
        [r.costs for r in direct.routes], 1e-9
    )


@pytest.mark.parametrize(
    ("options", "claim"), [({"accuracy": 3}, 3), ({"solver": 0}, None), ({"restriction": 1}, None)]
)
def test_what_is_claimed_is_for_the_whole_journey(options, claim):
    roads, settings = ladder(24), api.Settings(**{"solver": 4} | options)
    whole = api.pareto_routes(roads, (0, 0), (24, 0), api.Settings(solver=1)).front
    found = api.pareto_routes(roads, (0, 0), (24, 0), settings, via=[(8, 0), (16, 0)])
    assert (found.complete, found.within_pct) == (False, claim)
    if claim:
        assert (found.front <= whole[:, None] * 1.03).all(axis=2).any(axis=1).all()
        assert len(found.front) < len(whole) / 3


def test_a_lone_route_names_the_fields_that_would_give_more():
    roads = [
        (wkt, {"id": 7, "speed_kmh": 30, "width": 3.5, "risk": v["c"]}) for wkt, v in THREE_WAYS
    ]
    warnings = routes(roads, SECOND_COST="").warnings
    assert (
        'set SPEED_FIELD to "speed_kmh". Likely fields for SECOND_COST: "risk", "width".'
        in warnings
    )
