"""Random roads and points between junctions, against a graph of every half segment."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support.graphs import Case, brute_force

from npaco.npaco import api
from npaco.npaco.queries.trips.segments import route_segments

# No midpoint of two of these lies on a line between two others.
PLACES = [(0, 0), (97, 13), (211, -29), (31, 103), (127, 151), (239, 83)]
ROADS = st.lists(
    st.tuples(
        st.lists(st.sampled_from(PLACES), min_size=2, max_size=4).filter(
            lambda xy: len(set(xy)) > 1
        ),
        st.integers(0, 9),
        st.booleans(),
    ),
    min_size=1,
    max_size=5,
)


def middle(a, b):
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def half_segments(roads, ends):
    """Roads that overlap share a midpoint only if the trip starts or ends there."""
    for line, cost, one_way in roads:
        steps = [(a, b) for a, b in itertools.pairwise(line) if a != b]
        rate = cost / sum(math.dist(*step) for step in steps)
        for a, b in steps:
            for p, q in itertools.pairwise([a, *{middle(a, b)} & set(ends), b]):
                for arc in [(p, q), (q, p)][: 2 - one_way]:
                    yield *arc, [math.dist(p, q), math.dist(p, q) * rate]


@given(ROADS, st.data())
def test_routes_on_lines_equal_brute_force_and_follow_their_roads(roads, data):
    steps = [step for line, _, _ in roads for step in itertools.pairwise(line)]
    spots = st.sampled_from([spot for step in steps for spot in (*step, middle(*step))])
    start, end = data.draw(spots), data.draw(spots)
    assume(start != end)
    tails, heads, costs = zip(*half_segments(roads, (start, end)), strict=True)
    # Whole numbers keep the oracle's sums exact.
    whole = np.round(np.array(costs) * 1e9).tolist()
    case = Case(
        [0 if p == start else p for p in tails], [0 if p == start else p for p in heads], whole, end
    )
    expected = np.array(brute_force(case)) / 1e9
    lines, totals, one_way = zip(*roads, strict=True)
    network, exact = api.road_network(lines, totals, one_way=one_way), api.Settings(solver=1)
    if not len(expected):
        with pytest.raises(api.NoRouteError):
            api.pareto_routes(network, start, end, exact)
        return
    result = api.pareto_routes(network, start, end, exact)
    assert np.abs(expected[:, None] - result.front).max(axis=2).min(axis=0).max() < 1e-6
    assert (result.front < expected[:, None] + 1e-6).all(axis=2).any(axis=1).all()
    for route in result.routes:
        walked = list(map(tuple, route.coordinates.tolist()))
        assert (walked[0], walked[-1]) == (start, end)
        assert set(itertools.pairwise(walked)) <= set(zip(tails, heads, strict=True))
        parts = [part.costs for part in route_segments(network, route)]
        assert np.sum(parts, axis=0) == pytest.approx(route.costs)
