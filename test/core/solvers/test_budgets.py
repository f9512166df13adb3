"""How far routes get within two budgets, against the whole front at each node."""

import numpy as np
import pytest
from support.graphs import grid, label_setting

from npaco.npaco.errors import InputError
from npaco.npaco.graph.multigraph import Graph
from npaco.npaco.graph.vicinity import BoundaryArcs
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.solvers.budgets import within_budgets


def boundary_of(case, seed):
    """Every arc of the graph, each with a random turn cost and in a group of its own."""
    graph = case.graph
    turn_costs = np.random.default_rng(seed).integers(0, 10, graph.costs.shape).astype(float)
    groups = np.arange(graph.arc_count)
    return BoundaryArcs(tail=graph.tail, group=groups, turn_costs=turn_costs, costs=graph.costs)


def farthest_shares(case, arcs, budgets):
    fronts = {node: np.array(label_setting(case._replace(end=node))) for node in set(arcs.tail)}
    shares = []
    for tail, turn, costs in zip(arcs.tail, arcs.turn_costs, arcs.costs, strict=True):
        left = budgets - fronts[tail] - turn
        affordable = [min(1, *(row / costs)) for row in left if (row >= 0).all()]
        shares.append(max(affordable, default=0))
    return shares


@pytest.mark.parametrize("seed", range(6))
def test_each_arc_is_travelled_as_far_as_any_one_route_can(seed):
    case = grid(5, seed=seed)
    arcs = boundary_of(case, seed)
    budgets = np.array([230.0, 210.0])
    by_first, by_both = within_budgets(case.graph, 0, arcs, budgets, NO_FEEDBACK)
    first_alone = np.array([budgets[0], np.inf])
    assert by_first.share.clip(0) == pytest.approx(farthest_shares(case, arcs, first_alone))
    assert by_both.share.clip(0) == pytest.approx(farthest_shares(case, arcs, budgets))
    reached = by_both.share >= 0
    spent = by_both.costs_before + by_both.share[:, None] * arcs.costs
    assert (spent[reached] <= budgets + 1e-6).all()


def hidden_route():
    """Of three arcs to node 1 only the middle one keeps both budgets. No weighting finds it."""
    graph = Graph.from_arcs([0, 0, 0], [1, 1, 1], [[1, 11], [8, 8], [11, 1]])
    arcs = BoundaryArcs(
        tail=np.array([1]),
        group=np.array([0]),
        turn_costs=np.zeros((1, 2)),
        costs=np.array([[4.0, 8.0]]),
    )
    return within_budgets(graph, 0, arcs, np.array([10.0, 10.0]), NO_FEEDBACK)[1]


def test_a_route_that_is_best_under_no_weighting_is_found():
    advance = hidden_route()
    assert (advance.share.tolist(), advance.costs_before.tolist()) == ([0.25], [[8, 8]])


def test_too_many_labels_are_an_error_and_not_a_smaller_reach(set_limit):
    set_limit("MAX_LABELS", 0)
    with pytest.raises(InputError, match="too many trade-offs"):
        hidden_route()
