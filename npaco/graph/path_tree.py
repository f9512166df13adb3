"""Many paths from one root, stored as a tree in which they share their beginnings."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ..arrays import Floats, Ints, Mask, Ragged, marked, pair_keys


class PathTree(NamedTuple):
    """Path i is the path `parent[i]`, and then `arc[i]`.

    Path 0 is empty, and has -1 for both. A parent always has a lower number than its children.
    """

    parent: Ints
    arc: Ints

    def arcs_of(self, paths: Ints, then: Ints | None = None, *, backwards: bool = False) -> Ragged:
        """The arcs of each of these paths, and `then` one more: from the root, or `backwards`."""
        steps = [self.arc[paths]] if then is None else [then, self.arc[paths]]
        while (paths := np.maximum(self.parent[paths], 0)).any():
            steps.append(self.arc[paths])
        return Ragged.from_padded(np.column_stack(steps if backwards else steps[::-1]))

    def only(self, paths: Ints) -> tuple["PathTree", Ints]:
        """The tree of these paths and their beginnings alone, and the paths' numbers in it."""
        is_needed = marked(paths, len(self.parent))
        is_needed[0] = True
        newest = np.flatnonzero(is_needed)[1:]
        while len(newest):
            parents = self.parent[newest]
            newest = np.unique(parents[~is_needed[parents]])
            is_needed[newest] = True
        needed = np.flatnonzero(is_needed)
        number = np.empty(len(is_needed), dtype=np.int32)
        number[needed] = np.arange(len(needed))
        parent = np.r_[np.int32(-1), number[self.parent[needed[1:]]]]
        return PathTree(parent, self.arc[needed]), number[paths]

    def pushed_to_root(self, amounts: Floats) -> Floats:
        """For each path, the sum of the amounts of all the paths that begin with it.

        It is pointer doubling: each round adds the paths that are up to twice as much longer.
        """
        sums = amounts.astype(float)
        paths = np.arange(1, len(sums))
        ancestor = self.parent.astype(np.intp)
        while len(paths):
            sums += np.bincount(ancestor[paths], sums[paths], len(sums))
            ancestor[paths] = ancestor[ancestor[paths]]
            paths = paths[ancestor[paths] >= 0]
        return sums

    def first_with_key(self, key: Ints) -> Mask:
        """A mask of the paths whose last arc is their first with its key. `key` is by path."""
        count = len(self.parent)
        children = np.arange(1, count)
        tree = csr_matrix((np.ones(count - 1), (self.parent[1:], children)), shape=(count, count))
        # In a depth-first order, the paths that begin with one follow it without a gap.
        begins = np.empty(count, dtype=np.intp)
        begins[csgraph.depth_first_order(tree, 0, return_predecessors=False)] = np.arange(count)
        ends = begins + self.pushed_to_root(np.ones(count)).astype(np.intp)
        keyed_begins = pair_keys(key, begins, count + 1)
        order = np.argsort(keyed_begins)
        covered_until = np.maximum.accumulate(pair_keys(key, ends, count + 1)[order])
        is_first = np.ones(count, dtype=bool)
        is_first[order[1:]] = keyed_begins[order[1:]] >= covered_until[:-1]
        return is_first
