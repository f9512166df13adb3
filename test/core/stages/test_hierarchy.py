"""A graph that is contracted once gives every pair of nodes its front."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.graphs import assert_covered, brute_force, grid, label_setting, multigraphs, vectors

import npaco
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.stages.hierarchy import hierarchy_for

EXACT = npaco.Settings(solver="exact")


@pytest.fixture(autouse=True)
def of_any_size(set_limit):
    set_limit("MIN_ARCS_FOR_HIERARCHY", 0)


@given(st.sampled_from([1, 2, 3]).flatmap(multigraphs))
def test_every_end_gets_the_front_of_brute_force_by_paths_without_loops(case):
    graph = case.graph
    for end in range(1, case.end + 1):
        front = npaco.pareto_front(graph, 0, end, EXACT)
        assert (vectors(front), front.complete) == (brute_force(case._replace(end=end)), True)
        for path, costs in zip(front.paths, front.costs, strict=True):
            nodes = [0, *np.array(case.head)[path]]
            assert (nodes[:-1], nodes[-1]) == (np.array(case.tail)[path].tolist(), end)
            assert len(set(nodes)) == len(nodes)
            assert np.array(case.costs)[path].sum(axis=0).tolist() == costs.tolist()


def test_it_is_built_once_is_smaller_and_serves_a_cover_too():
    case = grid(12)
    graph = case.graph
    hierarchy = hierarchy_for(graph, EXACT, NO_FEEDBACK)
    assert hierarchy.problem_between(0, case.end).graph.node_count < 0.9 * graph.node_count
    cover = npaco.pareto_front(graph, 0, case.end, npaco.Settings(solver="automatic", accuracy=5))
    assert_covered(cover.costs, 5, label_setting(case))
    assert hierarchy_for(graph, EXACT, NO_FEEDBACK) is hierarchy
    assert hierarchy_for(graph, npaco.Settings(solver="npaco"), NO_FEEDBACK) is None


def test_two_nodes_with_no_path_are_told_so():
    graph = npaco.Graph.from_arcs([0, 1, 3], [1, 2, 2], [[1, 1]] * 3)
    with pytest.raises(npaco.NoRouteError):
        npaco.pareto_front(graph, 0, 3, EXACT)


@pytest.mark.parametrize("seed", range(4))
def test_where_most_arcs_are_free_no_path_comes_back_to_its_start(seed):
    rng = np.random.default_rng(seed)
    case = grid(6, seed=seed)
    is_dear = np.tile(rng.random((len(case.tail) // 2, 1)) < 0.4, (2, 1))
    graph = case._replace(costs=case.costs * is_dear).graph
    for start, end in rng.integers(0, 36, (60, 2)).tolist():
        for path in npaco.pareto_front(graph, start, end, EXACT).paths:
            assert start not in case.head[path]
