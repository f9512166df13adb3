"""Ants that walk from the start to the end together, one array operation for each step."""

from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Floats, Ints, Mask, Ragged
from ...graph.multigraph import Graph
from ...graph.problem import Problem
from ...progress import Feedback

_MAX_BATCH_ANTS = 2_000
_MAX_BATCH_BYTES = 100_000_000
# What one ant needs, roughly, for each node of the graph and for each arc that it chooses among.
_BYTES_PER_NODE = 5
_BYTES_PER_OPTION = 200
# Once half the ants have arrived, the rest may take this many times their steps, and a few more.
_STRAGGLER_FACTOR = 1.5
_STRAGGLER_EXTRA_STEPS = 20
_FIRST_PATH_CAPACITY = 64


class Steering(Protocol):
    """The rule by which ants choose their next arc."""

    def __call__(self, ants: Ints, arcs: Ints, allowed: Mask, spent: Floats) -> Ints:
        """The column of `arcs` (ants × options) that each ant takes, given its costs so far.

        `arcs` and `allowed` are transposed views, in which the ants lie next to each other in
        memory. Keep to that order: NumPy is slow along a short last axis.
        """


class Arrivals(NamedTuple):
    """The ants that reached the end, with the path of each and its costs."""

    costs: Floats
    paths: list[Ints]
    ants: Ints

    def take(self, rows: Ints) -> "Arrivals":
        return Arrivals(self.costs[rows], [self.paths[row] for row in rows], self.ants[rows])


def walk(
    problem: Problem, count: int, steer: Steering, feedback: Feedback, *, must_arrive: bool = False
) -> Arrivals:
    """Send out `count` ants, and return those that arrive before the time is up.

    With `must_arrive`, they walk on past the time limit until the first has arrived.

    An ant never enters a node twice. In a dead end it steps back, and the node stays forbidden,
    as with the paper's forbiddenArray, so it arrives within two steps for each node. But a few lost
    ants would hold up all the rest, so they are given up soon after half the ants have arrived.
    """
    graph = problem.graph
    batch_size = _batch_size(graph)
    costs = [np.zeros((0, graph.objectives))]
    paths: list[Ints] = []
    arrived_ants = []
    for first in range(0, count, batch_size):
        ants = np.arange(first, min(first + batch_size, count))
        batch = _Batch(problem, ants)
        batch.run(steer, feedback, must_arrive=must_arrive and not paths)
        arrived_ants.append(ants[batch.has_arrived])
        batch_paths = batch.arrived_paths()
        if len(batch_paths.items):
            arc_costs = graph.costs.take(batch_paths.items, axis=0)
            costs.append(np.add.reduceat(arc_costs, batch_paths.first[:-1]))
            paths += batch_paths.rows()
        if feedback.out_of_time():
            break
    return Arrivals(np.concatenate(costs), paths, np.concatenate(arrived_ants))


def _batch_size(graph: Graph) -> int:
    """How many ants can walk at once within the limit on memory."""
    max_options = int(graph.out_degree.max())
    bytes_per_ant = graph.node_count * _BYTES_PER_NODE + max_options * _BYTES_PER_OPTION
    return max(1, min(_MAX_BATCH_ANTS, _MAX_BATCH_BYTES // bytes_per_ant))


class _Batch:
    """Ants that step at the same time, each on a depth-first walk."""

    def __init__(self, problem: Problem, ants: Ints) -> None:
        count = len(ants)
        self._graph = problem.graph
        self._end = problem.end
        # These have a row for every ant of the batch. `_unvisited` is ants × nodes, flattened.
        self._ants = ants
        self._unvisited = np.ones(count * self._graph.node_count, dtype=bool)
        self._paths: Ints = np.zeros((count, _FIRST_PATH_CAPACITY), dtype=np.int32)
        self._final_depth = np.zeros(count, dtype=np.intp)
        # These have an entry for every ant that is still walking. Depth is the arcs on its path.
        self._rows: Ints = np.arange(count, dtype=np.intp)
        self._depth: Ints = np.zeros(count, dtype=np.intp)
        self._node: Ints = np.full(count, problem.start)
        self._spent: Floats = np.zeros((count, self._graph.objectives))

    @property
    def has_arrived(self) -> Mask:
        return self._final_depth > 0

    def arrived_paths(self) -> Ragged:
        paths = self._paths[self.has_arrived]
        depth = self._final_depth[self.has_arrived]
        paths[np.arange(paths.shape[1]) >= depth[:, None]] = -1
        return Ragged.from_padded(paths)

    def run(self, steer: Steering, feedback: Feedback, *, must_arrive: bool) -> None:
        """Walk until all have arrived, the stragglers are given up, or the time is up."""
        count = len(self._ants)
        step = 1
        step_limit = np.inf
        while len(self._rows) and step < step_limit:
            walking = len(self._rows)
            if 2 * walking < count:
                step_limit = min(step_limit, _STRAGGLER_FACTOR * step + _STRAGGLER_EXTRA_STEPS)
            if feedback.out_of_time() and (not must_arrive or walking < count):
                break
            arcs, allowed = self._visit_nodes()
            choice = steer(self._ants[self._rows], arcs.T, allowed.T, self._spent)
            self._move(arcs[0] + choice, can_advance=allowed.any(axis=0))
            self._retire_arrived()
            step += 1

    def _visit_nodes(self) -> tuple[Ints, Mask]:
        """Mark each ant's node as visited. Return the arcs out of it, and which are allowed.

        Both are options × ants. A node with fewer arcs than the others repeats its first one.
        """
        graph = self._graph
        row_start = self._rows * graph.node_count
        self._unvisited[row_start + self._node] = False
        degree = graph.out_degree[self._node]
        options = np.arange(degree.max())[:, None]
        exists = options < degree
        arcs = graph.first_out[self._node] + options * exists
        return arcs, exists & self._unvisited[row_start + graph.head[arcs]]

    def _move(self, arc: Ints, can_advance: Mask) -> None:
        """Take each ant along its arc or, in a dead end, back along the last arc of its path."""
        graph = self._graph
        if self._depth.max() >= self._paths.shape[1]:
            self._paths = np.concatenate([self._paths, self._paths], axis=1)
        self._paths[self._rows, self._depth] = arc
        if can_advance.all():
            self._node = graph.head[arc]
            self._depth += 1
            self._spent += graph.costs.take(arc, axis=0)
        else:
            arc = np.where(can_advance, arc, self._paths[self._rows, self._depth - 1])
            sign = np.where(can_advance, 1, -1)
            self._node = np.where(can_advance, graph.head[arc], graph.tail[arc])
            self._depth += sign
            self._spent += graph.costs.take(arc, axis=0) * sign[:, None]

    def _retire_arrived(self) -> None:
        at_end = self._node == self._end
        if not at_end.any():
            return
        self._final_depth[self._rows[at_end]] = self._depth[at_end]
        walking = np.flatnonzero(~at_end)
        self._rows = self._rows[walking]
        self._depth = self._depth[walking]
        self._node = self._node[walking]
        self._spent = self._spent.take(walking, axis=0)
