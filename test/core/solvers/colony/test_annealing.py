import numpy as np
from pytest import approx
from support.graphs import grid

from npaco.npaco.api import Settings
from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.solvers.colony import annealing, rules
from npaco.npaco.solvers.colony.engine import Colony

FRONT = np.array([[0.0, 100], [40, 40], [50, 35], [100, 0]])


def test_a_worse_route_is_accepted_the_less_the_worse_it_is_by_the_ants_weights():
    weights, new = np.tile([0.75, 0.25], (3, 1)), np.array([[-1.0, 2], [1, -1], [2, 2]])
    assert annealing.acceptance(weights, 0 * new, new, 0.5) == approx([1, np.e**-1, np.e**-4])


def test_weights_move_away_from_the_nearest_neighbour_on_the_front():
    ants = annealing.Annealing(2, 2, np.random.default_rng(0))
    ants.begin_from(FRONT[1:3], np.full((2, 2), 0.5))
    assert ants.accept(np.arange(2), FRONT[1:3], FRONT).all()
    assert ants.weights == approx(np.array([[9, 4], [4, 9]]) / 13)


def test_worse_routes_are_accepted_only_while_it_is_hot():
    ants = annealing.Annealing(500, 2, np.random.default_rng(0))
    accepted = []
    for _ in range(12):
        ants.begin_from(np.tile(FRONT[1], (500, 1)), np.full((500, 2), 0.5))
        accepted.append(ants.accept(np.arange(500), np.full((500, 2), 45.0), FRONT).mean())
    assert accepted[0] > 0.7 > accepted[4] > 0.05 > accepted[-1]


def colony_after_one_iteration(colony, **settings):
    case = grid(12)
    problem = Problem(case.graph, 0, case.end).trimmed()
    ants = Colony(problem, Settings(ants=50, **settings), colony, NO_FEEDBACK)
    ants.iterate()
    return ants


def test_accepted_routes_widen_what_npaco_recombines_and_its_rivals_do_not_anneal():
    def arcs(colony):
        runs = (colony_after_one_iteration(colony, annealing=flag) for flag in (False, True))
        return [int(ants.archive.used_arcs.sum()) for ants in runs]

    assert np.diff(arcs(rules.NPACO)) > 0 == np.diff(arcs(rules.PACO))
