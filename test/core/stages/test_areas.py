import numpy as np
import pytest
import shapely
from pytest import approx

from npaco.npaco import api
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.trips.routes import leg_between
from npaco.npaco.settings import Restriction, Snapping
from npaco.npaco.stages import areas


def test_eq_2_the_ellipse_has_the_ends_as_foci():
    ellipse = areas.Ellipse(np.array([3.0, 0]), 5 / 3)
    assert ellipse.semi_axes == approx([5, 4])
    points = np.array([[5, 0], [0, 4], [5.01, 0], [4, 3]])
    assert areas.in_ellipse(points, ellipse).tolist() == [True, True, False, False]


def test_eq_3_the_bounding_rectangle_holds_for_a_north_south_pair():
    ellipse = areas.Ellipse(np.array([0.0, 3]), 5 / 3)
    points = np.array([[4, 5], [4.01, 0], [0, -5.01]])
    assert areas.in_bounding_rectangle(points, ellipse).tolist() == [True, False, False]


def test_eq_4_and_5_the_axis_rectangle_touches_a_slanted_ellipse():
    ellipse = areas.Ellipse(np.array([1.8, 2.4]), 5 / 3)
    reach = [np.sqrt(25 * 0.36 + 16 * 0.64), np.sqrt(25 * 0.64 + 16 * 0.36)]
    assert ellipse.half_extent == approx(reach)
    points = np.array([[4.38, -4.66], [4.39, 0]])
    assert areas.in_axis_rectangle(points, ellipse).tolist() == [True, False]


@pytest.mark.parametrize("shape", [shape for shape in Restriction if shape.is_area])
def test_the_outline_holds_what_the_area_keeps(shape):
    points = np.random.default_rng(0).uniform(-700, 1300, (400, 2))
    lines = [[(0, 0), (360, 480)], *([(0, 0), point] for point in points)]
    network = api.road_network(lines, [1] * len(lines))
    trip = leg_between(network, np.array([0, 0.0]), np.array([360, 480.0]), Snapping(), NO_FEEDBACK)
    problem, outline = areas.restrict_to_area(trip, shape, 5 / 3, NO_FEEDBACK)
    kept = trip.query_graph.partial_edges(
        problem.original_arcs(np.arange(problem.graph.arc_count))
    ).edge
    inside = shapely.contains_xy(area := shapely.Polygon(outline), *points.T)
    assert set(kept) - {0} == set(np.flatnonzero(inside) + 1)
    assert area.centroid.coords[0] == approx((180, 240))
