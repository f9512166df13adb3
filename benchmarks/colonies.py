"""The colonies against the exact front: Table 6 and Fig. 13, and an ablation."""

import itertools
from collections.abc import Iterator
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..npaco.arrays import Floats
from ..npaco.graph.metrics import compare
from ..npaco.graph.problem import Problem
from ..npaco.progress import NO_FEEDBACK
from ..npaco.report.chart import Chart
from ..npaco.report.markup import tag
from ..npaco.settings import Restriction, Settings, ShortestSolver, Solver, Visibility
from ..npaco.solvers.choosing import Search, colony_search, pareto_search, shortest_search
from ..npaco.solvers.colony.rules import BICRITERION_ANT, NPACO, PACO, Deposit, Rules
from ..npaco.solvers.solve import Front, solve
from ..npaco.solvers.timing import Stopwatch
from .datasets import Dataset, Inputs
from .host import table, timed

EXACT = Settings(solver=Solver.EXACT)
EQUAL_EFFORT = Settings(ants=100, iterations=30, patience=30, recombine=False, annealing=False)
COLONIES = {"NPACO": NPACO, "PACO": PACO, "BicriterionAnt": BICRITERION_ANT}
_VISIBILITIES = {"Guided": Visibility.GUIDED, "1/d": Visibility.INVERSE_LENGTH}
_FEWEST_ROUTES = 10
Case = tuple[Problem, Floats]


def _front(problem: Problem, settings: Settings, search: Search = pareto_search) -> Front:
    return solve(problem, settings, Stopwatch(NO_FEEDBACK), search)


def _cases(dataset: Dataset, count: int) -> list[Case]:
    """Trips with a front worth searching for, and that front."""
    cases = ((trip.problem, _front(trip.problem, EXACT).costs) for trip in dataset.trips(5 * count))
    return list(itertools.islice((case for case in cases if len(case[1]) >= _FEWEST_ROUTES), count))


def _by_seed(cases: list[Case], settings: Settings, rules: Rules, seeds: int) -> Floats:
    """Seeds × the fields of `Metrics`, each the mean over the trips."""
    measured = [
        astuple(
            compare(
                _front(problem, replace(settings, seed=seed), colony_search(rules)).costs, exact
            )
        )
        for seed in range(seeds)
        for problem, exact in cases
    ]
    return np.asarray(np.reshape(measured, (seeds, len(cases), -1)).mean(axis=1))


def _scatter(values: Floats, digits: int = 3) -> str:
    return f"{values.mean():.{digits}f} ± {values.std():.{digits}f}"


def comparison(inputs: Inputs) -> None:
    def rows(cases: list[Case]) -> Iterator[list[str]]:
        for (visibility_name, visibility), name in itertools.product(
            _VISIBILITIES.items(), COLONIES
        ):
            settings = replace(EQUAL_EFFORT, visibility=visibility)
            measured = _by_seed(cases, settings, COLONIES[name], inputs.seeds).T
            yield [name, visibility_name, *map(_scatter, measured, (4, 2, 1, 2, 3))]

    for dataset in inputs.datasets:
        cases = _cases(dataset, inputs.queries)
        size = np.mean([len(exact) for _, exact in cases])
        print(f"\n{dataset.name}: {len(cases)} trips, with {size:.0f} Pareto routes on average.")
        headings = [dataset.name, "Visibility", "Hypervolume", "Spread", "PF", "ONVGR", "Recall"]
        table(headings, rows(cases))
        if inputs.figures:
            typical = sorted(cases, key=lambda case: len(case[1]))[len(cases) // 2]
            _draw(typical, dataset.cost, inputs.figures / f"fronts-{dataset.path.stem}.svg")


def _draw(case: Case, cost: str, path: Path) -> None:
    """Fig. 13, with the paper's visibility, under which the colonies differ enough to see."""
    settings = replace(EQUAL_EFFORT, visibility=Visibility.INVERSE_LENGTH)
    fronts = {"Exact": case[1]} | {
        name: _front(case[0], settings, colony_search(rules)).costs
        for name, rules in COLONIES.items()
    }
    chart = Chart(np.concatenate(list(fronts.values())), ("length (m)", cost))
    looks = [("#bbbbbb", 4), ("#d55e00", 6), ("#0072b2", 4), ("#009e73", 2.5)]
    marks = []
    for row, ((name, front), (colour, size)) in enumerate(zip(fronts.items(), looks, strict=True)):
        for x, y in [*chart.place(front).tolist(), (370, 30 + 18 * row)]:
            marks.append(tag("circle", cx=x, cy=y, r=size, fill=colour))
        marks.append(tag("text", name, x=382, y=34 + 18 * row))
    style = "svg{font:12px sans-serif;background:#fff}.grid{stroke:#eee}.title{text-anchor:middle}"
    svg = chart.svg("The fronts of one run of each colony", tag("style", style), *marks)
    path.write_text(svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg" width="420"', 1))


def ablation(inputs: Inputs) -> None:
    no_pheromone = replace(NPACO, deposit=Deposit.NOBODY, local_update=False, weakening=False)
    variants: dict[str, tuple[Rules, dict[str, Any]]] = {
        "Whole": (NPACO, {}),
        "No annealing": (NPACO, {"annealing": False}),
        "No pheromone": (no_pheromone, {}),
        "No weakening": (replace(NPACO, weakening=False), {}),
        "No niching": (replace(NPACO, niching=False), {}),
    }

    def rows(cases: list[Case]) -> Iterator[list[str]]:
        for name, (rules, changes) in variants.items():
            row = [name]
            for recombine in (True, False):
                settings = Settings(recombine=recombine, **changes)
                measured = _by_seed(cases, settings, rules, inputs.seeds)
                row += [_scatter(measured[:, 4]), f"{measured[:, 0].mean():.4f}"]
            yield row

    for dataset in inputs.datasets:
        headings = [
            dataset.name,
            "Recall",
            "Hypervolume",
            "Recall, no recombination",
            "Hypervolume",
        ]
        table(headings, rows(_cases(dataset, inputs.queries)))


def shortest(inputs: Inputs) -> None:
    def rows(dataset: Dataset) -> Iterator[list[str]]:
        problems = [
            replace(whole, graph=replace(whole.graph, costs=whole.graph.costs[:, :1].copy()))
            for whole in (trip.problem for trip in dataset.trips(inputs.queries))
        ]
        best = np.array([_front(problem, EXACT).costs[0, 0] for problem in problems])
        for visibility_name, visibility in _VISIBILITIES.items():
            settings = Settings(restriction=Restriction.NONE, visibility=visibility, time_limit=10)
            for solver in (ShortestSolver.EAWS, ShortestSolver.PLAIN_ACO):
                runs = [timed(_front, each, settings, shortest_search(solver)) for each in problems]
                excess = (
                    100 * (np.array([front.costs[0, 0] for front, _ in runs]) / best - 1).round(9)
                    + 0.0
                )
                seconds = f"{np.median([took for _, took in runs]):.1f}"
                name = solver.name.replace("PLAIN_", "")
                yield [
                    name,
                    visibility_name,
                    f"{excess.mean():.2f} %",
                    f"{excess.max():.2f} %",
                    seconds,
                ]

    for dataset in inputs.datasets:
        table([dataset.name, "Visibility", "Mean excess", "Worst", "Seconds"], rows(dataset))
