"""Heights from a DEM, smoothed no more than its own noise calls for."""

import itertools

import numpy as np
from scipy import ndimage

from ..arrays import Floats
from ..progress import Feedback
from .grid import Grid

_NOISE_LEFT = 0.1
_WIDEST_METRES = 30.0
_NARROWEST_CELLS, _WIDEST_CELLS = 0.6, 8.0


def measured_noise(grid: Grid, cells: Floats, feedback: Feedback) -> float:
    """The standard deviation of the noise around some cells.

    The mask, from Immerkær (Computer Vision and Image Understanding 64, 1996), is blind to
    slopes and smooth hills; the median makes it blind to cliffs.
    """
    rough = [np.zeros(0)]
    for _, _, values in grid.tiles(cells[:: len(cells) // 16 + 1], 0, feedback):
        residue = np.abs(np.diff(np.diff(values, 2, axis=0), 2, axis=1)) / 6
        rough.append(residue[np.isfinite(residue)])
    residues = np.concatenate(rough)
    return float(np.median(residues)) / 0.6745 if len(residues) else 0.0


def smoothing_for(noise: float, cell_metres: Floats) -> Floats:
    """The width in columns and rows of a Gaussian that leaves a decimetre of the noise, or so."""
    if noise <= _NOISE_LEFT / 2:
        return np.zeros(2)
    needed = noise / (2 * np.sqrt(np.pi) * _NOISE_LEFT)
    metres = min(float(needed * np.sqrt(cell_metres.prod())), _WIDEST_METRES)
    return np.asarray(np.clip(metres / cell_metres, _NARROWEST_CELLS, _WIDEST_CELLS))


def heights_at(grid: Grid, cells: Floats, smoothing: Floats, feedback: Feedback) -> Floats:
    """Bilinear heights, and NaN in a cell with no data."""
    width = np.maximum(smoothing[::-1], _NARROWEST_CELLS)
    heights = np.full(len(cells), np.nan)
    for rows, places, values in grid.tiles(cells, int(3 * width.max()) + 3, feedback):
        surface, void = values, np.isnan(values)
        if smoothing.any():
            surface = ndimage.gaussian_filter(values, width, truncate=3)
        if np.isnan(surface).any():
            surface = _mended(surface, values, width)
        found = ndimage.map_coordinates(surface, (places - 0.5).T[::-1], order=1)
        column, row = places.astype(np.intp).T
        heights[rows] = np.where(void[row, column], np.nan, found)
    return heights


def _mended(surface: Floats, values: Floats, width: Floats) -> Floats:
    """Beside NoData a plain mean would bend a slope, so a weighted plane is fitted there."""
    known = ~np.isnan(values)
    wanted = np.isnan(surface) & ndimage.maximum_filter(known, 3)

    def moment(data: Floats, powers: tuple[int, ...]) -> Floats:
        for axis, power in enumerate(powers):
            reach = int(3 * width[axis] + 0.5)
            offset = np.arange(-reach, reach + 1)
            bell = np.exp(-0.5 * (offset / width[axis]) ** 2)
            data = ndimage.correlate1d(data, bell * offset**power, axis, mode="constant")
        return np.asarray(data[wanted])

    terms = ((0, 0), (0, 1), (1, 0))
    normal = np.empty((np.count_nonzero(wanted), 3, 3))
    for i, j in itertools.combinations_with_replacement(range(3), 2):
        powers = terms[i][0] + terms[j][0], terms[i][1] + terms[j][1]
        normal[:, i, j] = normal[:, j, i] = moment(known * 1.0, powers)
    # A single row of cells has no slope across it.
    normal += np.diag([0, 1e-9, 1e-9])
    sums = np.stack([moment(np.nan_to_num(values), term) for term in terms], axis=1)
    mended: Floats = np.nan_to_num(surface)
    mended[wanted] = np.linalg.solve(normal, sums[..., None])[:, 0, 0]
    return mended
