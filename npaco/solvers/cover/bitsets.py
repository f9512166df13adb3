"""A quick test of whether some point of a set is as high as a vector in every coordinate."""

import numpy as np

from ...arrays import Floats, Ints, Mask, Objects

_LEVELS = 128
_CELLS = 2048
_WORDS_AT_ONCE = 40_000


class DominanceTable:
    """For each coordinate and level, a bitset of the points that are at least that high.

    A vector's bitsets, one for each coordinate, share a bit if some point is as high in all. Values
    are rounded to levels, so a "yes" may be wrong: by a little up to `highest`, and by more beyond
    it. A "no" never is.
    """

    def __init__(self, points: Floats, highest: Floats) -> None:
        """`points` is coordinates × points."""
        dimensions, count = points.shape
        points_a_level = count // _LEVELS + 1
        order = np.argsort(points, axis=1)
        level_ends = np.arange(points_a_level, count + points_a_level, points_a_level)
        tops = np.take_along_axis(points, order[:, np.minimum(level_ends, count) - 1], axis=1)
        # One more level, above all the points, is empty.
        levels = len(level_ends) + 1
        self._words = count // 64 + 1
        self._bitsets = _bitsets(order, points_a_level, levels, self._words)

        # Cells of equal width lead to the levels, as a binary search for each vector would be slow.
        self._low = points.min(axis=1, keepdims=True, initial=highest.max())
        self._cells_per_unit = _CELLS / np.maximum(highest[:, None] - self._low, 1e-150)
        self._first_cell = np.arange(dimensions, dtype=np.intp)[:, None] * (_CELLS + 2)
        self._row_of_cell = np.concatenate(
            [
                top_cells.searchsorted(np.arange(_CELLS + 2)) + coordinate * levels
                for coordinate, top_cells in enumerate(self._cells(tops))
            ]
        )

    def may_be_as_high_as(self, vectors: Floats) -> Mask:
        """For each column of `vectors`: false only if no point is as high in every coordinate."""
        rows = self._row_of_cell.take(self._cells(vectors) + self._first_cell)
        answers = np.empty(vectors.shape[1], dtype=bool)
        step = _WORDS_AT_ONCE // self._words + 1
        for low in range(0, len(answers), step):
            block = slice(low, low + step)
            shared = self._bitsets.take(rows[0, block], axis=0)
            for row in rows[1:, block]:
                shared &= self._bitsets.take(row, axis=0)
            answers[block] = np.bitwise_or.reduce(shared, axis=1)
        return answers

    def _cells(self, values: Floats) -> Ints:
        cells = values - self._low
        cells *= self._cells_per_unit
        return np.asarray(np.clip(cells, 0, _CELLS + 1, out=cells).astype(np.intp))


def _bitsets(order: Ints, points_a_level: int, levels: int, words: int) -> Objects:
    """A row of 64-bit words for each coordinate and level. `order` sorts the points in each."""
    dimensions, count = order.shape
    shape = dimensions, levels, 2 * words
    level = np.arange(count) // points_a_level
    row = np.arange(dimensions, dtype=np.intp)[:, None] * levels + level
    # Setting bits is adding distinct powers of two, which a float does exactly for half a word.
    half_word = row * shape[2] + (order >> 5)
    bit = np.ldexp(1.0, (order & 31).astype(np.intc))
    halves = np.bincount(half_word.ravel(), bit.ravel(), int(np.prod(shape)))
    table = halves.astype(np.uint32).reshape(shape).view(np.uint64)
    for lower in reversed(range(levels - 1)):
        table[:, lower] |= table[:, lower + 1]
    return table.reshape(-1, words)
