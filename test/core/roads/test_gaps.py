"""Which gaps get a link. All lines are on a plane."""

import numpy as np
import pytest
from support.roads import noded_from_wkt

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.roads.gaps import with_gaps_closed

MAIN = "LINESTRING(0 0, 64 0)"
SIDE = "LINESTRING(16 2, 16 50)"


def links(*roads, tolerance, closed=(), levels=None, warnings=None):
    """The links that close the gaps, each as its two ends, all in sorted order."""
    noded = noded_from_wkt(*roads, levels=levels)
    is_closed = np.isin(np.arange(len(roads)), closed)
    feedback = NO_FEEDBACK if warnings is None else NO_FEEDBACK.collecting(warnings)
    lines = with_gaps_closed(noded, is_closed, tolerance, feedback).lines
    ends = lines.xy[lines.road < 0].reshape(-1, 2, 2).tolist()
    return sorted(map(sorted, ends))


@pytest.mark.parametrize(("tolerance", "expected"), [(2, [[[16, 0], [16, 2]]]), (1.9, [])])
def test_a_loose_end_is_linked_to_the_side_of_a_road_within_the_tolerance(tolerance, expected):
    assert links(MAIN, SIDE, tolerance=tolerance) == expected


def test_the_end_of_a_road_is_preferred_to_its_nearer_side():
    assert links(MAIN, "LINESTRING(63 2, 63 50)", tolerance=3) == [[[63, 2], [64, 0]]]


def test_of_three_ends_near_each_other_the_widest_gap_gets_no_link():
    roads = "LINESTRING(-50 0, 0 0)", "LINESTRING(3 0, 50 0)", "LINESTRING(0 4, 0 50)"
    assert links(*roads, tolerance=5) == [[[0, 0], [0, 4]], [[0, 0], [3, 0]]]


@pytest.mark.parametrize(("depth", "expected"), [(5, []), (50, [[[0, 0], [2, 0]]])])
def test_the_ends_of_a_hairpin_are_linked_only_if_the_way_round_is_long(depth, expected):
    assert links(f"LINESTRING(0 0, 0 {depth}, 2 {depth}, 2 0)", tolerance=2) == expected


def test_no_link_leads_to_a_closed_road_or_to_the_side_of_another_level():
    assert links(MAIN, SIDE, tolerance=2, closed=[0]) == []
    assert links(MAIN, SIDE, tolerance=2, levels=[[0], [1]]) == []


def test_a_corner_is_linked_only_to_a_separate_network_and_with_a_warning():
    corner = "LINESTRING(0 50, 16 2)", "LINESTRING(16 2, 32 50)"
    warnings = []
    assert links(MAIN, *corner, tolerance=2, warnings=warnings) == [[[16, 0], [16, 2]]]
    assert len(warnings) == 1
    assert "Links: 1, the first at (16, 2)." in warnings[0]
    assert links(MAIN, *corner, "LINESTRING(0 0, 0 50)", tolerance=2) == []


def test_an_end_that_touches_a_side_is_joined_without_a_link():
    noded = noded_from_wkt(MAIN, "LINESTRING(16 0, 16 50)")
    edges = with_gaps_closed(noded, np.zeros(2, dtype=bool), 1, NO_FEEDBACK).edges()
    assert edges.length.tolist() == [16, 48, 50]
    assert edges.head[0] == edges.tail[2]


@pytest.mark.parametrize(
    "slanting",
    [
        ["LINESTRING(52 -30, 32 0, 12 30)"],
        ["LINESTRING(52 -30, 32 0)", "LINESTRING(32 0, 12 30)"],
        ["LINESTRING(52 -30, 32 0, 31 1.5)", "LINESTRING(31 1.5, 12 30)"],
    ],
)
def test_an_end_near_a_junction_joins_it_though_a_road_passes_nearer(slanting):
    through = "LINESTRING(0 0, 32 0, 64 0)"
    assert links(through, *slanting, "LINESTRING(33 2, 33 50)", tolerance=3) == [[[32, 0], [33, 2]]]


def test_the_bend_of_a_street_with_a_line_for_each_direction_is_no_junction():
    twins = "LINESTRING(0 0, 32 0, 64 0)", "LINESTRING(64 0, 32 0, 0 0)"
    assert links(*twins, "LINESTRING(30 1, 30 50)", tolerance=3)[0] == [[30, 0], [30, 1]]
