"""Pareto simulated annealing, which the paper's conclusion proposes.

Each ant keeps a current route and its weights. It may accept a worse route in place of the current
one, less often as the temperature falls, and its weights move away from the nearest other route on
the front. After Czyżak and Jaszkiewicz, Journal of Multi-Criteria Decision Analysis 7, 1998.
"""

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, Mask
from ...graph.dominance import ROUNDING, unit_scaled

# As a share of the front's range.
_FIRST_TEMPERATURE = 0.3
_COOLING_FACTOR = 0.7
# Czyżak and Jaszkiewicz's 1.05 suits thousands of moves; a colony makes about ten.
_WEIGHT_FACTOR = 1.5


def pushed_apart(weights: Floats, costs: Floats, neighbour_costs: Floats) -> Floats:
    """New weights: higher on each cost in which a route leads its neighbour, lower on the rest."""
    moved = weights * np.where(costs <= neighbour_costs, _WEIGHT_FACTOR, 1 / _WEIGHT_FACTOR)
    return np.asarray(moved / moved.sum(axis=1, keepdims=True))


def acceptance(weights: Floats, old: Floats, new: Floats, temperature: float) -> Floats:
    """The chance of taking the new route: 1 unless its weighted cost is higher than the old."""
    loss = np.maximum((weights * (new - old)).sum(axis=1), 0)
    return np.asarray(np.exp(-loss / temperature))


class Annealing:
    """The temperature, and each ant's `weights` and the costs of its current route."""

    def __init__(self, ant_count: int, objectives: int, rng: np.random.Generator) -> None:
        self.weights: Floats = rng.dirichlet(np.ones(objectives), ant_count)
        # NaN for an ant that has no route yet.
        self._current_costs = np.full((ant_count, objectives), np.nan)
        self._temperature = _FIRST_TEMPERATURE
        self._rng = rng

    def begin_from(self, costs: Floats, weights: Floats) -> None:
        """Give the first ants the routes that niching aimed them at, and the weights to match."""
        count = len(costs)
        self._current_costs[:count] = costs
        self.weights[:count] = weights[:count]

    def accept(self, ants: Ints, costs: Floats, front: Floats) -> Mask:
        """Which of the ants accept the route that they walked, given its costs.

        It also moves their weights, and lowers the temperature.
        """
        scaled_front = unit_scaled(front)
        front_index = cKDTree(scaled_front)
        walked = unit_scaled(costs, front)
        current = unit_scaled(self._current_costs[ants], front)
        # An ant's first route is compared with the nearest one on the front.
        has_no_route = np.isnan(current[:, 0])
        _, nearest = front_index.query(walked[has_no_route])
        current[has_no_route] = scaled_front[nearest]

        chance = acceptance(self.weights[ants], current, walked, self._temperature)
        accepted: Mask = self._rng.random(len(ants)) < chance
        self._current_costs[ants[accepted]] = costs[accepted]
        current[accepted] = walked[accepted]

        if len(front) > 1:
            # A route that is on the front is not its own neighbour.
            distance, nearest = front_index.query(current, k=2)
            neighbour = np.where(distance[:, 0] > ROUNDING, nearest[:, 0], nearest[:, 1])
            self.weights[ants] = pushed_apart(self.weights[ants], current, scaled_front[neighbour])
        self._temperature = max(self._temperature * _COOLING_FACTOR, ROUNDING)
        return accepted
