"""SNAP_TO_CONNECTED for journeys and lone points."""

import numpy as np
import pytest
from support.networks import length, network, trip
from support.progress import Recorder

from npaco.npaco.errors import NoRouteError
from npaco.npaco.routing.connecting import onto_largest_component
from npaco.npaco.routing.places import nearest_place

MAIN = [[(x, 0), (x + 100, 0)] for x in range(0, 400, 100)]


def test_stops_that_are_moved_onto_barriers_do_not_open_them():
    way_round = [(0, 0), (0, 500), (300, 500), (300, 0)]
    roads = network([[(0, 0), (300, 0)], way_round], barriers=[(100, 0), (200, 0)])
    found = length(roads, (10, 0), (120, 5), (180, 5), (290, 0), to_connected=True)
    assert found == 90 + 100 + 1300 + 100 + 90


def test_a_start_behind_the_barrier_at_its_first_stop_is_moved():
    roads = network([*MAIN, [(400, 0), (500, 0)]], barriers=[(50, 0)])
    result = trip(roads, (20, 0), (50, 0), (500, 0), to_connected=True)
    assert (result.entry, result.front[0, 0]) == (30, 450)


def test_a_start_and_an_end_on_one_way_spurs_stay_where_they_are():
    lines = [*MAIN, [(0, 80), (0, 0)], [(400, 0), (400, 80)], [(190, 20), (210, 20)]]
    roads = network(lines, one_way=[4, 5])
    recorder = Recorder()
    result = trip(roads, (0, 70), (200, 21), (400, 70), to_connected=True, listener=recorder)
    assert (result.entry, result.exit, result.front[0, 0]) == (0, 0, 540)
    assert recorder.warnings == [
        "The road nearest to the 1st stop gives no route, so it was snapped to one 21 m away."
    ]


def test_points_go_to_the_component_that_is_nearest_in_sum_though_it_is_small():
    roads = network([*MAIN, [(0, 100), (400, 100)], [(0, 300), (400, 300)]])
    result = trip(roads, (0, 90), (200, 40), (400, 90), to_connected=True)
    assert result.routes[0].coordinates[:, 1].tolist() == [100, 100, 100]
    result = trip(roads, (0, 60), (200, 10), (400, 60), to_connected=True)
    assert set(result.routes[0].coordinates[:, 1].tolist()) == {0}


def test_where_no_road_leads_back_the_first_error_stands():
    roads = network(MAIN, one_way=range(4))
    with pytest.raises(NoRouteError, match=r"leg 2.*one-way roads"):
        trip(roads, (10, 0), (250, 0), (150, 0), to_connected=True)


def test_a_lone_point_moves_from_an_island_and_not_from_the_main_roads():
    roads = network([*MAIN, [(0, 30), (100, 30)]])
    for point, distance in (((50, 28), 28), ((50, 3), 3)):
        moved = onto_largest_component(
            roads, nearest_place(roads.roads, np.array(point, dtype=float))
        )
        assert (moved.xy.tolist(), moved.distance) == ([50, 0], distance)
