"""A trip is searched in a window only if no route that leaves it could add to the front."""

import gc
import weakref

import numpy as np
import pytest
from pytest import approx
from support.networks import front, network, trip
from support.progress import Recorder
from support.towns import places_in, town

import npaco
from npaco.npaco.errors import NoRouteError
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.routing.leg_graph import leg_graph_near
from npaco.npaco.routing.places import nearest_place

pytestmark = pytest.mark.usefixtures("small_windows")


def share_searched(roads, start, end, detour_factor=np.inf):
    points = (nearest_place(roads.roads, np.array(xy, dtype=float)) for xy in (start, end))
    leg = leg_graph_near(roads, *points, detour_factor, NO_FEEDBACK)
    return (leg.problem.graph.node_count - 2) / roads.expanded.graph.node_count


@pytest.mark.parametrize("seed", range(12))
def test_short_trips_get_the_fronts_of_the_whole_town_and_mostly_search_little_of_it(seed):
    roads = town(seed, side=15, free_share=[0, 0.5, 0.85, 0][seed % 4])
    settings = {"max_detour": 20} if seed % 5 == 0 else {}
    shares = []
    for start in places_in(roads, 8, seed):
        end = np.clip(start + np.random.default_rng(seed).normal(0, 120, 2), 0, 1400)
        try:
            whole = trip(roads, start, end, restriction="none", **settings)
        except NoRouteError:
            continue
        assert trip(roads, start, end, **settings).front == approx(whole.front)
        shares.append(share_searched(roads, start, end))
    assert min(shares) < 0.3


def with_a_way_round(direct_cost, round_cost, **options):
    """A short street, a way round of 10 km in many roads, and a long tail that is of no use."""
    corners = [(0, y) for y in range(0, 5001, 500)] + [(100, y) for y in range(5000, -1, -500)]
    tail = [[(x, 0), (x + 500, 0)] for x in range(100, 90_000, 500)]
    way_round = [corners[at : at + 2] for at in range(len(corners) - 1)]
    costs = [direct_cost, *[round_cost] * len(way_round), *[0] * len(tail)]
    return network([[(0, 0), (100, 0)], *way_round, *tail], costs, **options)


@pytest.mark.parametrize("one_way", [(), range(1, 22)])
def test_a_free_way_round_is_found_however_far_it_goes(one_way):
    roads = with_a_way_round(1, 0, one_way=one_way)
    assert front(roads, (0, 0), (100, 0)) == [[100, 1], [10_100, 0]]
    homes = [(0, 0)] * 12
    summary = npaco.study(roads, homes, [(100, 0), (600, 0)], tables=[]).summary
    assert summary.cheapest_cost2.max() == 0


def test_it_is_not_looked_for_beyond_the_greatest_detour():
    roads = with_a_way_round(1, 0)
    assert share_searched(roads, (0, 0), (100, 0), 1.5) < 0.05
    assert share_searched(roads, (0, 0), (100, 0)) > 0.1


def test_a_toll_that_no_route_avoids_is_known_without_searching_all_the_free_roads():
    west = [[(-x - 100, 0), (-x, 0)] for x in range(0, 9000, 100)]
    east = [[(x, 0), (x + 100, 0)] for x in range(100, 9000, 100)]
    roads = network([[(0, 0), (100, 0)], *west, *east], [5] + [0] * (len(west) + len(east)))
    assert front(roads, (-50, 0), (150, 0)) == [[200, 5]]
    assert share_searched(roads, (-50, 0), (150, 0)) < 0.1


def test_a_lawful_way_round_is_taken_before_a_short_cut_through_local_access():
    lines = [[(-100, 0), (0, 0)], [(0, 0), (100, 0)], [(100, 0), (200, 0)]]
    corners = [(0, y) for y in range(0, 5001, 500)] + [(100, y) for y in range(5000, -1, -500)]
    lines += [corners[at : at + 2] for at in range(len(corners) - 1)]
    assert front(network(lines, local=[1]), (-50, 0), (150, 0))[0][0] == 10_200


def test_what_is_kept_with_a_network_does_not_keep_the_network():
    roads = town(1, free_share=0.8)
    trip(roads, (100, 100), (300, 200), (0, 0))
    trip(roads, (100, 100), (300, 200))
    reference = weakref.ref(roads)
    del roads
    gc.collect()
    assert reference() is None


def test_one_route_in_a_window_is_not_blamed_on_the_costs_of_the_whole_network():
    street = [[(x, 0), (x + 100, 0)] for x in range(0, 9000, 100)]
    recorder = Recorder()
    trip(network(street, [0] * 89 + [5]), (150, 0), (350, 0), listener=recorder)
    assert "shortest route is also the cheapest" in recorder.lines[-1]
