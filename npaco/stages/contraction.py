"""Node contraction: a search then takes fewer, longer steps, and finds the same front.

To contract a node is to remove it, and to add a shortcut for each pair of an arc into it and an arc
out, with the sum of their costs. This follows Geisberger, Sanders, Schultes and Delling,
"Contraction Hierarchies: Faster and Simpler Hierarchical Routing in Road Networks" (2008). But only
nodes whose shortcuts add no arcs are contracted, and the rest is searched as an ordinary graph.

No point of the front is lost. A route through a contracted node has a shortcut with the same costs,
unless it turns back there, which no route needs to do. A shortcut is dropped only if a parallel arc
is as good in every cost. That test takes the place of their witness search.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, marked
from ..graph.multigraph import Graph
from ..graph.problem import Problem
from ..progress import Feedback
from .simplify import better_sides

# Arcs in and out together: a crossing of two two-way roads has eight.
_MAX_DEGREE = 8
# A round is worth its time only if it contracts more than this share of the nodes.
_LEAST_GAIN = 0.03


def contracted(problem: Problem, feedback: Feedback, rounds: int = 10) -> Problem:
    """The problem with nodes replaced by shortcuts wherever that adds no arcs.

    Two shortcuts may pass the same contracted node, so a path may have a loop once it is unpacked.
    """
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        if feedback.out_of_time():
            break
        nodes = nodes_to_contract(problem.graph, np.array([problem.start, problem.end]), rng)
        if nodes is None:
            break
        problem = with_shortcuts(problem, nodes)
        problem = problem.keep(better_sides(problem.graph, feedback, shorter_side=False))
    return problem.trimmed()


def nodes_to_contract(graph: Graph, spared: Ints, rng: np.random.Generator) -> Mask | None:
    """A mask of the nodes for one round, or None if they are too few to be worth it."""
    degree = graph.out_degree + np.bincount(graph.head, minlength=graph.node_count)
    is_candidate = (degree > 0) & (degree <= _MAX_DEGREE)
    is_candidate[spared] = False
    arc_in, _ = _arc_pairs_through(graph, is_candidate)
    # The shortcuts that contracting a node would add, less the arcs that it would remove.
    edge_difference = np.bincount(graph.head[arc_in], minlength=graph.node_count) - degree
    # The random part breaks ties.
    priority = edge_difference + rng.random(graph.node_count)
    chosen = _independent_set(graph, is_candidate & (edge_difference <= 0), priority)
    return chosen if np.count_nonzero(chosen) > _LEAST_GAIN * np.count_nonzero(degree) else None


def _arc_pairs_through(graph: Graph, nodes: Mask) -> tuple[Ints, Ints]:
    """Every pair of an arc into one of the nodes and an arc out of it, except U-turns."""
    arc_in = np.flatnonzero(nodes[graph.head])
    via = graph.head[arc_in]
    arc_out = graph.arcs_from(via)
    arc_in = np.repeat(arc_in, graph.out_degree[via])
    goes_on = graph.tail[arc_in] != graph.head[arc_out]
    return arc_in[goes_on], arc_out[goes_on]


def _independent_set(graph: Graph, candidates: Mask, priority: Floats) -> Mask:
    """Candidates of which no two are neighbours, so that all can be contracted at once.

    Of two neighbours, the one whose `priority` is the greater number waits for another round.
    """
    conflicts = np.flatnonzero(candidates[graph.tail] & candidates[graph.head])
    tail = graph.tail[conflicts]
    head = graph.head[conflicts]
    waiting = np.where(priority[tail] > priority[head], tail, head)
    return candidates & ~marked(waiting, graph.node_count)


def with_shortcuts(problem: Problem, nodes: Mask) -> Problem:
    """The problem without the arcs at these nodes, and with a shortcut for each way through one."""
    graph = problem.graph
    arc_in, arc_out = _arc_pairs_through(graph, nodes)
    kept = np.flatnonzero(~(nodes[graph.tail] | nodes[graph.head]))
    shortcut_costs = graph.costs.take(arc_in, axis=0) + graph.costs.take(arc_out, axis=0)
    first_arc = np.r_[kept, arc_in]
    new_graph, order = Graph.sorting(
        graph.node_count,
        graph.tail[first_arc],
        graph.head[np.r_[kept, arc_out]],
        np.r_[graph.costs.take(kept, axis=0), shortcut_costs],
    )
    # A kept arc is a chain of one, which -1 pads.
    second_arc = np.r_[np.full(len(kept), -1), arc_out]
    chains = Ragged.from_padded(np.column_stack([first_arc, second_arc]).take(order, axis=0))
    return replace(problem, graph=new_graph, shortcuts=problem.shortcuts_for(chains))
