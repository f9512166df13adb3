"""The front of a chain: a graph whose arcs all lead to a node of a higher number, the last the end.

In a journey, each arc is one route of a leg. The front at a node is made of the fronts at the nodes
before it, each added to the arcs from there, without the dominated sums. No route is lost, because
a dominated beginning stays dominated whatever follows it. It is the dynamic programme with lists
that Nemhauser and Ullmann gave for the knapsack problem (Management Science 15, 1969).
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, chunks, offsets
from ..graph.dominance import MAX_FRONT, SUM_NOISE, staircase
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..progress import Feedback
from .cover.anytime import FALLBACK_PCT, anytime_cover
from .found import Ending, Found
from .heuristic import Heuristic

_SUMS_AT_ONCE = 200_000
# Sorting the front after each block of sums takes about as long as this many more sums an arc.
_WORK_OF_SORTING = 10_000
# The rest of the time is kept for a cover, in case the whole front cannot be had.
_TIME_SHARE_FOR_SUMS = 0.8
# A long chain's front is nearly convex, so that many weightings prove most of it.
_WEIGHTINGS = 160
# What they do not prove takes labels without end, so the covers get finer slowly and stop early.
_COVER_STEP = 1.5
_MOST_LABELS = 400_000


class _NodeFront(NamedTuple):
    """The front of the paths to one node: their costs, last arcs, and rows in the front before."""

    costs: Floats
    last_arc: Ints
    row_before: Ints


def summed_front(problem: Problem, detour_factor: float, feedback: Feedback) -> Found:
    """The whole front of a chain with two costs, or at a limit a proven cover of it."""
    heuristic = Heuristic.build(problem, detour_factor, 0, feedback)
    summing = feedback.within_share(_TIME_SHARE_FOR_SUMS)
    none = np.zeros(1, dtype=np.intp)
    fronts = [_NodeFront(np.zeros((1, 2)), none, none)]
    for node in range(1, problem.graph.node_count):
        longest = heuristic.cap - heuristic.to_end[0, node]
        front = _front_at(problem.graph, node, fronts, longest, summing)
        if isinstance(front, Ending):
            heuristic = Heuristic.build(problem, detour_factor, _WEIGHTINGS, feedback)
            return replace(anytime_cover(heuristic, FALLBACK_PCT, feedback), ending=front)
        fronts.append(front)
    return Found.whole(_traced(fronts, problem.graph.tail), "sums of fronts")


def chain_cover(
    problem: Problem, detour_factor: float, percent: float, feedback: Feedback
) -> Found:
    """Routes within `percent` of every route of a chain. 0 is the whole front."""
    if percent == 0:
        trees, most_labels = 0, math.inf
    else:
        trees, most_labels = _WEIGHTINGS, _MOST_LABELS
    heuristic = Heuristic.build(problem, detour_factor, trees, feedback)
    return anytime_cover(heuristic, percent, feedback, step=_COVER_STEP, most_labels=most_labels)


def _front_at(
    graph: Graph, node: int, fronts: list[_NodeFront], longest: float, feedback: Feedback
) -> _NodeFront | Ending:
    """The front of the paths to a node that are no longer than `longest`, or the limit reached."""
    none = np.zeros(0, dtype=np.intp)
    front = _NodeFront(np.zeros((0, 2)), none, none)
    for tail in np.unique(graph.tail[graph.head == node]):
        arcs = np.flatnonzero((graph.tail == tail) & (graph.head == node))
        # In random order, the first sums already rule out most of the rest.
        arcs = np.random.default_rng(0).permutation(arcs)
        before = fronts[tail].costs
        arcs_at_once = _SUMS_AT_ONCE // (len(before) + _WORK_OF_SORTING) + 1
        for block in chunks(len(arcs), arcs_at_once, feedback):
            if len(front.costs) > MAX_FRONT:
                return Ending.SIZE
            if feedback.out_of_time():
                return Ending.TIME
            front = _with_sums(front, graph, arcs[block], before, longest)
    return front


def _with_sums(
    front: _NodeFront, graph: Graph, arcs: Ints, before: Floats, longest: float
) -> _NodeFront:
    """The front, improved by each of the arcs added to each of the costs `before` it."""
    first, second = graph.costs[arcs].T[:, :, None] + before.T[:, None]
    second_to_beat = np.r_[np.inf, front.costs[:, 1] * (1 - SUM_NOISE)]
    is_better = second < second_to_beat[front.costs[:, 0].searchsorted(first, "right")]
    arc, row = np.nonzero(is_better & (first <= longest))
    costs = np.r_[front.costs, np.column_stack([first[arc, row], second[arc, row]])]
    kept = staircase(costs)
    return _NodeFront(
        costs=costs[kept],
        last_arc=np.r_[front.last_arc, arcs[arc]][kept],
        row_before=np.r_[front.row_before, row][kept],
    )


def _traced(fronts: list[_NodeFront], tail: Ints) -> list[Ints]:
    """The paths of the last front. All have as many arcs, one for each leg."""
    first_row = offsets(np.array([len(front.costs) for front in fronts]))
    last_arc = np.concatenate([front.last_arc for front in fronts])
    row_before = np.concatenate([front.row_before for front in fronts])
    rows = np.arange(first_row[-2], first_row[-1])
    steps = []
    while rows[0] > 0:
        steps.append(last_arc[rows])
        rows = first_row[tail[steps[-1]]] + row_before[rows]
    return list(np.column_stack(steps[::-1]))
