"""Ants that walk from the start to the end together, one array operation for each step."""

from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Floats, Ints, Mask, Ragged
from ...graph.problem import Problem
from ...progress import Feedback

_CELLS = 100_000_000
_STRAGGLING = 1.5


class Steering(Protocol):
    def __call__(self, ants: Ints, arcs: Ints, allowed: Mask, spent: Floats) -> Ints:
        """Pick a column of `arcs` (ants × options) for each ant, given its costs so far.

        In memory the ants run fastest, as NumPy is slow along a short last axis.
        """


class Arrivals(NamedTuple):
    costs: Floats
    paths: list[Ints]
    ants: Ints


def walk(
    problem: Problem, count: int, steer: Steering, feedback: Feedback, *, must_arrive: bool = False
) -> Arrivals:
    """The ants that arrive before the time is up.

    An ant never enters a node twice. In a dead end it steps back, and the node stays forbidden,
    as with the paper's forbiddenArray, so it arrives within two steps for each node. But a few lost
    ants would hold up all the rest, so they are given up soon after half the ants have arrived.
    """
    graph = problem.graph
    together = max(
        1, min(2_000, _CELLS // (graph.node_count * 5 + int(graph.out_degree.max()) * 200))
    )
    costs = [np.zeros((0, graph.objectives))]
    paths: list[Ints] = []
    arrived = []
    for first in range(0, count, together):
        ants = np.arange(first, min(first + together, count))
        routes, there = _walk_together(problem, ants, steer, feedback, must_arrive and not paths)
        arrived.append(ants[there])
        if len(routes.items):
            costs.append(np.add.reduceat(graph.costs.take(routes.items, axis=0), routes.first[:-1]))
            paths += routes.rows()
        if feedback.out_of_time():
            break
    return Arrivals(np.concatenate(costs), paths, np.concatenate(arrived))


def _walk_together(
    problem: Problem, ants: Ints, steer: Steering, feedback: Feedback, must_arrive: bool
) -> tuple[Ragged, Mask]:
    graph, count = problem.graph, len(ants)
    unvisited = np.ones(count * graph.node_count, dtype=bool)
    trail = np.zeros((count, 64), dtype=np.int32)
    arrived = np.zeros(count, dtype=np.intp)
    row, depth = np.arange(count, dtype=np.intp), np.zeros(count, dtype=np.intp)
    node, spent = np.full(count, problem.start), np.zeros((count, graph.objectives))
    steps, last_step = 0, np.inf
    while len(row) and (steps := steps + 1) < last_step:
        if 2 * len(row) < count:
            last_step = min(last_step, _STRAGGLING * steps + 20)
        if feedback.out_of_time() and (not must_arrive or len(row) < count):
            break
        if depth.max() >= trail.shape[1]:
            trail = np.concatenate([trail, trail], axis=1)
        memory = row * graph.node_count
        unvisited[memory + node] = False
        degree = graph.out_degree[node]
        options = np.arange(degree.max())[:, None]
        allowed = options < degree
        arcs = graph.first_out[node] + options * allowed
        allowed &= unvisited[memory + graph.head[arcs]]
        arc = arcs[0] + steer(ants[row], arcs.T, allowed.T, spent)
        moves = allowed.any(axis=0)
        trail[row, depth] = arc
        if moves.all():
            node, depth = graph.head[arc], depth + 1
            spent += graph.costs.take(arc, axis=0)
        else:
            arc = np.where(moves, arc, trail[row, depth - 1])
            node = np.where(moves, graph.head[arc], graph.tail[arc])
            step = np.where(moves, 1, -1)
            depth += step
            spent += graph.costs.take(arc, axis=0) * step[:, None]
        if (there := node == problem.end).any():
            arrived[row[there]] = depth[there]
            left = np.flatnonzero(~there)
            row, depth, node, spent = row[left], depth[left], node[left], spent.take(left, axis=0)
    trail[np.arange(trail.shape[1]) >= arrived[:, None]] = -1
    return Ragged.from_padded(trail[arrived > 0]), arrived > 0
