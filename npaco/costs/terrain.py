"""Heights from a digital elevation model (DEM), smoothed no more than its noise calls for."""

import itertools

import numpy as np
from scipy import ndimage

from ..arrays import Floats
from ..progress import Feedback
from .grid import Grid

# The noise is measured in the tiles of at most this many points.
_NOISE_SAMPLES = 16
# Immerkær's mask multiplies the standard deviation of white noise by this.
_MASK_GAIN = 6
# The median of a normal distribution's absolute values, in standard deviations.
_MEDIAN_DEVIATION = 0.6745
_TARGET_NOISE_METRES = 0.1
# The limits of the Gaussian's standard deviation, sigma.
_MAX_SIGMA_METRES = 30.0
_MIN_SIGMA_CELLS = 0.6
_MAX_SIGMA_CELLS = 8.0
_KERNEL_SIGMAS = 3
# A tile's margin beyond the kernel, for rounding and for interpolating between cells.
_SPARE_CELLS = 3
# The powers of the row and the column in a plane's terms: its height and its two slopes.
_PLANE_TERMS = ((0, 0), (0, 1), (1, 0))
# Keeps the fit solvable where the data is a single row of cells, which has no slope across it.
_SLOPE_DAMPING = 1e-9


def measured_noise(grid: Grid, cells: Floats, feedback: Feedback) -> float:
    """The standard deviation of the noise around some cells.

    The mask, from Immerkær (Computer Vision and Image Understanding 64, 1996), is blind to
    slopes and smooth hills; the median makes it blind to cliffs.
    """
    stride = len(cells) // _NOISE_SAMPLES + 1
    by_tile = [np.zeros(0)]
    for tile in grid.tiles(cells[::stride], 0, feedback):
        masked = np.diff(np.diff(tile.values, 2, axis=0), 2, axis=1)
        by_tile.append(np.abs(masked[np.isfinite(masked)]) / _MASK_GAIN)
    residuals = np.concatenate(by_tile)
    if not len(residuals):
        return 0.0
    return float(np.median(residuals)) / _MEDIAN_DEVIATION


def smoothing_for(noise: float, cell_metres: Floats) -> Floats:
    """The sigma, in columns and rows, of a Gaussian that leaves about a decimetre of the noise."""
    if noise <= _TARGET_NOISE_METRES / 2:
        return np.zeros(2)
    # A Gaussian of σ cells divides white noise by 2σ√π.
    sigma_cells = noise / (2 * np.sqrt(np.pi) * _TARGET_NOISE_METRES)
    sigma_metres = min(float(sigma_cells * np.sqrt(cell_metres.prod())), _MAX_SIGMA_METRES)
    return np.asarray(np.clip(sigma_metres / cell_metres, _MIN_SIGMA_CELLS, _MAX_SIGMA_CELLS))


def heights_at(grid: Grid, cells: Floats, smoothing: Floats, feedback: Feedback) -> Floats:
    """The smoothed DEM at each point, interpolated bilinearly. It is NaN in a cell with no data."""
    # SciPy counts rows before columns.
    sigma = np.maximum(smoothing[::-1], _MIN_SIGMA_CELLS)
    margin = int(_KERNEL_SIGMAS * sigma.max()) + _SPARE_CELLS
    heights = np.full(len(cells), np.nan)
    for tile in grid.tiles(cells, margin, feedback):
        surface = tile.values
        if smoothing.any():
            surface = ndimage.gaussian_filter(surface, sigma, truncate=_KERNEL_SIGMAS)
        if np.isnan(surface).any():
            surface = _filled_beside_no_data(surface, tile.values, sigma)
        # SciPy has the cells' centres at whole numbers.
        columns, rows = (tile.cells - 0.5).T
        interpolated = ndimage.map_coordinates(surface, [rows, columns], order=1)
        heights[tile.points] = np.where(np.isnan(tile.at_points()), np.nan, interpolated)
    return heights


def _filled_beside_no_data(surface: Floats, values: Floats, sigma: Floats) -> Floats:
    """The surface, with a height wherever it has none but the cell or a neighbour has a value.

    The mean of the values on one side would bend a slope. So the height is that of a plane, fitted
    to the values around by least squares with Gaussian weights.
    """
    has_data = ~np.isnan(values)
    to_fill = np.isnan(surface) & ndimage.maximum_filter(has_data, 3)

    def moment(data: Floats, powers: tuple[int, int]) -> Floats:
        """Around each cell to fill, the weighted sum of the data times the offsets' powers."""
        for axis, power in enumerate(powers):
            radius = int(_KERNEL_SIGMAS * sigma[axis] + 0.5)
            offset = np.arange(-radius, radius + 1)
            gaussian = np.exp(-0.5 * (offset / sigma[axis]) ** 2)
            data = ndimage.correlate1d(data, gaussian * offset**power, axis, mode="constant")
        return np.asarray(data[to_fill])

    # The normal equations, a 3 × 3 system for each cell to fill.
    matrix = np.empty((np.count_nonzero(to_fill), 3, 3))
    for i, j in itertools.combinations_with_replacement(range(3), 2):
        row_power = _PLANE_TERMS[i][0] + _PLANE_TERMS[j][0]
        column_power = _PLANE_TERMS[i][1] + _PLANE_TERMS[j][1]
        matrix[:, i, j] = moment(has_data.astype(float), (row_power, column_power))
        matrix[:, j, i] = matrix[:, i, j]
    matrix += np.diag([0, _SLOPE_DAMPING, _SLOPE_DAMPING])
    right_side = np.stack([moment(np.nan_to_num(values), term) for term in _PLANE_TERMS], axis=1)
    planes = np.linalg.solve(matrix, right_side[..., None])
    filled: Floats = np.nan_to_num(surface)
    filled[to_fill] = planes[:, 0, 0]
    return filled
