import numpy as np

from npaco.npaco.graph.fronts import Fronts
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.trips.choice import distinct_routes, pick_rows, recommended_rows, roles


def recommended_row(front, detour_worth):
    return recommended_rows(Fronts.of_one(front), detour_worth)[0]


def by_rows(edges):
    return lambda rows: [edges[row] for row in rows]


def test_the_balanced_route_is_the_knee_in_any_units():
    front = np.array([[100, 50], [101, 45], [110, 12], [150, 11], [200, 10.0]])
    for scale in ([1, 1], [1e-3, 1e6]):
        assert roles(front * scale) == {"shortest": 0, "balanced": 2, "cheapest": 4}


def test_short_fronts_have_fewer_roles():
    assert roles(np.array([[1.0, 1]])) == {"shortest": 0}
    assert roles(np.array([[1.0, 2], [2, 1]])) == {"shortest": 0, "cheapest": 1}


def test_of_two_equally_spread_routes_the_one_on_other_roads_is_kept():
    front = np.array([[0, 10], [4.9, 5.1], [5.2, 4.8], [10, 0]])
    edges = [np.array(route) for route in ([0, 1], [0, 1, 2], [3, 4], [5])]
    assert distinct_routes(front, by_rows(edges), np.ones(6), 3, [0, 3], NO_FEEDBACK).tolist() == [
        0,
        2,
        3,
    ]


def test_thousands_of_kept_routes_still_hold_the_roles():
    front = np.column_stack([np.arange(2600.0), np.arange(2600.0)[::-1]])
    kept = distinct_routes(front, [], np.ones(1), 2100, [0, 2599, 7], NO_FEEDBACK)
    assert len(set(kept)) == 2100
    assert {0, 7, 2599} <= set(kept)


def test_a_route_that_is_a_small_part_of_a_chosen_one_is_still_unlike_it():
    front = np.array([[0, 10], [4.9, 5.1], [5.1, 4.9], [10, 0]])
    edges = [np.array(route) for route in (range(10), [0], [0, 1, 2, 3, 4, 10], [11])]
    assert distinct_routes(front, by_rows(edges), np.ones(12), 3, [0, 3], NO_FEEDBACK).tolist() == [
        0,
        1,
        3,
    ]


def test_on_a_front_that_bulges_the_balanced_route_is_the_nearest_to_the_ideal():
    assert roles(np.array([[0, 10], [2, 9.9], [6, 6], [10, 0]]))["balanced"] == 2


def test_of_equally_good_bargains_the_shorter_is_recommended():
    assert recommended_row(np.array([[0.3, 0.9], [0.3 * 1.5, 0]]), 50) == 0
    assert recommended_row(np.array([[0.3, 0.9], [0.3 * 1.499, 0]]), 50) == 1


def test_further_costs_count_alike():
    front = np.array([[100, 10, 10], [110, 5, 14], [120, 7, 7.0]])
    assert recommended_row(front, 50) == 2


def test_a_cost_that_the_shortest_route_lacks_is_never_taken_on():
    assert recommended_row(np.array([[100, 10, 0], [101, 0, 1], [120, 1, 0.0]]), 50) == 2
    assert recommended_row(np.array([[0, 10], [1, 0.0]]), 50) == 0
    assert recommended_row(np.zeros((1, 2)), 50) == 0


def test_many_fronts_at_once_get_the_picks_that_each_gets_alone():
    fronts = [
        [[100, 50], [101, 45], [110, 12], [150, 11], [200, 10]],
        [[7, 0]],
        [[1, 2], [2, 1]],
        [[0, 10], [2, 9.9], [6, 6], [10, 0]],
    ]
    together = Fronts(np.concatenate(fronts).astype(float), np.array([0, 5, 6, 8, 12]))
    picks = pick_rows(together, 50).tolist()
    assert picks == [[0, 2, 4, 2], [0, 0, 0, 0], [0, 0, 1, 0], [0, 2, 3, 0]]
