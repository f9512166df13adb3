"""The library as a notebook uses it, and against the algorithms."""

import pickle
import subprocess
import sys

import geopandas
import matplotlib
import pandas
import pytest
import shapely
from pytest import approx
from support.layers import COQUIMBO, FIVE_WAYS, ROOT, THREE_WAYS, layer, run, saved
from support.osm import BLOCK, block, lonlat, route

import npaco

pytestmark = pytest.mark.once
matplotlib.use("agg")
EXACT = npaco.Settings(solver="automatic")


def table(rows=THREE_WAYS, crs=3395, **columns):
    shapes = shapely.from_wkt([wkt for wkt, _ in rows])
    return geopandas.GeoDataFrame([values for _, values in rows], geometry=shapes, crs=crs).assign(
        **columns
    )


def assert_same(frame, found, output="OUTPUT", skip=()):
    names = [name for name in found.layer(output).fields().names() if name not in skip]
    assert [name for name in frame.columns if name not in (*skip, "geometry")] == names
    rows = frame[names].astype(object).where(frame[names].notna(), None).to_numpy().tolist()
    assert rows == [
        [approx(v, abs=1e-6) if isinstance(v, float) else v for v in row]
        for row in found.rows(*names, output=output)
    ]
    for shape, feature in zip(
        frame.get("geometry", []), found.layer(output).getFeatures(), strict=False
    ):
        assert shape.equals_exact(shapely.from_wkb(feature.geometry().asWkb().data()), 1e-6)


def test_the_short_import_has_the_whole_api_and_loads_it_lazily():
    assert (npaco.__all__, npaco.Result) == (npaco.npaco.api.__all__, npaco.npaco.api.Result)
    assert f"version={npaco.__version__}\n" in (ROOT / "metadata.txt").read_text()
    script = "import runpy, sys; runpy.run_path('__init__.py'); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"False"


def test_a_file_gives_the_algorithms_routes_for_points_in_any_crs():
    roads = npaco.read_roads(COQUIMBO["INPUT"], "risk", direction_field="oneway")
    ends = geopandas.GeoSeries.from_xy(
        [-71.3391765, -71.2450562], [-29.9718648, -29.8914012], crs=4326
    )
    found = run("paretoroutes", **COQUIMBO, SOLVER=4)
    routes = npaco.pareto_routes(roads, ends[0], ends[1:], EXACT).to_geodataframe()
    assert_same(routes, found)
    assert routes.crs == "EPSG:4326"
    moved = ends.to_crs(32719)
    for start, options in ((moved[:1], {}), (moved[0], {"crs": 32719})):
        assert npaco.pareto_routes(roads, start, moved[1:], EXACT, **options).front == approx(
            routes[["cost1", "cost2"]].to_numpy(), 1e-6
        )


def test_the_road_parameters_mean_what_they_do_in_qgis():
    rows = [
        (wkt, v | {"way": "FT" if n == 2 else None, "name": f"r{n}"})
        for n, (wkt, v) in enumerate(FIVE_WAYS)
    ]
    rows += [("LINESTRING(802 0, 900 0)", {"c": None, "d": 1, "way": None, "name": "spur"})]
    options = {
        "direction_field": "way",
        "second_cost_mode": 1,
        "missing_cost": 2,
        "tolerance": 3,
        "extra_costs": ["d"],
        "road_id_field": "name",
    }
    turn, wall = {"from_id": "r0", "to_id": "spur", "cost2": 7.0}, "POINT(400 750)"
    barriers = geopandas.GeoSeries.from_wkt([wall], crs=3395).to_crs(4326)
    roads = npaco.read_roads(
        table(rows), "c", **options, turns=pandas.DataFrame([turn]), barriers=barriers
    )
    given = {name.upper(): value for name, value in options.items()} | {
        "BARRIERS": layer([wall]),
        "SOLVER": 4,
    }
    given |= {"TURNS": layer([(None, turn)], kind="None"), "INPUT": layer(rows), "SECOND_COST": "c"}
    found = run(
        "paretoroutes", **given, START_POINT="0,0 [EPSG:3395]", END_POINT="900,0 [EPSG:3395]"
    )
    assert_same(npaco.pareto_routes(roads, (0, 0), (900, 0), EXACT).to_geodataframe(), found)


@pytest.mark.parametrize(("mode", "metres"), [("car", 500), ("foot", 200)])
def test_openstreetmap_keeps_its_rules_as_a_file_and_as_an_imported_layer(mode, metres, tmp_path):
    town = block().turn("no_left_turn", 1, 2, 2)
    imported = saved(
        town.imported(tmp_path, 2 * (mode == "foot"))["OUTPUT"], tmp_path / "roads.gpkg"
    )
    for roads in (
        npaco.read_osm(town.write(tmp_path / "town.osm"), mode),
        npaco.read_roads(imported),
    ):
        routes = npaco.pareto_routes(
            roads, lonlat(BLOCK[1]), lonlat(BLOCK[3]), EXACT
        ).to_geodataframe()
        assert_same(routes, route(imported))
        assert routes.length_m[0] == approx(metres, 1e-3)


def test_an_osmnx_edge_table_is_read_as_it_comes(recwarn):
    rows = [THREE_WAYS[0], THREE_WAYS[1], ("LINESTRING(800 0, 400 300, 0 0)", {"c": 1})]
    edges = table(
        rows,
        osmid=[[1, 2], 3, 3],
        oneway=[True, False, False],
        maxspeed=[["30", "50"], "20 mph", None],
    )
    edges.index = pandas.MultiIndex.from_tuples(
        [(7, 8, 0), (7, 8, 1), (8, 7, 0)], names=["u", "v", "key"]
    )
    roads = npaco.read_roads(edges, "c")
    assert npaco.pareto_routes(roads, (0, 0), (800, 0), EXACT).front[:, 1].tolist() == [9, 4]
    assert npaco.pareto_routes(roads, (800, 0), (0, 0), EXACT).front[:, 1].tolist() == [1]
    assert (npaco.study(roads, [(800, 0)], [(0, 0)]).use.source_fid.tolist(), list(recwarn)) == (
        [(8, 7, 0)],
        [],
    )
    with pytest.warns(UserWarning, match="no usable speed"):
        timed = npaco.read_roads(edges, speed_field="maxspeed")
    assert npaco.pareto_routes(timed, (0, 0), (800, 0), EXACT).front[0, 1] == approx(1.6)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: npaco.read_roads(table(), "cost"), 'The columns are: "c"'),
        (lambda: npaco.read_roads(table(), direction="c"), "Did you mean direction_field"),
        (lambda: npaco.read_roads(table(), table().c), "name of a column"),
        (lambda: npaco.read_roads(table(c=[1, -1, 1, 1]).set_index([list("abcd")]), "c"), "row b"),
        (lambda: npaco.read_roads(table(), missing_cost="drop"), '"leave_out"'),
        (lambda: npaco.pareto_routes(table(), (0, 0), (1, 0)), "with read_roads"),
        (lambda: npaco.study(npaco.read_roads(table()), (0, 0), (1, 0), "exact"), "Give Settings"),
        (lambda: npaco.study(npaco.read_roads(table()), (0, 0), (1, 0), executor=2), "Dask client"),
        (
            lambda: npaco.reach(npaco.read_roads(table()), "homes.gpkg", 5),
            "homes.gpkg cannot be read",
        ),
        (
            lambda: npaco.reach(npaco.road_network([[(0, 0), (1, 0)]], [[]]), [(0, 0)], 5),
            "needs a second cost",
        ),
        (lambda: npaco.read_roads("nowhere.gpkg"), "nowhere.gpkg cannot be read"),
        (lambda: npaco.read_roads("town.osm.pbf"), "use read_osm"),
        (lambda: npaco.read_osm("town.osm.pbf", "horse"), '"bicycle"'),
        (lambda: npaco.reach(npaco.read_roads(table()), [(0, 0)], 5, -1), "second_budget"),
        (
            lambda: npaco.study(npaco.read_roads(table()), [(0, 0)], [(1, 0)], weights=[-1]),
            "start 0",
        ),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(npaco.InputError, match=words):
        call()


def test_a_printed_result_says_whether_it_is_complete():
    result = npaco.pareto_routes(npaco.read_roads(table(), "c"), (0, 0), (800, 0), EXACT)
    front = npaco.pareto_front(npaco.Graph.from_arcs([0], [1], [[1, 1]]), 0, 1, EXACT)
    assert "complete=True" in repr(result)
    assert "complete=True" in repr(front)


def test_ignored_one_way_roads_are_warned_of_at_the_callers_line():
    with pytest.warns(UserWarning, match="One-way roads are ignored") as caught:
        npaco.read_roads(table(oneway="yes"))
    assert caught[0].filename == __file__


def test_studies_and_reach_are_the_algorithms_tables():
    places = [("POINT(0 0)", {"w": 2}), ("POINT(100 0)", {"w": 3})], [("POINT(800 0)", {"w": 1})]
    starts, ends = (table(rows).set_index([pandas.RangeIndex(1, len(rows) + 1)]) for rows in places)
    roads = npaco.read_roads(table().set_index([pandas.RangeIndex(1, 5)]), "c")
    given = {"INPUT": layer(THREE_WAYS), "SECOND_COST": "c", "START_POINTS": layer(places[0])}
    outputs = dict.fromkeys(("OUTPUT_SUMMARY", "OUTPUT_USE"), "memory:")
    found = run(
        "paretoroutesbetweenlayers",
        **given,
        END_POINTS=layer(places[1]),
        PAIRING=2,
        WEIGHT_FIELD="w",
        **outputs,
    )
    for frame, output in zip(
        npaco.study(roads, starts, ends, pairs="nearest", weights="w"),
        [*outputs, "OUTPUT"],
        strict=True,
    ):
        assert_same(frame, found, output, skip=["source_part"])
    outputs = dict.fromkeys(("OUTPUT_LOST", "OUTPUT_AREA"), "memory:")
    found = run("reach", **given, FIRST_BUDGET=900, SECOND_BUDGET=3, TRAVEL=1, **outputs)
    for frame, output in zip(
        npaco.reach(roads, starts, 900, 3, to_points=True, area_distance=50),
        ["OUTPUT", *outputs],
        strict=False,
    ):
        assert_same(frame, found, output)


def test_a_result_shows_as_a_table_and_plots_and_is_stored_without_its_roads(capsys):
    roads = npaco.read_roads(table().rename(columns={"c": "<i>$c^$"}), "<i>$c^$")
    result = npaco.pareto_routes(roads, (0, 0), (800, 0), EXACT, progress=True)
    assert "100%" in capsys.readouterr().err
    assert "25 % longer, 56 % less &lt;i&gt;" in result._repr_html_()
    for each, drawn in ((result, 3), (pickle.loads(pickle.dumps(result)), 2)):
        (figure := each.plot()).canvas.draw()
        front, routes = figure.axes
        assert front.collections[0].get_offsets().tolist() == result.front.tolist()
        assert (len(routes.collections), len(routes.collections[-1].get_paths())) == (drawn, 3)


@pytest.mark.parametrize(
    ("module", "method", "extra"),
    [("geopandas", "to_geodataframe", "geopandas"), ("matplotlib.pyplot", "plot", "plot")],
)
def test_without_an_extra_the_error_names_it(module, method, extra, monkeypatch):
    result = npaco.pareto_routes(npaco.read_roads(table(), "c"), (0, 0), (800, 0), EXACT)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"npaco\[{extra}\]"):
        getattr(result, method)()


def test_a_point_far_from_the_roads_is_warned_of_wherever_a_table_would_hide_it(tmp_path):
    roads, far, end = npaco.read_roads(table(), "c"), (0, 5000), (800, 0)
    for call in (
        lambda: npaco.study(roads, far, end),
        lambda: npaco.write_study(roads, far, end, tmp_path),
        lambda: npaco.pareto_routes(roads, far, end, EXACT).to_geodataframe(),
    ):
        with pytest.warns(UserWarning, match="from the nearest open road"):
            call()


def test_weights_go_by_their_index_and_a_summary_by_the_starts():
    homes = table(
        [("POINT(700 0)", {"n": 1}), (None, {"n": 2}), ("POINT(9 0)", {"n": 3})]
    ).set_index([list("abc")])
    found = npaco.study(
        npaco.read_roads(table(), "c"),
        homes,
        [(0, 0), (800, 0)],
        pairs="nearest",
        weights=homes.n[::-1],
    )
    assert found.summary[["start_id", "weight", "front_size"]].to_numpy().tolist() == [
        ["a", 1, 1],
        ["b", 2, 0],
        ["c", 3, 1],
    ]
