import numpy as np
from support.networks import network

from npaco.npaco.routing.leg_graph import leg_graph
from npaco.npaco.routing.query_graph import QueryGraph
from npaco.npaco.routing.snapping import nearest_place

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


def test_a_leg_has_only_the_arcs_that_it_may_use_and_those_of_its_points():
    roads = network(ROW)
    start = nearest_place(roads.roads, np.array([50.0, 0]))
    end = nearest_place(roads.roads, np.array([250.0, 0]))
    edge_of_arc = roads.roads.arc_edge[roads.expanded.base_arc]
    leg = leg_graph(roads, start, end, usable=edge_of_arc == 1)
    assert edges_of(leg.query_graph, np.arange(leg.problem.graph.arc_count)) == [0, 1, 2]
