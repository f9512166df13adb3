"""Journeys on a row of choices, whose fronts are all the sums of those."""

import itertools

import numpy as np
import pytest
from support.graphs import assert_covered, within_detour
from support.networks import network, trip
from support.progress import Recorder

from npaco.npaco.queries.trips.legs import LegVariant

STEPS = 9
POINTS = [(x, 0) for x in range(0, 100 * STEPS + 1, 300)]


@pytest.fixture
def choices():
    """A network with a short, dear road and a long, cheap one for each step, and its front."""
    rng = np.random.default_rng(0)
    lines, costs, options = [], [], []
    for x in range(0, 100 * STEPS, 100):
        height, dear = rng.integers(5, 40).item(), rng.integers(20, 60).item()
        lines += [[(x, 0), (x + 100, 0)], [(x, 0), (x, height), (x + 100, height), (x + 100, 0)]]
        costs += [dear, 10]
        options.append([(100, dear), (100 + 2 * height, 10)])
    sums = sorted(
        {tuple(np.sum(chosen, axis=0).tolist()) for chosen in itertools.product(*options)}
    )
    whole = [
        costs for row, costs in enumerate(sums) if all(costs[1] < old[1] for old in sums[:row])
    ]
    return network(lines, costs), whole


@pytest.fixture
def searches(monkeypatch):
    """The legs that are searched, as it happens."""
    searched = []
    search = LegVariant.search
    monkeypatch.setattr(
        LegVariant, "search", lambda leg, *rest: searched.append(leg) or search(leg, *rest)
    )
    return searched


@pytest.mark.parametrize("detour", [None, 0, 4, 15])
def test_the_front_is_that_of_all_the_sums_within_the_whole_journeys_detour(choices, detour):
    roads, whole = choices
    result = trip(roads, *POINTS, max_detour=detour)
    assert list(map(tuple, result.front.tolist())) == within_detour(whole, detour)
    assert result.complete
    for route in result.routes:
        assert np.abs(np.diff(route.coordinates, axis=0)).sum() == route.length == route.costs[0]


@pytest.mark.parametrize("detour", [None, 15])
@pytest.mark.parametrize("accuracy", [2, 10, 30])
def test_the_accuracy_holds_of_the_whole_journey(choices, accuracy, detour):
    roads, whole = choices
    result = trip(roads, *POINTS, accuracy=accuracy, max_detour=detour)
    assert result.within_pct == (accuracy if detour is None else 0)
    assert_covered(result.front, result.within_pct, within_detour(whole, detour))


@pytest.mark.parametrize("detour", [None, 15])
def test_whenever_time_runs_out_the_journey_has_routes_and_claims_only_what_holds(
    choices, detour, set_limit, ticking_clock
):
    roads, whole = choices
    set_limit("HEAP_ARCS", 0)
    claims = set()
    for seconds in np.geomspace(1, 2000, 16):
        result = trip(roads, *POINTS, time_limit=seconds, max_detour=detour)
        assert tuple(result.front[0]) == whole[0]
        assert result.complete or "TIME_LIMIT" in " ".join(result.warnings)
        if result.within_pct is not None:
            assert_covered(result.front, result.within_pct, within_detour(whole, detour))
        claims.add(result.within_pct)
    assert {None, 0} <= claims


def test_once_the_time_is_up_no_further_leg_is_searched(choices, searches, ticking_clock):
    roads, whole = choices
    result = trip(roads, *POINTS, time_limit=1)
    assert (searches, result.front.tolist(), result.within_pct) == ([], [list(whole[0])], None)
    assert "some have only their shortest route" in result.warnings[0]
    assert result.routes[0].coordinates[[0, -1]].tolist() == [[0, 0], [900, 0]]


def test_the_time_for_snapping_counts(choices, searches, ticking_clock):
    class SlowLog(Recorder):
        def cancelled(self):
            if len(self.lines) < len(POINTS):
                list(itertools.islice(ticking_clock, 1000))
            return False

    trip(choices[0], *POINTS, time_limit=2000, listener=SlowLog())
    assert searches == []


def test_only_the_legs_that_changed_are_searched_again(choices, searches):
    roads, _ = choices
    known = {}
    trip(roads, *POINTS, known_legs=known)
    again = trip(roads, *POINTS[:-1], (800, 0), known_legs=known)
    assert (len(searches), len(known)) == (4, 3)
    assert again.front.tolist() == trip(roads, (0, 0), (800, 0)).front.tolist()


@pytest.mark.parametrize("earlier", [{"accuracy": 30}, {"max_detour": 1}, {"solver": "npaco"}])
def test_a_leg_that_was_searched_less_well_is_searched_again(choices, earlier):
    roads, whole = choices
    known = {}
    trip(roads, *POINTS, known_legs=known, **earlier)
    assert list(map(tuple, trip(roads, *POINTS, known_legs=known).front.tolist())) == whole


def test_the_log_and_the_timings_are_for_the_whole_journey(choices):
    recorder = Recorder()
    result = trip(choices[0], *POINTS, listener=recorder)
    assert recorder.lines[1] == "The 1st stop is snapped to a road 0 m away."
    assert [line[:6] for line in recorder.lines[4:7]] == ["Leg 1:", "Leg 2:", "Leg 3:"]
    assert recorder.lines[-1].startswith("The front is proven complete")
    assert [(timing.name, timing.nodes) for timing in result.stages][-2:] == [
        ("Search", 3 * 4),
        ("Adding up the legs", 4),
    ]


@pytest.mark.parametrize(
    ("costs", "options", "words"),
    [
        ([8, 10], {}, "proportional"),
        ([0, 0], {}, "0 on every road"),
        ([3, 1], {"max_detour": 5}, "within MAX_DETOUR"),
        ([3, 4], {}, "because the shortest route is also the cheapest"),
        ([3, 4], {"solver": "npaco"}, "of those found"),
        ([3, 1], {"simplification": "shorter_side"}, "of those found"),
    ],
)
def test_a_lone_route_is_explained(costs, options, words):
    roads = network([[(0, 0), (8, 0)], [(0, 0), (4, 3), (8, 0)]], costs)
    recorder = Recorder()
    trip(roads, (0, 0), (8, 0), listener=recorder, **options)
    assert words in recorder.lines[-1]
