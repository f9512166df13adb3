"""Exact label setting for three or more costs.

Labels leave the heap in lexicographic order, so a dominance check can ignore the first cost
(Pulido, Mandow and Pérez-de-la-Cruz, Computers & Operations Research 64, 2015).
"""

from heapq import heappop, heappush
from operator import add, le

import numpy as np

from ..graph.dominance import MAX_FRONT, SUM_NOISE
from ..progress import Watch
from .boa import trace
from .found import Ending, Found
from .guide import Guide

MAX_LABELS = 2_000_000
_Vector = tuple[float, ...]


class _Seen:
    """The nondominated cost vectors, less their first cost, that have reached one node."""

    __slots__ = ("_last_hit", "_vectors")

    def __init__(self, width: int) -> None:
        self._vectors = np.zeros((width, 0))
        self._last_hit: _Vector | None = None

    def covers(self, vector: _Vector) -> bool:
        if self._last_hit is None:
            return False
        if all(map(le, self._last_hit, vector)):
            return True
        hits = (self._vectors <= np.array(vector)[:, None]).all(axis=0)
        if hits[index := hits.argmax()]:
            self._last_hit = tuple(self._vectors[:, index].tolist())
            return True
        return False

    def add(self, vector: _Vector) -> None:
        column = np.array(vector)[:, None] * (1 - SUM_NOISE)
        kept = self._vectors[:, (self._vectors < column).any(axis=0)]
        self._vectors = np.concatenate([column, kept], axis=1)
        self._last_hit = tuple(column[:, 0].tolist())


def label_search(guide: Guide, watch: Watch, most_labels: int) -> Found:
    problem = guide.problem
    graph, objectives = problem.graph, problem.graph.objectives
    left = guide.to_end[:objectives].T
    # A label holds cost so far plus bound, so an arc adds its reduced cost.
    reduced = np.maximum(graph.costs + left[graph.head] - left[graph.tail], 0)
    reduced[reduced <= SUM_NOISE * left[graph.tail]] = 0
    seen = {problem.end: (arrived := _Seen(objectives - 1))}
    trail: list[tuple[int, int]] = []
    arrivals = []
    heap = [(tuple(left[problem.start].tolist()), problem.start, -1, -1)]
    longest = min(guide.costs[:, 0].max(), guide.cap) - guide.costs[0, 0] or 1.0
    ending, pops = Ending.PROVEN, 0
    while heap:
        bound, node, parent, via = heappop(heap)
        if (pops := pops + 1) % 64 == 0:
            if watch.out_of_time((bound[0] - guide.costs[0, 0]) / longest):
                ending = Ending.TIME
                break
            # An open label takes about three times the memory of a closed one.
            if len(trail) + len(heap) * objectives > most_labels * 3 or len(trail) > most_labels:
                ending = Ending.SIZE
                break
        here = seen.get(node) or seen.setdefault(node, _Seen(objectives - 1))
        if here.covers(bound[1:]) or arrived.covers(bound[1:]):
            continue
        here.add(bound[1:])
        label = len(trail)
        trail.append((parent, via))
        if node == problem.end:
            arrivals.append(label)
            if len(arrivals) > MAX_FRONT:
                ending = Ending.SIZE
                break
        low, high = graph.first_out[node : node + 2].tolist()
        steps = zip(graph.head[low:high].tolist(), reduced[low:high].tolist(), strict=True)
        for arc, (ahead, step) in enumerate(steps, low):
            further = tuple(map(add, bound, step))
            there = seen.get(ahead)
            if further[0] <= guide.cap and not (there and there.covers(further[1:])):
                heappush(heap, (further, ahead, label, arc))
    paths = []
    for label in arrivals:
        watch.check()
        paths.append(trace(trail, label))
    return Found(paths + guide.paths, ending, f"{len(trail):,} labels")
