"""A raster band that is read a tile at a time, so it may be larger than memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, run_starts
from ..progress import Feedback
from ..roads.geodesy import Geodesy, Transform

TILE = 256
_SAMPLES_AT_ONCE = 300_000
_EDGE = 1e-6


@dataclass(frozen=True)
class Grid:
    """`to_cells` takes the roads' coordinates to (column, row), with cell centres at halves.

    `read(column, row, width, height)` gives a window inside the raster, with NaN for NoData.
    If x runs round the world, `turn` is how many columns that takes.
    """

    width: int
    height: int
    to_cells: Transform
    read: Callable[[int, int, int, int], Floats]
    turn: float = 0.0

    def offsets(self, cells: Floats, others: Floats) -> Floats:
        """From some cells to others, the short way round the world."""
        return Geodesy(period=self.turn).wrapped(others - cells)

    def tiles(
        self, cells: Floats, margin: int, feedback: Feedback
    ) -> Iterator[tuple[Ints, Floats, Floats]]:
        """For each tile in use: the rows of `cells` in it, their places in it, and its values."""
        size = np.array([self.width, self.height])
        cells = size / 2 + self.offsets(size / 2, cells) if self.turn else cells
        rows = np.flatnonzero(((cells >= -_EDGE) & (cells <= size + _EDGE)).all(axis=1))
        places = np.clip(cells[rows], 0, size - _EDGE)
        tile = (places // TILE).astype(np.intp)
        order = np.lexsort(tile.T)
        for group in np.split(order, np.flatnonzero(run_starts(*tile[order].T)))[1:]:
            feedback.check()
            corner = tile[group[0]] * TILE - margin
            low, high = np.maximum(corner, 0), np.minimum(corner + TILE + 2 * margin, size)
            values = np.full((TILE + 2 * margin,) * 2, np.nan)
            (left, top), (right, bottom) = low - corner, high - corner
            values[top:bottom, left:right] = self.read(*low.tolist(), *(high - low).tolist())
            yield rows[group], places[group] - corner, values

    def values_at(self, cells: Floats, feedback: Feedback) -> Floats:
        found = np.full(len(cells), np.nan)
        for rows, places, values in self.tiles(cells, 0, feedback):
            column, row = places.astype(np.intp).T
            found[rows] = values[row, column]
        return found


def nearby_batches(cells: Floats, samples: Ints, feedback: Feedback) -> Iterator[Ints]:
    """Items in batches of bounded size, each close together, so that few tiles are read twice."""
    order = np.lexsort((np.nan_to_num(cells) // TILE).T)
    batch = np.cumsum(samples[order], dtype=np.int64) // _SAMPLES_AT_ONCE
    groups = np.split(order, np.flatnonzero(run_starts(batch)))[1:]
    for done, group in enumerate(groups):
        feedback.check(done / len(groups))
        yield group
