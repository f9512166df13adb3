"""Network simplification (section III-C). These rules repeat until nothing changes (Fig. 6):

1. Drop dead ends and branch loops: what hangs on by one node, which a route would visit twice.
2. Drop arcs that lead only to a U-turn.
3. Of a loop's sides, drop the dominated ones, or, as the paper does, all but the shortest.
4. Merge chains, which turns further loops into parallel arcs.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csgraph

from ..arrays import Ints, Mask, Ragged, offsets, pair_keys, run_starts
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..progress import Feedback


def simplify(
    problem: Problem, feedback: Feedback, shorter_side: bool = False, least_gain: float = 0
) -> Problem:
    """It stops after a round that removes no more than the share `least_gain` of the arcs."""
    problem = problem.trimmed()
    settled = False
    while not settled and not feedback.out_of_time():
        problem = _keeping(problem, outside_branches(problem, feedback))
        settled = True
        while not feedback.out_of_time():
            before = problem.graph.arc_count
            arcs = without_u_turns(problem) & better_sides(problem.graph, feedback, shorter_side)
            problem = merge_chains(_keeping(problem, arcs))
            if problem.graph.arc_count >= before * (1 - least_gain):
                break
            settled = least_gain > 0
    return problem


def outside_branches(problem: Problem, feedback: Feedback) -> Mask:
    """Rule 1 (Fig. 3 and 4): the biconnected block of an imagined road from end to start."""
    graph, start = problem.graph, problem.start
    tail, head = np.r_[graph.tail, graph.head], np.r_[graph.head, graph.tail]
    both_ways = Graph.sorting(graph.node_count, tail, head, np.zeros((len(tail), 0)))[0]
    # The search runs from the end and cannot enter the start, which counts as visited first.
    blocked = replace(
        both_ways, head=np.where(both_ways.head == start, problem.end, both_ways.head)
    )
    order, parent = csgraph.depth_first_order(blocked.matrix(np.ones(len(tail))), problem.end)
    feedback.check()
    visit = np.full(graph.node_count, -1)
    visit[order] = np.arange(len(order))
    low = np.minimum.reduceat(visit[both_ways.head], both_ways.first_out[:-1])[order].tolist()
    above = [0, *visit[parent[order[1:]]].tolist()]
    for node in range(len(order) - 1, 0, -1):
        if low[node] < low[above[node]]:
            low[above[node]] = low[node]
    inside = [True] * len(order)
    for node in range(1, len(order)):
        inside[node] = inside[above[node]] and low[node] < above[node]
    block = np.zeros(graph.node_count, dtype=bool)
    block[order], block[start] = inside, True
    return np.asarray(block[graph.tail] & block[graph.head])


def without_u_turns(problem: Problem) -> Mask:
    """Rule 2."""
    graph = problem.graph
    only_exit, only_entry = _only_neighbour(graph), _only_neighbour(graph.reverse)
    arcs: Mask = (only_exit[graph.head] != graph.tail) & (only_entry[graph.tail] != graph.head)
    return arcs


def better_sides(graph: Graph, feedback: Feedback, shorter_side: bool) -> Mask:
    """Rule 3 (Fig. 4b and 5)."""
    pair = pair_keys(graph.tail, graph.head, graph.node_count)
    order = np.argsort(pair, kind="stable")
    alone = run_starts(pair[order])
    alone[:-1] &= alone[1:]
    sides = order[~alone]
    sides = sides[np.lexsort((*graph.costs[sides].T[::-1], pair[sides]))]
    keep = np.ones(graph.arc_count, dtype=bool)
    while len(sides) and not feedback.out_of_time():
        leads = run_starts(pair[sides])
        leader = sides[leads][np.cumsum(leads) - 1]
        beaten = shorter_side | (graph.costs[leader] <= graph.costs[sides]).all(axis=1)
        keep[sides[beaten & ~leads]] = False
        sides = sides[~beaten]
    return keep


def merge_chains(problem: Problem) -> Problem:
    """Rule 4: join arcs through every node that offers no choice. The problem must be trimmed."""
    graph = problem.graph
    previous = _previous_in_chain(graph)
    first = previous == np.arange(graph.arc_count)
    if first.all():
        return problem
    depth = (~first).astype(np.intp)
    while not first[previous].all():
        depth += depth[previous]
        previous = previous[previous]
    chain = (np.cumsum(first) - 1)[previous]
    bounds = offsets(np.bincount(chain))
    members = np.empty_like(chain)
    members[bounds[chain] + depth] = np.arange(graph.arc_count)
    merged = Graph(
        node_count=graph.node_count,
        tail=graph.tail[first],
        head=graph.head[members[bounds[1:] - 1]],
        costs=np.add.reduceat(graph.costs.take(members, axis=0), bounds[:-1]),
    )
    shortcuts = problem.shortcuts_for(Ragged(bounds, members))
    return replace(problem, graph=merged, shortcuts=shortcuts).keep(merged.tail != merged.head)


def _keeping(problem: Problem, arcs: Mask) -> Problem:
    return problem if arcs.all() else problem.keep(arcs).trimmed()


def _only_neighbour(graph: Graph) -> Ints:
    """The one node that all of a node's arcs lead to, or -1."""
    only = np.full(graph.node_count, -1)
    only[graph.tail] = graph.head
    only[graph.tail[only[graph.tail] != graph.head]] = -1
    return only


def _previous_in_chain(graph: Graph) -> Ints:
    """The only arc that can come before each arc, or the arc itself at the head of a chain."""
    reverse = graph.reverse
    previous = np.arange(graph.arc_count)
    one_way = np.flatnonzero((graph.out_degree == 1) & (reverse.out_degree == 1))
    previous[graph.first_out[one_way]] = graph.by_head[reverse.first_out[one_way]]
    two_way = np.flatnonzero((graph.out_degree == 2) & (reverse.out_degree == 2))
    out, back = graph.first_out[two_way], reverse.first_out[two_way]
    # Arcs in are sorted by the node that they come from; put the arcs out in the same order.
    swapped = graph.head[out] > graph.head[out + 1]
    to_lower, to_higher = out + swapped, out + ~swapped
    through = (
        (graph.head[to_lower] == reverse.head[back])
        & (graph.head[to_higher] == reverse.head[back + 1])
        & (reverse.head[back] != reverse.head[back + 1])
    )
    previous[to_higher[through]] = graph.by_head[back[through]]
    previous[to_lower[through]] = graph.by_head[back[through] + 1]
    return previous
