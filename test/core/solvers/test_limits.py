"""At every limit of a search, what is claimed holds against plain label setting."""

from functools import cache

import numpy as np
import pytest
from support.graphs import Case, assert_covered, doubling_chain, grid, label_setting, within_detour

from npaco.npaco.api import Settings, pareto_front

pytestmark = pytest.mark.once
NO_STAGES = {"restriction": "none", "simplification": "none"}


@cache
def scene(objectives, seed=0):
    case = grid({2: 18, 3: 7}[objectives], objectives, seed)
    return case, label_setting(case)


def automatic(case, **options):
    return pareto_front(case.graph, 0, case.end, Settings(solver="automatic", **options))


def assert_honest(front, whole, wanted_pct=0):
    """Its proof holds, and it warns exactly if that is weaker than was wanted."""
    assert_covered(front.costs, front.within_pct, whole)
    assert bool(front.warnings) == (front.within_pct > wanted_pct)
    if front.complete:
        assert list(map(tuple, front.costs.tolist())) == whole


@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_a_front_one_over_the_size_limit_is_not_called_complete(objectives, seed, set_limit):
    case, whole = scene(objectives, seed)
    set_limit("HEAP_ARCS", 0)
    set_limit("MAX_FRONT", len(whole) - 1)
    front = automatic(case, accuracy=0)
    assert_honest(front, whole)
    assert not front.complete


@pytest.mark.parametrize("seed", range(6))
def test_a_cover_one_over_the_size_limit_claims_only_the_coarser_one(seed, set_limit):
    case, whole = scene(3, seed)
    set_limit("MAX_FRONT", len(automatic(case, accuracy=0.5).costs) - 1)
    front = automatic(case, accuracy=0.5)
    assert_honest(front, whole, 0.5)
    assert front.within_pct > 0.5


@pytest.mark.parametrize(
    ("objectives", "limit", "value"),
    [
        (2, "MAX_LABELS", 50),
        (2, "MAX_OPEN_LABELS", 50),
        (3, "MAX_EXPANDED", 30),
        (3, "MAX_OPEN", 100),
    ],
)
def test_at_a_limit_of_labels_what_is_claimed_holds(objectives, limit, value, set_limit):
    case, whole = scene(objectives)
    set_limit("HEAP_ARCS", 0)
    set_limit(limit, value)
    front = automatic(case, accuracy=0)
    assert_honest(front, whole)
    assert "too large to list" in front.warnings[0]


@pytest.mark.parametrize(
    ("objectives", "limit"),
    [
        (2, "_HEAP_LABELS"),
        (3, "_MOST_UPPER_BOUNDS"),
        (3, "_MOST_SPLIT_BY_A_POINT"),
        (3, "_MOST_ARCS_A_ROUND"),
    ],
)
def test_a_limit_that_only_slows_the_search_loses_nothing(objectives, limit, set_limit):
    case, whole = scene(objectives)
    set_limit(limit, 3)
    front = automatic(case, accuracy=0)
    assert front.complete
    assert_honest(front, whole)


@pytest.mark.parametrize("detour", [None, 20])
@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("stages", [{}, NO_STAGES])
def test_whenever_time_runs_out_what_is_claimed_holds(
    objectives, detour, stages, set_limit, ticking_clock
):
    case, whole = scene(objectives)
    set_limit("HEAP_ARCS", 0)
    claims = set()
    for seconds in np.geomspace(1, 1500, 12):
        front = automatic(case, accuracy=0, time_limit=seconds, max_detour=detour, **stages)
        assert_honest(front, within_detour(whole, detour))
        assert front.costs[:, 0].max() <= whole[0][0] * (1 + (detour or 1e9) / 100)
        claims.add(front.within_pct)
    assert len(claims) > 2
    assert 0 in claims


def test_the_cheapest_route_within_the_detour_is_found_or_else_warned_of(set_limit):
    case = doubling_chain(9)
    case = Case(case.tail, case.head, case.costs + 99, case.end)
    whole = within_detour(label_setting(case), 30)
    front = automatic(case, accuracy=5, max_detour=30)
    assert (front.costs[:, 1].min(), front.warnings) == (whole[-1][1], [])

    set_limit("HEAP_ARCS", 0)
    set_limit("MAX_FRONT", 60)
    front = automatic(case, accuracy=5, max_detour=30)
    assert_covered(front.costs, front.within_pct, whole)
    assert front.within_pct == 5
    assert len(front.warnings) == 1
    assert "a slightly cheaper one may exist" in front.warnings[0]
