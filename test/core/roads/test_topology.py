"""Which roads meet. All lines are on a plane."""

import numpy as np
import pytest
from support.roads import noded_from_wkt

from npaco.npaco.progress import NO_FEEDBACK

EAST = "LINESTRING(0 0, 4 0, 10 0)"
NORTH = "LINESTRING(4 -1, 4 0, 4 2)"


def roads_meeting(noded):
    """The sets of roads that share a node."""
    sets = [set(noded.lines.road[noded.node == node].tolist()) for node in range(noded.node_count)]
    return [roads for roads in sets if len(roads) > 1]


def test_edges_end_at_shared_vertices_and_run_through_the_others():
    edges = noded_from_wkt("LINESTRING(0 0, 1 0, 4 0, 10 0)", NORTH).edges()
    assert edges.first.tolist() == [0, 2, 4, 5]
    assert edges.last.tolist() == [2, 3, 5, 6]
    assert edges.length.tolist() == [4, 6, 1, 2]
    assert edges.head[0] == edges.tail[1] == edges.head[2] == edges.tail[3]


@pytest.mark.parametrize(
    ("levels", "meeting"),
    [
        ([[1], [1]], [{0, 1}]),
        ([[0], [1]], []),
        # Two ramps, whose inner vertices are on no level.
        ([[0, 1], [0, 1]], []),
        ([[0, 1, 0], [2, 1, 2]], [{0, 1}]),
    ],
)
def test_inner_vertices_meet_only_on_one_level(levels, meeting):
    assert roads_meeting(noded_from_wkt(EAST, NORTH, levels=levels)) == meeting


@pytest.mark.parametrize(
    ("levels", "meeting"),
    [([[0], [1]], [{0, 1}]), ([[1], [0]], [{0, 1}]), ([[0, 0], [1, 1]], [])],
)
def test_an_end_joins_another_level_only_if_roads_have_a_single_level(levels, meeting):
    assert roads_meeting(noded_from_wkt(EAST, "LINESTRING(4 0, 4 2)", levels=levels)) == meeting


def test_a_bridge_that_is_split_above_a_road_does_not_join_it():
    pieces = "LINESTRING(4 -1, 4 0)", "LINESTRING(4 0, 4 2)"
    assert roads_meeting(noded_from_wkt(EAST, *pieces, levels=[[0], [1], [1]])) == [{1, 2}]


def test_crossings_are_all_found_but_joined_only_on_one_level():
    noded = noded_from_wkt(
        "LINESTRING(0 0, 8 0)",
        "LINESTRING(2 -1, 2 3)",
        "LINESTRING(6 -1, 6 1)",
        levels=[[0], [0], [1]],
    )
    assert sorted(noded.unjoined_crossings(NO_FEEDBACK).tolist()) == [[0.25, 2.25], [0.75, 4.5]]
    joined = noded.with_crossings_joined(NO_FEEDBACK)
    assert roads_meeting(joined) == [{0, 1}]
    assert joined.edges().length.tolist() == [2, 6, 1, 3, 2]


def test_an_end_is_loose_unless_a_line_leaves_it_in_another_direction():
    noded = noded_from_wkt("LINESTRING(0 0, 5 0)", "LINESTRING(0 0, 3 0)", "LINESTRING(5 0, 5 5)")
    loose = noded.lines.xy[noded.is_loose_end[noded.node]]
    assert np.unique(loose, axis=0).tolist() == [[0, 0], [3, 0], [5, 5]]
