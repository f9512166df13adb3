"""The paper's Table 4: plain ACO against EAWS on TSPLIB tours, with the plugin's own rules."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..npaco.arrays import Floats, Ints, norms
from ..npaco.settings import Settings
from ..npaco.solvers.colony.pheromone import attraction, pseudo_random_proportional
from ..npaco.solvers.colony.rules import EAWS, NPACO, PLAIN_ACO, Rules
from ..npaco.solvers.colony.trails import PheromoneTrails
from ..npaco.solvers.colony.visibility import inverse_length
from .datasets import Inputs
from .host import require, table

OPTIMA = {"pr136": 96772, "kroA100": 21282, "ch130": 6110}
_ITERATIONS, _ANTS, _PAPERS_Q0 = 500, 50, 0.6


def tours(inputs: Inputs) -> None:
    if inputs.tsplib is None:
        print("Skipped: give --tsplib.")
        return
    table(["Best / mean above the optimum", *OPTIMA], _rows(inputs.tsplib, inputs.seeds))


def _rows(folder: Path, seeds: int) -> Iterator[list[str]]:
    for polish in (False, True):
        for label, rules in (("ACO", PLAIN_ACO), ("EAWS", EAWS)):
            row = [label + " with 2-opt" * polish]
            for name, optimum in OPTIMA.items():
                distance = read_distances(folder / f"{name}.tsp")
                found = np.array([best_tour(distance, rules, s, polish) for s in range(seeds)])
                require(found.min() >= optimum, "a tour beats the optimum")
                excess = 100 * (found / optimum - 1)
                row.append(f"{excess.min():.2f} / {excess.mean():.2f} %")
            yield row


def read_distances(path: Path) -> Floats:
    """TSPLIB's EUC_2D: rounded to whole numbers."""
    numbers = path.read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "").split()
    xy = np.array(numbers, dtype=float).reshape(-1, 3)[:, 1:]
    return np.asarray(np.floor(norms(xy[:, None] - xy) + 0.5))


def best_tour(distance: Floats, rules: Rules, seed: int, polish: bool) -> float:
    """With `polish`, each iteration's best tour is improved by 2-opt."""
    if polish:
        # Under a strong pull, the first polished tour would trap the colony.
        rules = replace(rules, elite_level=NPACO.elite_level)
    settings, rng, count = Settings(), np.random.default_rng(seed), len(distance)
    number = np.arange(count * count).reshape(count, count)
    edge = np.minimum(number, number.T)
    trails, best = PheromoneTrails(count * count, 1, rules, settings.evaporation), np.inf
    visibility = inverse_length(distance) * (1 - np.eye(count))
    for _ in range(_ITERATIONS):
        appeal = attraction(trails.pheromone[edge, 0], visibility, settings.alpha, settings.beta)
        order = _build_tours(appeal, _PAPERS_Q0 if rules.exploits else 0.0, rng)
        if polish:
            _two_opt(order[_lengths(order, distance).argmin()], distance)
        require((np.sort(order) == np.arange(count)).all(), "a tour misses a city")
        lengths = _lengths(order, distance)
        trails.update(lengths[:, None], list(edge[order, np.roll(order, -1, axis=1)]))
        best = min(best, float(lengths.min()))
    return float(best)


def _lengths(order: Ints, distance: Floats) -> Floats:
    return np.asarray(distance[order, np.roll(order, -1, axis=1)].sum(axis=1))


def _build_tours(appeal: Floats, q0: float, rng: np.random.Generator) -> Ints:
    count, ants = len(appeal), np.arange(_ANTS)
    order = np.empty((_ANTS, count), dtype=np.intp)
    order[:, 0] = rng.integers(count, size=_ANTS)
    unvisited = np.ones((_ANTS, count))
    for step, (q, spin) in enumerate(rng.random((count - 1, 2, _ANTS))):
        unvisited[ants, order[:, step]] = 0
        options = appeal[order[:, step]] * unvisited
        order[:, step + 1] = pseudo_random_proportional(options, q, q0, spin)
    return order


def _two_opt(tour: Ints, distance: Floats) -> None:
    while True:
        ahead = np.roll(tour, -1)
        legs = distance[tour, ahead]
        gain = legs + legs[:, None] - distance[tour][:, tour] - distance[ahead][:, ahead]
        first, second = divmod(int(np.triu(gain, 2).argmax()), len(tour))
        if second - first < 2 or gain[first, second] <= 0:
            return
        tour[first + 1 : second + 1] = tour[second:first:-1]
