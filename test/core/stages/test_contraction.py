from hypothesis import given
from hypothesis import strategies as st
from support.graphs import Case, brute_force, multigraphs

from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.stages.contraction import contracted


@given(st.integers(2, 3).flatmap(multigraphs))
def test_the_front_stays_and_each_short_cut_is_a_walk_with_its_costs(case):
    graph = case.graph
    small = contracted(Problem(graph, 0, case.end).trimmed(), NO_FEEDBACK)
    tail, head = (ends - small.start for ends in (small.graph.tail, small.graph.head))
    left = Case(tail, head, small.graph.costs.tolist(), small.end - small.start)
    assert brute_force(left) == brute_force(case)
    for arc, costs in enumerate(left.costs):
        walk = small.original_arcs([arc])
        assert graph.tail[walk[1:]].tolist() == graph.head[walk[:-1]].tolist()
        assert graph.costs[walk].sum(axis=0).tolist() == costs


def test_a_junction_of_three_streets_goes():
    tail, head = [0, 1, 1, 2, 2, 3], [1, 2, 3, 3, 4, 4]
    case = Case(tail + head, head + tail, [[n + 1, 19 - n] for n in range(12)], 4)
    assert contracted(Problem(case.graph, 0, 4).trimmed(), NO_FEEDBACK).graph.node_count == 2
