"""BOA*: label setting for two costs with one dominance check a label.

Hernández, Yeoh, Baier, Zhang, Suazo and Koenig, ICAPS 2020.
"""

from heapq import heappop, heappush

import numpy as np

from ..arrays import Ints
from ..graph.dominance import ROUNDING, SUM_NOISE
from .heuristic import Heuristic

_EARLY_SHARE = 0.25


def boa_star(heuristic: Heuristic, most_labels: int) -> list[Ints] | None:
    """The front, or None as soon as it is on course for more labels than that."""
    problem = heuristic.problem
    graph, end = problem.graph, problem.end
    # Each label holds its costs plus the bounds to the end.
    steps = list(
        zip(
            range(graph.arc_count),
            graph.head.tolist(),
            *heuristic.reduced_costs.tolist(),
            strict=True,
        )
    )
    first_out, (shortest, cheapest) = graph.first_out.tolist(), heuristic.ideal[:, 0].tolist()
    longest, dearest = (heuristic.costs.max(axis=0) * (1 + ROUNDING) + 1e-300).tolist()
    longest = min(longest, heuristic.cap)
    pace = most_labels / (longest - shortest or 1.0)
    lowest_second = [dearest] * graph.node_count
    trail: list[tuple[int, int]] = []
    arrivals = []
    heap = [(shortest, cheapest, problem.start, -1, -1)]
    while heap:
        first, second, node, parent, via = heappop(heap)
        if second >= lowest_second[node] or second >= dearest:
            continue
        lowest_second[node] = second * (1 - SUM_NOISE)
        label = len(trail)
        if label > most_labels * _EARLY_SHARE + (first - shortest) * pace:
            return None
        trail.append((parent, via))
        if node == end:
            arrivals.append(label)
            dearest = lowest_second[end]
        for arc, ahead, longer, dearer in steps[first_out[node] : first_out[node + 1]]:
            total = second + dearer
            if total < lowest_second[ahead] and total < dearest and first + longer <= longest:
                heappush(heap, (first + longer, total, ahead, label, arc))
    return [_trace(trail, label) for label in arrivals]


def _trace(trail: list[tuple[int, int]], label: int) -> Ints:
    """The arcs from label 0 to a label, given every label's parent and last arc."""
    arcs = []
    while label:
        label, arc = trail[label]
        arcs.append(arc)
    return np.array(arcs[::-1], dtype=np.intp)
