from support.layers import COQUIMBO, THREE_WAYS, close_to, layer, refusal, run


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
