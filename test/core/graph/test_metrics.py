import moocore
import numpy as np
import pytest
from pytest import approx

from npaco.npaco.graph.dominance import nondominated, thinned
from npaco.npaco.graph.metrics import compare, hypervolume


@pytest.mark.parametrize("objectives", [2, 3, 4, 5])
def test_hypervolume_and_dominance_agree_with_moocore(objectives):
    points = np.random.default_rng(objectives).integers(0, 25, (300, objectives)) / 20
    points = points[points.sum(axis=1) > 0.4 * objectives]
    corner = np.full(objectives, 1.1)
    assert hypervolume(points, corner) == approx(moocore.hypervolume(points, ref=corner))
    assert sorted(points[nondominated(points)].tolist()) == sorted(
        moocore.filter_dominated(points).tolist()
    )


def test_a_front_is_measured_against_its_reference():
    reference = np.array([[10.0, 4], [15, 3], [20, 2]])
    metrics = compare(np.array([[10.0, 4], [20, 2], [21, 2]]), reference)
    assert metrics.hypervolume == approx(0.21 / 0.46)
    assert (metrics.pf, metrics.onvgr, metrics.recall) == approx((2, 2 / 3, 2 / 3))


def test_spread_is_zero_for_even_steps_and_grows_with_uneven_ones():
    even, uneven = (np.array([[0, 4], [x, 4 - x], [4, 0.0]]) for x in (2, 1))
    assert compare(even, even).spread == approx(0)
    assert compare(uneven, even).spread == approx(0.5)


def test_spread_counts_missed_ends_and_with_three_costs_uses_nearest_neighbours():
    reference = np.array([[0, 4], [1, 3], [2, 2], [4, 0.0]])
    assert compare(reference[:3], reference).spread == approx(0.5)
    assert compare(reference[:1], reference).spread == 1
    assert compare(reference[:1], reference[:1]).spread == 0
    corners = np.eye(3)
    assert compare(corners, corners).spread == approx(0)
    assert compare(np.r_[corners, [[0.5, 0.5, 0]]], corners).spread == approx(3**0.5 - 1.5)


def test_a_cost_that_the_reference_never_varies_is_scaled_by_its_value():
    found = compare(np.array([[105.0, 0]]), np.array([[100.0, 0]]))
    assert (found.hypervolume, found.recall) == approx((1.05 / 1.1, 0))


def test_thinning_keeps_the_ends_and_then_halves_the_widest_gap():
    front = np.column_stack([np.arange(9.0), 800 - 100 * np.arange(9.0)])
    assert thinned(front, 5).tolist() == [0, 2, 4, 6, 8]
