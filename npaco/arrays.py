"""Array types, and the few idioms for ragged and grouped arrays that the core shares."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from .progress import Feedback

# Quoted for the NumPy 1.21 of Ubuntu 22.04, which cannot subscript these.
Floats = NDArray["np.floating[Any]"]
Ints = NDArray["np.signedinteger[Any]"]
Mask = NDArray[np.bool_]
Objects = NDArray[Any]
_KEYS_WORTH_COUNTING = 5_000


def offsets(counts: Ints) -> Ints:
    """Where each group starts, with the total at the end."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.intp)])


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The numbers `arange(start, start + count)` of every pair, end to end in one array."""
    ends = np.cumsum(counts, dtype=np.intp)
    return np.asarray(
        np.repeat(starts - ends + counts, counts) + np.arange(ends[-1] if len(ends) else 0)
    )


def run_starts(*keys: NDArray[Any]) -> Mask:
    """A mask of the rows at which sorted keys differ from the row before. The first is one."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def best_of_each(group: Ints, *scores: NDArray[Any]) -> Ints:
    """The index of each group's lowest score, by rising group. Later scores break ties."""
    order: Ints = np.lexsort((*scores[::-1], group))
    return order[run_starts(group[order])]


def stable_order(keys: Ints, count: int) -> Ints:
    """What a stable `argsort` gives, for keys from 0 to `count` - 1."""
    if len(keys) < max(_KEYS_WORTH_COUNTING, count):
        return np.argsort(keys, kind="stable")
    # SciPy transposes a matrix by a counting sort, which is several times as quick.
    row = csr_matrix((np.arange(len(keys), dtype=np.intp), keys, [0, len(keys)]), shape=(1, count))
    return np.asarray(row.tocsc().data)


def pair_keys(firsts: Ints, seconds: Ints, size: int) -> Ints:
    """One number for each pair, equal only for equal pairs. `seconds` must be under `size`.

    The keys have 64 bits, though NumPy 1.x on Windows makes 32-bit integers by default.
    """
    keys: Ints = firsts.astype(np.int64) * size + seconds
    return keys


def marked(indices: Ints, size: int) -> Mask:
    """A mask of this size that is true at the indices."""
    mask = np.zeros(size, dtype=bool)
    mask[indices] = True
    return mask


def norms(vectors: Floats) -> Floats:
    """The Euclidean length of each vector along the last axis."""
    lengths: Floats = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return lengths


def chunks(count: int, size: int, feedback: Feedback) -> Iterator[slice]:
    """Slices short enough to cancel between. There is always one, so results concatenate."""
    for low in range(0, max(count, 1), size):
        feedback.check(low / max(count, 1))
        yield slice(low, min(low + size, count))


@dataclass(frozen=True)
class Ragged:
    """Rows of different lengths in one flat array. Row i is `items[first[i] : first[i + 1]]`."""

    first: Ints
    items: Ints

    @classmethod
    def from_padded(cls, table: Ints) -> "Ragged":
        """The entries of each row that are not negative."""
        used = table >= 0
        return cls(offsets(used.sum(axis=1)), table[used])

    @classmethod
    def from_rows(cls, rows: list[Ints]) -> "Ragged":
        return cls(offsets(np.array([len(row) for row in rows])), np.concatenate(rows))

    @classmethod
    def grouping(cls, keys: Ints, count: int) -> "Ragged":
        """For each key from 0 to `count` - 1, the positions at which it stands in `keys`."""
        return cls(offsets(np.bincount(keys, minlength=count)), stable_order(keys, count))

    def counts(self, rows: Ints) -> Ints:
        return np.asarray(self.first[rows + 1] - self.first[rows])

    def gather(self, rows: Ints) -> Ints:
        """The items of these rows, end to end."""
        return self.items[ranges(self.first[rows], self.counts(rows))]

    def row(self, index: int) -> Ints:
        return self.items[self.first[index] : self.first[index + 1]]

    def rows(self) -> list[Ints]:
        return [self.items[low:high] for low, high in pairwise(self.first.tolist())]
