"""A raster band that is read a tile at a time, so it may be larger than memory.

Throughout, `cells` are points as (column, row) in the raster, with the cells' centres at halves.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, run_starts
from ..progress import Feedback
from ..roads.geodesy import Geodesy, Transform

# How many points to transform between two chances to cancel.
POINTS_AT_ONCE = 100_000
_TILE_SIZE = 256
_SAMPLES_AT_ONCE = 300_000
# A point this many cells outside the raster is on its edge.
_EDGE_TOLERANCE = 1e-6


class Tile(NamedTuple):
    """A square of the raster, and the points in it."""

    points: Ints
    """Their positions among all the points that were asked for."""
    cells: Floats
    """Their (column, row) in `values`."""
    values: Floats

    def at_points(self) -> Floats:
        """The value of the cell that each point lies in."""
        column, row = self.cells.astype(np.intp).T
        return np.asarray(self.values[row, column])


@dataclass(frozen=True, kw_only=True)
class Grid:
    """A raster band: its size, where the roads lie on it, and how to read it."""

    width: int
    height: int
    to_cells: Transform
    """From the roads' coordinates to (column, row)."""
    read: Callable[[int, int, int, int], Floats]
    """The window (column, row, width, height), which is inside the raster. NoData is NaN."""
    turn: float = 0.0
    """How many columns go once round the world, or 0 if x does not."""

    @property
    def size(self) -> Ints:
        return np.array([self.width, self.height])

    def offsets(self, cells: Floats, others: Floats) -> Floats:
        """The steps from some cells to others, the short way round the world."""
        return Geodesy(period=self.turn).wrapped(others - cells)

    def tiles(self, cells: Floats, margin: int, feedback: Feedback) -> Iterator[Tile]:
        """Each tile that holds any of the points, with `margin` more cells on every side."""
        size = self.size
        if self.turn:
            centre = size / 2
            cells = centre + self.offsets(centre, cells)
        is_inside = ((cells >= -_EDGE_TOLERANCE) & (cells <= size + _EDGE_TOLERANCE)).all(axis=1)
        points = np.flatnonzero(is_inside)
        cells = np.clip(cells[points], 0, size - _EDGE_TOLERANCE)
        tile = (cells // _TILE_SIZE).astype(np.intp)
        order = np.lexsort(tile.T)
        for group in _split_into_runs(order, *tile[order].T):
            feedback.check()
            corner = tile[group[0]] * _TILE_SIZE - margin
            values = self._read_square(corner, _TILE_SIZE + 2 * margin)
            yield Tile(points[group], cells[group] - corner, values)

    def values_at(self, cells: Floats, feedback: Feedback) -> Floats:
        """The value of the cell that each point lies in, or NaN outside the raster."""
        values = np.full(len(cells), np.nan)
        for tile in self.tiles(cells, 0, feedback):
            values[tile.points] = tile.at_points()
        return values

    def _read_square(self, corner: Ints, side: int) -> Floats:
        """A square window from this top left corner, with NaN where it overhangs the raster."""
        low = np.maximum(corner, 0)
        high = np.minimum(corner + side, self.size)
        column, row = low.tolist()
        width, height = (high - low).tolist()
        left, top = low - corner
        values = np.full((side, side), np.nan)
        values[top : top + height, left : left + width] = self.read(column, row, width, height)
        return values


def nearby_batches(cells: Floats, samples: Ints, feedback: Feedback) -> Iterator[Ints]:
    """The indices of some items in batches, each close together, so that few tiles are read twice.

    An item lies at one of the `cells` and needs some `samples`, whose number bounds a batch.
    """
    order = np.lexsort((np.nan_to_num(cells) // _TILE_SIZE).T)
    batch_number = np.cumsum(samples[order], dtype=np.int64) // _SAMPLES_AT_ONCE
    batches = _split_into_runs(order, batch_number)
    for done, batch in enumerate(batches):
        feedback.check(done / len(batches))
        yield batch


def _split_into_runs(items: Ints, *keys: Ints) -> list[Ints]:
    """The items, split wherever one of their keys changes."""
    # The first run starts at 0, which leaves an empty piece before it.
    return np.split(items, np.flatnonzero(run_starts(*keys)))[1:]
