import numpy as np
import pytest
from support.graphs import grid

from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.solvers.cover.bitsets import DominanceTable
from npaco.npaco.solvers.cover.expanded import ExpandedApexes
from npaco.npaco.solvers.cover.search import _Labels, _merged
from npaco.npaco.solvers.cover.search_region import SearchRegion
from npaco.npaco.solvers.heuristic import Heuristic


@pytest.mark.parametrize("count", [0, 1, 31, 64, 129, 1000])
def test_the_table_never_misses_a_point_and_seldom_invents_one(count):
    rng = np.random.default_rng(count)
    points = rng.integers(0, 500, (5, count)).astype(float)
    vectors = np.c_[points, rng.integers(0, 600, (5, 3000))]
    truly = (points[:, :, None] >= vectors[:, None]).all(axis=0).any(axis=0)
    said = DominanceTable(points, np.full(5, 500.0)).may_be_as_high_as(vectors)
    assert (said >= truly).all()
    assert (said > truly).mean() < 0.03


@pytest.mark.parametrize("nodes", [2, 300])
def test_an_apex_is_dominated_only_at_its_own_node_ties_included(nodes):
    rng, expanded = np.random.default_rng(0), ExpandedApexes(nodes, 3)
    seen_node, seen = np.zeros(0, dtype=int), np.zeros((3, 0))
    for _ in range(8):
        node, apex = np.sort(rng.integers(nodes, size=200)), rng.integers(1, 30, (3, 200)) * 1.0
        beaten = (seen[:, None] <= apex[:, :, None]).all(axis=0) & (node[:, None] == seen_node)
        assert expanded.dominate(node, apex, NO_FEEDBACK).tolist() == beaten.any(axis=1).tolist()
        expanded.add(node, apex)
        seen_node, seen = np.r_[seen_node, node], np.c_[seen, apex]


def test_the_region_left_is_what_no_point_covers():
    case, rng = grid(3, 4), np.random.default_rng(0)
    heuristic = Heuristic.build(Problem(case.graph, 0, case.end).trimmed(), np.inf, 0, NO_FEEDBACK)
    points = heuristic.ideal + 10.0 * rng.integers(1, 9, (4, 25))
    vectors = heuristic.ideal + 10.0 * rng.integers(0, 10, (4, 2000)) + 5
    (region := SearchRegion(heuristic)).cut(points, NO_FEEDBACK)
    free = ~(points[:, None] <= vectors[:, :, None]).all(axis=0).any(axis=1)
    assert region.has_room(vectors).tolist() == free.tolist()


def test_a_label_that_has_absorbed_a_better_path_may_go_back_the_way_it_came():
    costs = np.array([[10.0, 11, 10, 11], [10, 9.5, 10, 11]])
    node, rows = np.array([1, 1, 2, 2]), np.arange(4)
    labels = _Labels(
        node=node,
        parent=rows,
        arc=rows,
        came_from=rows + 5,
        progress=1.0 * rows,
        apex=costs,
        representative=costs,
    )
    merged = _merged(labels, 1.1, NO_FEEDBACK)
    assert merged.apex.T.tolist() == [[10, 9.5], [10, 10]]
    assert merged.representative.T.tolist() == [[10, 10], [10, 10]]
    assert merged.came_from.tolist() == [-1, 7]
