import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from support.layers import ROOT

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


@pytest.fixture
def importable(tmp_path, monkeypatch):
    """Lets new processes import the checkout as npaco."""
    (tmp_path / "npaco").symlink_to(ROOT)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


def fronts(outcomes):
    return [(o.start, o.end, o.reason or o.result.front.round(9).tolist()) for o in outcomes]


@pytest.mark.parametrize("settings", [EXACT, api.Settings(ants=10, iterations=3)])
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
        (lambda: api.road_network(LINE, [1], one_way=["no"]), "True or False"),
        (lambda: api.road_network([], []), "no roads"),
        (lambda: api.road_network(LINE, [1], tolerance=5000), "TOLERANCE"),
        (lambda: api.Settings(ants=10**9), "ANTS"),
        (lambda: api.Settings(q0=float("nan")), "Q0"),
        (lambda: api.Settings(solver=7), "SOLVER"),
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
