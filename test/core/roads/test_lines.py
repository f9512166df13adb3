"""Lines on a plane, where every length can be worked out by hand."""

import numpy as np
import pytest
from pytest import approx
from support.roads import from_wkt

from npaco.npaco.errors import InputError
from npaco.npaco.roads.geodesy import WGS84


def test_repeated_vertices_and_whatever_is_no_line_are_dropped_and_roads_keep_their_rows():
    lines = from_wkt(
        "LINESTRING(0 0, 0 0, 3 4)",
        "LINESTRING(7 7, 7 7)",
        "POLYGON((0 0, 1 0, 1 1, 0 0))",
        "MULTILINESTRING((0 0, 0 2), (5 5, 6 5, 6 7))",
    )
    assert lines.road.tolist() == [0, 0, 3, 3, 3, 3, 3]
    assert lines.part.tolist() == [0, 0, 1, 1, 2, 2, 2]
    assert lines.step.tolist() == [5, 0, 2, 0, 1, 2, 0]
    assert lines.road_length.tolist() == [5, 0, 0, 5]
    assert lines.end_vertices.tolist() == [[0, 1], [-1, -1], [-1, -1], [2, 6]]


def test_a_vertex_beyond_a_pole_is_refused_with_its_road():
    with pytest.raises(InputError, match=r"The vertex \(1, 91\) of line 1 is not a place on Earth"):
        from_wkt("LINESTRING(0 0, 0 90)", "LINESTRING(1 0, 1 91)", geodesy=WGS84)


def test_cuts_in_any_order_share_out_a_segments_length():
    lines = from_wkt("LINESTRING(0 0, 8 0, 8 4)")
    cut = lines.cut(np.array([1.5, 0.75, 0.25, 1.0, 0.75]))
    assert cut.lines.xy.tolist() == [[0, 0], [2, 0], [6, 0], [8, 0], [8, 2], [8, 4]]
    assert cut.lines.step.tolist() == [2, 4, 2, 2, 2, 0]
    assert cut.vertices.tolist() == [4, 2, 1, 3, 2]
    assert cut.inserted_before.tolist() == [1, 1, 2]


def test_a_link_has_a_length_that_counts_for_no_road():
    lines = from_wkt("LINESTRING(0 0, 1 0)", "LINESTRING(4 4, 6 4)")
    linked = lines.with_links(np.array([[1, 2]]))
    assert linked.step.tolist() == [1, 0, 2, 0, 5, 0]
    assert linked.road_length.tolist() == [1, 2]
    assert linked.end_vertices.tolist() == [[0, 1], [2, 3]]


def test_a_choice_of_roads_keeps_their_numbers_and_renumbers_the_parts():
    lines = from_wkt("LINESTRING(0 0, 1 0)", "LINESTRING(0 0, 2 0)", "LINESTRING(0 0, 3 0)")
    chosen = lines.of_roads(np.array([True, False, True]))
    assert chosen.part.tolist() == [0, 0, 1, 1]
    assert chosen.road_length.tolist() == [1, 0, 3]


def test_a_position_over_the_antimeridian_is_found_the_short_way_and_ends_on_the_vertex():
    lines = from_wkt("LINESTRING(179 0, -179 4)", geodesy=WGS84)
    positions = lines.position(np.array([0, 0]), np.array([0.25, 1.0]))
    assert positions == approx(np.array([[179.5, 1], [-179, 4]]))


def test_lines_that_lie_on_each_other_have_one_heading_whatever_the_sign_of_zero():
    lines = from_wkt("LINESTRING(0 0, -5 0)", "LINESTRING(0 0, -5 -0.0)")
    _, headings = lines.headings_from(lines.is_first)
    assert headings.tolist() == [np.pi, np.pi]
