"""A sketch has a few routes of the front, among them the recommended one, and claims nothing."""

import numpy as np
import pytest
from pytest import approx
from support.networks import network, trip
from support.towns import town

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.trips.journey import route_through
from npaco.npaco.settings import Settings, Snapping


def sketch(roads, *points, **settings):
    chosen = Settings(solver="automatic", accuracy=15, **settings)
    places = list(np.array(points, dtype=float))
    return route_through(roads, places, Snapping(), chosen, NO_FEEDBACK, is_sketch=True)


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_it_has_the_shortest_and_the_recommended_route(seed):
    roads = town(seed, free_share=0.4)
    whole, quick = (find(roads, (10, 20), (790, 700)) for find in (trip, sketch))
    assert (quick.within_pct, 1 < len(quick.routes) <= 3) == (None, True)
    assert quick.routes[0].costs == approx(whole.routes[0].costs)
    assert quick.recommended.costs == approx(whole.recommended.costs)


def test_it_keeps_the_greatest_detour_and_passes_its_stops():
    quick = sketch(town(0), (10, 20), (400, 100), (790, 700), max_detour=3)
    assert (quick.within_pct, {len(route.legs) for route in quick.routes}) == (None, {2})
    assert quick.front[:, 0].max() <= 1.03 * quick.front[0, 0]


@pytest.mark.parametrize("settings", [{}, {"detour_worth": 0}])
def test_with_nothing_to_trade_it_is_the_shortest_route(settings):
    roads = network([[(0, 0), (100, 0)], [(0, 0), (50, 50), (100, 0)]], [0, 5])
    assert sketch(roads, (0, 0), (100, 0), **settings).front.tolist() == [[100, 0]]
