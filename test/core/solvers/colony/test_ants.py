import numpy as np
import pytest
from pytest import approx
from support.graphs import Case, grid
from support.progress import Recorder

from npaco.npaco.api import Settings, Visibility
from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK, Feedback
from npaco.npaco.solvers.colony import rules
from npaco.npaco.solvers.colony.ants import walk
from npaco.npaco.solvers.colony.archive import Archive
from npaco.npaco.solvers.colony.engine import Colony, colony_front
from npaco.npaco.solvers.colony.visibility import GuidedVisibility, inverse_length
from npaco.npaco.solvers.found import Ending
from npaco.npaco.solvers.heuristic import Heuristic


def problem_of(case):
    return Problem(case.graph, 0, case.end)


def parallel(costs):
    return problem_of(Case([0] * len(costs), [1] * len(costs), costs, 1))


def first_allowed(ants, arcs, allowed, spent):
    return allowed.argmax(axis=1)


def test_an_ant_steps_back_out_of_a_dead_end_and_forgets_what_that_cost():
    problem, seen = problem_of(Case([0, 1, 1, 2], [1, 2, 3, 1], [[1], [10], [100], [7]], 3)), []

    def steer(*view):
        seen.append(view[-1].item())
        return first_allowed(*view)

    costs, paths, _ = walk(problem, 1, steer, NO_FEEDBACK)
    assert (costs.tolist(), paths[0].tolist(), seen) == ([[101]], [0, 2], [0, 1, 11, 1])


@pytest.mark.parametrize(("steps", "arrivals"), [(21, 4), (30, 3)])
def test_a_straggler_is_given_up_some_time_after_most_have_arrived(steps, arrivals):
    tail, head = [0, *range(steps)], [steps, *range(1, steps + 1)]
    problem = problem_of(Case(tail, head, [[1]] * len(tail), steps))
    costs, _, ants = walk(problem, 4, lambda n, arcs, *_: (n == 3) & (arcs[:, 0] == 0), NO_FEEDBACK)
    assert ants.tolist() == list(range(arrivals))
    assert costs[:, 0].tolist() == [1, 1, 1, steps][:arrivals]


def test_out_of_time_ants_walk_only_if_one_must_arrive():
    problem, late = parallel([[1], [2]]), NO_FEEDBACK.within(-1)
    assert walk(problem, 3, first_allowed, late)[1] == []
    assert len(walk(problem, 3, first_allowed, late, must_arrive=True)[1]) == 3
    assert len(walk(problem, 4100, first_allowed, NO_FEEDBACK)[1]) == 4100


def test_a_free_arc_is_seen_as_a_thousandth_of_the_mean_length():
    assert inverse_length(np.array([0.0, 8])) == approx([1000, 0.5])


def guided_visibility(costs):
    problem = parallel(costs)
    heuristic = Heuristic.build(problem, np.inf, 9, NO_FEEDBACK)
    archive = Archive(problem)
    archive.offer(heuristic.costs, heuristic.paths)
    return GuidedVisibility(heuristic, np.random.default_rng(0)), archive


def views(visibility, count, arcs, objectives=2):
    options = np.tile(np.arange(arcs), (count, 1))
    return visibility.of_arcs(np.arange(count), options, np.zeros((count, objectives)))


def test_a_guided_ant_sees_best_what_its_weighting_prefers_in_any_units():
    visibility, archive = guided_visibility([[1000, 3], [3000, 1], [4000, 4]])
    weights = visibility.assign_weights(3000, archive, None)
    assert np.unique(weights, axis=0) == approx(np.array([[0, 1], [0.5, 0.5], [1, 0]]))
    by_first = np.median(views(visibility, 3000, 3)[weights[:, 0] == 1], axis=0)
    # The temperature is a hundredth of the known routes' mean cost, of 1,667 or 2,333.
    assert by_first[0] == 1
    assert 15 < 2000 / (1 / by_first[1] - 1) < 26


def test_most_ants_are_aimed_at_gaps_that_may_hold_a_route_the_least_crowded_first():
    # Arcs 3 and 4 lie in the two gaps between the routes that weightings find.
    visibility, archive = guided_visibility([[0, 100], [30, 30], [100, 0], [20, 80], [80, 20]])
    visibility.assign_weights(4000, archive, np.array([1.0, 1, 5]))
    visible = views(visibility, 4000, 5)[:, 3:] > 1e-4
    left, right, both = (np.mean((visible == v).all(axis=1)) for v in ([1, 0], [0, 1], [1, 1]))
    assert (left, right, both) == approx((0.6, 0.2, 0.2), abs=0.04)


def test_with_three_costs_ants_are_aimed_at_the_least_crowded_route():
    visibility, archive = guided_visibility([[0, 9, 9], [9, 0, 9], [9, 9, 0]])
    weights = visibility.assign_weights(1000, archive, np.array([1e6, 1, 1e6]))[:800]
    assert (weights[:, 1] == weights.max(axis=1)).all()
    assert (np.count_nonzero(weights, axis=1) > 1).all()


def ending(problem, colony=rules.NPACO, feedback=NO_FEEDBACK, **settings):
    found = colony_front(problem, Settings(ants=20, **settings), colony, feedback)
    return found.ending, int(found.effort.split()[0])


def test_a_colony_stops_when_patience_iterations_or_time_run_out_or_nothing_is_left():
    two = parallel([[1, 2], [2, 1]])
    assert ending(two, rules.PACO, patience=3) == (Ending.CONVERGED, 3)
    assert ending(two, patience=3, visibility=1, beta=0) == (Ending.CONVERGED, 4)
    assert ending(two, rules.PACO, iterations=2) == (Ending.ITERATIONS, 2)
    assert ending(two, feedback=NO_FEEDBACK.within(-1)) == (Ending.TIME, 1)
    assert ending(parallel([[1, 2]])) == (Ending.CONVERGED, 1)


def test_a_colonys_bar_rises_with_its_iterations():
    feedback = Feedback(recorder := Recorder())
    ending(parallel([[1, 2], [2, 1]]), rules.PACO, feedback, iterations=4, recombine=False)
    assert recorder.fractions == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(("colony", "found"), [(rules.PACO, 1), (rules.BICRITERION_ANT, 2)])
def test_only_colonies_that_exploit_heed_q0(colony, found):
    settings = Settings(ants=50, q0=1, beta=1, visibility=Visibility.INVERSE_LENGTH)
    ants = Colony(parallel([[1, 2], [2, 1]]), settings, colony, NO_FEEDBACK)
    ants.iterate()
    assert len(ants.archive) == found


def test_recombination_finds_routes_that_no_ant_walked():
    problem, sizes = problem_of(grid(14)).trimmed(), []
    for recombine in (False, True):
        colony = Colony(problem, Settings(ants=20, recombine=recombine), rules.NPACO, NO_FEEDBACK)
        colony.iterate()
        sizes.append(len(colony.archive))
    assert sizes[1] > sizes[0]
