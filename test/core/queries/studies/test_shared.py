"""Pairs that share a search get what each gets alone, also when that search is cut short."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest
from pytest import approx
from support.networks import network, trip
from support.progress import Recorder
from support.towns import places_in, town

import npaco
from npaco.npaco.errors import CancelledError, NoRouteError
from npaco.npaco.progress import Feedback
from npaco.npaco.queries.studies.pairing import all_pairs
from npaco.npaco.queries.studies.plan import StudyPlan, StudyPoints
from npaco.npaco.queries.studies.shared import SharedSearch, search_fan
from npaco.npaco.queries.studies.study import outcomes
from npaco.npaco.settings import Snapping

pytestmark = pytest.mark.filterwarnings("ignore:Pairs with")


def is_shared(outcome):
    return outcome.result is not None and outcome.result.stages[-1].name == "Shared search"


def assert_as_alone(roads, starts, ends, found, **settings):
    for outcome in found:
        try:
            alone = trip(
                roads, starts[outcome.start], ends[outcome.end], restriction="none", **settings
            )
        except NoRouteError:
            assert outcome.reason.startswith("No route")
            continue
        result = outcome.result
        assert result.front == approx(alone.front)
        assert (result.complete, result.row_of_pick) == (True, alone.row_of_pick)
        assert (result.entry, result.exit) == (alone.entry, alone.exit)
        for route, expected in zip(result.routes, alone.routes, strict=True):
            assert route.coordinates[[0, -1]].tolist() == expected.coordinates[[0, -1]].tolist()
            assert route.legs[0].edges.costs(roads).sum(axis=0) == approx(route.costs)


@pytest.mark.parametrize("seed", range(12))
def test_each_pair_gets_the_front_and_the_picks_that_it_gets_alone(seed, request):
    if seed >= 6:
        request.getfixturevalue("small_windows")
    roads = town(seed, free_share=0.7 if seed % 4 == 3 else 0)
    sides = places_in(roads, 1, seed + 100), places_in(roads, 16, seed)
    starts, ends = sides if seed % 4 < 2 else sides[::-1]
    settings = {"max_detour": 15} if seed % 5 == 0 else {}
    found = list(npaco.route_pairs(roads, starts, ends, npaco.Settings(**settings)))
    assert_as_alone(roads, starts, ends, found, **settings)
    assert sum(map(is_shared, found)) >= sum(each.result is not None for each in found) / 2


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tables", [["use"], ["use", "routes"]])
def test_the_tables_are_those_of_pairs_that_go_one_by_one(seed, tables, set_limit):
    roads = town(seed)
    arguments = roads, places_in(roads, 20, seed), places_in(roads, 2, seed + 50)
    options = {"tables": tables, "weights": np.arange(20) / 4}
    shared = npaco.study(*arguments, **options)
    set_limit("MIN_PAIRS_OF_A_FAN", 99)
    alone = npaco.study(*arguments, **options)
    assert len(alone.use) > 20
    for ours, theirs in zip(shared, alone, strict=True):
        if theirs is not None:
            numbers = theirs.select_dtypes("number").columns
            assert ours[numbers].to_numpy(float) == approx(
                theirs[numbers].to_numpy(float), nan_ok=True
            )


def test_a_route_that_comes_back_to_a_road_counts_once_on_it():
    # The road's middle is a long bend, which the short cut saves.
    bend = [(0, 0), (100, 0), (150, 900), (200, 0), (300, 0)]
    roads = network([bend, [(100, 0), (200, 0)]])
    homes = [(x, 0) for x in range(10, 70, 5)]
    (outcome, *_) = npaco.route_pairs(roads, homes, [(290, 0)])
    use = npaco.study(roads, homes, [(290, 0)], tables="use").use
    assert (is_shared(outcome), use.shortest_forward.tolist()) == (True, [12, 12])


@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_BYTES_OF_LABELS", 3000), ("MAX_OPEN_LABELS", 60), ("MAX_FRONT", 2)]
)
def test_at_a_limit_the_near_pairs_are_kept_and_the_rest_go_one_by_one(limit, value, monkeypatch):
    roads = town(0)
    starts, ends = np.zeros((1, 2)), places_in(roads, 40, 1)
    with monkeypatch.context() as patch:
        module = "labels" if limit == "MAX_OPEN_LABELS" else "to_many"
        patch.setattr(f"npaco.npaco.solvers.{module}.{limit}", value)
        found = list(npaco.route_pairs(roads, starts, ends))
    assert_as_alone(roads, starts, ends, found)
    assert 0 < sum(map(is_shared, found)) < 30


def test_a_search_that_costs_more_than_its_pairs_would_alone_is_left(set_limit):
    roads = town(0)
    starts, ends = np.zeros((1, 2)), places_in(roads, 20, 1)
    set_limit("_LABELS_FOR_A_TRIP", 1)
    set_limit("_LABELS_FOR_AN_ARC", 0)
    found = list(npaco.route_pairs(roads, starts, ends))
    assert_as_alone(roads, starts, ends, found)
    assert not any(map(is_shared, found))


def test_mixed_fans_keep_the_order_of_their_list_and_only_so_many_are_held(set_limit):
    roads = town(0)
    starts, ends = places_in(roads, 14, 1), places_in(roads, 3, 2)
    pairs = list(itertools.product(range(14), range(3)))

    def shared_ends():
        found = list(npaco.route_pairs(roads, starts, ends, pairs=pairs))
        assert [(each.start, each.end) for each in found] == pairs
        assert_as_alone(roads, starts, ends, found)
        return {each.end for each in found if is_shared(each)}

    assert shared_ends() == {0, 1, 2}
    set_limit("MAX_HELD_BYTES", 1)
    assert shared_ends() == {0}


def test_with_little_room_a_fan_is_searched_for_a_few_pairs_at_a_time(set_limit, monkeypatch):
    roads = town(0)
    arguments = roads, places_in(roads, 14, 1), places_in(roads, 2, 2)
    whole = npaco.study(*arguments, tables="use")
    sizes = []

    def counting(plan, roots, *others, **options):
        sizes.append(len(roots))
        return search_fan(plan, roots, *others, **options)

    monkeypatch.setattr("npaco.npaco.queries.studies.pairs.search_fan", counting)
    monkeypatch.setattr(SharedSearch, "size", 3)
    set_limit("MAX_HELD_BYTES", 4)
    set_limit("_NEXT_FEW_PAIRS", 5)
    in_parts = npaco.study(*arguments, tables="use")
    assert sizes == [14, 5, 5, 4]
    assert (in_parts.summary.equals(whole.summary), in_parts.use.equals(whole.use)) == (True, True)


def test_all_pairs_come_by_start_and_then_by_end():
    roads = town(0, side=5)
    found = npaco.route_pairs(roads, places_in(roads, 60, 1), places_in(roads, 10, 2))
    pairs = [(each.start, each.end) for each in found]
    assert pairs == list(itertools.product(range(60), range(10)))


class CountingPool(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *task):
        self.tasks += 1
        return super().submit(*task)


@pytest.mark.once
def test_the_pairs_that_a_search_leaves_are_shared_out_among_the_workers(set_limit, tmp_path):
    roads = town(0, side=5)
    arguments = roads, places_in(roads, 90, 1), [(200, 200)]
    whole = npaco.study(*arguments, tables="use")
    set_limit("MAX_BYTES_OF_LABELS", 0)
    with CountingPool(2) as pool:
        shared = npaco.study(*arguments, tables="use", executor=pool)
        assert 5 < pool.tasks < 11
        assert npaco.write_study(*arguments, tmp_path, executor=pool) == 1
        assert pool.tasks > 12
    for summary in (shared.summary, pandas.read_parquet(tmp_path / "summary")):
        assert summary.start_id.tolist() == list(range(90))
        assert summary.cheapest_cost2.tolist() == approx(
            whole.summary.cheapest_cost2.tolist(), nan_ok=True
        )
    assert shared.use.recommended.tolist() == whole.use.recommended.tolist()


@pytest.mark.parametrize(
    "settings",
    [
        {"solver": "automatic", "accuracy": 5},
        {"solver": "npaco", "ants": 5, "iterations": 1},
        {"restriction": "ellipse", "detour_ratio": 3},
        {"simplification": "shorter_side"},
        {"time_limit": 1e-9},
    ],
)
def test_a_pair_that_would_not_get_its_whole_front_alone_shares_no_search(settings):
    roads = town(0, side=5)
    ends = places_in(roads, 12, 1) / 2 + 200
    found = npaco.route_pairs(roads, [(0, 0)], ends, npaco.Settings(**settings))
    assert not any(map(is_shared, found))


def test_a_shared_pair_has_the_warnings_of_its_points_and_of_the_settings():
    roads = town(0, side=5)
    ends = [(1000, 400), (np.nan, 0), *places_in(roads, 12, 1)]
    far, lost, *_ = npaco.route_pairs(roads, [(0, 0)], ends, npaco.Settings(accuracy=5))
    alone = npaco.pareto_routes(roads, (0, 0), ends[0], npaco.Settings(accuracy=5, solver="exact"))
    assert (is_shared(far), len(far.result.warnings)) == (True, 2)
    assert far.result.warnings == alone.warnings
    assert lost.reason.startswith("The end point has no geometry")


@pytest.mark.parametrize("windows", [False, True])
def test_a_fan_whose_points_all_lie_beside_its_root_or_out_of_reach(windows, request):
    if windows:
        request.getfixturevalue("small_windows")
    roads = network([[(0, 0), (900, 0)], [(0, 500), (900, 500)]])
    for y, sizes in ((0, [1] * 12), (500, [0] * 12)):
        summary, use, _ = npaco.study(roads, [(x, y) for x in range(0, 600, 50)], [(100, 0)])
        assert (summary.front_size.tolist(), len(use)) == (sizes, sizes[0])


def test_workers_give_the_same_tables_and_a_result_carries_only_its_own_front():
    roads = town(1)
    arguments = roads, places_in(roads, 600, 1), places_in(roads, 2, 2)
    with ThreadPoolExecutor(2) as pool:
        shared = npaco.study(*arguments, tables="use", executor=pool)
    here = npaco.study(*arguments, tables="use")
    assert (shared.summary.equals(here.summary), shared.use.equals(here.use)) == (True, True)
    assert len(pickle.dumps(next(npaco.route_pairs(*arguments)))) < 20_000


def test_the_bar_only_rises_and_a_shared_search_can_be_cancelled():
    roads = town(0)
    starts, ends = places_in(roads, 30, 1), places_in(roads, 2, 2)
    plan = StudyPlan(
        network=roads,
        starts=StudyPoints(starts, range(30)),
        ends=StudyPoints(ends, range(2)),
        weights=[1] * 30,
        settings=npaco.Settings(solver="exact"),
        snapping=Snapping(),
    )
    listener = Recorder()
    next(routed := outcomes(plan, all_pairs(30, 2), Feedback(listener)))
    assert len(set(listener.fractions)) > 3
    list(routed)
    assert (np.diff(listener.fractions).min() > -1e-9, listener.fractions[-1]) == (True, 1)

    listener.cancelled = lambda: len(listener.fractions) > 3
    listener.fractions.clear()
    with pytest.raises(CancelledError):
        next(outcomes(plan, all_pairs(30, 2), Feedback(listener)))


@pytest.mark.parametrize("tolerance", [None, 40])
def test_pairs_that_are_moved_to_one_place_share_a_search_from_there(tolerance):
    street = [[(x, 0), (x + 100, 0)] for x in range(0, 1500, 100)]
    roads = network([*street, [(740, 60), (760, 60)], [(140, 30), (160, 30)]])
    homes = [(150, 29), *((x, -5) for x in range(20, 1500, 100))]
    schools = [(750, 62), (750, 70)]
    options = {"snap_to_connected": True, "point_tolerance": tolerance}
    found = list(npaco.route_pairs(roads, homes, schools, **options))
    for outcome in found:
        points = homes[outcome.start], schools[outcome.end]
        if outcome.result is None:
            with pytest.raises(npaco.InputError) as error:
                npaco.pareto_routes(roads, *points, **options)
            assert outcome.reason == str(error.value)
            continue
        alone = npaco.pareto_routes(roads, *points, npaco.Settings(solver="exact"), **options)
        for name in ("entry", "exit", "warnings"):
            assert getattr(outcome.result, name) == getattr(alone, name)
        assert outcome.result.front == approx(alone.front)
    assert sum(map(is_shared, found)) == (30 if tolerance is None else 0)
