import numpy as np
import pytest
from pytest import approx

from npaco.npaco.costs.climb import ascent
from npaco.npaco.costs.grid import Grid
from npaco.npaco.costs.terrain import heights_at, measured_noise, smoothing_for
from npaco.npaco.progress import NO_FEEDBACK


def grid_of(values):
    def read(column, row, width, height):
        return values[row : row + height, column : column + width]

    height, width = values.shape
    return Grid(width=width, height=height, to_cells=lambda xy: xy, read=read)


def slope(size):
    return np.add.outer(2 * (np.arange(size) + 0.5), np.arange(size) + 0.5)


def test_noise_is_measured_whatever_the_slope():
    noisy = slope(200) + np.random.default_rng(0).normal(0, 3, (200, 200))
    assert measured_noise(grid_of(noisy), np.array([[9.0, 9]]), NO_FEEDBACK) == approx(3, rel=0.03)


@pytest.mark.parametrize(
    ("noise", "cell", "width"), [(0.04, 1, 0), (0.1, 1, 0.6), (1, 1, 2.82), (1, 15, 2), (9, 1, 8)]
)
def test_smoothing_leaves_a_decimetre_of_noise_within_its_limits(noise, cell, width):
    assert smoothing_for(noise, np.full(2, cell)) == approx(width, abs=0.01)


@pytest.mark.parametrize("smoothing", [(0, 0), (2, 2), (0.6, 3)])
def test_a_plane_stays_a_plane_across_tiles_and_beside_holes(smoothing):
    values = slope(300)
    values[100:110, 250:260] = np.nan
    cells = np.random.default_rng(1).uniform(0, 300, (3000, 2))
    expected = np.where(np.isnan(values[tuple(cells.astype(int).T[::-1])]), np.nan, cells @ [1, 2])
    found = heights_at(grid_of(values), cells, np.array(smoothing), NO_FEEDBACK)
    assert found == approx(expected, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("heights", "climb"),
    [([0, 10, 8, 20], 20), ([0, 10, 6, 20], 24), ([0, 2, 0, 2, 0, 2, 0], 0), ([5, 7, 0, 0, 4], 4)],
)
def test_bumps_under_the_noise_are_levelled_within_each_road(heights, climb):
    profile = np.repeat([0, 1], len(heights))
    assert ascent(np.tile(heights, 2) * 1.0, profile, 2, 3, NO_FEEDBACK).tolist() == [climb] * 2


def test_oblong_cells_are_smoothed_alike_in_metres_along_both_axes():
    assert smoothing_for(1, np.array([2, 8])) == approx([5.64, 1.41], abs=0.01)
    ridge = np.zeros((41, 41))
    ridge[:, 20] = 1
    across = heights_at(grid_of(ridge), np.array([[20.5, 20.5]]), np.array([4, 0.6]), NO_FEEDBACK)
    assert across == approx(1 / (4 * np.sqrt(2 * np.pi)), rel=0.01)
