"""The table of turn rules. What the rules do to a front is in the oracle."""

import pytest
from support.layers import close_to, layer, refusal, routes, run

# From (0, 0) to (100, 100): 200 m by a and b, or 400 m by a, c and d.
ROADS = [
    ("LINESTRING(0 0, 100 0)", {"id": "a", "c": 1}),
    ("LINESTRING(100 0, 100 100)", {"id": "b", "c": 1}),
    ("LINESTRING(100 0, 200 0)", {"id": "c", "c": 1}),
    ("LINESTRING(200 0, 200 100, 100 100)", {"id": "d", "c": 1}),
]


def table(*rows):
    return layer([(None, row) for row in rows], kind="None")


def turning(*rows, **parameters):
    return routes(ROADS, end=(100, 100), TURNS=table(*rows), **{"ROAD_ID_FIELD": "id"} | parameters)


@pytest.mark.parametrize(
    "row",
    [
        {"from_id": "a", "to_id": "b"},
        {"FROM_ID": " a", "TO_ID": "b", "cost1": None},
        {"path": "{a,b}"},
    ],
)
def test_a_row_forbids_its_turn(row):
    assert turning(row).front == close_to([(400, 3)])


def test_without_an_id_field_the_ids_are_the_layers_key():
    assert turning({"from_id": 1.0, "to_id": 2.0}, ROAD_ID_FIELD="").front == close_to([(400, 3)])


def test_a_priced_turn_is_a_trade_off_and_is_paid_on_its_segment():
    found = turning({"from_id": "a", "to_id": "b", "cost2": 5}, OUTPUT_SEGMENTS="memory:")
    assert found.front == close_to([(200, 7), (400, 3)])
    assert found.column("cost2", "OUTPUT_SEGMENTS") == [1, 6, 1, 1, 1]


def test_u_turns_are_made_only_where_they_are_allowed():
    rows = {"from_id": "a", "to_id": "b"}, {"from_id": "c", "to_id": "d"}
    assert turning(*rows, U_TURNS=1).front == close_to([(400, 4)])
    assert "turn rules block every way" in refusal(turning, *rows)


def test_rows_that_match_nothing_are_counted_and_mapped():
    rows = [{"from_id": "a", "to_id": to} for to in "xd"]
    assert (
        'not applied: 2. The first is the turn "a" → "x", which names an unknown'
        in turning(*rows).warnings
    )
    found = run("checknetwork", INPUT=layer(ROADS), TURNS=table(*rows), ROAD_ID_FIELD="id")
    assert ["do not meet" in detail for detail in found.column("detail")] == [False, True]


def test_a_rule_that_traps_traffic_is_mapped():
    rows = [{"from_id": "a", "to_id": to} for to in "bc"]
    found = run(
        "checknetwork", INPUT=layer(ROADS), TURNS=table(*rows), ROAD_ID_FIELD="id", U_TURNS=1
    )
    assert found["TURN_COUNT"] == 1
    assert found.rows("source_fid", "detail") == [
        (1, "Turn rules leave no way out of this road in one direction")
    ]


def test_a_table_that_cannot_be_read_is_refused():
    assert "from_id and to_id" in refusal(turning, {"a": 1})
    assert '"cost1" is "-1"' in refusal(turning, {"from_id": "a", "to_id": "b", "cost1": -1})


@pytest.mark.parametrize(
    "more",
    [
        {"penalty": "30 s"},
        {"Strafe": 0.5},
        {"wait": "0:30"},
        {"toll": "€2.50"},
        {"cost": 100},
        {"kind": "only_left_turn"},
    ],
)
def test_a_row_that_may_not_be_meant_as_a_ban_is_warned_of_by_its_field(more):
    found = turning({"from_id": "a", "to_id": "b"} | more)
    assert found.front == close_to([(400, 3)])
    assert f'"{next(iter(more))}"' in found.warnings


def test_ids_notes_and_the_other_fields_of_a_priced_row_are_not_warned_of():
    ban = {"id": 7, "osm_id": 8, "note": "since May", "from_id": "a", "to_id": "b"}
    priced = {"from_id": "c", "to_id": "d", "Cost 2": 4, "penalty": 4}
    found = turning(ban, priced)
    assert (found.front, found.warnings) == (close_to([(400, 7)]), "")
