import numpy as np
import pytest
from support.networks import network, rule

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.reach.budgets import Budgets
from npaco.npaco.queries.reach.catchments import catchments
from npaco.npaco.settings import Snapping

STREET = [[(x, 0), (x + 100, 0)] for x in (0, 100, 200)]


def reach(roads, point, *budgets, inward=False):
    """The rows within reach and those lost, each as its road, its two ends and its costs."""
    (found,) = catchments(
        roads,
        np.array([point], dtype=float),
        Budgets(*budgets),
        Snapping(),
        NO_FEEDBACK,
        inward=inward,
        area_distance=None,
    )
    return [
        sorted(
            (road, *np.round([line.coords[0][0], line.coords[-1][0], first, second], 6).tolist())
            for road, line, first, second in zip(
                part.road_keys, part.lines, *part.costs, strict=True
            )
        )
        for part in (found.within, found.lost)
    ]


def test_roads_are_cut_where_either_budget_runs_out():
    within, lost = reach(network(STREET, costs=[0, 10, 0]), (50, 0), 180, 5)
    assert within == [(0, 50, 0, 50, 0), (0, 50, 100, 50, 0), (1, 100, 150, 100, 5)]
    assert lost == [(1, 150, 200, 150, 10), (2, 200, 230, 180, 10)]


def test_travel_to_a_point_keeps_to_one_way_roads_and_is_drawn_towards_it():
    within, _ = reach(network(STREET, one_way=[0, 1, 2]), (150, 0), 80, inward=True)
    assert within == [(0, 70, 100, 80, 0.8), (1, 100, 150, 50, 0.5)]


@pytest.mark.parametrize("inward", [False, True])
def test_a_turn_is_paid_in_full_before_the_road_after_it(inward):
    roads = network(
        STREET, costs=[0, 0, 0], rules=[rule(0, 1, costs=(30, 2)), rule(1, 0, costs=(30, 2))]
    )
    within, _ = reach(roads, (0, 0), 150, inward=inward)
    ends = (120, 100) if inward else (100, 120)
    assert within[-1] == (1, *ends, 150, 2)


def test_a_stretch_that_the_shortest_route_can_afford_has_that_routes_costs():
    short_and_dear = [(0, 0), (10, 0)]
    long_and_free = [(0, 0), (0, 1), (10, 1), (10, 0)]
    onward = [(10, 0), (16, 0)]
    to_its_other_end = [(0, 0), (0, -1), (16, -1), (16, 0)]
    roads = network([short_and_dear, long_and_free, onward, to_its_other_end], costs=[8, 0, 2.4, 0])
    # Only the free way gets to the head of the road onward, so those costs are given.
    within, _ = reach(roads, (0, 0), 100, 10)
    assert [row for row in within if row[0] == 2] == [(2, 10, 16, 18, 2.4)]

    onward = [(10, 0), (16, 0), (16, -1), (13, -1)]
    to_its_other_end = [(0, 0), (0, -1), (13, -1)]
    roads = network([short_and_dear, long_and_free, onward, to_its_other_end], costs=[8, 0, 3, 0])
    # It is now cut back to where the two sides meet, 6 m on, and the short way gets as far.
    within, _ = reach(roads, (0, 0), 100, 10)
    assert (2, 10, 16, 16, 9.8) in within
