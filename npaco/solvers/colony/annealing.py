"""Pareto simulated annealing (Czyżak and Jaszkiewicz, Journal of Multi-Criteria Decision Analysis
7, 1998), which the paper's conclusion proposes. Each ant keeps a route and a weighting."""

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, Mask
from ...graph.dominance import ROUNDING, unit_scaled

# In shares of the front's range.
_FIRST_TEMPERATURE = 0.3
_COOLING = 0.7
# Their 1.05 suits thousands of moves; a colony makes about ten.
_PUSH = 1.5


def pushed_apart(weights: Floats, own: Floats, neighbour: Floats) -> Floats:
    """More weight on each cost in which a route is ahead of its neighbour, and less on the rest."""
    moved = weights * np.where(own <= neighbour, _PUSH, 1 / _PUSH)
    return np.asarray(moved / moved.sum(axis=1, keepdims=True))


def acceptance(weights: Floats, old: Floats, new: Floats, temperature: float) -> Floats:
    """The chance of taking the new route: 1 unless its weighted cost is higher."""
    loss = np.maximum((weights * (new - old)).sum(axis=1), 0)
    return np.asarray(np.exp(-loss / temperature))


class Annealing:
    def __init__(self, ants: int, objectives: int, rng: np.random.Generator) -> None:
        self.weights: Floats = rng.dirichlet(np.ones(objectives), ants)
        self._routes = np.full((ants, objectives), np.nan)
        self._temperature, self._rng = _FIRST_TEMPERATURE, rng

    def begin_from(self, routes: Floats, weights: Floats) -> None:
        """Niching has sent the first ants to these routes."""
        self._routes[: len(routes)], self.weights[: len(routes)] = routes, weights[: len(routes)]

    def accept(self, ants: Ints, costs: Floats, front: Floats) -> Mask:
        """Which of the routes that these ants walked they keep. Then it cools."""
        scaled, new = unit_scaled(front), unit_scaled(costs, front)
        tree = cKDTree(scaled)
        old = unit_scaled(self._routes[ants], front)
        fresh = np.isnan(old[:, 0])
        old[fresh] = scaled[tree.query(new[fresh])[1]]
        chance = acceptance(self.weights[ants], old, new, self._temperature)
        accepted: Mask = self._rng.random(len(ants)) < chance
        self._routes[ants[accepted]], old[accepted] = costs[accepted], new[accepted]
        if len(front) > 1:
            distance, near = tree.query(old, k=2)
            neighbour = np.where(distance[:, 0] > ROUNDING, near[:, 0], near[:, 1])
            self.weights[ants] = pushed_apart(self.weights[ants], old, scaled[neighbour])
        self._temperature = max(self._temperature * _COOLING, ROUNDING)
        return accepted
