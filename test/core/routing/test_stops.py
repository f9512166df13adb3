"""How a stop may be left, on networks small enough to work out by hand."""

import pytest
from support.networks import front, length, network, rule, trip

from npaco.npaco.api import road_network
from npaco.npaco.errors import NoRouteError
from npaco.npaco.settings import UTurns

STREET = [(0, 0), (300, 0)]
WAY_ROUND = [(0, 0), (0, 500), (300, 500), (300, 0)]
CROSSING = [[(0, 0), (200, 0)], [(100, -100), (100, 100)]]
# A junction at (0, 0), whose arms are roads 0 (west), 1 (north) and 2 (east).
JUNCTION = [[(-100, 0), (0, 0)], [(0, 0), (0, 100)], [(0, 0), (300, 0)]]


def test_a_stop_at_a_barrier_is_left_on_the_side_on_which_it_was_reached():
    roads = network([STREET, WAY_ROUND], barriers=[(100, 0)])
    # To the barrier, back, and round; or round, to the barrier, and back.
    assert length(roads, (10, 0), (100, 0), (290, 0)) == 90 + 100 + 1300 + 10
    assert length(roads, (10, 0), (100, 0), (110, 0)) == 10 + 1300 + 200 + 10


def test_two_stops_at_one_barrier_do_not_open_it_either():
    roads = network([STREET], barriers=[(100, 0)])
    with pytest.raises(
        NoRouteError, match=r"leg 3.*2nd stop is at a barrier, at \(100, 0\)"
    ) as error:
        trip(roads, (10, 0), (100, 0), (100, 5), (290, 0))
    assert error.value.place.tolist() == [100, 0]


def test_a_journey_may_begin_or_end_on_either_side_of_a_barrier():
    roads = network([STREET], barriers=[(100, 0)])
    assert length(roads, (100, 0), (100, 0), (200, 0), (100, 0), (100, 0)) == 200
    assert length(roads, (100, 0), (50, 0), (100, 0)) == 100


def test_a_stop_at_one_barrier_that_others_shut_in_is_told_of_those():
    roads = network([STREET, WAY_ROUND], barriers=[(100, 0), (150, 0), (170, 0)])
    with pytest.raises(NoRouteError, match=r"such as the one at \((100|170), 0\)"):
        trip(roads, (10, 0), (150, 0), (290, 0))


def test_a_barrier_is_named_even_where_there_are_turn_rules():
    roads = network(JUNCTION, barriers=[(100, 0)], rules=[rule(0, 1)])
    with pytest.raises(NoRouteError, match="1st stop is at a barrier"):
        trip(roads, (-100, 0), (100, 0), (300, 0))


def test_a_stop_on_a_bridge_does_not_lead_to_the_road_below():
    roads = network(CROSSING)
    assert length(roads, (0, 0), (100, 0), (200, 0)) == 200
    assert length(roads, (100, -100), (100, 0), (100, 100)) == 200
    with pytest.raises(NoRouteError, match="where roads cross with no junction"):
        trip(roads, (0, 0), (100, 0), (100, 100))


def test_a_road_that_crosses_itself_is_not_cut_short_at_a_stop():
    loop = [(0, 0), (200, 0), (200, 100), (100, 100), (100, -100)]
    assert length(network([loop]), (0, 0), (100, 0), (100, -100)) == 600


@pytest.mark.parametrize("barriers", [[], [(100, 0)]])
def test_a_street_of_two_one_way_lines_can_be_turned_round_in(barriers):
    roads = network([STREET, STREET[::-1]], one_way=[0, 1], barriers=barriers)
    assert length(roads, (0, 0), (100, 0), (0, 0)) == 200


def test_turning_round_in_such_a_street_does_not_pass_a_barrier():
    roads = network([STREET, STREET[::-1]], one_way=[0, 1], barriers=[(100, 0)])
    with pytest.raises(NoRouteError, match="at a barrier"):
        trip(roads, (0, 0), (100, 0), (300, 0))


def test_a_stop_does_not_change_between_two_way_lines_that_lie_on_each_other():
    roads = network([STREET, STREET], costs=[3, 30])
    assert front(roads, (0, 0), (100, 0), (300, 0)) == [[300, 3]]
    one_is_two_way = network([STREET, STREET[::-1]], costs=[30, 3], one_way=[1])
    assert front(one_is_two_way, (0, 0), (100, 0), (0, 0))[0] == [200, 20]


def test_a_turn_at_a_stop_is_paid_for_once():
    roads = network(
        JUNCTION, costs=[0, 0, 0], rules=[rule(0, 1, costs=(0, 7))], u_turns=UTurns.NEVER
    )
    assert front(roads, (-100, 0), (0, 0), (0, 100)) == [[200, 7]]
    assert front(roads, (-100, 0), (0, 50), (0, 100)) == [[200, 7]]


def test_a_stop_allows_a_u_turn_where_the_rules_allow_none():
    roads = network(JUNCTION, rules=[rule(0, 1)], u_turns=UTurns.NEVER)
    assert length(roads, (-100, 0), (0, 0), (-100, 0)) == 200
    assert length(roads, (-100, 0), (20, 0), (0, 100)) == 240
    with pytest.raises(NoRouteError, match=r"the turn rules at \(0, 0\)"):
        trip(roads, (-100, 0), (0, 0), (0, 100))


@pytest.mark.parametrize("stops", [[(100, 0)], [(150, 0)], [(120, 0), (180, 0)], [(200, 0)]])
def test_stops_along_a_rule_of_three_roads_do_not_lift_it(stops):
    lines = [[(0, 0), (100, 0)], [(100, 0), (200, 0)], [(200, 0), (200, 100)], [(200, 0), (500, 0)]]
    roads = network(lines, rules=[rule(0, 1, 2, costs=(1, 0))])
    assert length(roads, (0, 0), *stops, (200, 100)) == 301


@pytest.mark.parametrize("rules", [[], [rule(3, 0)]])
def test_local_access_begins_anew_at_a_stop(rules):
    lines = [[(x, 0), (x + 100, 0)] for x in (0, 100, 200)] + [[(100, 0), (150, 200), (200, 0)]]
    roads = network(lines, local=[1], rules=rules)
    assert length(roads, (0, 0), (300, 0)) > 600
    for stop in ((100, 0), (150, 0), (200, 0)):
        assert length(roads, (0, 0), stop, (300, 0)) == 300


def on_the_equator(*points):
    """Places that are given in metres, as longitude and latitude."""
    return [(x / 111_319.49, y / 110_574.28) for x, y in points]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(-50, 0), (0, 0.08), (50, 0)], 100),
        ([(-50, 0), (0, 0.2), (50, 0)], 50 + 300 + 50),
        ([(0, 0.08), (0, 0.08), (0, 50)], 50),
        ([(50, 0), (100, 0.08), (100, 0.02)], 50 + 300),
        ([(0, 10), (0, 9.95), (0, 30), (0, 29.95), (0, 50.05), (0, 50)], 40),
        ([(0, 10), (0, 9.8), (0, 50)], 400 + 40),
    ],
)
def test_a_stop_that_is_a_few_centimetres_off_causes_no_trip_round_the_block(points, expected):
    lines = [[(-100, 0), (0, 0), (100, 0)], [(0, 0), (0, 100), (100, 100), (100, 0)]]
    lines = [on_the_equator(*line) for line in lines]
    roads = road_network(lines, [1, 1], one_way=[False, True], geographic=True)
    assert length(roads, *on_the_equator(*points)) == pytest.approx(expected, abs=0.2)
