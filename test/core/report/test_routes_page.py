from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.pages import corners, labels, parsed, place, rows, text

from npaco.npaco import api
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.report import routes_page as report
from npaco.npaco.report.colours import RAMP, ROLE_COLOURS
from npaco.npaco.report.words import trade_in_words
from npaco.npaco.values.names import CostName

# 800, 1000, 1100 and 1400 long, beside a stub that is in view and a road that is not.
LINES = [
    [(0, 0), (800, 0)],
    [(0, 0), (400, 300), (800, 0)],
    [(0, 0), (0, -150), (800, -150), (800, 0)],
    [(0, 0), (0, -300), (800, -300), (800, 0)],
    [(800, 0), (800, 5000)],
    [(800, 5000), (0, 5000)],
]
NETWORK = api.road_network(LINES, [9, 4, 3.9, 1, 1, 1])
NAMES = [CostName("length", "m"), CostName("risk")]


def answer(**settings):
    return api.pareto_routes(NETWORK, (-30, 0), (840, 0), api.Settings(solver=1, **settings))


def page(result, names=NAMES, warnings=()):
    network = replace(NETWORK, cost_names=names)
    return parsed(report.routes_page(network, result, [("a", "b")], warnings, NO_FEEDBACK))


def part(body, name):
    return body.find(f".//*[@id='{name}']")


def test_the_verdict_and_the_roles_are_sentences():
    body = page(answer(), warnings=["Mind the gap."])
    assert text(part(body, "verdict")).startswith("4 routes found. The front is proven complete")
    assert text(part(body, "verdict")).endswith("The start is 30 m from its road, the end 40 m.")
    assert [text(item) for item in part(body, "roles")] == [
        "Recommended, balanced, route 2: length 1,000 m, risk 4; 25 % longer, 56 % less risk than "
        "the shortest.",
        "Shortest, route 1: length 800 m, risk 9.",
        "Cheapest, route 4: length 1,400 m, risk 1; 75 % longer, 89 % less risk than the shortest.",
    ]
    assert text(body.find("ul[@class='warnings']")) == "Mind the gap."
    assert text(part(page(answer(max_detour=0)), "verdict")).startswith("1 route found. ")


@pytest.mark.parametrize(
    ("shortest", "words"),
    [([9996, 100], "0.04 % more toll, 3 % more risk"), ([0, 206], "50 % less risk")],
)
def test_a_trade_is_worded_for_any_first_cost(shortest, words):
    assert trade_in_words([10_000, 103], shortest, [CostName("toll"), CostName("risk")]) == words


def test_the_tables_list_the_routes_and_what_each_stage_removed():
    routes, stages, settings = map(rows, page(answer()).iter("table"))
    assert routes[0][3:] == ["length (m)", "risk", "Extra length (%)", "Saving in risk (%)"]
    assert [route[2] for route in routes] == ["Recommended", "", "yes", "", ""]
    assert routes[3] == ["3", "", "", "1,100", "3.9", "37.5", "56.7"]
    arcs = [int(stage[2]) for stage in stages[1:]]
    assert [int(stage[3]) for stage in stages[2:]] == [-step for step in np.diff(arcs)]
    assert (arcs[0], arcs[-1]) == (12, 4)
    assert settings[1:] == [["a", "b"]]


def test_dots_and_lines_have_the_colours_of_the_map_and_the_roles_lie_on_top():
    body = page(answer())
    ring, *dots = part(body, "chart").findall("circle")
    assert place(ring) == place(dots[-1])
    colours = [RAMP[3], *(ROLE_COLOURS[role] for role in ("shortest", "cheapest", "balanced"))]
    assert [dot.get("fill") for dot in dots] == colours
    assert [dot.get("data-route") for dot in dots] == list("3142")
    assert [place(dot)[0] for dot in dots] == approx([287, 97, 477, 223.7], abs=0.1)
    lines = part(body, "map").findall("path[@data-route]")
    assert [line.get("stroke") for line in lines] == colours


def test_routes_that_are_left_out_stay_in_the_chart_in_grey(monkeypatch):
    monkeypatch.setattr(report, "MOST_ROUTES", 2)
    for result, words in ((answer(), "found, 3 shown here."), (answer(max_routes=3), "3 kept.")):
        body = page(result)
        assert words in text(part(body, "verdict"))
        assert len(part(body, "chart").findall("circle[@fill='#bbb']")) == 4


def test_the_map_is_north_up_centred_and_true_to_its_scale_bar():
    picture, scale = part(page(answer()), "map"), 0.86 * 520 / 800

    def on_map(points):
        return approx([260, 210] + (np.array(points) - [400, 0]) * [scale, -scale], abs=0.1)

    assert corners(picture.find("path[@data-route='2']")) == on_map(LINES[1])
    assert np.array([place(end) for end in picture.findall("circle")]) == on_map(LINES[0])
    assert place(labels(picture)["End"]) == approx((260 + 400 * scale, 200))
    assert place(labels(picture)["100 m"]) == (14, 402)
    assert picture.findall("path")[-1].get("d") == f"M14 408h{100 * scale:.1f}"
    assert corners(picture.find("path[@class='roads']")) == on_map(LINES[4] + LINES[0] * 4)


def test_a_road_that_comes_into_view_is_drawn_like_one_that_leaves_it():
    network = api.road_network([LINES[0], LINES[4][::-1], [(0, 0), (0, 5000)]], [1, 1, 1])
    result = api.pareto_routes(network, (0, 0), (800, 0), api.Settings(solver=1))
    body = parsed(report.routes_page(network, result, [], (), NO_FEEDBACK))
    assert len(corners(part(body, "map").find("path[@class='roads']"))) == 6
