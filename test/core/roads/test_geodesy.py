import numpy as np
import pytest
import shapely
from pytest import approx

from npaco.npaco import api
from npaco.npaco.roads.geodesy import WGS84
from npaco.npaco.roads.lines import Lines
from npaco.npaco.roads.shapes import parts_over_roads
from npaco.npaco.routing.places import nearest_place
from npaco.npaco.wording import distance_text


def lines_of(*lines, geodesy=WGS84):
    return Lines.from_shapes(np.array([shapely.LineString(line) for line in lines]), geodesy)


def test_space_is_centred_on_the_ellipsoid():
    places = WGS84.in_space(np.array([[0.0, 0], [90, 0], [0, 90], [45, 45]]))
    expected = [[6378137, 0, 0], [0, 6378137, 0], [0, 0, 6356752], [3194419, 3194419, 4487348]]
    assert places == approx(np.array(expected), abs=1)


def test_the_local_plane_has_metres_east_and_north():
    centre, lonlat = np.array([179.999, 0]), np.array([[-179.999, 0], [179.999, -0.001]])
    plane = WGS84.to_plane(lonlat, centre)
    assert plane == approx(np.array([[222.64, 0], [0, -110.57]]), abs=0.01)
    assert WGS84.from_plane(plane, centre) == approx(lonlat, abs=1e-9)


def test_a_long_segment_is_a_geodesic_not_a_chord():
    assert lines_of([(0, 0), (90, 0)]).road_length == approx(6378137 * np.pi / 2)


def test_roads_over_the_antimeridian_lie_in_one_piece():
    lines = lines_of([(179, 0), (180, 0)], [(-180, 0), (-179, 0)])
    assert lines.flat[:, 0].tolist() == [179, 180, 180, 181]
    assert lines.places().tolist() == [1, 2, 2, 0]


@pytest.mark.parametrize(
    ("zone", "spans"),
    [
        (shapely.box(-179.5, -1, -179.2, 1), [(180.5, 180.8)]),
        (shapely.box(179.5, -1, -179.5, 1), [(179.5, 180.5)]),
        (shapely.box(-180, -90, 180, 90), [(-180, 180), (180, 540)]),
        (shapely.Polygon([(-179, 80), (0, 80), (179, 80), (0, 85)]), [(-179, 179), (181, 539)]),
        (shapely.Polygon([(-179, 80), (0, 85), (179, 80)]), [(-179, 179), (181, 539)]),
    ],
)
def test_a_zone_is_laid_over_the_roads_on_every_turn_of_the_world(zone, spans):
    copies = parts_over_roads(lines_of([(179, 0), (-179, 0)]), np.array([zone]))[0]
    assert shapely.bounds(copies)[:, ::2] == approx(np.array(spans))


@pytest.mark.parametrize(
    ("lines", "count"),
    [
        ([[(0, 0), (1, 1e-9)], [(1 + 1e-9, 0), (2, 0)]], 3),
        ([[(0, 0), (1, 1e-7)], [(1, 0), (2, 0)]], 4),
        ([[(0, 0), (1, 1e-9)], [(1, -1), (1, 0), (1, 1)]], 4),
        ([[(0, 0), (1, 1e-9), (2, 0)], [(1, -1), (1, 0), (1, 1)]], 6),
        ([[(0, 0), (1, 0), (1, 1e-9)]], 3),
    ],
)
def test_an_end_within_a_millimetre_of_another_vertex_is_at_its_place(lines, count):
    assert len(set(lines_of(*lines).places())) == count


def test_with_no_crs_a_rounding_error_is_judged_by_the_layers_size():
    network = api.road_network(
        [[(0, 0), (100 + 1e-8, 0)], [(100, 0), (200, 0)], [(200.001, 0), (300, 0)]], [1] * 3
    )
    assert network.roads.graph.node_count == 5


@pytest.mark.parametrize("queries", [1, 20])
def test_a_point_is_snapped_to_a_long_road_as_it_is_drawn(queries):
    roads = [[(0, 60), (20, 60)], [(0, 60.2), (5, 60.2), (10, 60.2)], [(30, 10), (50, 70)]]
    network = api.road_network(roads, [1] * 3, geographic=True)
    for _ in range(queries):
        beside, on = (
            nearest_place(network.roads, np.array(xy)) for xy in ([7, 60.001], [35.0, 25])
        )
    assert (*beside.xy, beside.distance) == approx((7, 60, 111.41), abs=0.01)
    assert on.distance < 0.01


def test_distances_are_worded_in_round_units():
    assert list(map(distance_text, (0.0123, 99.44, 1234.5, 56789))) == [
        "0.0123 m",
        "99.4 m",
        "1,234 m",
        "57 km",
    ]


def test_cuts_within_a_millimetre_share_a_vertex_and_links_are_parts_of_their_own():
    lines = lines_of([(0, 0), (0.001, 0), (0.002, 0)])
    cut, vertices, _ = lines.cut(np.array([0.5, 0.500001, 0.75, 1.000001, 1.5]))
    assert vertices.tolist() == [1, 1, 2, 3, 4]
    assert cut.step == approx(np.array([2, 1, 1, 2, 2, 0]) * 27.83, abs=0.01)
    linked = cut.with_links(np.array([[0, 5], [1, 2]]))
    assert (linked.part[5:].tolist(), linked.road[5:].tolist()) == ([0, 1, 1, 2, 2], [0] + [-1] * 4)


def test_a_tolerance_that_takes_in_too_much_is_refused(monkeypatch):
    monkeypatch.setattr("npaco.npaco.roads.proximity.MAX_NEAR_PAIRS", 100)
    dashes = [[(0, y), (10, y)] for y in range(30)]
    assert api.road_network(dashes, [1] * 30, tolerance=1.2).roads.component.max() == 0
    with pytest.raises(api.InputError, match="tolerance of 20 m is too large"):
        api.road_network(dashes, [1] * 30, tolerance=20)
