"""Random and hand-made graphs, and a brute-force oracle that shares no code with the solvers."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from npaco.npaco.api import Graph


class Case(NamedTuple):
    tail: list
    head: list
    costs: list
    end: int

    @property
    def graph(self):
        return Graph.from_arcs(self.tail, self.head, self.costs)


@st.composite
def multigraphs(draw, objectives=2):
    """With parallel arcs, loops, zero costs, and a route from node 0 to the last node."""
    last = draw(st.integers(1, 7))
    node = st.integers(0, last)
    arcs = [(n, n + 1) for n in range(last)] + draw(st.lists(st.tuples(node, node), max_size=14))
    arcs += [arc[::-1] for arc in arcs if draw(st.booleans())]
    cost = st.lists(st.integers(0, 9), min_size=objectives, max_size=objectives)
    return Case(*map(list, zip(*arcs, strict=True)), [draw(cost) for _ in arcs], last)


def brute_force(case):
    totals = set()

    def extend(node, seen, spent):
        if node == case.end:
            totals.add(tuple(spent))
            return
        for tail, head, cost in zip(case.tail, case.head, case.costs, strict=True):
            if tail == node and head not in seen:
                extend(head, seen | {head}, [a + b for a, b in zip(spent, cost, strict=True)])

    extend(0, {0}, [0] * len(case.costs[0]))
    return sorted(
        total
        for total in totals
        if not any(other != total and (np.array(other) <= total).all() for other in totals)
    )


def label_setting(case):
    """The front by Martins' plain label setting, for graphs with too many paths to walk."""
    arcs_from = defaultdict(list)
    for tail, head, cost in zip(case.tail, case.head, np.asarray(case.costs).tolist(), strict=True):
        arcs_from[tail].append((head, cost))
    objectives = len(case.costs[0])
    settled = defaultdict(lambda: np.zeros((0, objectives)))
    waiting = [((0,) * objectives, 0)]
    while waiting:
        spent, node = heapq.heappop(waiting)
        if (settled[node] <= spent).all(axis=1).any():
            continue
        settled[node] = np.r_[settled[node], [spent]]
        for head, cost in arcs_from[node]:
            heapq.heappush(waiting, (tuple(a + b for a, b in zip(spent, cost, strict=True)), head))
    return [tuple(row) for row in settled[case.end].tolist()]


def within_detour(front, percent):
    return [
        costs
        for costs in front
        if percent is None or 100 * costs[0] <= front[0][0] * (100 + percent)
    ]


def assert_covered(costs, within_pct, whole):
    """Every route of the whole front has one among the costs that is within the percentage."""
    limits = np.array(whole)[:, None] * (1 + within_pct / 100) * (1 + 1e-12)
    assert (np.asarray(costs) <= limits).all(axis=2).any(axis=1).all()


def grid(side, objectives=2, seed=0):
    """A square of two-way streets with random costs, from corner to corner."""
    node = np.arange(side * side).reshape(side, side)
    tail = np.r_[node[:, :-1].ravel(), node[:-1].ravel()]
    head = np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    costs = np.random.default_rng(seed).integers(1, 100, (len(tail), objectives))
    return Case(np.r_[tail, head], np.r_[head, tail], np.r_[costs, costs], side * side - 1)


def doubling_chain(choices):
    """Every one of its 2 ** choices routes is a Pareto route."""
    tail = np.repeat(np.arange(choices), 2)
    costs = 1 + np.tile(np.eye(2), (choices, 1)) * 2.0 ** tail[:, None]
    return Case(tail, tail + 1, costs, choices)


def vectors(front):
    return [tuple(row) for row in front.costs.tolist()]
