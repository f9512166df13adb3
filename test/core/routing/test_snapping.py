import numpy as np
import pytest
from support.networks import network
from support.progress import Recorder

from npaco.npaco.errors import InputError
from npaco.npaco.progress import NO_FEEDBACK, Feedback
from npaco.npaco.routing.geometry import lines_of
from npaco.npaco.routing.leg_graph import leg_graph
from npaco.npaco.routing.places import nearest_place
from npaco.npaco.routing.snapping import snap
from npaco.npaco.routing.virtual_arcs import arcs_along_one_edge, arrivals, departures

# Road 0 has a bend, and road 1 is one-way.
LINES = [[(0, 0), (100, 0), (100, 100)], [(100, 100), (300, 100)]]


def at(roads, *xy):
    return nearest_place(roads.roads, np.array(xy, dtype=float))


def travelled(arcs):
    return sorted((arc.edge, arc.since, arc.until) for arc in arcs)


def test_a_point_has_one_position_on_an_edge_even_at_a_bend_and_one_for_each_at_a_junction():
    roads = network(LINES)
    beside = at(roads, 50, -30)
    assert (beside.xy.tolist(), beside.distance, beside.positions) == ([50, 0], 30, ((0, 0.25),))
    assert at(roads, 105, -5).positions == ((0, 0.5),)
    assert at(roads, 95, 105).positions == ((0, 1), (1, 0))


def test_a_junction_has_the_links_that_meet_there_too():
    roads = network([[(0, 0), (98, 0)], [(100, 0), (200, 0)]], tolerance=3)
    point = at(roads, 98, 1)
    assert point.edges.tolist() == [0]
    assert [roads.roads.edge_road[edge] for edge, _ in point.positions] == [0, -1]


def test_of_two_equally_near_roads_the_order_of_rows_does_not_choose():
    lines = [[(0, 10), (100, 10)], [(0, -10), (100, -10)]]
    assert at(network(lines), 50, 0).xy.tolist() == at(network(lines[::-1]), 50, 0).xy.tolist()


def test_virtual_arcs_run_only_in_the_open_directions():
    roads = network(LINES, one_way=[1])
    two_way = at(roads, 50, 0)
    one_way = at(roads, 150, 100)
    further = at(roads, 250, 100)
    assert travelled(departures(roads, two_way)) == [(0, 0.25, 0), (0, 0.25, 1)]
    assert travelled(departures(roads, one_way)) == [(1, 0.25, 1)]
    assert travelled(arrivals(roads, two_way)) == [(0, 0, 0.25), (0, 1, 0.25)]
    assert travelled(arrivals(roads, one_way)) == [(1, 0, 0.25)]
    assert travelled(arcs_along_one_edge(departures(roads, one_way), further)) == [(1, 0.25, 0.75)]
    assert arcs_along_one_edge(departures(roads, further), one_way) == ()
    assert arcs_along_one_edge(departures(roads, two_way), two_way) == ()


def test_a_trips_graph_has_no_arc_that_passes_its_own_points():
    roads = network(LINES)
    leg = leg_graph(roads, at(roads, 50, 0), at(roads, 100, 50))
    edges = leg.query_graph.partial_edges(np.arange(leg.problem.graph.arc_count))
    assert sorted(zip(edges.edge, edges.since, edges.until, strict=True)) == [
        (0, 0.25, 0),
        (0, 0.25, 0.75),
        (0, 1, 0.75),
        (1, 0, 1),
        (1, 1, 0),
    ]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "line",
    [[(50, 0), (100, 0), (100, 100), (200, 100)], [(100, 0), (100, 100)], [(20, 0), (60, 0)]],
)
def test_a_path_is_drawn_from_point_to_point_through_the_vertices_between(line, order):
    roads = network(LINES)
    line = line[::order]
    leg = leg_graph(roads, at(roads, *line[0]), at(roads, *line[-1]))
    (geometry,) = leg.geometries([leg.problem.shortest_path()])
    assert list(map(tuple, geometry.coordinates.tolist())) == line
    assert geometry.length == pytest.approx(np.abs(np.diff(line, axis=0)).sum())


def test_parts_of_edges_are_drawn_in_either_direction():
    shares = np.array([[0.25, 0.75], [0.75, 0.25], [0, 0.5], [1, 0.5]]).T
    lines = lines_of(network(LINES).roads, np.zeros(4, dtype=int), *shares)
    assert [list(line.coords) for line in lines] == [
        [(50, 0), (100, 0), (100, 50)],
        [(100, 50), (100, 0), (50, 0)],
        [(0, 0), (100, 0)],
        [(100, 100), (100, 0)],
    ]


def test_a_point_may_be_as_far_as_the_tolerance_and_no_farther():
    roads = network(LINES).roads
    assert snap(roads, np.array([50.0, -30]), "stop", 30, NO_FEEDBACK).distance == 30
    with pytest.raises(InputError, match=r"The stop is 30 m .* of 29 m.*TOLERANCE\.$"):
        snap(roads, np.array([50.0, -30]), "stop", 29, NO_FEEDBACK)


@pytest.mark.parametrize(
    ("distance", "tolerance", "is_warned_of"),
    [(499, None, False), (501, None, True), (501, 600, False)],
)
def test_a_far_point_is_warned_of_unless_a_tolerance_allows_it(distance, tolerance, is_warned_of):
    recorder = Recorder()
    snap(network(LINES).roads, np.array([50.0, -distance]), "stop", tolerance, Feedback(recorder))
    assert bool(recorder.warnings) == is_warned_of


@pytest.mark.parametrize(("x", "is_warned_of"), [(150, True), (100, False), (50, False)])
def test_a_closed_road_is_warned_of_only_if_it_is_nearer_and_not_as_near(x, is_warned_of):
    roads = network([[(0, 0), (100, 0)], [(100, 0), (200, 0)]], costs=[1, np.nan]).roads
    recorder = Recorder()
    snap(roads, np.array([x, 10.0]), "stop", None, Feedback(recorder))
    assert bool(recorder.warnings) == is_warned_of
