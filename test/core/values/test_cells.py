import numpy as np
import pytest

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.settings import Direction
from npaco.npaco.values.columns import Column
from npaco.npaco.values.directions import DirectionRules, looks_like_directions, read_directions
from npaco.npaco.values.flags import read_flags
from npaco.npaco.values.levels import read_levels
from npaco.npaco.values.numbers import read_numbers
from npaco.npaco.values.speeds import read_speeds
from npaco.npaco.values.witnesses import Reading, witnesses


def column(*values):
    return Column("field", values, str)


@pytest.mark.parametrize(
    ("text", "speed"),
    [
        ("walk", 5),
        ("DE:walk", 5),
        ("RO:urban", 50),
        ("RU:urban", 60),
        ("DE:rural", 100),
        ("BE-VLG:rural", 70),
        ("CH-ZH:rural", 80),
        ("GB:nsl_single", 96.56),
        ("GB:nsl_dual", 112.65),
        ("UK:motorway", 112.65),
        ("DE:zone30", 30),
        ("GB:zone:20", 32.19),
        ("DE:living_street", 7),
        ("['30', '50']", 30),
        ("['25 mph', '60']", 40.23),
        ("[70, 45]", 45),
        ("{60,40}", 40),
        ("(2:30,50)", 30),
        ("['none', 'FR:urban']", 50),
        ("20;30 mph", 32.19),
        ("40 km/h;30 mph", 40),
        ("10 Knots", 18.52),
        ("2 m/s", 7.2),
        ("XX:unknown", 12),
        ("[]", 12),
    ],
)
def test_speeds_are_read_as_openstreetmap_and_its_tools_write_them(text, speed):
    assert read_speeds(column(text), 12, NO_FEEDBACK) == pytest.approx([speed], abs=0.01)


@pytest.mark.parametrize("word", ["NULL", " n/a", "NA", "nan", float("nan"), "None", "<NA>", "\\N"])
def test_a_word_for_empty_is_empty_in_every_kind_of_field(word):
    numbers, unreadable = read_numbers(column(word, "1"), NO_FEEDBACK)
    assert (np.isnan(numbers[0]), unreadable[0]) == (True, False)
    directions, stray = read_directions(
        column(word, word, word, "yes"), DirectionRules(), NO_FEEDBACK
    )
    assert (directions[0], stray.any()) == (Direction.BOTH, False)
    assert read_levels([column(word, 0, 1)]).tolist() == [[0], [0], [1]]
    assert read_flags(column(word, "viaduct"), 2).tolist() == [False, True]


def test_a_word_for_empty_can_still_be_listed_as_a_direction():
    rules = DirectionRules({Direction.CLOSED: "none", Direction.FORWARD: "true"})
    assert read_directions(column("None", None, 1), rules, NO_FEEDBACK)[0].tolist() == [3, 2, 0]


@pytest.mark.parametrize(
    ("name", "values", "says"),
    [
        ("ONEWAY", [], True),
        ("SENTIT", ["FT", "TF"], True),
        ("x", ["FT", "N", ""], True),
        ("x", ["F", "B"], True),
        ("x", ["yes", "-1", "no"], True),
        ("x", ["forward", "both"], True),
        ("dir", [1, 0], True),
        ("Einbahn", ["Y", "N"], True),
        ("lit", ["yes", "no"], False),
        ("layer", [-1, 0, 1], False),
        ("unit", ["ft"], False),
        ("class", ["A", "B", "F"], False),
        ("direction", ["N", "S"], False),
        ("dir", [0], False),
        ("dirt", [1, 0], False),
        ("x", ["B", "N"], False),
        ("x", ["T", "F"], False),
    ],
)
def test_a_field_of_directions_is_known_by_its_name_or_its_values(name, values, says):
    assert looks_like_directions(name, values) == says


def kept_with(read, values, kept):
    reading = Reading(column(*values), lambda cells: read(cells)[0])
    found = witnesses(reading, np.arange(len(values)) < kept, np.arange(len(values)))
    return [value for value, is_kept in zip(values, found, strict=True) if is_kept]


def test_one_witness_decides_a_notation_and_none_is_taken_without_need():
    def read(cells):
        return read_numbers(cells, NO_FEEDBACK)

    assert kept_with(read, ["1.234", "7", "2.500", "1,5", "2,5"], 1) == ["1.234", "1,5"]
    assert kept_with(read, ["1,5", "7", "2,25"], 1) == ["1,5"]


def test_as_many_witnesses_are_taken_as_outvote_stray_directions():
    def read(cells):
        return read_directions(cells, DirectionRules(), NO_FEEDBACK)

    assert kept_with(read, ["F", "T", "F", "B", "B"], 1) == ["F", "B"]
    assert kept_with(read, ["odd"] * 4 + ["yes"] * 20, 4) == ["odd"] * 4 + ["yes"] * 4
