"""The paper's decision and pheromone rules, one function for each equation.

Pheromone (τ) has no unit: it starts at 1, and a route's cost L is a multiple of the best known.
η is the visibility, p the evaporation, Q the deposit, and R_k an ant's weight on cost k. The
"options" of an ant are the arcs out of its node.
"""

import numpy as np

from ...arrays import Floats, Ints

INITIAL = 1.0
FLOOR = 0.1
# Stands in for a divisor of zero.
TINY = 1e-300


def mixed_pheromone(trails: Floats, weights: Floats) -> Floats:
    """Σ R_k·τ_k in eq. 9 and 10: the weighted sum of the pheromones of each option.

    `trails` is ants × options × objectives, and `weights` is ants × objectives.
    """
    mixed: Floats = (trails.T * weights.T[:, None]).sum(axis=0).T
    return mixed


def blended_pheromone(trails: Floats, weights: Floats) -> Floats:
    """Π τ_k^R_k: the weighted geometric mean, which BicriterionAnt takes in place of the sum."""
    return np.exp(mixed_pheromone(np.log(trails), weights))


def attraction(pheromone: Floats, visibility: Floats, alpha: float, beta: float) -> Floats:
    """τ^α·η^β in eq. 9 and 10, up to a factor for each ant. A visibility of 0 closes an option."""
    # With the best option at 1, a high β cannot make all of them overflow or vanish.
    relative = visibility / np.maximum(visibility.max(axis=1, keepdims=True), TINY)
    return _power(pheromone, alpha) * _power(relative, beta) * (visibility > 0)


def transition_probabilities(attractions: Floats) -> Floats:
    """Eq. 10: the chance of each option, in proportion to its attraction."""
    chances: Floats = attractions / np.maximum(attractions.sum(axis=1, keepdims=True), TINY)
    return chances


def pseudo_random_proportional(attractions: Floats, q: Floats, q0: float, spin: Floats) -> Ints:
    """Eq. 9: each ant's most attractive option if its q < q0, or else one drawn by eq. 10.

    `spin`, from 0 up to 1, is where the ant's roulette wheel comes to rest. An ant with no open
    option gets the first.
    """
    # An ant with q < q0 has only its best options on the wheel, which then breaks their ties.
    threshold = attractions.max(axis=1) * (q < q0)
    wheel = transition_probabilities(attractions * (attractions >= threshold[:, None])).T
    # np.cumsum is slower over so few rows.
    for option in range(1, len(wheel)):
        wheel[option] += wheel[option - 1]
    options_passed = (wheel < spin * wheel[-1] + TINY).sum(axis=0)
    drawn: Ints = options_passed % len(wheel)
    return drawn


def reinforce(
    pheromone: Floats, evaporation: float, deposit: float, cost: Floats | float
) -> Floats:
    """Eq. 6, on the arcs of an elitist ant: τ·(1 - p) + Q / L."""
    return pheromone * (1 - evaporation) + deposit / cost


def weaken(pheromone: Floats, evaporation: float, times: int) -> Floats:
    """Eq. 7, on a superseded route that was reinforced n times: τ·(1 - p)ⁿ, above a floor."""
    return np.asarray(np.maximum(pheromone * (1 - evaporation) ** times, FLOOR))


def local_update(
    pheromone: Floats, evaporation: float, deposit: float, lowest_costs: Floats
) -> Floats:
    """Eq. 11, on the arcs that ants passed: (1 - p)·τ_k + Q / min f_k."""
    return (1 - evaporation) * pheromone + deposit / lowest_costs


def _power(base: Floats, exponent: float) -> Floats:
    """`base ** exponent`, by repeated squaring for a whole exponent, which is much quicker."""
    if exponent == 1:
        return base
    if exponent < 2 or exponent % 1 != 0:
        return base**exponent
    even_power = _power(base * base, exponent // 2)
    return even_power * base if exponent % 2 == 1 else even_power
