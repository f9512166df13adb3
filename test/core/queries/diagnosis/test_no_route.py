"""What is said when there is no route, and where SNAP_TO_CONNECTED moves the points."""

import itertools

import numpy as np
import pytest
import shapely

from npaco.npaco import api
from npaco.npaco.progress import Feedback, WarningCollector
from npaco.npaco.queries.trips.routes import leg_between
from npaco.npaco.settings import Snapping


def network_of(lines, one_way=False):
    return api.road_network(lines, np.ones(len(lines)), one_way=one_way)


def why(lines, start, end, one_way=False):
    with pytest.raises(api.NoRouteError) as caught:
        api.pareto_routes(network_of(lines, one_way), start, end)
    return str(caught.value)


MAIN = [[(0, 0), (100, 0)], [(100, 0), (200, 0)], [(200, 0), (300, 0)]]


@pytest.mark.parametrize(
    ("others", "start", "end", "words"),
    [
        (
            [[(302, 0), (350, 0)], [(350, 0), (400, 0)]],
            (0, 0),
            (400, 0),
            "No route: the end is on an island of 2 roads (98 m). "
            "The narrowest gap is 2 m, at (300, 0): a tolerance of 2.1 m would",
        ),
        (
            [[(150, 7), (150, 90)]],
            (150, 90),
            (0, 0),
            "the start is on an island of 1 road (83 m). The narrowest gap is 7 m, at (150, 7)",
        ),
        ([[(304, -60), (304, 60)]], (0, 0), (304, 60), "The narrowest gap is 4 m, at (300, 0)"),
        (
            [[(302, 0), (400, 0)], [(412, 0), (500, 0)]],
            (0, 0),
            (500, 0),
            "Of 2 gaps to cross, the widest is 12 m, at (400, 0): a tolerance of 13 m would",
        ),
        ([[(150, -50), (150, 90)]], (0, 0), (150, 90), "Roads cross with no junction at (150, 0)"),
        (
            [[(150, -50), (150, 90)], [(150, 93), (150, 200)]],
            (0, 0),
            (150, 200),
            "3.1 m, with join_crossings, would",
        ),
        (
            [[(0, 900), (80, 900)], [(0, 700), (70, 700)]],
            (0, 900),
            (0, 700),
            "start is on an island of 1 road (80 m) "
            "and the end is on an island of 1 road (70 m). "
            "The two sides are nowhere within 100 m",
        ),
    ],
)
def test_an_island_is_explained_with_the_gap_that_decides(others, start, end, words):
    assert words in why(MAIN + others, start, end)


@pytest.mark.parametrize(
    ("way", "start", "end", "words"),
    [
        (1, (390, 50), (0, 0), "The start is in a pocket of 2 junctions with no way out"),
        (-1, (0, 0), (390, 50), "The end is in a pocket of 2 junctions with no way in"),
    ],
)
def test_a_one_way_pocket_is_explained_with_the_nearest_road_that_closes_it(way, start, end, words):
    lines = [*MAIN, [(100, 0), (100, 50), (380, 50)], [(300, 0), (380, 50)], [(380, 50), (400, 50)]]
    message = why(lines, start, end, [0, 0, 0, way, way, 0])
    assert f"{words}; see the one-way road at (340, 25)" in message


def connected(network, start, end, tolerance=None):
    points, notes = np.array([start, end], dtype=float), WarningCollector()
    trip = leg_between(network, *points, Snapping(tolerance, to_connected=True), Feedback(notes))
    return trip, notes.warnings


@pytest.mark.parametrize("seed", range(25))
def test_no_two_roads_with_a_route_between_them_are_nearer(seed):
    rng = np.random.default_rng(seed)
    places, (start, end) = rng.uniform(0, 100, (12, 2)), rng.uniform(0, 100, (2, 2))
    lines = shapely.linestrings([rng.choice(places, 2, replace=False) for _ in range(8)])
    network, moves = network_of(lines, rng.integers(-1, 2, 8)), []
    for pair in itertools.product(lines, repeat=2):
        ways = shapely.shortest_line(pair, shapely.points([start, end]))
        here, there = (way.coords[0] for way in ways)
        (outcome,) = api.route_pairs(network, [here], [there])
        if outcome.result and outcome.result.routes[0].length:
            moves.append(shapely.length(ways).sum())
    trip = connected(network, start, end)[0]
    assert trip.start.distance + trip.end.distance == pytest.approx(min(moves))


def test_only_the_point_that_moved_is_warned_of_and_a_tolerance_limits_the_move():
    network = network_of([[(0, 0), (900, 0)], [(0, 30), (300, 25)]])
    trip, warnings = connected(network, (0, 30), (300, -10))
    assert (trip.start.distance, trip.end.distance) == pytest.approx((0, 35))
    assert warnings == [
        "The road nearest to the end point gives no route, so it was snapped to one 35 m away."
    ]
    trip, warnings = connected(network, (0, 30), (300, -10), tolerance=32)
    assert (trip.start.distance, trip.end.distance) == pytest.approx((30, 10))
    assert ["start point" in text for text in warnings] == [True]
    with pytest.raises(api.InputError, match="end point is 35 m from the nearest road that has"):
        connected(network, (0, 30), (300, -10), tolerance=20)


def test_two_points_are_not_pulled_to_one_spot():
    network = network_of([[(0, 0), (10, 0)], [(20, 0), (30, 0)], [(0, 50), (30, 50)]])
    trip = connected(network, (10, 0), (20, 0))[0]
    assert [*trip.start.xy, *trip.end.xy] == pytest.approx([10, 50, 20, 50])
