from collections import defaultdict

import numpy as np
from hypothesis import given
from support.graphs import Case, multigraphs

from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.stages.simplify import merge_chains, outside_branches, simplify, without_u_turns


def two_way(*roads):
    """From node 0 to node 1."""
    tail, head = np.array(roads).T
    return Problem(
        Case(np.r_[tail, head], np.r_[head, tail], np.ones((2 * len(tail), 2)), 1).graph, 0, 1
    )


def arcs(problem, mask):
    return set(
        zip(problem.graph.tail[mask].tolist(), problem.graph.head[mask].tolist(), strict=True)
    )


def test_what_hangs_on_by_one_node_is_a_branch_even_if_it_is_a_loop():
    problem = two_way((0, 2), (2, 1), (0, 3), (3, 1), (2, 4), (4, 5), (5, 2), (5, 6)).trimmed()
    assert arcs(problem, outside_branches(problem, NO_FEEDBACK)) == {(0, 2), (2, 1), (0, 3), (3, 1)}


def test_an_arc_that_leads_only_to_a_u_turn_goes():
    problem = two_way((0, 2), (2, 3), (3, 1)).trimmed()
    assert arcs(problem, without_u_turns(problem)) == {(0, 2), (2, 3), (3, 1)}


def test_a_two_way_street_through_a_bend_becomes_one_arc_each_way():
    problem = two_way((0, 2), (0, 3), (2, 1), (3, 1), (2, 5), (5, 4), (4, 3)).trimmed()
    merged = merge_chains(problem)
    assert (merged.graph.node_count, sorted(merged.graph.costs[:, 0])) == (4, [1, 1, 1, 1, 3, 3])


@given(multigraphs())
def test_nothing_is_left_to_simplify(case):
    problem = simplify(Problem(case.graph, 0, case.end), NO_FEEDBACK)
    graph, sides, neighbours = problem.graph, defaultdict(list), defaultdict(set)
    for tail, head, costs in zip(graph.tail, graph.head, graph.costs, strict=True):
        assert not any(
            (costs <= other).all() or (other <= costs).all() for other in sides[tail, head]
        )
        sides[tail, head].append(costs)
        neighbours[tail].add(head)
        neighbours[head].add(tail)
    for node in neighbours.keys() - {problem.start, problem.end}:
        assert len(neighbours[node]) > 1
        assert np.sum(graph.tail == node) + np.sum(graph.head == node) > 2
