"""BOA*: a label-setting search for two costs, with one dominance check for each label.

Labels leave the heap by rising first cost. So a label is dominated exactly if an earlier one at its
node, or at the end, had a second cost that is no higher. Only such labels are dropped, and no
route of the front is lost.

It follows Hernández, Yeoh, Baier, Zhang, Suazo and Koenig, ICAPS 2020.
"""

from heapq import heappop, heappush

import numpy as np

from ..arrays import Ints
from ..graph.dominance import ROUNDING, SUM_NOISE
from .heuristic import Heuristic

# This share of the labels allowed may be spent before the search has made any headway.
_HEAD_START = 0.25


def boa_star(heuristic: Heuristic, most_labels: int) -> list[Ints] | None:
    """The paths of the front, or None as soon as it is on course for more labels than that."""
    problem = heuristic.problem
    graph = problem.graph
    end = problem.end
    # Plain lists, which Python indexes much faster than arrays.
    first_out = graph.first_out.tolist()
    reduced_costs = heuristic.reduced_costs.tolist()
    arcs = list(zip(range(graph.arc_count), graph.head.tolist(), *reduced_costs, strict=True))
    shortest, cheapest = heuristic.ideal[:, 0].tolist()
    longest, dearest = (heuristic.costs.max(axis=0) * (1 + ROUNDING) + 1e-300).tolist()
    longest = min(longest, heuristic.cap)
    labels_per_unit = most_labels / (longest - shortest or 1.0)

    lowest_second = [dearest] * graph.node_count
    predecessors: list[tuple[int, int]] = []
    labels_at_end = []
    # A label's two costs include the lower bounds from its node to the end.
    heap = [(shortest, cheapest, problem.start, -1, -1)]
    while heap:
        first, second, node, parent, last_arc = heappop(heap)
        if second >= lowest_second[node] or second >= dearest:
            continue
        lowest_second[node] = second * (1 - SUM_NOISE)
        label = len(predecessors)
        if label > most_labels * _HEAD_START + (first - shortest) * labels_per_unit:
            return None
        predecessors.append((parent, last_arc))
        if node == end:
            labels_at_end.append(label)
            dearest = lowest_second[end]
        for arc, head, longer, dearer in arcs[first_out[node] : first_out[node + 1]]:
            total = second + dearer
            if total < lowest_second[head] and total < dearest and first + longer <= longest:
                heappush(heap, (first + longer, total, head, label, arc))
    return [_traced(predecessors, label) for label in labels_at_end]


def _traced(predecessors: list[tuple[int, int]], label: int) -> Ints:
    """The arcs from label 0 to a label, given every label's parent and last arc."""
    arcs = []
    while label:
        label, arc = predecessors[label]
        arcs.append(arc)
    return np.array(arcs[::-1], dtype=np.intp)
