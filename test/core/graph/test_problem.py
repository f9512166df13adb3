import numpy as np
import pytest

from npaco.npaco.api import Graph, NoRouteError
from npaco.npaco.graph.problem import Problem


def problem_of(arcs, end):
    return Problem(Graph.from_arcs(*np.array(arcs).T, np.ones((len(arcs), 1))), 0, end)


def test_a_loop_is_cut_out_of_a_path():
    problem = problem_of([(0, 1), (1, 2), (1, 4), (2, 3), (3, 1), (4, 5)], 5)
    assert problem.without_loops(np.array([0, 1, 3, 4, 2, 5])).tolist() == [0, 2, 5]


def test_trimming_leaves_only_arcs_on_the_way_and_remembers_which_they_were():
    trimmed = problem_of([(0, 1), (0, 4), (1, 0), (1, 1), (1, 2), (2, 1), (3, 1)], 2).trimmed()
    assert trimmed.original_arcs(np.arange(trimmed.graph.arc_count)).tolist() == [0, 4]
    assert (trimmed.graph.node_count, trimmed.start, trimmed.end) == (3, 0, 2)
    with pytest.raises(NoRouteError):
        problem_of([(1, 0)], 1).trimmed()


def test_a_loop_back_to_the_start_is_cut_out_too():
    graph = Graph.from_arcs([0, 0, 1], [1, 2, 0], [[0], [1], [0]])
    assert Problem(graph, 0, 2).without_loops(np.array([0, 2, 1])).tolist() == [1]
