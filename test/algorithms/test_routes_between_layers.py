from qgis.core import QgsField
from qgis.PyQt.QtCore import QVariant
from support.layers import (
    COQUIMBO,
    FIVE_WAYS,
    THREE_WAYS,
    close_to,
    layer,
    refusal,
    run,
    saved,
    trip,
)


def batch(starts, ends, roads=THREE_WAYS, **parameters):
    defaults = {"START_ID_FIELD": "id", "END_ID_FIELD": "id", "OUTPUT_NON_ROUTABLE": "memory:"}
    points = {
        name: layer([(wkt, {"id": key}) for key, wkt in given], kind="Point")
        for name, given in (("START_POINTS", starts), ("END_POINTS", ends))
    }
    parameters = defaults | points | parameters
    return run("paretoroutesbetweenlayers", INPUT=layer(roads), SECOND_COST="c", **parameters)


def test_the_pairs_in_a_geopackage_each_have_the_front_they_have_alone(tmp_path):
    starts = [(-71.338 + n * 0.004, -29.965 - n * 0.001) for n in (0, 4)]
    ends = [(-71.25 + n * 0.002, -29.90 - n * 0.005) for n in (0, 4)]
    roads = {"INPUT": COQUIMBO["INPUT"], "SECOND_COST": "time_ds", "DIRECTION_FIELD": "oneway"}
    points = {
        name: layer([(f"POINT({x} {y})", {"fid": 1}) for x, y in given], "EPSG:4326")
        for name, given in (("START_POINTS", starts), ("END_POINTS", ends))
    }
    found = run("paretoroutesbetweenlayers", **roads, **points, OUTPUT=str(tmp_path / "all.gpkg"))
    rows = found.rows("start_id", "end_id", "cost1", "cost2")
    assert (len(rows), found["COMPLETE"]) == (found["ROUTE_COUNT"], True)
    for i, start in enumerate(starts, 1):
        for j, end in enumerate(ends, 1):
            pair = {"START_POINT": "{},{}".format(*start), "END_POINT": "{},{}".format(*end)}
            alone = run("paretoroutes", **roads, **pair, SOLVER=1).rows("cost1", "cost2")
            assert [row[2:] for row in rows if row[:2] == (i, j)] == close_to(alone, 1e-9)


def test_failed_pairs_get_a_reason_and_the_run_goes_on():
    roads = [*THREE_WAYS, ("LINESTRING(0 2000, 9 2000)", {"c": 1})]
    starts = [("island", "POINT(0 2000)"), ("nowhere", None), ("home", "POINT(0 0)")]
    found = batch(starts, [(7, "POINT(800 0)")], roads, OUTPUT_SEGMENTS="memory:")
    assert found.rows("start_id", "end_id", "route_id") == [("home", 7, n) for n in (1, 2, 3)]
    assert set(found.column("start_id", "OUTPUT_SEGMENTS")) == {"home"}
    reasons = dict(found.rows("start_id", "reason", output="OUTPUT_NON_ROUTABLE"))
    assert "island" in reasons["island"]
    assert "no geometry" in reasons["nowhere"]
    assert found["FAILED_COUNT"] == 2


def test_equal_ids_pair_across_field_types_and_list_the_unmatched():
    starts = [(1, "POINT(0 0)"), (2, "POINT(0 0)"), (None, "POINT(0 0)")]
    ends = [("1", "POINT(800 0)"), ("3", "POINT(800 0)"), (None, "POINT(800 0)")]
    found = batch(starts, ends, PAIRING=1)
    assert set(found.rows("start_id", "end_id")) == {(1, "1")}
    failed = found.rows("start_id", "end_id", output="OUTPUT_NON_ROUTABLE")
    assert failed == [(2, None), (None, None), (None, "3"), (None, None)]


def test_too_many_pairs_or_none_are_refused_by_name():
    many = [(n, "POINT(0 0)") for n in range(3200)]
    assert "10,240,000 pairs" in refusal(batch, many, many)
    assert "END_POINTS is empty" in refusal(batch, many[:1], [], END_ID_FIELD=None)


def along(xs, **columns):
    return layer(
        [(f"POINT({x} 0)", {k: v[n] for k, v in columns.items()}) for n, x in enumerate(xs)]
    )


def paired(starts, ends, **parameters):
    given = {
        "INPUT": layer(THREE_WAYS[:1]),
        "START_POINTS": starts,
        "END_POINTS": ends,
        "PAIRING": 1,
    }
    return run("paretoroutesbetweenlayers", **given | parameters)


def test_with_no_id_fields_layers_that_count_from_other_numbers_pair_row_by_row(tmp_path):
    starts, ends = along([0, 100, 200], n=[1, 2, 3]), along([500, 600, 700], n=[1, 2, 3])
    found = paired(saved(starts, tmp_path / "starts.shp"), ends)
    assert found.rows("start_id", "end_id", "length_m") == close_to(
        [(n, n + 1, 500) for n in range(3)]
    )
    assert "row by row" in found.warnings
    assert paired(starts, ends).warnings == ""
    ends.dataProvider().deleteFeatures([2])
    found = paired(starts, ends)
    assert (found.rows("start_id", "end_id"), "by them" in found.warnings) == (
        [(1, 1), (3, 3)],
        True,
    )


def test_time_stamps_as_ids_keep_their_milliseconds():
    stamps = [f"2024-05-06T08:00:00{ms}" for ms in ("", ".100", ".600")]
    sides = [along(xs, text=stamps) for xs in ([0, 100, 200], [800, 700, 600])]
    for side in sides:
        side.addExpressionField("to_datetime(text)", QgsField("at", QVariant.DateTime))
    found = paired(*sides, START_ID_FIELD="at", END_ID_FIELD="at")
    assert found.column("start_id") == stamps
    assert found.column("length_m") == close_to([800, 600, 400])


def test_ids_that_mean_empty_pair_with_nothing_and_whole_reals_with_integers():
    ids = {"START_ID_FIELD": "id", "END_ID_FIELD": "id"}
    assert paired(along([0], id=["NULL"]), along([9], id=["NULL"]), **ids)["FAILED_COUNT"] == 2
    found = paired(along([0, 1], id=[7.0, 7.5]), along([9], id=[7]), **ids)
    assert (found.rows("start_id", "end_id"), found["FAILED_COUNT"]) == ([(7.0, 7)], 1)


def test_every_output_is_valid_input_for_the_next_step():
    points = along([0, 800, 800], id=[1, 2, None])
    outputs = dict.fromkeys(("OUTPUT_SEGMENTS", "OUTPUT_NON_ROUTABLE"), "memory:")
    found = paired(points, points, START_ID_FIELD="id", END_ID_FIELD="id", **outputs)
    assert (found.column("length_m"), found["FAILED_COUNT"]) == ([0, 0], 2)
    area = run("restrictarea", **trip(THREE_WAYS[:1]), OUTPUT_AREA="memory:")["OUTPUT_AREA"]
    assert area.getFeature(1).geometry().area() > 0
    for result in (found["OUTPUT"], found["OUTPUT_NON_ROUTABLE"], area):
        shapes = [feature.geometry() for feature in result.getFeatures()]
        assert all(shape.isNull() or shape.isGeosValid() for shape in shapes)


def test_of_several_points_the_first_is_used_with_a_warning():
    starts = layer(["MULTIPOINT(100 0, 700 0)", "MULTIPOINT(0 0)", "MULTIPOINT(0 0)"])
    found = paired(starts, along([800]), PAIRING=0)
    assert found.column("length_m") == close_to([700, 800, 800])
    assert found.warnings == "Features of START_POINTS with several points, whose first is used: 1."


def test_the_first_warnings_name_their_pairs_and_the_rest_are_counted():
    found = paired(along([-600] * 23 + [0]), along([800]), PAIRING=0)
    lines = found.warnings.splitlines()
    assert (len(lines), lines[0][:32]) == (21, "1 → 1: The start point is 600 m ")
    assert lines[-1].startswith("3 more pairs")
    assert "Wrote 24 routes for 24 pairs." in found.log


def test_a_batch_is_complete_only_if_it_has_routes_and_all_are_proven():
    assert paired(along([0]), along([800]), SOLVER=0).column("complete") == [0]
    found = paired(along([800]), along([0]), DEFAULT_DIRECTION=0)
    assert (found["COMPLETE"], "The first is 1 → 1: No route" in found.warnings) == (False, True)


def test_each_pair_has_its_proof_and_the_run_returns_the_worst():
    given = {"INPUT": layer(FIVE_WAYS), "SECOND_COST": "c", "EXTRA_COSTS": ["d"], "ACCURACY": 3}
    given |= {
        "START_POINTS": layer(["POINT(0 0)"]),
        "END_POINTS": layer(["POINT(800 0)", "POINT(0 0)"]),
    }
    found = run("paretoroutesbetweenlayers", **given, SOLVER=4)
    assert set(found.rows("end_id", "complete", "within_pct")) == {(1, 0, 3), (2, 1, 0)}
    assert (found["COMPLETE"], found["WITHIN_PCT"]) == (False, 3)
    assert run("paretoroutesbetweenlayers", **given, SOLVER=0)["WITHIN_PCT"] is None
