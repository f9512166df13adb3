"""Keys of more than 32 bits. See conftest.py for how Windows is imitated."""

import re

import numpy as np
import shapely
from support.layers import ROOT

from npaco.npaco import api
from npaco.npaco.graph.multigraph import spanning_forest


def test_the_core_never_asks_for_the_systems_default_integer():
    """That cannot be imitated."""
    files = (ROOT / "npaco").rglob("*.py")
    assert [p.name for p in files if re.search(r"(astype\(|dtype=)int\b", p.read_text())] == []


def test_two_arcs_into_one_node_are_never_taken_for_parallel():
    size, other = 2**17, 2**15 + 2
    middles = np.arange(2, size)
    costs = np.full((2, len(middles), 2), 50.0)
    costs[:, [0, other - 2]] = [[[1, 5], [5, 1]], [[1, 1], [2, 2]]]
    graph = api.Graph.from_arcs(
        np.r_[middles * 0, middles], np.r_[middles, middles * 0 + 1], np.concatenate(costs)
    )
    front = api.pareto_front(graph, 0, 1, api.Settings(solver=1, restriction=4))
    assert front.costs.tolist() == [[2, 6], [7, 3]]


def test_links_with_equal_low_bits_are_both_in_the_forest():
    tail, head = np.array([[1, 2**15 + 1], [2**17 - 1] * 2], dtype=np.int32)
    assert spanning_forest(2**17, tail, head).tolist() == [True, True]


def test_every_gap_of_a_long_dashed_line_is_closed():
    starts = np.column_stack([np.zeros(35_000), np.arange(35_000) * 5.0])
    dashes = shapely.linestrings(np.stack([starts, starts + np.array([0, 4])], axis=1))
    network = api.road_network(dashes, np.ones(len(dashes)), tolerance=1.5)
    assert network.roads.component.max() == 0
