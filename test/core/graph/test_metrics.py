import moocore
import numpy as np
import pytest
from pytest import approx

from npaco.npaco.graph.dominance import nondominated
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
