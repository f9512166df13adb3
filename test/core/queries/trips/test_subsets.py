import numpy as np
from support.networks import network

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.trips.subsets import with_same_junctions


def test_the_road_of_a_point_barrier_is_kept_so_that_it_blocks_no_other():
    lines = [[(0, 0), (100, 0)], [(20, 3), (80, 3)], [(20, 50), (80, 50)]]
    roads = network(lines, barriers=[(50, 2)], tolerance=2.5).roads
    needed_edges = np.flatnonzero(roads.edge_road == 0)
    kept = with_same_junctions(roads, needed_edges, np.zeros(3, dtype=bool), NO_FEEDBACK)
    assert kept.tolist() == [True, True, False]
