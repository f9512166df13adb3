"""A look-up gives the front that a search would, or else nothing."""

from contextlib import suppress

import numpy as np
import pytest
from pytest import approx
from support.networks import trip
from support.progress import Recorder
from support.towns import places_in, town

from npaco.npaco.errors import CancelledError, NoRouteError
from npaco.npaco.progress import NO_FEEDBACK, Feedback
from npaco.npaco.queries.trips.journey import route_through
from npaco.npaco.queries.trips.lookups import Lookups
from npaco.npaco.settings import Settings, Snapping

MIDDLE = np.array([430.0, 380.0])


def ask(roads, lookups, points, *, is_dragging=True, **settings):
    lookups.expect(points, is_dragging=is_dragging)
    chosen = Settings(solver="automatic", **settings)
    return route_through(roads, points, Snapping(), chosen, NO_FEEDBACK, lookups=lookups)


def is_looked_up(result):
    return result.stages[-1].name == "Look-up"


def share_looked_up(roads, seed, **settings):
    """Drags one end to many places, and compares each answer with a search of the whole town."""
    order = 1 if seed % 2 else -1
    lookups = Lookups(roads)
    lookups.expect([MIDDLE, MIDDLE], is_dragging=False)
    lookups.grow(NO_FEEDBACK)
    results = []
    for place in places_in(roads, 16, seed):
        points = [MIDDLE, place][::order]
        try:
            expected = trip(roads, *points, restriction="none", **settings)
        except NoRouteError:
            with pytest.raises(NoRouteError):
                ask(roads, lookups, points, **settings)
            continue
        results.append(result := ask(roads, lookups, points, **settings))
        assert (result.front, result.complete) == (approx(expected.front), True)
        for route, other in zip(result.routes, expected.routes, strict=True):
            assert route.coordinates == approx(other.coordinates)
    return np.mean(list(map(is_looked_up, results)))


@pytest.mark.parametrize("seed", range(6))
def test_a_dragged_end_gets_the_routes_of_a_search(seed):
    settings = {"max_detour": 10} if seed == 4 else {}
    assert share_looked_up(town(seed, free_share=0.5 * (seed == 3)), seed, **settings) > 0.8


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("limit", ["MAX_LOOKUP_LABELS", "MAX_LOOKUP_STATES"])
def test_a_search_that_reaches_a_limit_serves_only_the_places_that_it_has_proven(
    seed, limit, set_limit
):
    roads = town(seed, free_share=0.6 * (seed == 4))
    set_limit(limit, int(0.7 * roads.expanded.graph.node_count))
    assert share_looked_up(roads, seed, **({"max_detour": 10} if seed % 2 else {})) < 1


def test_a_search_is_begun_for_the_end_that_stays_and_dropped_when_that_moves():
    roads = town(0)
    lookups = Lookups(roads)
    ends = [np.array([x, 700.0]) for x in (50, 150, 250)]

    def is_served(points):
        lookups.grow(NO_FEEDBACK)
        return is_looked_up(ask(roads, lookups, points))

    assert [is_served([MIDDLE, end]) for end in ends] == [False, False, True]
    assert [is_served([MIDDLE + 100, ends[0]]), is_served([MIDDLE, ends[1]])] == [False, False]


def test_growing_that_is_cancelled_goes_on_where_it_stopped():
    roads = town(0)
    lookups = Lookups(roads)
    points = [MIDDLE, np.array([20.0, 760.0])]
    lookups.expect(points, is_dragging=False)
    listener = Recorder()
    served = []
    for _ in range(8):
        listener.cancelled = iter([False] * 7 + [True]).__next__
        with suppress(CancelledError):
            lookups.grow(Feedback(listener))
        served.append(is_looked_up(result := ask(roads, lookups, points)))
    assert (served[0], served[-1]) == (False, True)
    assert result.front == approx(trip(roads, *points).front)


def test_a_search_that_has_failed_in_a_round_is_never_used(monkeypatch):
    def fail(*arguments):
        raise MemoryError

    roads = town(0)
    lookups = Lookups(roads)
    points = [MIDDLE, np.array([20.0, 760.0])]
    for _ in points:
        lookups.expect(points, is_dragging=False)
        with monkeypatch.context() as patch, pytest.raises(MemoryError):
            patch.setattr("npaco.npaco.solvers.labels.LabelQueue.extend", fail)
            lookups.grow(NO_FEEDBACK)
    lookups.grow(NO_FEEDBACK)
    assert not is_looked_up(ask(roads, lookups, points))
