"""Where barriers block two parallel roads on a plane. Their segments are numbers 0 and 2."""

import numpy as np
import pytest
import shapely
from support.roads import noded_from_wkt

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.roads.barriers import contacts, covered_edges, slivers

ROADS = noded_from_wkt("LINESTRING(0 0, 8 0)", "LINESTRING(0 3, 8 3)")


def blocked_spots(*barriers, tolerance=0, feedback=NO_FEEDBACK):
    spots = contacts(ROADS.lines, shapely.from_wkt(barriers), tolerance, feedback)
    return np.unique(spots).tolist()


@pytest.mark.parametrize(
    ("barrier", "tolerance", "spots"),
    [
        ("POINT(2 0)", 0, [0.25]),
        ("POINT(2 1)", 0.9, []),
        # Both roads are within the tolerance, and only the nearer is blocked.
        ("POINT(2 2)", 5, [2.25]),
        ("LINESTRING(1 -1, 6 4)", 0, [0.25, 2.625]),
        # The tolerance is for points alone.
        ("LINESTRING(4 1, 4 2)", 5, []),
        ("LINESTRING(4 1, 4 0.00000001)", 0, [0.5]),
        ("POLYGON((2 -1, 6 -1, 6 1, 2 1, 2 -1))", 0, [0.25, 0.75]),
    ],
)
def test_a_barrier_blocks_the_spots_that_it_meets(barrier, tolerance, spots):
    assert blocked_spots(barrier, tolerance=tolerance) == spots


def test_points_and_lines_that_block_nothing_are_counted_in_a_warning():
    warnings = []
    blocked_spots(
        "MULTIPOINT(50 50, 2 0)",
        "POINT(50 50)",
        "LINESTRING(4 -1, 4 1)",
        "POLYGON((-9 -9, 99 -9, -9 99, -9 -9))",
        feedback=NO_FEEDBACK.collecting(warnings),
    )
    assert [text.partition(".")[0] for text in warnings] == [
        "1 of 4 barriers touch no road and block nothing"
    ]


def edges_cut_at(spots):
    noded, vertices = ROADS.cut(np.array(spots))
    return noded.lines, noded.edges(also_at=np.isin(np.arange(len(noded.node)), vertices))


def test_a_polygon_covers_only_the_edge_between_its_contacts():
    lines, edges = edges_cut_at([0.25, 0.75])
    barriers = shapely.from_wkt(["POLYGON((2 -1, 6 -1, 6 1, 2 1, 2 -1))", "LINESTRING(4 2, 4 4)"])
    is_covered = covered_edges(lines, edges, barriers, NO_FEEDBACK)
    assert is_covered.tolist() == [False, True, False, False]


def test_a_sliver_is_both_tiny_and_between_two_contacts():
    lines, edges = edges_cut_at([1e-8, 0.5, 0.5 + 1e-8])
    is_enclosed = np.array([False, True, True, False, False])
    assert slivers(lines, edges, is_enclosed).tolist() == [False, False, True, False, False]
