"""Tables of edges as OSMnx writes them: a line for each direction, between the nodes u and v."""

import random

import geopandas
import networkx
import pandas
import pytest
import shapely
from pytest import approx

import npaco

pytestmark = pytest.mark.once
EXACT = npaco.Settings(solver="exact")


def edges(*rows):
    """Each row is u, v and a line. The cost c is 1 for each."""
    index = pandas.MultiIndex.from_tuples([(u, v, 0) for u, v, _ in rows], names=["u", "v", "key"])
    lines = [shapely.LineString(line) for *_, line in rows]
    return geopandas.GeoDataFrame({"osmid": 1, "c": 1.0}, index, geometry=lines, crs=3395)


def both_ways(u, v, line):
    return (u, v, line), (v, u, line[::-1])


def roads_used(table, start, end):
    return npaco.pareto_routes(npaco.read_roads(table, "c"), start, end, EXACT).front[:, 1].min()


@pytest.mark.parametrize("seed", range(25))
def test_routes_are_those_of_the_graph_however_its_lines_are_drawn(seed):
    rng = random.Random(seed)
    place = {node: (100 * node, rng.randrange(900)) for node in range(7)}
    graph = networkx.gnm_random_graph(7, rng.randint(3, 14), seed, directed=True)
    graph.add_edges_from([(0, 1), (1, 2)])
    graph = graph.subgraph(networkx.node_connected_component(graph.to_undirected(), 0))
    # All the lines share one vertex, which is no node.
    lines = [
        (u, v, [place[u], (333, -50), place[v]][:: rng.choice([1, -1])]) for u, v in graph.edges
    ]
    lines = [(u, v, [line[0], *bend(line, u, v), line[2]]) for u, v, line in lines]
    for end in set(graph) - {0}:
        if networkx.has_path(graph, 0, end):
            expected = networkx.shortest_path_length(graph, 0, end)
            assert roads_used(edges(*lines), place[0], place[end]) == approx(expected)
        else:
            with pytest.raises(npaco.NoRouteError):
                roads_used(edges(*lines), place[0], place[end])


def bend(line, u, v):
    """The inner vertices of a line, which keep it off the other streets but for the shared one."""
    aside = 7 * min(u, v) + max(u, v)
    return [(line[0][0] + aside, line[0][1] - 20), line[1], (line[2][0] + aside, line[2][1] - 20)]


def test_two_nodes_at_one_place_do_not_join():
    table = edges(*both_ways(1, 2, [(0, 0), (100, 0)]), *both_ways(3, 4, [(100, 0), (200, 0)]))
    with pytest.raises(npaco.NoRouteError):
        roads_used(table, (0, 0), (200, 0))


def test_lines_that_miss_their_node_by_a_little_join_and_by_much_are_warned_of():
    west = both_ways(1, 2, [(0, 0), (100, 0)])
    near = edges(*west, *both_ways(2, 3, [(104, 3), (300, 0)]))
    assert roads_used(near, (0, 0), (300, 0)) == 2
    clipped = edges(*west, *both_ways(2, 3, [(180, 3), (300, 0)]))
    with pytest.warns(UserWarning, match="over 25 m from the node"):
        roads = npaco.read_roads(clipped, "c")
    with pytest.raises(npaco.NoRouteError):
        npaco.pareto_routes(roads, (0, 0), (300, 0))


def test_a_line_that_was_split_by_hand_joins_what_it_touches():
    pieces = (1, 2, [(0, 0), (10, 0)]), (1, 2, [(10, 0), (20, 0)])
    assert roads_used(edges(*pieces, (7, 8, [(10, 0), (10, 90)])), (0, 0), (10, 90)) == 2


@pytest.mark.parametrize("to_points", [False, True])
@pytest.mark.parametrize("start", [(0, 0), (130, 0), (300, 0)])
def test_a_street_is_reached_once_and_is_not_also_lost(start, to_points):
    roads = npaco.read_roads(edges(*both_ways(1, 2, [(0, 0), (300, 0), (700, 0)])), "c")
    whole = npaco.reach(roads, [start], 9999, 1.1, to_points=to_points)
    assert (whole.lines.length_m.sum(), len(whole.lost)) == (approx(700), 0)
    part = npaco.reach(roads, [start], 9999, 0.5, to_points=to_points)
    assert part.lines.length_m.sum() == approx(start[0] + 350)
    assert part.lost.length_m.sum() == approx(350 - start[0])


def test_from_and_to_are_the_nodes_only_if_they_hold_them():
    table = edges((1, 2, [(0, 0), (100, 0)]), (2, 3, [(100, 0), (200, 0)]))
    table["from"] = ["Mill Lane", "High Street"]
    table["to"] = ["Church", "Station"]
    assert roads_used(table, (0, 0), (200, 0)) == 2
