"""The front of a chain of stages with two costs: add up the stages' fronts, one after another."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, chunks
from ..graph.dominance import MAX_FRONT, SUM_NOISE, staircase
from ..graph.problem import Problem
from ..progress import Feedback
from ..settings import Settings
from .automatic import beyond_the_detour
from .cover.anytime import FALLBACK_PCT, proven_cover
from .found import Ending, Found
from .heuristic import Heuristic

_SUMS_AT_ONCE = 200_000
_SHARE_FOR_SUMS = 0.8
# A long chain's front is nearly convex, so that many weightings prove most of it.
_WEIGHTINGS = 160
# What they do not prove takes labels without end, so the ladder is fine and gives up early.
_STEP, _MOST_LABELS = 1.5, 400_000


def chain_front(problem: Problem, settings: Settings, feedback: Feedback) -> Found:
    """Every arc leads to a node of a higher number, and the last is the end."""
    objectives = problem.graph.objectives
    percent = settings.accuracy_for(objectives) or 0.0
    heuristic = Heuristic.build(problem, settings.stretch, _WEIGHTINGS * bool(percent), feedback)
    if objectives > 2 or (percent and settings.max_detour is None):
        found = proven_cover(
            heuristic, percent, feedback, _STEP, _MOST_LABELS if percent else math.inf
        )
        return replace(found, paths=found.paths + _best_within_detour(heuristic, feedback))
    found = _summed(heuristic, feedback.within(feedback.seconds_left * _SHARE_FOR_SUMS))
    if found.ending is Ending.PROVEN:
        return found
    heuristic = Heuristic.build(problem, settings.stretch, _WEIGHTINGS, feedback)
    return replace(proven_cover(heuristic, FALLBACK_PCT, feedback), ending=found.ending)


def _best_within_detour(heuristic: Heuristic, feedback: Feedback) -> list[Ints]:
    """The last route of a two-cost front."""
    return [
        path
        for pair in beyond_the_detour(heuristic)
        for path in _summed(Heuristic.build(pair, heuristic.stretch, 0, feedback), feedback).paths[
            -1:
        ]
    ]


def _summed(heuristic: Heuristic, feedback: Feedback) -> Found:
    graph = heuristic.problem.graph
    # For each node: the costs of its front, each one's last arc, and its row in the front before.
    costs: list[Floats] = [np.zeros((1, 2))]
    steps: list[Ints] = [np.zeros((1, 2), dtype=np.intp)]
    for node in range(1, graph.node_count):
        front, step = np.zeros((0, 2)), np.zeros((0, 2), dtype=np.intp)
        longest = heuristic.cap - heuristic.to_end[0, node]
        for tail in np.unique(graph.tail[graph.head == node]):
            arcs = np.flatnonzero((graph.tail == tail) & (graph.head == node))
            # In random order, the first sums already rule out most of the rest.
            arcs, before = np.random.default_rng(0).permutation(arcs), costs[tail]
            for block in chunks(len(arcs), _SUMS_AT_ONCE // (len(before) + 10_000) + 1, feedback):
                if feedback.out_of_time() or len(front) > MAX_FRONT:
                    return Found([], Ending.SIZE if len(front) > MAX_FRONT else Ending.TIME, "")
                first, second = graph.costs[arcs[block]].T[:, :, None] + before.T[:, None]
                to_beat = np.r_[np.inf, front[:, 1] * (1 - SUM_NOISE)]
                better = second < to_beat[front[:, 0].searchsorted(first, "right")]
                arc, row = np.nonzero(better & (first <= longest))
                front = np.r_[front, np.column_stack([first[arc, row], second[arc, row]])]
                step = np.r_[step, np.column_stack([arcs[block][arc], row])]
                kept = staircase(front)
                front, step = front[kept], step[kept]
        costs.append(front)
        steps.append(step)
    return Found(
        paths=_traced(steps, graph.tail),
        ending=Ending.PROVEN,
        effort="sums of fronts",
        within_pct=0,
    )


def _traced(steps: list[Ints], tail: Ints) -> list[Ints]:
    first = np.cumsum([0, *map(len, steps)])
    every, row, arcs = np.concatenate(steps), np.arange(first[-2], first[-1]), []
    while row[0]:
        arcs.append(every[row, 0])
        row = first[tail[arcs[-1]]] + every[row, 1]
    return list(np.column_stack(arcs[::-1]))
