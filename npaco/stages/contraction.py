"""Bypassing nodes: a search then takes fewer, longer steps, and finds the same front."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, marked
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..progress import Feedback
from .simplify import better_sides

_MOST_ARMS = 8
_LEAST_GAIN = 0.03


def contracted(problem: Problem, feedback: Feedback, rounds: int = 10) -> Problem:
    """Replace nodes by short cuts wherever that adds no arcs. Its paths may hide a loop."""
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        if feedback.out_of_time():
            break
        graph = problem.graph
        into, out = _passes(problem)
        growth = np.bincount(graph.head[into], minlength=graph.node_count) - _arms(graph)
        nodes = _apart(graph, _may_go(problem) & (growth <= 0), growth + rng.random(len(growth)))
        if np.count_nonzero(nodes) <= _LEAST_GAIN * graph.node_count:
            break
        used = nodes[graph.head[into]]
        problem = _with_short_cuts(problem, nodes, into[used], out[used])
        problem = problem.keep(better_sides(problem.graph, feedback, False))
    return problem.trimmed()


def _arms(graph: Graph) -> Ints:
    return np.asarray(graph.out_degree + np.bincount(graph.head, minlength=graph.node_count))


def _may_go(problem: Problem) -> Mask:
    ends = marked(np.array([problem.start, problem.end]), problem.graph.node_count)
    return (_arms(problem.graph) <= _MOST_ARMS) & ~ends


def _passes(problem: Problem) -> tuple[Ints, Ints]:
    """Each way through a node that may go, as the arc into it and the arc out."""
    graph = problem.graph
    into = np.flatnonzero(_may_go(problem)[graph.head])
    out = graph.arcs_from(graph.head[into])
    into = np.repeat(into, graph.out_degree[graph.head[into]])
    onward = graph.tail[into] != graph.head[out]
    return into[onward], out[onward]


def _apart(graph: Graph, wanted: Mask, order: Floats) -> Mask:
    """Of two wanted neighbours, the later in the order waits for another round."""
    both = np.flatnonzero(wanted[graph.tail] & wanted[graph.head])
    tail, head = graph.tail[both], graph.head[both]
    return wanted & ~marked(np.where(order[tail] > order[head], tail, head), len(wanted))


def _with_short_cuts(problem: Problem, nodes: Mask, into: Ints, out: Ints) -> Problem:
    graph = problem.graph
    kept = np.flatnonzero(~(nodes[graph.tail] | nodes[graph.head]))
    shorter, order = Graph.sorting(
        graph.node_count,
        graph.tail[np.r_[kept, into]],
        graph.head[np.r_[kept, out]],
        np.r_[graph.costs.take(kept, 0), graph.costs.take(into, 0) + graph.costs.take(out, 0)],
    )
    members = np.column_stack([np.r_[kept, into], np.r_[np.full(len(kept), -1), out]])
    chains = Ragged.from_padded(members.take(order, axis=0))
    return replace(problem, graph=shorter, shortcuts=problem.shortcuts_for(chains))
