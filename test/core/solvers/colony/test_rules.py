"""What each colony does to the pheromone in one iteration, with an evaporation of a half."""

import numpy as np
import pytest
from pytest import approx
from support.graphs import Case

from npaco.npaco.graph.problem import Problem
from npaco.npaco.solvers.colony import rules
from npaco.npaco.solvers.colony.archive import Archive
from npaco.npaco.solvers.colony.trails import PheromoneTrails

# Each ant has an arc of its own; the last is dominated, and arc 4 is unused.
COSTS, PATHS = np.array([[10.0, 8], [20, 4], [40, 2], [50, 9]]), [np.array([n]) for n in range(4)]


def archive_of(costs):
    count = len(costs)
    archive = Archive(Problem(Case([0] * count, [1] * count, costs, 1).graph, 0, 1))
    archive.offer(np.array(costs, dtype=float), [np.array([n]) for n in range(count)])
    return archive


@pytest.mark.parametrize(
    ("colony", "first", "second"),
    [
        # Walked arcs wear to 0.75, and then the elite's become 0.375 + 0.75.
        (rules.NPACO, [1.125, 0.75, 0.75, 0.75, 1], [0.75, 0.75, 1.125, 0.75, 1]),
        # The second best, at twice the cost, lays a quarter as much.
        (rules.PACO, [1.125, 0.5625, 0.75, 0.75, 1], [0.75, 0.5625, 1.125, 0.75, 1]),
        (rules.BICRITERION_ANT, [0.75, 0.75, 0.75, 0.5, 0.5], [0.75, 0.75, 0.75, 0.5, 0.5]),
        (rules.PLAIN_ACO, [1.5, 1, 0.75, 0.7, 0.5], [1.5, 1, 0.75, 0.7, 0.5]),
    ],
)
def test_who_lays_how_much(colony, first, second):
    trails = PheromoneTrails(5, 2, colony, 0.5)
    trails.update(COSTS, PATHS)
    assert approx(np.array([first, second])) == trails.pheromone.T


def test_a_worse_iteration_wears_the_arcs_more_and_an_equal_route_does_not_unseat_the_elite():
    trails = PheromoneTrails(3, 1, rules.NPACO, 0.5)
    for cost, arc in ((10.0, 0), (20.0, 1), (10.0, 2)):
        trails.update(np.array([[cost]]), [np.array([arc])])
    assert trails.pheromone[:, 0] == approx([1.40625, 0.625, 0.75])


def test_beside_a_free_route_costs_are_measured_from_their_mean():
    trails = PheromoneTrails(2, 1, rules.PLAIN_ACO, 0.5)
    trails.update(np.array([[0.0], [6]]), PATHS[:2])
    assert trails.pheromone[:, 0] == approx([2.5, 0.5 + 2 / 3])


def test_the_most_crowded_route_is_weakened_and_the_others_gain_by_their_niche_counts():
    trails = PheromoneTrails(5, 2, rules.NPACO, 0.5)
    counts = trails.share_fitness(archive_of([[0, 10], [1, 9], [2, 8], [10, 0]]))
    # The radius is 2.75 steps.
    assert counts == approx([1 + 10 / 11, 1 + 14 / 11, 1 + 10 / 11, 1])
    beside = 0.5 + 0.75 / counts[0]
    assert trails.pheromone[:, 1] == approx([beside, 0.5, beside, 1.25, 1])


def test_where_none_is_more_crowded_none_is_weakened():
    trails = PheromoneTrails(2, 2, rules.NPACO, 0.5)
    trails.share_fitness(archive_of([[0, 1], [1, 0]]))
    assert trails.pheromone == approx(1.25)


@pytest.mark.parametrize("third", [[], [0]])
def test_the_archive_keeps_only_the_front_in_order(third):
    archive = archive_of([[5, 5, *third], [9, 1, *third], [6, 6, *third]])
    offered = np.array([[9.0, 1, *third], [4, 5, *third], [10, 3, *third]])
    assert archive.offer(offered, [np.array([2])] * 3) == 1
    assert archive.costs[:, :2].tolist() == [[4, 5], [9, 1]]
    assert [path.tolist() for path in archive.paths] == [[2], [1]]
