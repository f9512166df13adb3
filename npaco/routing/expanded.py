"""The graph that routes are found on: the network's, or one with a memory of the way there.

Rules change this graph and nothing after it. With turn rules, a node stands for the arc that led to
it, or for the beginning of a run that a rule names. With roads for local access, it also stands for
the stage of the trip.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, marked, offsets
from ..graph.multigraph import Graph
from ..progress import Feedback

TurnPath = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class ExpandedGraph:
    """Each arc takes a `step`, an arc of the network, after paying the row `turn` of `turn_costs`.

    Each node lies at a `junction`, a node of the network. A trip that begins on a step comes to its
    `entry`. An arc of `last_resort` ends a short cut through roads for local access. A node is
    a copy of its `unstaged` one, whose copy for the first stage is its `leaving` one.
    """

    graph: Graph
    step: Ints
    turn: Ints
    last_resort: Mask
    turn_costs: Floats
    junction: Ints
    entry: Ints
    unstaged: Ints
    leaving: Ints

    @classmethod
    def plain(cls, graph: Graph) -> "ExpandedGraph":
        none, free = np.zeros(graph.arc_count, dtype=np.intp), np.zeros((1, graph.objectives))
        steps, junctions = np.arange(graph.arc_count), np.arange(graph.node_count)
        return cls(
            graph=graph,
            step=steps,
            turn=none,
            last_resort=none > 0,
            turn_costs=free,
            junction=junctions,
            entry=graph.head,
            unstaged=junctions,
            leaving=junctions,
        )

    def afresh(self, node: int, step: int) -> int:
        """The node that a step leads to if a leg begins on it, with the same memory of turns."""
        is_local = self.unstaged[self.entry[step]] != self.entry[step]
        return int(self.leaving[self.unstaged[node]] if is_local else self.unstaged[node])

    @cached_property
    def arcs_of_step(self) -> Ragged:
        counts = np.bincount(self.step, minlength=len(self.entry))
        return Ragged(offsets(counts), np.argsort(self.step, kind="stable"))


def with_turns(
    graph: Graph,
    turns: tuple[Ints, Ints],
    runs: Mapping[TurnPath, Floats | None],
    feedback: Feedback,
) -> ExpandedGraph:
    """`turns` are the pairs of arcs that may follow each other, sorted by the first.

    A run is forbidden (None) or costs more. Runs may overlap, as words do in the automaton of Aho
    and Corasick (1975): a node remembers the longest end of the way that begins some run.
    """
    begun = dict.fromkeys(run[:size] for run in runs for size in range(2, len(run)))
    node_of = {run: node for node, run in enumerate(begun, graph.arc_count)}
    last = np.r_[np.arange(graph.arc_count), np.array([run[-1] for run in begun], dtype=np.intp)]
    onward = Ragged(offsets(np.bincount(turns[0], minlength=graph.arc_count)), turns[1])
    first_out, step = offsets(onward.counts(last)), onward.gather(last)
    head, turn = step.copy(), np.zeros(len(step), dtype=np.intp)
    turn_costs: list[Floats] = [np.zeros(graph.objectives)]
    for way, node in ({run[:1]: run[0] for run in runs} | node_of).items():
        feedback.check()
        for arc in range(first_out[node], first_out[node + 1]):
            ends = [(*way[since:], step.item(arc)) for since in range(len(way))]
            head[arc] = next((node_of[end] for end in ends if end in node_of), head[arc])
            prices = [price for end in ends if (price := runs.get(end)) is not None]
            if len(prices) < sum(end in runs for end in ends):
                turn[arc] = -1
            elif prices:
                turn[arc] = len(turn_costs)
                turn_costs.append(np.sum(prices, axis=0))
    tail = np.repeat(np.arange(len(last)), np.diff(first_out))
    tail, head, step, turn = (column[turn >= 0] for column in (tail, head, step, turn))
    costs = graph.costs.take(step, axis=0) + np.array(turn_costs).take(turn, axis=0)
    return ExpandedGraph(
        Graph(node_count=len(last), tail=tail, head=head, costs=costs),
        step,
        turn,
        turn < 0,
        np.array(turn_costs),
        graph.head[last],
        np.arange(graph.arc_count),
        *[np.arange(len(last))] * 2,
    )


def with_local_access(travel: ExpandedGraph, is_local: Mask) -> ExpandedGraph:
    """Local steps may come before the first other step, or after the last.

    The nodes that they touch get two copies: one for leaving, and one for arriving.
    """
    graph, local = travel.graph, is_local[travel.step]
    touched = marked(
        np.r_[graph.tail[local], graph.head[local], travel.entry[is_local]], graph.node_count
    )
    leaving = graph.node_count + np.cumsum(touched, dtype=np.intp) - 1
    arriving = leaving + np.count_nonzero(touched)
    copied = np.flatnonzero(touched[graph.tail])
    onward = np.where(local, arriving[graph.head], graph.head)
    arcs = np.r_[np.arange(graph.arc_count), copied, copied]
    junction = np.r_[travel.junction, np.tile(travel.junction[touched], 2)]
    staged, order = Graph.sorting(
        len(junction),
        np.r_[graph.tail, leaving[graph.tail[copied]], arriving[graph.tail[copied]]],
        np.r_[onward, np.where(local, leaving[graph.head], graph.head)[copied], onward[copied]],
        graph.costs[arcs],
    )
    return replace(
        travel,
        graph=staged,
        step=travel.step[arcs[order]],
        turn=travel.turn[arcs[order]],
        last_resort=(order >= graph.arc_count + len(copied)) & ~local[arcs[order]],
        junction=junction,
        unstaged=np.r_[travel.unstaged, np.tile(np.flatnonzero(touched), 2)],
        leaving=leaving,
        entry=np.where(is_local, leaving[travel.entry], travel.entry),
    )
