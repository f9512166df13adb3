"""The apexes that have been expanded at each node."""

import numpy as np

from ...arrays import Floats, Ints, Mask, chunks, ranges, run_starts
from ...graph.dominance import SUM_NOISE
from ...progress import Feedback

_PAIRS_FOR_A_TABLE = 1_000
_PAIRS_AT_ONCE = 100_000


class Expanded:
    """A node's apexes lie side by side in one pool, and move to its end when they need room."""

    def __init__(self, node_count: int, objectives: int) -> None:
        self._first, self.count, self._room = np.zeros((3, node_count), dtype=np.intp)
        self._pool, self._used = np.empty((objectives, 1024)), 0

    def dominate(self, node: Ints, apex: Floats, feedback: Feedback) -> Mask:
        """The nodes must be sorted. Ties count, or a cycle of no cost would never end."""
        beaten = np.zeros(len(node), dtype=bool)
        starts = np.flatnonzero(run_starts(node))
        sizes = np.diff(starts, append=len(node))
        busy = sizes * self.count[node[starts]] > _PAIRS_FOR_A_TABLE
        for low, size in zip(starts[busy].tolist(), sizes[busy].tolist(), strict=True):
            first = self._first[node[low]]
            table = self._pool[:, None, first : first + self.count[node[low]]]
            for block in chunks(size, _PAIRS_AT_ONCE // table.shape[2] + 1, feedback):
                rows = slice(low + block.start, low + block.stop)
                beaten[rows] = (table <= apex[:, rows, None]).all(axis=0).any(axis=1)
        rest = np.flatnonzero(np.repeat(~busy, sizes))
        counts = self.count[node[rest]]
        old, new = ranges(self._first[node[rest]], counts), np.repeat(rest, counts)
        for theirs, mine in zip(self._pool[::-1], apex[::-1], strict=True):
            left = np.flatnonzero(theirs[old] <= mine[new])
            old, new = old[left], new[left]
        beaten[new] = True
        return beaten

    def add(self, node: Ints, apex: Floats) -> None:
        """The nodes must be sorted."""
        starts = np.flatnonzero(run_starts(node))
        nodes, more = node[starts], np.diff(starts, append=len(node))
        needed = self.count[nodes] + more
        full = needed > self._room[nodes]
        self._move(nodes[full], 2 * needed[full])
        self._pool[:, ranges(self._first[nodes] + self.count[nodes], more)] = apex * (1 - SUM_NOISE)
        self.count[nodes] = needed

    def _move(self, nodes: Ints, room: Ints) -> None:
        first = self._used + np.cumsum(room) - room
        self._used += int(room.sum())
        if self._used > self._pool.shape[1]:
            old, self._pool = self._pool, np.empty((len(self._pool), self._used * 3 // 2))
            self._pool[:, : old.shape[1]] = old
        counts = self.count[nodes]
        self._pool[:, ranges(first, counts)] = self._pool[:, ranges(self._first[nodes], counts)]
        self._first[nodes], self._room[nodes] = first, room
