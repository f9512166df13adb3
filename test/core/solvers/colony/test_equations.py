"""Each rule of the paper, on numbers worked out from its equation."""

import numpy as np
from pytest import approx

from npaco.npaco.solvers.colony import niching, pheromone
from npaco.npaco.solvers.colony.rules import EAWS
from npaco.npaco.solvers.colony.trails import PheromoneTrails
from npaco.npaco.solvers.colony.visibility import guided, inverse_length


def test_eq_6_reinforces_by_the_deposit_over_the_cost():
    assert pheromone.reinforce(np.array([2.0]), 0.25, 3, 6) == approx([2 * 0.75 + 0.5])


def test_eq_7_weakens_once_for_each_reinforcement_down_to_a_floor():
    assert pheromone.weaken(np.array([8.0, 0.2]), 0.5, 3) == approx([1, pheromone.FLOOR])


def test_a_superseded_elite_is_weakened_except_where_the_new_one_follows_it():
    trails = PheromoneTrails(4, 1, EAWS, 0.5)
    for _ in range(2):
        trails.update(np.array([[10.0]]), [np.array([0, 1])])
    before = trails.pheromone[1, 0]
    trails.update(np.array([[8.0]]), [np.array([0, 2])])
    shared, left, _, untouched = trails.pheromone[:, 0]
    assert left == approx(before * 0.5**2)
    assert shared > untouched == 1


def test_eq_9_takes_the_best_below_q0_and_draws_above_it():
    attractions, spin = np.tile([1.0, 3, 0], (4, 1)), np.array([0.1, 0.24, 0.26, 0.999])
    q = np.array([0.5, 0.7, 0.7, 0.7])
    assert pheromone.pseudo_random_proportional(attractions, q, 0.6, spin).tolist() == [1, 0, 1, 1]


def test_eq_10_weighs_mixed_pheromone_against_visibility():
    mixed = pheromone.mixed_pheromone(
        np.array([[[4.0, 0], [2, 2], [9, 9]]]), np.array([[0.25, 0.75]])
    )
    assert mixed[0] == approx([1, 2, 9])
    attractions = pheromone.attraction(mixed, np.array([[0.5, 0.25, 0]]), alpha=2, beta=3)
    # 1² × 0.5³ = 2/16 and 2² × 0.25³ = 1/16
    assert pheromone.transition_probabilities(attractions)[0] == approx([2 / 3, 1 / 3, 0])


def test_eq_11_updates_each_cost_by_its_own_lowest_value():
    updated = pheromone.local_update(np.array([[1.0, 2]]), 0.5, 0.25, np.array([1, 1.25]))
    assert updated[0] == approx([0.75, 1.2])


def test_eq_12_to_14_share_fitness_within_the_mean_nearest_distance():
    points = np.array([[0.0, 0], [0.6, 0.8], [3, 4]])
    assert niching.shared_radius(points) == approx((1 + 1 + 4) / 3)
    assert niching.sharing(np.array([0, 1, 3]), 2) == approx([1, 0.5, 0])
    assert niching.niche_counts(points) == approx([1.5, 1.5, 1])


def test_bicriterion_ant_blends_trails_geometrically():
    assert pheromone.blended_pheromone(np.array([[[4.0, 9]]]), np.array([[0.5, 0.5]])) == approx(6)


def test_visibility_falls_with_length_or_with_reduced_cost():
    short, long = inverse_length(np.array([10.0, 40]))
    assert short / long == approx(4)
    assert guided(np.array([0, 2, 6]), np.array(2)) == approx([1, 0.5, 0.25])
