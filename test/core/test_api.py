import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import fields, replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from npaco.npaco import api

EXACT = api.Settings(solver=api.Solver.EXACT)


@pytest.fixture(scope="module")
def town():
    """Streets with some one-way ones and an island, and points on and between junctions."""
    rng, span = np.random.default_rng(5), range(9)
    lines = [[(x, y), (x + 1, y)] for x in span[:-1] for y in span]
    lines += [
        [(x, y), (x + 0.3 * rng.random(), y + 0.5), (x, y + 1)] for x in span for y in span[:-1]
    ]
    lines += [[(20, 20), (21, 20)]]
    network = api.road_network(lines, rng.random(len(lines)), one_way=rng.random(len(lines)) < 0.2)
    points = np.r_[rng.random((5, 2)) * 8, [[3, 3], [0.2, 0], [0.7, 0], [20, 20]]]
    return network, points


def fronts(outcomes):
    return [(o.start, o.end, o.reason or o.result.front.round(9).tolist()) for o in outcomes]


@pytest.mark.parametrize("settings", [EXACT, api.Settings(solver=0, ants=10, iterations=2)])
def test_each_pair_of_a_batch_gets_what_it_gets_alone(town, settings):
    network, points = town
    outcomes = fronts(api.route_pairs(network, points, points, settings))
    assert len(outcomes) == 81
    for start, end, found in outcomes:
        try:
            alone = api.pareto_routes(network, points[start], points[end], settings)
        except api.NoRouteError as error:
            assert found == str(error)
        else:
            assert found == alone.front.round(9).tolist()


@pytest.mark.once
@pytest.mark.usefixtures("importable")
@pytest.mark.parametrize("kind", ["threads", "processes", "dask"])
def test_executors_agree_with_the_serial_run(town, kind):
    network, points = town
    pairs = [(start, end) for start in range(9) for end in range(9)]

    def through(executor):
        return fronts(api.route_pairs(network, points, points, pairs=pairs, executor=executor))

    if kind == "dask":
        from distributed import Client, LocalCluster

        options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
        with LocalCluster(**options) as cluster, Client(cluster) as client:
            found = through(client.get_executor())
    elif kind == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
            found = through(executor)
    else:
        with ThreadPoolExecutor(2) as executor:
            found = through(executor)
    assert found == through(None)


LINE = [[(0, 0), (1, 0)]]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: api.road_network(LINE, [-1]), "Line 0"),
        (lambda: api.road_network(LINE, [1, 2]), "for each line"),
        (lambda: api.road_network(LINE, [1], one_way=["maybe"]), '"maybe" for line 0'),
        (lambda: api.road_network([], []), "no roads"),
        (lambda: api.road_network(LINE, [1], tolerance=5000), "tolerance"),
        (lambda: api.Settings(ants=10**9), "ants"),
        (lambda: api.Settings(q0=float("nan")), "q0"),
        (lambda: api.road_network(LINE, ["high"]), "Line 0 costs .'high'"),
        (lambda: api.road_network(LINE, [[1], [1, 2]]), "for each line"),
        (lambda: api.road_network(LINE, [1], one_way=[1, 0]), "for each line"),
        (lambda: api.road_network([[(0, 0)]], [1]), "two or more points"),
        (
            lambda: api.road_network([[(0, 0), (0, 91)]], [1], geographic=True),
            "line 0 is not a place",
        ),
        (lambda: api.Settings(ants="many"), "ants is 'many'"),
        (lambda: api.Settings(ants=1.5), "a whole number"),
        (lambda: api.Graph.from_arcs([0], [1], [1]), "one row of costs"),
        (lambda: api.Graph.from_arcs([0], [1, 2], [[1]]), "one row of costs"),
        (lambda: api.Graph.from_arcs([0], [1], [["a"]]), "table of numbers"),
        (lambda: api.Graph.from_arcs([0], [-1], [[1]]), "counted from 0"),
        (lambda: api.Graph.from_arcs([0], [1.5], [[1]]), "counted from 0"),
        (lambda: api.Graph.from_arcs([0], [10**9], [[1]]), "counted from 0"),
        (lambda: api.pareto_front(None, 0, 1, api.Settings(max_routes=1)), "need geometry"),
        (lambda: api.pareto_front(None, 0, 1, api.Settings(restriction=1)), "need geometry"),
        (lambda: api.Settings(solver=7), "solver"),
        (lambda: api.Graph.from_arcs([0], [1], [[1, np.nan]]), "Arc 0"),
        (lambda: api.pareto_front(api.Graph.from_arcs([0], [1], [[1, 1]]), 0, 5), "end is 5"),
        (lambda: api.pareto_routes(api.road_network(LINE, [1]), (0,), (1, 0)), "two numbers"),
        (lambda: api.route_pairs(api.road_network(LINE, [1]), *np.zeros((2, 40_000, 2))), "pairs"),
        (
            lambda: list(api.route_pairs(api.road_network(LINE, [1]), *LINE * 2, pairs=[(0, -1)])),
            "not a row",
        ),
    ],
)
def test_bad_input_is_refused_by_name(call, words):
    with pytest.raises(api.InputError, match=words):
        call()


FORK = [[(0, 0), (8, 0)], [(0, 0), (4, 3), (8, 0)]]


class Series(pd.Series):
    """As a GeoSeries, whose shapes declare their CRS."""

    _metadata = ("crs",)


def declared(shapes, crs):
    series = Series(shapes, index=range(len(shapes), 0, -1))
    series.crs = pyproj.CRS(crs)
    return series


def costs_of(network, start=(8, 0), end=(0, 0)):
    return [route.costs for route in api.pareto_routes(network, start, end, EXACT).routes]


@pytest.mark.parametrize(
    "costs",
    [
        pd.Series([9, 4], index=[7, 3], dtype="Int64"),
        pd.Series(["9,0", "4"], dtype="string"),
        pd.Series([9, 4], dtype="category"),
        pd.DataFrame({"risk": [Decimal(9), np.float32(4)]}),
    ],
)
def test_costs_may_be_a_pandas_column_of_any_type(costs):
    assert costs_of(api.road_network(FORK, costs)) == [(8, 9), (10, 4)]


@pytest.mark.parametrize(
    "one_way",
    [
        pd.Series([True, None], dtype="boolean"),
        pd.Series([np.True_, False], dtype=object),
        pd.Series(["yes", "no"]),
        pd.Series([1, np.nan]),
        [1, -1],
    ],
)
def test_one_way_may_be_a_pandas_column_of_any_type(one_way):
    assert costs_of(api.road_network(FORK, [1, 4], one_way=one_way)) == [(10, 4)]


def test_an_empty_cost_in_a_pandas_column_is_refused():
    with pytest.raises(api.InputError, match="Line 1"):
        api.road_network(FORK, pd.Series([1, None], dtype="Float64"))


def test_points_may_be_shapelys_and_pairs_a_table():
    network = api.road_network(FORK, [9, 4], one_way=None, tolerance=None)
    assert costs_of(network, shapely.Point(8, 0, 5), shapely.Point(0, 0)) == [(8, 9), (10, 4)]
    starts = pd.Series([shapely.Point(0, 0), shapely.Point(), None], index=[5, 6, 7])
    ends, pairs = pd.DataFrame({"x": [8, 4], "y": [0, 0]}), [[0, 1], [1, 0], [2, 0]]
    for given in (np.array(pairs), pd.DataFrame(pairs, dtype=float)):
        first, *others = api.route_pairs(network, starts, ends, pairs=given)
        assert (first.start, first.end, first.result.routes[0].costs) == (0, 1, (4, 4.5))
        assert ["no geometry" in other.reason for other in others] == [True, True]


@pytest.mark.parametrize("pair", [(0, 2), (2, 0), (-1, 0), (0.5, 0), (0, 0.5), (0,), "ab"])
def test_a_pair_must_be_two_rows(pair):
    with pytest.raises(api.InputError, match="not a row"):
        list(api.route_pairs(api.road_network(LINE, [1]), *LINE * 2, pairs=[pair]))


def test_lines_that_declare_degrees_are_measured_on_their_ellipsoid():
    line = [shapely.LineString([(10, 60), (10.01, 60)])]
    network = api.road_network(declared(line, 4326), [1])
    assert costs_of(network, (10, 60), (10.01, 60)) == [pytest.approx((558, 1), abs=0.01)]
    (pair,) = api.route_pairs(
        network, declared([shapely.Point(1113195, 8399738)], 3857), [(10.01, 60)]
    )
    assert pair.result.front[0, 0] == pytest.approx(558, abs=0.5)
    assert (
        len(list(api.route_pairs(network, declared([shapely.Point(10, 60)], 4326), [(10, 60)])))
        == 1
    )
    with pytest.raises(api.InputError, match="not in degrees"):
        api.road_network(declared(line, 3857), [1], geographic=True)


def test_none_is_an_empty_setting_and_numpys_numbers_are_numbers():
    assert api.Settings(**{field.name: None for field in fields(api.Settings)}) == api.Settings()
    assert api.Settings(ants=np.int8(5), max_detour=np.float32(2)) == api.Settings(
        ants=5, max_detour=2
    )


def test_a_batch_is_exact_unless_its_settings_name_a_solver():
    network, unnamed = api.road_network(FORK, [9, 4]), api.Settings(max_routes=2)
    assert unnamed != replace(unnamed, solver=api.Solver.NPACO)
    for settings in (unnamed, replace(unnamed, seed=2), replace(unnamed, solver=api.Solver.NPACO)):
        (outcome,) = api.route_pairs(network, [(0, 0)], [(8, 0)], settings)
        assert outcome.result.complete == (settings.solver is not api.Solver.NPACO)
    assert not api.pareto_routes(network, (0, 0), (8, 0), unnamed).complete


def test_a_doubtful_link_is_a_python_warning():
    rings = [[(x, 0), (x, 9), (x + side, 5), (x, 0)] for x, side in ((0, -5), (2, 5))]
    with pytest.warns(UserWarning, match="separate networks"):
        api.road_network(rings, [1, 1], tolerance=3)
