"""BOA*: label setting for two costs with one dominance check a label.

Hernández, Yeoh, Baier, Zhang, Suazo and Koenig, ICAPS 2020.
"""

from heapq import heappop, heappush

import numpy as np

from ..arrays import Ints
from ..graph.dominance import SUM_NOISE
from .guide import Guide


def boa_star(guide: Guide, most_labels: int) -> list[Ints] | None:
    """The front, or None if it takes more labels than that."""
    problem = guide.problem
    graph, end, cap = problem.graph, problem.end, guide.cap
    first_out, head = graph.first_out.tolist(), graph.head.tolist()
    first, second = graph.costs.T.tolist()
    first_left, second_left = guide.to_end[[0, -1]].tolist()
    lowest_second = [np.inf] * graph.node_count
    trail: list[tuple[int, int]] = []
    arrivals = []
    heap = [(0.0, 0.0, 0.0, 0.0, problem.start, -1, -1)]
    while heap:
        _, f2, g1, g2, node, parent, via = heappop(heap)
        if g2 >= lowest_second[node] or f2 >= lowest_second[end]:
            continue
        lowest_second[node] = g2 * (1 - SUM_NOISE)
        label = len(trail)
        if label > most_labels:
            return None
        trail.append((parent, via))
        if node == end:
            arrivals.append(label)
        for arc in range(first_out[node], first_out[node + 1]):
            ahead, h2 = head[arc], g2 + second[arc]
            if h2 < lowest_second[ahead] and (f2 := h2 + second_left[ahead]) < lowest_second[end]:
                h1 = g1 + first[arc]
                if (f1 := h1 + first_left[ahead]) <= cap:
                    heappush(heap, (f1, f2, h1, h2, ahead, label, arc))
    return [trace(trail, label) for label in arrivals]


def trace(trail: list[tuple[int, int]], label: int) -> Ints:
    """The arcs from label 0 to a label, given every label's parent and last arc."""
    arcs = []
    while label:
        label, arc = trail[label]
        arcs.append(arc)
    return np.array(arcs[::-1], dtype=np.intp)
