import pytest

from npaco.npaco.values.guesses import guess_fields, reverse_of


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        (
            {"osm_id": [7, 8], "oneway": ["B", "F"], "maxspeed": [0, 50, 30], "layer": [0, 1]},
            ("oneway", "maxspeed", [], 0),
        ),
        (
            {"gid": [1], "source": [4], "cost": [2.5], "reverse_cost": [-1, 2.5], "width": [3]},
            ("", "", ["cost", "width"], 1),
        ),
        (
            {
                "Richtung": ["FT", None, "TF"],
                "time_s": [9],
                "Unfall": ["0,5", ""],
                "name": ["A", "7"],
            },
            ("Richtung", "", ["Unfall", "time_s"], 2),
        ),
        (
            {"speed_src": ["sign"], "SPEED_LIM": ["25 mph"], "toll": [0, None]},
            ("", "SPEED_LIM", [], 0),
        ),
    ],
)
def test_fields_are_guessed_from_their_names_and_values(sample, expected):
    assert guess_fields(sample) == expected


def test_a_cost_against_the_line_is_known_by_its_name():
    assert [reverse_of(name, ["Climb_Rev", "risk"]) for name in ("climb", "risk")] == [
        "Climb_Rev",
        "",
    ]
