import numpy as np
from support.networks import network

from npaco.npaco.routing.leg_graph import leg_graph
from npaco.npaco.routing.places import nearest_place
from npaco.npaco.routing.query_graph import QueryGraph

# Four roads in a row, each 100 m long.
ROW = [[(x, 0), (x + 100, 0)] for x in range(0, 400, 100)]


def edges_of(query, arcs):
    return sorted(set(query.partial_edges(arcs).edge.tolist()))


def test_an_arc_lies_between_some_states_only_if_both_of_its_ends_are_among_them():
    roads = network(ROW)
    query = QueryGraph.build(roads)
    x_of_state = roads.lines.xy[roads.roads.node_vertex, 0]
    between = query.arcs_between((x_of_state >= 100) & (x_of_state <= 200))
    assert edges_of(query, np.flatnonzero(between)) == [1]


def test_a_leg_has_its_points_edges_only_as_far_as_the_points():
    roads = network(ROW)
    start = nearest_place(roads.roads, np.array([50.0, 0]))
    end = nearest_place(roads.roads, np.array([250.0, 0]))
    leg = leg_graph(roads, start, end)
    arcs = leg.query_graph.partial_edges(np.arange(leg.problem.graph.arc_count))
    whole = arcs.edge[np.abs(arcs.until - arcs.since) == 1]
    assert sorted(whole) == [1, 1, 3, 3]
