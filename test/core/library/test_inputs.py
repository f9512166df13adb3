"""Ids, weights, tables and shapes as a notebook has them."""

import datetime

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import npaco

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore:Pairs with")]
EXACT = npaco.Settings(solver="exact")
LONG = 2**60 + 1


def frame(*wkts, index=None, **columns):
    return geopandas.GeoDataFrame(columns, index, geometry=shapely.from_wkt(wkts), crs=3395)


def places(*xs, index=None, **columns):
    return frame(*(None if x is None else f"POINT({x} 0)" for x in xs), index=index, **columns)


def street(cost=1):
    return npaco.read_roads(
        frame("LINESTRING(0 0, 900 0)", c=cost if np.ndim(cost) else [cost]), "c"
    )


def lengths(summary):
    return summary.shortest_cost1.round().tolist()


@pytest.mark.parametrize(
    ("ids", "stored"),
    [
        ([LONG, 7], [LONG, 7]),
        ([2**64 - 1, 7], [2**64 - 1, 7]),
        ([LONG, "7a"], [str(LONG), "7a"]),
        ([LONG, 2.5], [str(LONG), "2.5"]),
    ],
)
def test_ids_come_back_as_they_went_in_beside_an_empty_one(ids, stored, tmp_path):
    homes = places(0, 100, index=pandas.Index(ids, dtype=object))
    arguments = street(), homes, places(900, None)
    found = npaco.study(*arguments, pairs="nearest").summary.start_id.dropna().tolist()
    assert [(each, isinstance(each, float)) for each in found] == [
        (each, isinstance(each, float)) for each in ids
    ]
    npaco.write_study(*arguments, tmp_path, pairs="nearest")
    assert pandas.read_parquet(tmp_path / "summary").start_id.dropna().tolist() == stored


def test_the_long_keys_of_roads_survive_beside_a_link():
    lines = frame("LINESTRING(0 0, 98 0)", "LINESTRING(100 0, 200 0)", index=[LONG, LONG + 2])
    reached = npaco.reach(npaco.read_roads(lines, tolerance=3), places(0), 500).lines
    assert reached.source_fid.dropna().tolist() == [LONG, LONG + 2]


FORK = "LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 800 0)", "LINESTRING(0 0, 400 300, 800 0)"


def shortest(roads):
    return round(npaco.pareto_routes(roads, (0, 0), (800, 0), EXACT).front[0, 0], -2)


def test_long_ids_in_nullable_columns_still_name_their_roads():
    roads = frame(*FORK, road=pandas.array([LONG, LONG + 2, None], "Int64"))
    turns = pandas.DataFrame({"from_id": [LONG, None], "to_id": [LONG + 2, None]}, dtype="Int64")
    assert shortest(npaco.read_roads(roads, turns=turns, road_id_field="road")) == 1000


def test_roads_turns_and_points_may_all_be_csv_files(tmp_path):
    (tmp_path / "roads.csv").write_text("Roads\nc;WKT\n" + "".join(f"1,5;{wkt}\n" for wkt in FORK))
    (tmp_path / "roads.prj").write_text(frame(*FORK).crs.to_wkt())
    (tmp_path / "turns.csv").write_text("From ID\tTo ID\n1.0\t2.0\n", "utf-16")
    (tmp_path / "stops.txt").write_text("stop_lat,stop_lon,PUPILS\n0,0,12\n")
    roads = npaco.read_roads(tmp_path / "roads.csv", "c", turns=tmp_path / "turns.csv")
    summary = npaco.study(roads, tmp_path / "stops.txt", [(800, 0)], weights="pupils").summary
    assert summary[["start_id", "weight", "shortest_cost2"]].values.tolist() == [[1, 12, 1.5]]


def test_pairs_with_no_route_are_warned_of_and_not_only_listed(tmp_path):
    arguments = street(), places(0, None, index=["here", "lost"]), places(900)
    with pytest.warns(UserWarning, match="Pairs with no route: 1.*first is lost → 0"):
        npaco.study(*arguments)
    with pytest.warns(UserWarning, match="Pairs with no route: 1"):
        npaco.write_study(*arguments, tmp_path)


def test_a_plain_frame_goes_by_its_names_and_not_by_their_order():
    homes = pandas.DataFrame({"y": [0], "x": [300]})
    assert lengths(npaco.study(street(), homes, places(900)).summary) == [600]
    assert npaco.pareto_routes(street(), homes.iloc[0], (900, 0)).front[0, 0].round() == 600


def test_zones_lines_and_multipoints_are_taken_as_the_algorithms_take_them():
    ends = frame(
        "POLYGON((100 5, 300 5, 300 9, 100 9, 100 5))",
        "LINESTRING(400 5, 600 5)",
        "MULTIPOINT(700 0)",
    )
    assert lengths(npaco.study(street(), places(0), ends.to_crs(4326)).summary) == [200, 500, 700]
    with pytest.warns(UserWarning, match="ends with several points"):
        npaco.study(street(), places(0), frame("MULTIPOINT(700 0, 0 0)"))


@pytest.mark.parametrize(
    "durations",
    [
        pandas.to_timedelta([90], "s"),
        np.array([90_000], "timedelta64[ms]"),
        np.array([datetime.timedelta(seconds=90)], dtype=object),
    ],
)
def test_durations_are_minutes(durations):
    for roads in (street(durations), npaco.road_network([[(0, 0), (900, 0)]], durations)):
        assert npaco.pareto_routes(roads, (0, 0), (900, 0)).front[0, 1] == 1.5
        reached = npaco.reach(roads, [(0, 0)], 9999, datetime.timedelta(seconds=30)).lines
        assert reached.length_m.round().tolist() == [300]
        with pytest.raises(npaco.InputError, match="first_budget is a duration"):
            npaco.reach(roads, [(0, 0)], datetime.timedelta(seconds=30))


def test_a_frame_of_ids_pairs_by_the_index_and_bare_numbers_in_doubt_are_warned_of():
    homes = places(0, 100, 200, index=[1, 2, 3])
    schools = places(500, 900, index=[1, 2])
    pairs = pandas.DataFrame({"end_id": [1, 2], "start_id": [1, 3], "trips": [5, 6]})
    with pytest.warns(UserWarning, match='"trips" of pairs is not used'):
        assert lengths(npaco.study(street(), homes, schools, pairs=pairs).summary) == [500, 700]
    with pytest.warns(UserWarning, match="taken as row numbers"):
        assert lengths(npaco.study(street(), homes, schools, pairs=[(1, 1)]).summary) == [800]
    with pytest.raises(npaco.InputError, match='start_id "9" is the index of 0 points'):
        npaco.study(street(), homes, schools, pairs=pairs.assign(start_id=9))


@pytest.mark.parametrize("pairs", [[(0, 1), (0, 2), (2, 1)], [(0, 1), (0, 2), (2, 1), (1, 0)]])
def test_weights_that_look_like_those_of_the_pairs_are_warned_of(pairs):
    zones = places(0, 400, 900)
    with pytest.warns(UserWarning, match="as many weights as pairs"):
        npaco.study(street(), zones, zones, pairs=pairs, weights=pandas.Series([5] * len(pairs)))


JUNK = [object(), "absent.csv", b"x", np.array(3), [[1, 2], [3]], pandas.DataFrame(), pandas.NA]


@pytest.mark.parametrize("junk", JUNK, ids=lambda junk: type(junk).__name__)
def test_a_useless_argument_is_an_input_error(junk):
    roads = frame(*FORK)
    network = street()
    for call in (
        lambda: npaco.read_osm(junk),
        lambda: npaco.read_roads(junk),
        lambda: npaco.read_roads(roads, turns=junk),
        lambda: npaco.read_roads(roads, barriers=junk),
        lambda: npaco.road_network(junk, [1]),
        lambda: npaco.pareto_routes(network, junk, (0, 0)),
        lambda: npaco.pareto_routes(network, (0, 0), (9, 0), junk),
        lambda: npaco.study(network, [(0, 0)], [(9, 0)], weights=junk),
        lambda: npaco.study(network, [(0, 0)], [(9, 0)], snap_to_connected=junk),
        lambda: npaco.reach(network, [(0, 0)], junk),
        lambda: npaco.pareto_front(junk, 0, 1),
        lambda: npaco.Graph.from_arcs([0], [1], junk),
    ):
        with pytest.raises(npaco.InputError):
            call()
