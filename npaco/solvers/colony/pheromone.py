"""The paper's decision and pheromone rules, one function for each equation.

Pheromone has no unit: it starts at 1, and a route's cost L is a multiple of the best known.
"""

import numpy as np

from ...arrays import Floats, Ints

INITIAL = 1.0
FLOOR = 0.1


def mixed_pheromone(trails: Floats, shares: Floats) -> Floats:
    """Σ R_k·τ_k in eq. 9 and 10. `trails` is ants × options × costs; `shares` is ants × costs."""
    mixed: Floats = (trails.T * shares.T[:, None]).sum(axis=0).T
    return mixed


def blended_pheromone(trails: Floats, shares: Floats) -> Floats:
    """Π τ_k^λ_k: how BicriterionAnt combines its trails (Iredi, Merkle and Middendorf, 2001)."""
    return np.exp(mixed_pheromone(np.log(trails), shares))


def attraction(pheromone: Floats, visibility: Floats, alpha: float, beta: float) -> Floats:
    """τ^α·η^β in eq. 9 and 10, up to a factor for each ant. A visibility of 0 closes an option."""
    relative = visibility / np.maximum(visibility.max(axis=1, keepdims=True), 1e-300)
    return _power(pheromone, alpha) * _power(relative, beta) * (visibility > 0)


def transition_probabilities(attractions: Floats) -> Floats:
    """Eq. 10."""
    chances: Floats = attractions / np.maximum(attractions.sum(axis=1, keepdims=True), 1e-300)
    return chances


def pseudo_random_proportional(attractions: Floats, q: Floats, q0: float, spin: Floats) -> Ints:
    """Eq. 9: the most attractive option if q < q0, or else one drawn by eq. 10. 0 ≤ spin < 1."""
    rivals = attractions.max(axis=1) * (q < q0)
    wheel = transition_probabilities(attractions * (attractions >= rivals[:, None])).T
    for option in range(1, len(wheel)):
        wheel[option] += wheel[option - 1]
    drawn: Ints = (wheel < spin * wheel[-1] + 1e-300).sum(axis=0) % len(wheel)
    return drawn


def reinforce(
    pheromone: Floats, evaporation: float, deposit: float, cost: Floats | float
) -> Floats:
    """Eq. 6, on the arcs of an elitist ant: τ·(1 - p) + Q / L."""
    return pheromone * (1 - evaporation) + deposit / cost


def weaken(pheromone: Floats, evaporation: float, times: int) -> Floats:
    """Eq. 7, on a superseded route that was reinforced n times: τ·(1 - p)ⁿ, above a floor."""
    return np.asarray(np.maximum(pheromone * (1 - evaporation) ** times, FLOOR))


def local_update(pheromone: Floats, evaporation: float, deposit: float, lowest: Floats) -> Floats:
    """Eq. 11, on the arcs that ants passed: (1 - p)·τ_k + Q / min f_k."""
    return (1 - evaporation) * pheromone + deposit / lowest


def _power(base: Floats, exponent: float) -> Floats:
    """A whole exponent takes a few products, which are many times quicker."""
    if exponent < 2 or exponent % 1:
        return base if exponent == 1 else base**exponent
    square = _power(base * base, exponent // 2)
    return square * base if exponent % 2 else square
