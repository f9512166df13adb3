import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.graphs import Case, brute_force, doubling_chain, grid, multigraphs, vectors
from support.progress import Recorder

from npaco.npaco.api import Restriction, Settings, Simplification, Solver, Visibility, pareto_front
from npaco.npaco.graph.dominance import nondominated
from npaco.npaco.graph.metrics import compare
from npaco.npaco.graph.problem import Problem
from npaco.npaco.progress import NO_FEEDBACK, Feedback
from npaco.npaco.solvers.boa import boa_star
from npaco.npaco.solvers.buckets import bucket_front
from npaco.npaco.solvers.heuristic import Heuristic
from npaco.npaco.solvers.solve import solve
from npaco.npaco.solvers.timing import Stopwatch

NO_STAGES = {"restriction": Restriction.NONE, "simplification": Simplification.NONE}


def front_of(case, solver=Solver.EXACT, **options):
    return pareto_front(case.graph, 0, case.end, Settings(solver=solver, **options))


def front_of_paths(problem, paths):
    costs = np.array([problem.cost_of(path) for path in paths])
    return [tuple(row) for row in costs[nondominated(costs)].tolist()]


@given(st.integers(1, 4).flatmap(multigraphs))
def test_the_exact_front_equals_brute_force(case):
    front = front_of(case, **NO_STAGES)
    assert vectors(front) == brute_force(case)
    assert front.complete


@given(multigraphs())
def test_the_search_by_buckets_equals_brute_force(case):
    problem = Problem(case.graph, 0, case.end).trimmed()
    found = bucket_front(Heuristic.build(problem, np.inf, 9, NO_FEEDBACK), NO_FEEDBACK)
    assert front_of_paths(problem, found.paths) == brute_force(case)


@given(
    st.integers(1, 4).flatmap(multigraphs),
    st.sampled_from([Restriction.COST_BOUNDS, Restriction.NONE]),
    st.sampled_from([Simplification.LOSSLESS, Simplification.NONE]),
)
def test_lossless_stages_never_change_the_front(case, restriction, simplification):
    front = front_of(case, restriction=restriction, simplification=simplification)
    assert vectors(front) == brute_force(case)


@given(st.integers(2, 3).flatmap(multigraphs), st.sampled_from([0, 10, 25, 50, 100]))
def test_a_greatest_detour_cuts_the_front_and_nothing_else(case, percent):
    whole = brute_force(case)
    within = [costs for costs in whole if 100 * costs[0] <= whole[0][0] * (100 + percent)]
    assert vectors(front_of(case, max_detour=percent)) == within


@pytest.mark.parametrize("solver", Solver)
@given(st.integers(2, 3).flatmap(multigraphs), st.sampled_from(Visibility), st.booleans())
@settings(max_examples=20)
def test_every_route_is_a_loop_free_walk_with_its_stated_costs(solver, case, visibility, staged):
    stages = {} if staged else NO_STAGES
    front = front_of(case, solver, ants=8, iterations=3, visibility=visibility, **stages)
    assert front.paths
    for costs, path in zip(front.costs, front.paths, strict=True):
        nodes = [0, *(case.head[arc] for arc in path)]
        assert [case.tail[arc] for arc in path] == nodes[:-1]
        assert nodes[-1] == case.end
        assert len(set(nodes)) == len(nodes)
        assert np.array(case.costs)[path].sum(axis=0).tolist() == costs.tolist()


@pytest.mark.parametrize("seed", range(2))
def test_the_pipeline_agrees_with_plain_boa_star_on_a_large_grid(seed):
    case = grid(36, seed=seed)
    problem = Problem(case.graph, 0, case.end).trimmed()
    plain = boa_star(Heuristic.build(problem, np.inf, 2, NO_FEEDBACK), 10**7)
    assert vectors(front_of(case)) == front_of_paths(problem, plain)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("solver", [Solver.EXACT, Solver.NPACO])
def test_routes_that_differ_by_rounding_are_one_at_any_scale(scale, solver):
    costs = np.array([[0.1, 0.3], [0.2, 0.0], [0.3, 0.1 + 0.2], [0.300001, 0.299999]]) * scale
    assert len(front_of(Case([0, 1, 0, 0], [1, 2, 2, 2], costs, 2), solver).paths) == 2


def test_the_colony_finds_most_of_the_front_but_never_claims_it_is_whole():
    case = grid(16)
    front = front_of(case, Solver.NPACO)
    assert compare(front.costs, front_of(case).costs).recall > 0.9
    assert not front.complete


def test_the_ants_alone_add_routes_to_those_of_the_weightings():
    case = grid(16)
    one_ant = front_of(case, Solver.NPACO, recombine=False, ants=1, iterations=1)
    colony = front_of(case, Solver.NPACO, recombine=False)
    assert len(colony.paths) > 2 * len(one_ant.paths)


def test_the_seed_decides_the_routes():
    def found(seed):
        return vectors(front_of(grid(16), Solver.NPACO, ants=10, iterations=2, seed=seed))

    assert found(1) == found(1) != found(2)


def test_a_search_cut_short_returns_both_ends_with_a_warning():
    case = grid(30)
    whole, cut = front_of(case), front_of(case, time_limit=1e-9, **NO_STAGES)
    assert cut.costs.min(axis=0).tolist() == whole.costs.min(axis=0).tolist()
    assert not cut.complete
    assert "time_limit" in cut.warnings[0]


@pytest.mark.once
@pytest.mark.parametrize("solver", list(Solver)[:4])
def test_a_front_of_a_trillion_routes_gives_a_spread_sample(solver):
    front = front_of(doubling_chain(40), solver, iterations=3)
    assert not front.complete
    assert front.warnings
    assert front.costs.min(axis=0).tolist() == [40, 40]
    assert np.diff(front.costs[:, 0]).max() < 0.1 * 2**40


def test_the_papers_simplification_can_lose_a_route_and_says_so():
    case = Case([0, 0, 1], [2, 1, 2], [[2, 9], [2, 1], [2, 1]], 2)
    front = front_of(case, simplification=Simplification.SHORTER_SIDE)
    assert vectors(front) == [(2, 9)]
    assert not front.complete


def log_of(case, **options):
    feedback = Feedback(recorder := Recorder())
    solve(
        Problem(case.graph, 0, case.end), Settings(**{"solver": 1} | options), Stopwatch(feedback)
    )
    return recorder


def test_each_stage_is_logged_with_what_it_left_and_its_own_time():
    lines = log_of(Case([0, 0, 0, 1], [2, 2, 1, 2], [[2, 9], [9, 9], [2, 1], [2, 1]], 2)).lines
    assert [line.partition(" (")[0] for line in lines] == [
        "Restriction by cost bounds: 3 nodes, 3 arcs",
        "Simplification: 2 nodes, 2 arcs",
        "Search: 2 routes; BOA*; the front is proven whole",
    ]
    assert all(0 <= float(line.partition(" (")[2][:-3]) < 60 for line in lines)


@pytest.mark.parametrize(("solver", "warned"), [(Solver.EXACT, False), (Solver.NPACO, True)])
def test_only_a_colonys_large_front_is_called_a_sample(solver, warned):
    front = front_of(doubling_chain(9), solver)
    assert (len(front.paths), any("sample" in text for text in front.warnings)) == (512, warned)


@pytest.mark.parametrize("detour_factor", [np.inf, 1.1])
def test_buckets_agree_with_boa_star_also_when_a_round_is_too_large(detour_factor, monkeypatch):
    monkeypatch.setattr("npaco.npaco.solvers.labels._MAX_ARCS_A_ROUND", 40)
    case = grid(14)
    problem = Problem(case.graph, 0, case.end).trimmed()
    heuristic = Heuristic.build(problem, detour_factor, 9, NO_FEEDBACK)
    paths = bucket_front(heuristic, NO_FEEDBACK).paths
    found = [costs for costs in front_of_paths(problem, paths) if costs[0] <= heuristic.cap]
    assert found == front_of_paths(problem, boa_star(heuristic, 10**7))


@pytest.mark.parametrize("detour", [None, 20])
def test_with_three_costs_the_search_agrees_with_two_when_the_third_repeats_one(detour):
    case = grid(10)
    three = front_of(case._replace(costs=np.c_[case.costs, case.costs[:, 0]]), max_detour=detour)
    assert three.costs[:, :2].tolist() == front_of(case, max_detour=detour).costs.tolist()


@pytest.mark.parametrize("arcs", [3000, 0])
@pytest.mark.parametrize("third", [[], [1]])
def test_near_ties_do_not_chain(arcs, third, monkeypatch):
    monkeypatch.setattr("npaco.npaco.solvers.exact.HEAP_ARCS", arcs)
    costs = np.array([[10 + n**1.5, 1 + (80 - n) * 4e-10, *third] for n in range(81)])
    front = front_of(Case([0] * 81, [1] * 81, costs, 1))
    assert front.complete
    assert 15 < len(front.costs) < 40
    assert (front.costs <= costs[:, None] * (1 + 2e-9)).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("solver", Solver)
@pytest.mark.parametrize("visibility", Visibility)
def test_a_greatest_detour_binds_every_solver(solver, visibility):
    case = grid(12)
    options = {"visibility": visibility, "ants": 20, "iterations": 3, "max_detour": 15}
    first = front_of(case, solver, **options, **NO_STAGES).costs[:, 0]
    assert first.max() <= 1.15 * front_of(case).costs[0, 0]
