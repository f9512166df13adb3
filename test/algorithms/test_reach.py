import numpy as np
import pytest
from pytest import approx
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsApplication, QgsGeometry
from support.graphs import grid
from support.layers import COQUIMBO, THREE_WAYS, close_to, layer, refusal, run
from support.osm import Town, lonlat

from npaco.npaco.graph.vicinity import Vicinity
from npaco.npaco.progress import NO_FEEDBACK

# The three ways, and a road on from their end.
ROADS = [*THREE_WAYS[:3], ("LINESTRING(800 0, 1800 0)", {"c": 0})]


def reach(roads=ROADS, places=("POINT(0 0)",), **parameters):
    given = {"INPUT": layer(roads), "START_POINTS": layer(list(places)), "SECOND_COST": "c"}
    return run("reach", **given | parameters)


def test_one_route_must_keep_both_budgets():
    found = reach(FIRST_BUDGET=1500, SECOND_BUDGET=5, OUTPUT_LOST="memory:")
    # The short way is too dear, and the cheap way is too long to go far beyond it.
    assert found.rows("start_id", "source_fid", "length_m", "cost1", "cost2")[-1:] == close_to(
        [(1, 4, 500, 1500, 4)]
    )
    assert found.rows("source_fid", "length_m", output="OUTPUT_LOST") == close_to(
        [(1, 256), (4, 200)], 0.01
    )
    line = list(found.layer().getFeatures())[-1].geometry().asPolyline()
    assert [point.x() for point in line] == approx([800, 1300], 1e-2)


def test_two_sides_meet_where_they_cost_the_same_and_lines_run_the_way_of_travel():
    found = reach(ROADS[:2], FIRST_BUDGET=5000, TRAVEL=1)
    assert found.rows("source_fid", "length_m", "cost1") == close_to(
        [(1, 800, 800), (2, 900, 900), (2, 100, 900)], 0.01
    )
    assert [
        round(line.geometry().asPolyline()[-1].x()) for line in found.layer().getFeatures()
    ] == [0, 0, 800]


def test_the_area_follows_the_roads_and_has_holes():
    found = reach(FIRST_BUDGET=1500, OUTPUT_AREA="memory:", AREA_DISTANCE=20)
    (area,) = (feature.geometry() for feature in found["OUTPUT_AREA"].getFeatures())
    inside = [
        area.contains(QgsGeometry.fromWkt(f"POINT({xy})"))
        for xy in ("400 15", "400 150", "1490 0", "1100 40")
    ]
    assert (inside, len(area.asMultiPolygon()[0]), area.isGeosValid()) == (
        [True, False, True, False],
        3,
        True,
    )


def test_a_point_that_fails_is_reported_and_the_run_goes_on():
    places = ["POINT(0 900)", None, "POINT(0 0)"]
    found = reach(places=places, POINT_TOLERANCE=50, OUTPUT_NON_ROUTABLE="memory:")
    assert (found["FAILED_COUNT"], set(found.column("start_id"))) == (2, {3})
    reasons = found.column("reason", "OUTPUT_NON_ROUTABLE")
    assert ("POINT_TOLERANCE" in reasons[0], "no geometry" in reasons[1]) == (True, True)
    assert reach(FIRST_BUDGET=0)["FAILED_COUNT"] == 1


def test_a_point_on_an_island_can_be_moved_to_the_main_network():
    roads = [*ROADS, ("LINESTRING(1000 20, 1050 20)", {"c": 0})]
    found = [
        reach(roads, ["POINT(1020 19)"], FIRST_BUDGET=100, SNAP_TO_CONNECTED=flag)
        for flag in (False, True)
    ]
    assert [sum(each.column("length_m")) for each in found] == close_to([50, 200])


@pytest.mark.parametrize("name", ["FIRST_BUDGET", "SECOND_BUDGET"])
@pytest.mark.parametrize("value", [-1, 1e30, "nan", "far"])
def test_a_budget_that_is_negative_or_absurd_is_refused_by_name(name, value):
    assert name in refusal(reach, **{name: value})


@pytest.mark.parametrize("travel", [0, 1])
def test_roads_for_access_only_are_reached_but_are_no_short_cut_unless_they_must_be(
    travel, tmp_path
):
    town = (
        Town({n: (100 * n, 0) for n in range(1, 7)} | {9: (250, 400)}).way(1, [1, 2]).way(3, [3, 4])
    )
    town.way(2, [2, 3], {"access": "destination"}).way(4, [4, 5], {"access": "destination"}).way(
        5, [5, 6]
    )
    roads = town.way(9, [2, 9, 3]).imported(tmp_path)["OUTPUT"]
    start = layer(["POINT({} {})".format(*lonlat((100, 0)))], "EPSG:4326")

    def farthest(budget):
        lines = run(
            "reach", INPUT=roads, START_POINTS=start, FIRST_BUDGET=budget, TRAVEL=travel
        ).layer()
        return round(lines.extent().xMaximum() / lonlat((1, 0))[0], -1)

    assert [farthest(budget) for budget in (400, 1300)] == [300, 600]


def test_with_no_second_budget_it_agrees_with_the_native_service_area():
    import processing

    registry = QgsApplication.processingRegistry()
    registry.providerById("native") or registry.addProvider(QgsNativeAlgorithms())
    window = {
        "INPUT": COQUIMBO["INPUT"],
        "EXTENT": "-71.27,-71.23,-29.92,-29.89",
        "OUTPUT": "memory:",
    }
    roads = processing.run("native:extractbyextent", window)["OUTPUT"]
    roads = processing.run(
        "native:reprojectlayer", {"INPUT": roads, "TARGET_CRS": "EPSG:32719", "OUTPUT": "memory:"}
    )["OUTPUT"]
    start = layer(
        [f"POINT({roads.extent().center().x()} {roads.extent().center().y()})"], "EPSG:32719"
    )
    given = {
        "INPUT": roads,
        "START_POINTS": start,
        "DIRECTION_FIELD": "oneway",
        "VALUE_FORWARD": "yes",
    }
    native = processing.run(
        "native:serviceareafromlayer", given | {"TRAVEL_COST2": 900, "OUTPUT_LINES": "memory:"}
    )
    theirs = next(native["OUTPUT_LINES"].getFeatures()).geometry()
    ours = QgsGeometry.collectGeometry(
        [line.geometry() for line in run("reach", **given, FIRST_BUDGET=900).layer().getFeatures()]
    )
    assert ours.length() > 10_000
    assert [
        one.difference(other.buffer(0.5, 2)).length()
        for one, other in ((ours, theirs), (theirs, ours))
    ] == [0, 0]


@pytest.mark.parametrize("limit", [0, 300, 900, 1e9])
def test_a_large_graph_is_searched_only_near_the_point(limit):
    graph, roots = grid(180).graph, np.array([16_290, 7])
    vicinity, expected = (
        Vicinity(graph),
        np.flatnonzero(graph.distances(graph.costs[:, 0], roots) <= limit),
    )
    for _ in range(2):
        assert vicinity.nodes_within(roots, limit, NO_FEEDBACK).tolist() == expected.tolist()


@pytest.mark.parametrize(("travel", "is_warned_of"), [(0, False), (1, True)])
def test_a_point_that_is_cut_off_in_the_direction_of_travel_is_named(travel, is_warned_of):
    lane = "LINESTRING(0 90, 0 0)", {"c": 0, "way": "yes"}
    roads = [("LINESTRING(0 0, 800 0)", {"c": 1, "way": "no"}), lane]
    found = reach(roads, ["POINT(0 80)"], DIRECTION_FIELD="way", TRAVEL=travel)
    assert ("1: The road nearest to the point is cut off" in found.warnings) == is_warned_of


@pytest.mark.parametrize(
    ("levels", "metres"),
    [([(0, 0), (0, 0)], 500), ([(0, 1), (1, 0)], 500), ([(0, 0), (1, 1)], 1000)],
)
def test_lines_on_each_other_are_one_street_unless_one_is_above_the_other(levels, metres):
    lines = "LINESTRING(0 0, 200 0, 500 0)", "LINESTRING(500 0, 200 0, 0 0)"
    roads = [(wkt, {"c": 1, "a": a, "b": b}) for wkt, (a, b) in zip(lines, levels, strict=True)]
    found = reach(roads, ["POINT(50 0)"], START_LEVEL_FIELD="a", END_LEVEL_FIELD="b")
    assert sum(found.column("length_m")) == approx(metres)
