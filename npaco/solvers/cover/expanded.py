"""The apexes of the labels that have been expanded at each node."""

import numpy as np

from ...arrays import Floats, Ints, Mask, chunks, ranges, run_starts
from ...graph.dominance import SUM_NOISE
from ...progress import Feedback

# A node with more pairs of an old and a new apex than this compares them as a table of its own.
_PAIRS_FOR_A_TABLE = 1_000
_PAIRS_AT_ONCE = 100_000


class ExpandedApexes:
    """A growing list of apexes for each node, all in one array.

    A node's apexes lie side by side in that pool, and move to its end when they need more room.
    """

    def __init__(self, node_count: int, objectives: int) -> None:
        self._first = np.zeros(node_count, dtype=np.intp)
        self._count = np.zeros(node_count, dtype=np.intp)
        self._room = np.zeros(node_count, dtype=np.intp)
        self._pool = np.empty((objectives, 1024))
        self._used = 0

    def dominate(self, node: Ints, apex: Floats, feedback: Feedback) -> Mask:
        """A mask of the apexes that one at the same node dominates. The nodes must be sorted.

        An equal apex counts as dominated, or a cycle of no cost would never end.
        """
        beaten = np.zeros(len(node), dtype=bool)
        starts = np.flatnonzero(run_starts(node))
        sizes = np.diff(starts, append=len(node))
        is_busy = sizes * self._count[node[starts]] > _PAIRS_FOR_A_TABLE
        for low, size in zip(starts[is_busy].tolist(), sizes[is_busy].tolist(), strict=True):
            first = self._first[node[low]]
            table = self._pool[:, None, first : first + self._count[node[low]]]
            for block in chunks(size, _PAIRS_AT_ONCE // table.shape[2] + 1, feedback):
                rows = slice(low + block.start, low + block.stop)
                beaten[rows] = (table <= apex[:, rows, None]).all(axis=0).any(axis=1)

        # The pairs of all the other nodes form one list, which each cost in turn cuts down.
        rest = np.flatnonzero(np.repeat(~is_busy, sizes))
        counts = self._count[node[rest]]
        old = ranges(self._first[node[rest]], counts)
        new = np.repeat(rest, counts)
        for old_costs, new_costs in zip(self._pool[::-1], apex[::-1], strict=True):
            no_worse = np.flatnonzero(old_costs[old] <= new_costs[new])
            old = old[no_worse]
            new = new[no_worse]
        beaten[new] = True
        return beaten

    def add(self, node: Ints, apex: Floats) -> None:
        """Remember more apexes. The nodes must be sorted."""
        starts = np.flatnonzero(run_starts(node))
        nodes = node[starts]
        added = np.diff(starts, append=len(node))
        needed = self._count[nodes] + added
        is_full = needed > self._room[nodes]
        self._move(nodes[is_full], 2 * needed[is_full])
        columns = ranges(self._first[nodes] + self._count[nodes], added)
        self._pool[:, columns] = apex * (1 - SUM_NOISE)
        self._count[nodes] = needed

    def _move(self, nodes: Ints, room: Ints) -> None:
        """Move the apexes of these nodes to the end of the pool, with so much room for each."""
        first = self._used + np.cumsum(room) - room
        self._used += int(room.sum())
        if self._used > self._pool.shape[1]:
            old = self._pool
            self._pool = np.empty((len(old), self._used * 3 // 2))
            self._pool[:, : old.shape[1]] = old
        counts = self._count[nodes]
        self._pool[:, ranges(first, counts)] = self._pool[:, ranges(self._first[nodes], counts)]
        self._first[nodes] = first
        self._room[nodes] = room
