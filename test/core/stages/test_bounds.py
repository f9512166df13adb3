import numpy as np
import pytest
from pytest import approx
from support.graphs import Case, grid

from npaco.npaco.graph.problem import Problem
from npaco.npaco.graph.weightings import (
    UpperBoundTest,
    bisecting_weights,
    local_upper_bounds,
    mixed_weights,
)
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.stages.bounds import restrict_by_cost_bounds


def kept(costs, detour_factor=np.inf):
    """Of routes that each have a node of their own in the middle."""
    middles = list(range(2, len(costs) + 2))
    halves = np.tile(np.array(costs) / 2, (2, 1))
    case = Case([0] * len(costs) + middles, middles + [1] * len(costs), halves, 1)
    graph = restrict_by_cost_bounds(Problem(case.graph, 0, 1), detour_factor, NO_FEEDBACK).graph
    return (graph.costs[graph.tail == 0] * 2).tolist(), graph.arc_count


@pytest.mark.parametrize(
    ("needed", "beaten", "detour_factor"),
    [
        ([[10]], [[11]], np.inf),
        (
            [[10, 90], [30, 30], [90, 10], [20, 80]],
            [[95, 11], [11, 95], [40, 40], [11, 91]],
            np.inf,
        ),
        ([[10, 90], [20, 80]], [[30, 30], [90, 10]], 2.5),
        ([[1, 9, 9], [9, 1, 9], [9, 9, 1], [3, 3, 3], [2, 8, 8]], [[4, 4, 4], [2, 10, 10]], np.inf),
        ([[1, 9, 9], [2, 8, 8]], [[9, 1, 9], [3, 3, 3]], 2.5),
    ],
)
def test_every_arc_that_is_plainly_beaten_or_too_long_goes(needed, beaten, detour_factor):
    assert kept(needed + beaten, detour_factor) == (needed, 2 * len(needed))


def test_most_of_a_grid_goes():
    case = grid(30)
    left = restrict_by_cost_bounds(Problem(case.graph, 0, case.end), np.inf, NO_FEEDBACK)
    assert left.graph.arc_count < 0.5 * case.graph.arc_count


def test_a_new_weighting_makes_two_neighbours_equal_and_none_is_tried_twice():
    known = np.array([[10.0, 90], [90, 10], [30, 30]])
    assert np.array(bisecting_weights(known, [], np.inf)) == approx(np.array([[3, 1], [1 / 3, 1]]))
    assert np.array(bisecting_weights(known, [np.array([3.0, 1])], np.inf)) == approx(
        np.array([[1 / 3, 1]])
    )
    assert len(bisecting_weights(known, [], 20)) == 1


def test_mixtures_weigh_each_cost_by_its_range():
    known = np.array([[0.0, 10, 5], [2, 30, 5]])
    expected = np.array([[1, 1, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 0.5, 0]]) / [2, 20, 5]
    assert np.array(mixed_weights(known, 5)) == approx(expected)


@pytest.mark.parametrize("count", [2, 3, 9, 40])
def test_the_corner_test_equals_trying_every_corner(count):
    rng = np.random.default_rng(count)
    front = np.column_stack([np.sort(rng.random(count)), np.sort(rng.random(count))[::-1]])
    weights, corners = (
        np.array([[1, 0], [3, 1], [1, 1], [0.2, 1], [0, 1]]),
        local_upper_bounds(front, 0.9),
    )
    bounds = (rng.random((500, 3, 2)) @ weights.T).min(axis=1)
    expected = (corners @ weights.T >= bounds[:, None]).all(axis=2).any(axis=1)
    assert UpperBoundTest(corners, weights).passes(bounds.T).tolist() == expected.tolist()


def test_of_the_routes_that_cost_nothing_the_shortest_bounds_the_rest():
    costs = [[1, 5], [9, 0], [7, 0], [2, 0], [8, 0]]
    problem = Problem(Case([0] * 5, [1] * 5, costs, 1).graph, 0, 1)
    tree = problem.graph.tree(problem.graph.costs[:, 1], 0)
    assert tree.with_ties_broken(0).path_from(1).tolist() == [3]
