import numpy as np
import pytest
from pytest import approx
from support.layers import close_to, layer, raster, refusal, routes, run

ROADS = ["LINESTRING(0 0, 800 0)", "LINESTRING(0 0, 400 300, 800 0)"]


@pytest.fixture
def on_raster(tmp_path):
    def build(name, values, roads=ROADS, grid=None, **parameters):
        path = raster(tmp_path / f"{len(list(tmp_path.iterdir()))}.tif", values, **grid or {})
        return run(name, INPUT=layer(roads), RASTER=path, **parameters)

    return build


def test_a_raster_is_integrated_along_each_road(on_raster):
    constant, ramp = (lambda x, y: 0 * x + 65), (lambda x, y: x)
    assert on_raster("costfromraster", constant).column("expo") == close_to([52_000, 65_000])
    assert on_raster("costfromraster", constant, THRESHOLD=55).column("expo") == close_to(
        [8e3, 1e4]
    )
    assert on_raster("costfromraster", ramp).column("expo") == close_to([320_000, 400_000])


def test_a_single_loud_cell_is_not_missed(on_raster):
    found = on_raster("costfromraster", lambda x, y: (x == 405) * 1.0)
    assert found.column("expo") == close_to([10, 12.5])


def test_a_raster_of_many_tiles_in_another_crs_is_read_by_window(on_raster):
    grid = {"corner": (-0.001, 0.003), "cell": 1e-5, "epsg": 4326}
    found = on_raster("costfromraster", np.tile(np.arange(900.0), (400, 1)), grid=grid)
    middle = (400 / 111_319.49 + 0.001) / 1e-5 - 0.5
    assert found.column("expo") == close_to([800 * middle, 1000 * middle])


@pytest.mark.parametrize(("rule", "cost"), [(0, None), (1, approx(1600)), (2, approx(1200))])
def test_no_data_is_zero_only_on_request(on_raster, rule, cost):
    def holed(x, y):
        return np.where((x > 600) & (y < 10), -9999, 2)

    found = on_raster("costfromraster", holed, ROADS[:1], {"no_data": -9999}, NO_DATA=rule)
    assert found.rows("expo", "expo_cover") == [(cost, approx(0.75))]
    assert "NoData" in found.warnings


def test_an_undeclared_void_is_no_valley(on_raster):
    found = on_raster("costfromelevation", lambda x, y: np.where(x == 405, -32768, x / 10))
    assert found.column("climb")[:1] == close_to([80])
    assert "-32768" in found.warnings


def test_roads_off_the_raster_have_no_cost(on_raster):
    far = ["LINESTRING(0 9000, 800 9000)"]
    assert on_raster("costfromraster", lambda x, y: x, far, NO_DATA=1).column("expo") == [None]
    assert on_raster("costfromelevation", lambda x, y: x, far).column("climb") == [None]
    assert "BAND" in refusal(on_raster, "costfromraster", lambda x, y: x, BAND=2)


def climbs(on_raster, heights, roads=ROADS, **parameters):
    return on_raster("costfromelevation", heights, roads, **parameters).rows("climb", "climb_rev")


def test_a_planar_slope_is_climbed_exactly_even_at_the_rasters_edge(on_raster):
    roads = [*ROADS, "LINESTRING(-100 500, 1100 500)", "LINESTRING(0 0, 3 0)"]
    found = climbs(on_raster, lambda x, y: 0.05 * x + 0.1 * y, roads)
    assert np.array(found) == approx(np.array([(40, 0), (50, 10), (60, 0), (0.15, 0)]), abs=0.01)


def hill(x, y):
    return 50 * np.exp(-(((x - 400) / 150) ** 2))


def test_a_hill_between_two_vertices_is_climbed_both_ways(on_raster):
    assert climbs(on_raster, hill)[:1] == close_to([(50, 50)], 0.01)


def test_noise_does_not_add_up_to_hills(on_raster):
    noise = np.random.default_rng(0).normal(0, 1, (100, 120))
    assert climbs(on_raster, noise, NOISE=0)[0][0] > 15
    assert climbs(on_raster, noise)[0][0] < 0.5
    assert climbs(on_raster, lambda x, y: hill(x, y) + noise)[:1] == close_to([(50, 50)], 0.05)
    blocks = [f"LINESTRING({x} 0, {x + 40} 0)" for x in range(0, 800, 40)]
    assert sum(up for up, _ in climbs(on_raster, noise, blocks)) < 2


def test_a_tunnel_in_several_pieces_keeps_one_even_grade(on_raster):
    roads = [
        ("LINESTRING(0 0, 200 0)", {"tunnel": "yes"}),
        ("LINESTRING(800 0, 200 0)", {"tunnel": "culvert"}),
        ("LINESTRING(0 0, 400 300, 800 0)", {"tunnel": "no"}),
    ]
    found = climbs(on_raster, lambda x, y: hill(x, y) + x / 100, roads, STRAIGHT_GRADE="tunnel")
    assert found[:2] == close_to([(2, 0), (0, 6)], 0.01)
    assert found[2][0] > 50


def test_climb_is_ready_for_routing_in_both_directions(on_raster):
    roads = on_raster("costfromelevation", lambda x, y: 0.05 * x)["OUTPUT"]
    costs = {"SECOND_COST": "climb", "SECOND_COST_REVERSE": "climb_rev"}
    assert routes(roads, **costs).front == close_to([(800, 40)])
    assert routes(roads, (800, 0), (0, 0), **costs).front == close_to([(800, 0)])


def test_a_tunnel_that_branches_at_an_inner_vertex_keeps_its_grades(on_raster):
    roads = ["LINESTRING(0 0, 400 0, 800 0)", "LINESTRING(400 400, 400 0)"]
    found = climbs(
        on_raster, lambda x, y: hill(x, y) * (y < 200) + y * 0.075, roads, STRAIGHT_GRADE="true"
    )
    # The joint is 400 m from each of three portals, at heights of 0, 0 and 30 m.
    assert np.array(found) == approx(np.array([(10, 10), (0, 20)]), abs=0.1)


def test_a_road_is_unknown_if_most_of_it_lies_on_no_data(on_raster):
    roads = ["LINESTRING(0 0, 800 0)", "LINESTRING(0 0, 400 0)", "LINESTRING(0 0, 200 0)", None]
    found = on_raster(
        "costfromelevation", lambda x, y: np.where(abs(x - 200) < 150, np.nan, x / 10), roads
    )
    assert found.column("climb") == [approx(80, abs=0.1), None, None, None]
    assert "2 of 4 roads lie outside" in found.warnings


def test_negative_costs_from_a_raster_are_pointed_out(on_raster):
    assert "THRESHOLD" in on_raster("costfromraster", lambda x, y: 100 * y - 1000).warnings


def test_a_tunnel_with_several_joints_rises_evenly_from_portal_to_portal(on_raster):
    roads = [f"LINESTRING({a} 0, {b} 0)" for a, b in ((0, 100), (100, 400), (600, 400), (600, 800))]
    found = climbs(on_raster, lambda x, y: hill(x, y) + x / 100, roads, STRAIGHT_GRADE="true")
    assert np.array(found) == approx(np.array([(1, 0), (3, 0), (0, 2), (2, 0)]), abs=0.02)


def test_a_tunnel_is_unknown_if_a_portal_is(on_raster):
    roads = ["LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 9000 0)"]
    assert climbs(on_raster, hill, roads, STRAIGHT_GRADE="true") == [(None, None)] * 2
