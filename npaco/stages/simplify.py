"""Network simplification: a smaller graph with the same Pareto front.

It follows section III-C of Lin, He, Feng and Luo (IEEE Access, 2018). These rules repeat until
nothing changes (their Fig. 6):

1. Drop dead ends and branch loops: whatever hangs on to the rest by a single node.
2. Drop arcs that can only follow or lead to a U-turn.
3. Of parallel arcs, the sides of a loop, drop those that another dominates or equals.
4. Merge each chain of arcs that offers no choice into one arc, which makes more arcs parallel.

No point of the front is lost. Costs are not negative, so a route that visits a node twice is no
better than the same route without its loop, and only such routes use what rules 1 and 2 drop. A
route over an arc that rule 3 drops can take the arc that beat it, and rule 4 changes no route.

The paper's own rule 3 keeps only the shortest side, and does lose routes: the longer side is often
the cheaper one. `shorter_side` asks for that rule.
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
    """The problem after the four rules, as far as the time allows.

    A `least_gain` above 0 saves time: rule 1 runs only once, and the others end after a round
    that removes no more than that share of the arcs.
    """
    problem = problem.trimmed()
    while not feedback.out_of_time():
        problem = _keeping(problem, outside_branches(problem, feedback))
        arcs_before = problem.graph.arc_count
        problem = _repeat_local_rules(problem, feedback, shorter_side, least_gain)
        if least_gain > 0 or problem.graph.arc_count == arcs_before:
            break
    return problem


def outside_branches(problem: Problem, feedback: Feedback) -> Mask:
    """Rule 1 (Fig. 3 and 4): the arcs that are in no dead end and no branch loop.

    Imagine an edge from the end to the start, and ignore directions. A route without loops makes a
    cycle with that edge, so it stays within the edge's biconnected component. The low points of a
    depth-first search give that component.
    """
    graph = problem.graph
    undirected = _undirected(graph)
    order, parent = _depth_first_from_end(undirected, problem.start, problem.end)
    feedback.check()
    # From here on a node is known by its rank in the search. The start's is -1, before all others.
    rank = np.full(graph.node_count, -1)
    rank[order] = np.arange(len(order))
    lowest_neighbour = np.minimum.reduceat(rank[undirected.head], undirected.first_out[:-1])
    parent_rank = [0, *rank[parent[order[1:]]].tolist()]
    in_component = np.zeros(graph.node_count, dtype=bool)
    in_component[order] = _in_root_component(parent_rank, lowest_neighbour[order].tolist())
    in_component[problem.start] = True
    return np.asarray(in_component[graph.tail] & in_component[graph.head])


def without_u_turns(problem: Problem) -> Mask:
    """Rule 2: the arcs that a route can both enter and leave without turning back."""
    graph = problem.graph
    only_successor = _only_successor(graph)
    only_predecessor = _only_successor(graph.reverse)
    can_leave: Mask = only_successor[graph.head] != graph.tail
    can_enter: Mask = only_predecessor[graph.tail] != graph.head
    return can_leave & can_enter


def better_sides(graph: Graph, feedback: Feedback, shorter_side: bool) -> Mask:
    """Rule 3 (Fig. 4b and 5): the arcs that no parallel arc beats. Of equal arcs, the first stays.

    An arc beats those that it dominates or, with `shorter_side`, all that are longer.
    """
    pair = pair_keys(graph.tail, graph.head, graph.node_count)
    order = np.argsort(pair, kind="stable")
    is_alone = run_starts(pair[order])
    is_alone[:-1] &= is_alone[1:]
    sides = order[~is_alone]
    # Sorted by costs within each pair of nodes, an arc can be beaten only by an earlier one.
    sides = sides[np.lexsort((*graph.costs[sides].T[::-1], pair[sides]))]
    keep = np.ones(graph.arc_count, dtype=bool)
    # Each round keeps the first undecided side of each pair, and drops those that it beats.
    while len(sides) and not feedback.out_of_time():
        is_leader = run_starts(pair[sides])
        if shorter_side:
            is_decided = np.ones(len(sides), dtype=bool)
        else:
            leader = sides[is_leader][np.cumsum(is_leader) - 1]
            is_decided = np.asarray((graph.costs[leader] <= graph.costs[sides]).all(axis=1))
        keep[sides[is_decided & ~is_leader]] = False
        sides = sides[~is_decided]
    return keep


def merge_chains(problem: Problem) -> Problem:
    """Rule 4: the problem with its arcs joined through every node that offers no choice.

    The problem must be trimmed.
    """
    graph = problem.graph
    previous = _previous_in_chain(graph)
    starts_chain = previous == np.arange(graph.arc_count)
    if starts_chain.all():
        return problem
    chains = _chains(previous, starts_chain)
    last_arcs = chains.items[chains.first[1:] - 1]
    merged = Graph(
        node_count=graph.node_count,
        tail=graph.tail[starts_chain],
        head=graph.head[last_arcs],
        costs=np.add.reduceat(graph.costs.take(chains.items, axis=0), chains.first[:-1]),
    )
    shortcuts = problem.shortcuts_for(chains)
    return replace(problem, graph=merged, shortcuts=shortcuts).keep(merged.tail != merged.head)


def _repeat_local_rules(
    problem: Problem, feedback: Feedback, shorter_side: bool, least_gain: float
) -> Problem:
    """Apply rules 2 to 4 until a round removes no more than the share `least_gain` of the arcs."""
    while not feedback.out_of_time():
        arcs_before = problem.graph.arc_count
        arcs = without_u_turns(problem) & better_sides(problem.graph, feedback, shorter_side)
        problem = merge_chains(_keeping(problem, arcs))
        if problem.graph.arc_count >= arcs_before * (1 - least_gain):
            break
    return problem


def _keeping(problem: Problem, arcs: Mask) -> Problem:
    """A trimmed problem cut down to these arcs, and trimmed again."""
    return problem if arcs.all() else problem.keep(arcs).trimmed()


def _undirected(graph: Graph) -> Graph:
    """The graph with every arc in both directions, and no costs."""
    tail = np.r_[graph.tail, graph.head]
    head = np.r_[graph.head, graph.tail]
    undirected, _ = Graph.sorting(graph.node_count, tail, head, np.zeros((len(tail), 0)))
    return undirected


def _depth_first_from_end(graph: Graph, start: int, end: int) -> tuple[Ints, Ints]:
    """The order of a depth-first search that never enters the start, and each node's parent."""
    # Arcs into the start are led to the end instead, which is visited already.
    blocked = replace(graph, head=np.where(graph.head == start, end, graph.head))
    order, parent = csgraph.depth_first_order(blocked.matrix(np.ones(graph.arc_count)), end)
    return order, parent


def _in_root_component(parent: list[int], lowest_neighbour: list[int]) -> list[bool]:
    """Which nodes of a depth-first tree no single node cuts off. Nodes are ranks; the root is 0."""
    # A node's low point is the lowest neighbour of it or of any node below it.
    low_point = lowest_neighbour.copy()
    for node in range(len(parent) - 1, 0, -1):
        if low_point[node] < low_point[parent[node]]:
            low_point[parent[node]] = low_point[node]
    inside = [True] * len(parent)
    for node in range(1, len(parent)):
        inside[node] = inside[parent[node]] and low_point[node] < parent[node]
    return inside


def _only_successor(graph: Graph) -> Ints:
    """For each node, the one node that all its arcs lead to, or -1."""
    successor = np.full(graph.node_count, -1)
    successor[graph.tail] = graph.head
    leads_elsewhere = successor[graph.tail] != graph.head
    successor[graph.tail[leads_elsewhere]] = -1
    return successor


def _previous_in_chain(graph: Graph) -> Ints:
    """The only arc that can come before each arc, or the arc itself if it starts a chain."""
    reverse = graph.reverse
    previous = np.arange(graph.arc_count)

    # A node within a one-way road has one arc in and one out.
    one_way = np.flatnonzero((graph.out_degree == 1) & (reverse.out_degree == 1))
    previous[graph.first_out[one_way]] = graph.by_head[reverse.first_out[one_way]]

    # A node within a two-way road has an arc from and an arc to each of two neighbours.
    two_way = np.flatnonzero((graph.out_degree == 2) & (reverse.out_degree == 2))
    # The arcs in are sorted by the neighbour's number, but the arcs out are not.
    from_lower = graph.by_head[reverse.first_out[two_way]]
    from_higher = graph.by_head[reverse.first_out[two_way] + 1]
    first_out = graph.first_out[two_way]
    second_out = first_out + 1
    is_swapped = graph.head[first_out] > graph.head[second_out]
    to_lower = np.where(is_swapped, second_out, first_out)
    to_higher = np.where(is_swapped, first_out, second_out)
    lower = graph.tail[from_lower]
    higher = graph.tail[from_higher]
    is_through = (
        (graph.head[to_lower] == lower) & (graph.head[to_higher] == higher) & (lower != higher)
    )
    previous[to_higher[is_through]] = from_lower[is_through]
    previous[to_lower[is_through]] = from_higher[is_through]
    return previous


def _chains(previous: Ints, starts_chain: Mask) -> Ragged:
    """The arcs of each chain in the order of travel, from the `previous` arc of each."""
    # Pointer doubling: each round looks twice as far back, until all arcs see their chain's first.
    earlier = previous
    position = (~starts_chain).astype(np.intp)
    while not starts_chain[earlier].all():
        position += position[earlier]
        earlier = earlier[earlier]
    chain = (np.cumsum(starts_chain) - 1)[earlier]
    first = offsets(np.bincount(chain))
    arcs = np.empty_like(chain)
    arcs[first[chain] + position] = np.arange(len(chain))
    return Ragged(first, arcs)
