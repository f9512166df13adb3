"""Turn rules and local access, on networks small enough to work out by hand."""

import pytest
from support.networks import front, length, network, rule

from npaco.npaco.errors import NoRouteError
from npaco.npaco.settings import UTurns

#            (100, 100) --4-- (200, 100)
#                |2               |3
# (0, 0) --0-- (100, 0) --1-- (200, 0) --5-- (230, 0)
BLOCK = [
    [(0, 0), (100, 0)],
    [(100, 0), (200, 0)],
    [(100, 0), (100, 100)],
    [(200, 0), (200, 100)],
    [(200, 100), (100, 100)],
    [(200, 0), (230, 0)],
]
START = 0, 0


@pytest.mark.parametrize(
    ("u_turns", "expected"),
    [
        (UTurns.JUNCTIONS, 100 + 100 + 100 + 10),
        (UTurns.DEAD_ENDS, 100 + 100 + 30 + 30 + 100 + 10),
        (UTurns.NEVER, 100 + 100 + 100 + 100 + 90),
    ],
)
def test_a_forbidden_turn_is_got_round_as_u_turns_allow(u_turns, expected):
    roads = network(BLOCK, rules=[rule(0, 2)], u_turns=u_turns)
    assert length(roads, START, (100, 10)) == expected
    assert length(roads, (100, 10), START) == 110


def test_a_rule_of_three_roads_forbids_only_all_three_in_a_row():
    roads = network(BLOCK, rules=[rule(0, 1, 3)], u_turns=UTurns.NEVER)
    assert length(roads, START, (200, 10)) == 100 + 100 + 100 + 90
    assert length(roads, (150, 0), (200, 10)) == 60
    assert length(roads, START, (230, 0)) == 230


def test_the_prices_of_rules_that_overlap_or_repeat_add_up():
    rules = [rule(0, 1, costs=(0, 10)), rule(0, 1, costs=(0, 20)), rule(0, 1, 5, costs=(5, 100))]
    roads = network(BLOCK[:2] + [[(9, 9), (9, 8)]] * 3 + BLOCK[5:], rules=rules)
    assert front(roads, START, (200, 0)) == [[200, 2 + 30]]
    assert front(roads, START, (230, 0)) == [[235, 3 + 130]]
    assert front(roads, (100, 0), (230, 0)) == [[130, 2]]


@pytest.mark.parametrize("order", [1, -1])
def test_a_ban_outweighs_a_price_on_the_same_turn(order):
    roads = network(BLOCK, rules=[rule(0, 2, costs=(0, 1)), rule(0, 2)][::order])
    assert length(roads, START, (100, 10)) == 370


def test_an_only_rule_forbids_every_other_way_on():
    roads = network(BLOCK, rules=[rule(0, 2, only=True, anchor=(0, 1))], u_turns=UTurns.NEVER)
    assert length(roads, START, (100, 10)) == 110
    assert length(roads, START, (110, 0)) == 100 + 100 + 100 + 100 + 90
    assert roads.unmatched_rules == []


def test_a_rule_holds_across_a_link():
    lines = [[(0, 0), (98, 0)], [(100, 0), (200, 0)]]
    assert length(network(lines, tolerance=3), START, (200, 0)) == 200
    with pytest.raises(NoRouteError, match="turn rules"):
        length(network(lines, tolerance=3, rules=[rule(0, 1)]), START, (200, 0))


def test_turning_onto_the_other_line_of_a_street_is_a_u_turn():
    lines = [[(0, 0), (100, 0)], [(100, 0), (0, 0)], [(100, 0), (150, 0)], [(0, 0), (0, 50)]]
    lines.append([(-50, 0), (0, 0)])
    options = {"one_way": [0, 1], "rules": [rule(4, 3)]}
    trip = (-50, 0), (0, 50)
    assert length(network(lines, u_turns=UTurns.JUNCTIONS, **options), *trip) == 300
    assert length(network(lines, u_turns=UTurns.DEAD_ENDS, **options), *trip) == 400


def test_rules_that_fit_no_roads_are_listed_with_the_reason():
    roads = network(BLOCK, one_way=[2], rules=[rule(0, 9), rule(0, 3), rule(2, 0), rule(8, 9)])
    listed = [(each.rule.name, each.fault, each.edge) for each in roads.unmatched_rules]
    assert listed == [
        ("rule (0, 9)", "names an unknown road", 0),
        ("rule (0, 3)", "names roads that do not meet", 0),
        ("rule (8, 9)", "names an unknown road", -1),
    ]


@pytest.mark.parametrize("rules", [[], [rule(5, 3)]])
def test_a_road_for_local_access_is_no_short_cut_but_serves_its_own_places(rules):
    roads = network(BLOCK, local=[1], rules=rules)
    assert length(roads, START, (230, 0)) == 430
    assert length(roads, START, (190, 0)) == 190
    assert length(roads, (110, 0), (230, 0)) == 120


def test_a_route_cuts_through_local_access_only_as_often_as_it_must():
    street = [[(x, 0), (x + 100, 0)] for x in range(0, 500, 100)]
    bypass = [(300, 0), (300, 50), (400, 50), (400, 0)]
    roads = network([*street, bypass], local=[1, 3])
    assert front(roads, START, (500, 0)) == [[600, 5]]
