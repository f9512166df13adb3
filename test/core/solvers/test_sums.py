"""The front of a chain, against every sum of one arc from each step."""

import itertools

import numpy as np
import pytest
from support.graphs import Case, assert_covered, brute_force, within_detour

from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.settings import Settings
from npaco.npaco.solvers.choosing import chain_search
from npaco.npaco.solvers.solve import solve
from npaco.npaco.solvers.timing import Stopwatch


def chain(seed, objectives=2):
    """Four steps, whose inner ends have one or two nodes each, with a few arcs between each two."""
    rng = np.random.default_rng(seed)
    layers = [[0], [1, 2], [3], [4, 5], [6]]
    arcs = [
        pair
        for before, after in itertools.pairwise(layers)
        for pair in itertools.product(before, after)
        for _ in range(2)
    ]
    costs = rng.integers(20, 60, (len(arcs), objectives))
    costs[:, -1] = 150 - costs[:, 0] + rng.integers(0, 6, len(arcs))
    return Case(*map(list, zip(*arcs, strict=True)), costs.tolist(), 6)


def summed(case, **options):
    settings = Settings(solver="automatic", restriction="none", simplification="none", **options)
    return solve(Problem(case.graph, 0, case.end), settings, Stopwatch(NO_FEEDBACK), chain_search)


@pytest.mark.parametrize("detour", [None, 25])
@pytest.mark.parametrize("objectives", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_the_sums_are_the_whole_front_and_their_paths_add_up_to_them(seed, objectives, detour):
    case = chain(seed, objectives)
    front = summed(case, accuracy=0, max_detour=detour)
    assert list(map(tuple, front.costs.tolist())) == within_detour(brute_force(case), detour)
    assert front.complete
    for costs, path in zip(front.costs, front.paths, strict=True):
        assert case.graph.costs[path].sum(axis=0).tolist() == costs.tolist()
        assert case.graph.head[path[:-1]].tolist() == case.graph.tail[path[1:]].tolist()


@pytest.mark.parametrize("detour", [None, 25])
@pytest.mark.parametrize("objectives", [2, 3])
def test_a_cover_of_the_sums_holds_and_has_the_lowest_in_each_cost(objectives, detour):
    case = chain(0, objectives)
    whole = within_detour(brute_force(case), detour)
    front = summed(case, accuracy=5, max_detour=detour)
    assert front.within_pct <= 5
    assert_covered(front.costs, front.within_pct, whole)
    assert front.costs.min(axis=0).tolist() == np.min(whole, axis=0).tolist()


def test_sums_that_are_too_many_give_way_to_a_cover(set_limit):
    case = chain(0)
    set_limit("MAX_FRONT", 8)
    front = summed(case)
    assert_covered(front.costs, front.within_pct, brute_force(case))
    assert not front.complete
    assert "too large to list" in front.warnings[0]


@pytest.mark.parametrize("detour", [None, 25])
def test_whenever_time_runs_out_what_is_claimed_of_the_sums_holds(detour, ticking_clock):
    case = chain(1)
    whole = within_detour(brute_force(case), detour)
    fronts = [summed(case, time_limit=seconds, max_detour=detour) for seconds in (1, 8, 15, 100)]
    for front in fronts:
        assert_covered(front.costs, front.within_pct, whole)
        assert front.complete or "TIME_LIMIT" in front.warnings[0]
    assert (fronts[0].complete, fronts[-1].complete) == (False, True)
