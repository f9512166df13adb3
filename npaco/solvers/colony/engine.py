"""The ant colony search for Pareto routes.

It follows Algorithm 1 of Lin, He, Feng and Luo, "Niching Pareto Ant Colony Optimization Algorithm
for Bi-Objective Pathfinding Problem" (IEEE Access, 2018), which this package calls "the paper".

Ants walk at random from the start to the end. They prefer arcs that look good (visibility) and
arcs that good routes have used (pheromone), and each weighs the costs differently. An iteration:

1. Every ant gets its weights, and walks (`visibility`, `ants`).
2. The walked routes change the pheromone (`trails`).
3. The archive admits those that no known route dominates (`archive`).
4. Annealing moves the ants' weights apart, and accepts some worse routes (`annealing`).
5. Recombination mixes parts of the archived and the accepted routes (`recombination`).
6. Niching draws the next ants to the sparse parts of the front (`niching`).

Annealing, recombination and guided visibility are additions to the paper. A `Rules` record turns
the same engine into the colonies that the paper compares with.

The search proves nothing. Its routes are real, but it may miss Pareto routes, and so may return
routes that a missed one dominates. "Converged" means only that it has stopped finding more.
"""

from functools import partial

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...graph.problem import Problem
from ...progress import Feedback
from ...settings import Settings, Visibility
from ..found import Ending, Found
from ..heuristic import Heuristic
from .annealing import Annealing
from .ants import Arrivals, walk
from .archive import Archive
from .pheromone import attraction, blended_pheromone, mixed_pheromone, pseudo_random_proportional
from .recombination import Recombiner
from .rules import Rules
from .trails import PheromoneTrails
from .visibility import GuidedVisibility, InverseLengthVisibility

# Most runs converge long before their last iteration, so the bar is at least half full after these.
_ITERATIONS_TO_HALF_BAR = 30


def colony_front(problem: Problem, settings: Settings, rules: Rules, feedback: Feedback) -> Found:
    """The routes that a colony finds until it converges or meets a limit.

    The problem must be trimmed.
    """
    colony = Colony(problem, settings, rules, feedback)
    ending = Ending.ITERATIONS
    iteration = 0
    fruitless_iterations = 0
    while ending is Ending.ITERATIONS and iteration < settings.iterations:
        iteration += 1
        if colony.iterate():
            fruitless_iterations = 0
        else:
            fruitless_iterations += 1
        if feedback.out_of_time(_progress(iteration, settings.iterations)):
            ending = Ending.TIME
        elif colony.archive.is_full:
            ending = Ending.SIZE
        elif fruitless_iterations >= settings.patience or colony.nothing_left:
            ending = Ending.CONVERGED
    effort = f"{iteration:,} iterations of {settings.ants:,} ants"
    return Found(paths=colony.archive.paths, ending=ending, effort=effort)


def _progress(iteration: int, max_iterations: int) -> float:
    return max(iteration / max_iterations, iteration / (iteration + _ITERATIONS_TO_HALF_BAR))


class Colony:
    """The state of one search. `archive` holds the best routes so far."""

    def __init__(
        self, problem: Problem, settings: Settings, rules: Rules, feedback: Feedback
    ) -> None:
        graph = problem.graph
        self.archive = Archive(problem)
        self._problem = problem
        self._settings = settings
        self._rules = rules
        self._feedback = feedback
        self._rng = np.random.default_rng(settings.seed)
        self._trails = PheromoneTrails(
            graph.arc_count, graph.objectives, rules, settings.evaporation
        )
        self._recombiner = Recombiner(problem, settings.detour_factor)
        self._niche_counts: Floats | None = None
        self._annealing: Annealing | None = None
        if settings.annealing and rules.anneals and graph.objectives > 1:
            self._annealing = Annealing(settings.ants, graph.objectives, self._rng)

        self._first_cost_cap = np.inf
        self._visibility: GuidedVisibility | InverseLengthVisibility
        if settings.visibility is Visibility.GUIDED:
            heuristic = Heuristic.build(problem, settings.detour_factor, None, feedback)
            self._visibility = GuidedVisibility(heuristic, self._rng)
            self._first_cost_cap = heuristic.cap
            if graph.objectives > 1:
                self.archive.offer(heuristic.costs, heuristic.paths)
        else:
            self._visibility = InverseLengthVisibility(problem, self._rng)
            if settings.max_detour is not None:
                # A detour is measured from the shortest route, which these ants may never find.
                heuristic = Heuristic.build(problem, settings.detour_factor, 0, feedback)
                self._first_cost_cap = heuristic.cap
                self.archive.offer(heuristic.costs[:1], heuristic.paths[:1])

    @property
    def nothing_left(self) -> bool:
        """Whether the graph offers no choice, or the front has no gap left to aim at."""
        return self._problem.graph.out_degree.max() == 1 or self._visibility.gaps_closed

    def iterate(self) -> bool:
        """Send out every ant once, and return whether the archive changed."""
        arrivals = self._send_ants(self._assign_weights())
        if not arrivals.paths:
            return False
        self._trails.update(arrivals.costs, arrivals.paths)
        within_detour = arrivals.take(np.flatnonzero(arrivals.costs[:, 0] <= self._first_cost_cap))
        admitted = self.archive.offer(within_detour.costs, within_detour.paths)
        self._anneal(within_detour)
        if self._settings.recombine:
            admitted += self._recombiner.improve(self.archive, self._feedback)
        if self._rules.niching:
            self._niche_counts = self._trails.share_fitness(self.archive)
        return admitted > 0

    def _assign_weights(self) -> Floats:
        """The weights of this iteration, as ants × objectives: the R_k of eq. 9 and 10."""
        annealing = self._annealing
        preferred_weights = None if annealing is None else annealing.weights
        weights = self._visibility.assign_weights(
            self._settings.ants, self.archive, self._niche_counts, preferred_weights
        )
        if annealing is not None:
            annealing.begin_from(self.archive.costs[self._visibility.target_routes], weights)
        return weights

    def _send_ants(self, weights: Floats) -> Arrivals:
        # Transposed copies give `_steer` the order in memory that `Steering` asks for.
        steer = partial(self._steer, self._trails.pheromone.T.copy(), weights.T.copy())
        return walk(
            self._problem, self._settings.ants, steer, self._feedback, must_arrive=not self.archive
        )

    def _anneal(self, arrivals: Arrivals) -> None:
        """Let recombination use the arcs of the routes that annealing accepts."""
        if self._annealing is None or not arrivals.paths:
            return
        is_accepted = self._annealing.accept(arrivals.ants, arrivals.costs, self.archive.costs)
        self.archive.note_arcs(arrivals.take(np.flatnonzero(is_accepted)).paths)

    def _steer(
        self, trails: Floats, weights: Floats, ants: Ints, arcs: Ints, allowed: Mask, spent: Floats
    ) -> Ints:
        """The `Steering` of eq. 9 and 10.

        `trails` is objectives × all arcs, and `weights` is objectives × all ants.
        """
        settings = self._settings
        combine = blended_pheromone if self._rules.blends else mixed_pheromone
        pheromone = combine(trails.take(arcs.T, axis=1).T, weights.take(ants, axis=1).T)
        visibility = self._visibility.of_arcs(ants, arcs, spent) * allowed
        attractions = attraction(pheromone, visibility, settings.alpha, settings.beta)
        q0 = settings.q0 if self._rules.exploits else 0.0
        q, spin = self._rng.random((2, len(ants)))
        return pseudo_random_proportional(attractions, q, q0, spin)
