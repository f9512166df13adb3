"""The search from one node to many, against brute force, and the arrays that it ends in."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.graphs import brute_force, grid, label_setting, multigraphs, within_detour

from npaco.npaco.graph.dominance import nondominated
from npaco.npaco.graph.fronts import nondominated_of_each
from npaco.npaco.graph.path_tree import PathTree
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.solvers.to_many import fronts_to_many


def fronts_by_node(graph, targets, **options):
    """Each front as a list of tuples. Every path is walked again to see that it costs that."""
    found = fronts_to_many(graph, 0, targets, NO_FEEDBACK, **options)
    fronts = {node: [] for node in targets[~found.is_unfinished].tolist()}
    for number, node in enumerate(targets[found.targets].tolist()):
        paths = found.path_of_route[found.fronts.first[number] : found.fronts.first[number + 1]]
        for path, costs in zip(
            found.paths.arcs_of(paths).rows(), found.fronts[number], strict=True
        ):
            assert np.r_[0, graph.head[path]].tolist() == np.r_[graph.tail[path], node].tolist()
            assert graph.costs[path].sum(axis=0).tolist() == costs.tolist()
            fronts[node].append(tuple(costs))
    return fronts


@given(
    multigraphs(),
    st.sampled_from([None, 0, 40]),
    st.tuples(*[st.sampled_from([np.inf, 0, 6, 15])] * 2),
)
def test_every_node_gets_the_front_of_brute_force_within_the_detour_and_budgets(
    case, percent, budgets
):
    factor = np.inf if percent is None else 1 + percent / 100
    nodes = np.arange(1, case.end + 1)
    found = fronts_by_node(case.graph, nodes, detour_factor=factor, budgets=np.array(budgets))
    for node in nodes.tolist():
        front = within_detour(brute_force(case._replace(end=node)), percent)
        assert found[node] == [costs for costs in front if (np.array(costs) <= budgets).all()]


@pytest.mark.parametrize(
    ("most_bytes", "finished"), [(10**6, [20]), (4000, range(1, 20)), (0, [0])]
)
def test_a_search_that_is_left_early_gives_only_whole_fronts(most_bytes, finished, set_limit):
    case = grid(9)
    set_limit("MAX_BYTES_OF_LABELS", most_bytes)
    found = fronts_by_node(case.graph, np.arange(1, 81, 4))
    assert all(front == label_setting(case._replace(end=node)) for node, front in found.items())
    assert len(found) in finished


def test_beyond_so_many_routes_the_other_targets_are_unfinished(set_limit):
    set_limit("MAX_SHARED_ROUTES", 10)
    set_limit("_CANDIDATES_AT_ONCE", 10)
    case = grid(9)
    found = fronts_by_node(case.graph, np.arange(1, 81, 4))
    assert all(front == label_setting(case._replace(end=node)) for node, front in found.items())
    assert 0 < len(found) < 20


@pytest.mark.parametrize("seed", range(20))
def test_ties_in_many_fronts_at_once_are_broken_as_in_one(seed):
    rng = np.random.default_rng(seed)
    group = rng.integers(0, 30, 400)
    first = rng.integers(1, 9, 400)
    costs = np.column_stack([first, 10 - first + rng.integers(0, 3, 400)]).astype(float)
    costs *= 1 + rng.integers(-3, 4, costs.shape) * 1e-13
    rows = nondominated_of_each(group, costs)
    for number in range(30):
        own = costs[group == number]
        expected = own[nondominated(own)].round(6).tolist()
        assert costs[rows[group[rows] == number]].round(6).tolist() == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_of_paths_adds_up_and_finds_first_keys_as_walking_each_path_does(seed):
    rng = np.random.default_rng(seed)
    parent = np.array([-1, *(rng.integers(max(0, path - 4), path) for path in range(1, 60))])
    tree = PathTree(parent, np.r_[-1, np.arange(1, 60)])
    walks = [walk.tolist() for walk in tree.arcs_of(np.arange(60)).rows()]
    amounts, key = rng.integers(0, 9, 60).astype(float), np.r_[0, rng.integers(1, 9, 59)]
    passing = [
        sum(amounts[end] for end in range(60) if path in walks[end]) for path in range(1, 60)
    ]
    assert tree.pushed_to_root(amounts).tolist() == [amounts.sum(), *passing]
    is_first = [key[walk[-1]] not in key[walk[:-1]] for walk in walks[1:]]
    assert tree.first_with_key(key)[1:].tolist() == is_first
    smaller, numbers = tree.only(np.array([17, 40]))
    assert [walk.tolist() for walk in smaller.arcs_of(numbers).rows()] == [walks[17], walks[40]]
    assert len(smaller.arc) == 1 + len({*walks[17], *walks[40]})
