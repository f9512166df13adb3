"""Is some point of a set at least as high as a vector in every coordinate? Answered by table."""

import numpy as np

from ...arrays import Floats, Ints, Mask

_LEVELS = 128
_CELLS = 2048
_WORDS_AT_ONCE = 40_000


class HighPoints:
    """For each coordinate and level, a bitset of the points that reach it.

    A "yes" may be wrong, by a little up to `highest` and by more beyond it. A "no" never is.
    """

    def __init__(self, points: Floats, highest: Floats) -> None:
        width, count = points.shape
        size, self._words = count // _LEVELS + 1, count // 64 + 1
        order = np.argsort(points, axis=1)
        last_of_level = np.minimum(np.arange(size - 1, count + size - 1, size), count - 1)
        tops = np.take_along_axis(points, order[:, last_of_level], axis=1)
        shape = width, len(last_of_level) + 1, 2 * self._words
        row = np.arange(width, dtype=np.intp)[:, None] * shape[1] + np.arange(count) // size
        # Sums of distinct powers of two, which a float holds exactly for half a word.
        cells, bits = row * shape[2] + (order >> 5), np.ldexp(1.0, (order & 31).astype(np.intc))
        halves = np.bincount(cells.ravel(), bits.ravel(), int(np.prod(shape)))
        table = halves.astype(np.uint32).reshape(shape).view(np.uint64)
        for level in reversed(range(shape[1] - 1)):
            table[:, level] |= table[:, level + 1]
        self._table = table.reshape(-1, self._words)
        # Even cells lead to the levels, as a binary search for each vector would be slow.
        self._low = points.min(axis=1, keepdims=True, initial=highest.max())
        self._scale = _CELLS / np.maximum(highest[:, None] - self._low, 1e-150)
        self._offsets = np.arange(width, dtype=np.intp)[:, None] * (_CELLS + 2)
        self._rows = np.concatenate(
            [
                cells.searchsorted(np.arange(_CELLS + 2)) + number * shape[1]
                for number, cells in enumerate(self._cells(tops))
            ]
        )

    def reach(self, vectors: Floats) -> Mask:
        rows = self._rows.take(self._cells(vectors) + self._offsets)
        reached = np.empty(vectors.shape[1], dtype=bool)
        step = _WORDS_AT_ONCE // self._words + 1
        for low in range(0, len(reached), step):
            block = slice(low, low + step)
            bits = self._table.take(rows[0, block], axis=0)
            for row in rows[1:, block]:
                bits &= self._table.take(row, axis=0)
            reached[block] = np.bitwise_or.reduce(bits, axis=1)
        return reached

    def _cells(self, values: Floats) -> Ints:
        cells = values - self._low
        cells *= self._scale
        return np.asarray(np.clip(cells, 0, _CELLS + 1, out=cells).astype(np.intp))
