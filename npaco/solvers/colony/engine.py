"""The colony engine: the paper's Algorithm 1, with interchangeable rules."""

from functools import partial

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...graph.problem import Problem
from ...progress import Feedback
from ...settings import Settings, Visibility
from ..found import Ending, Found
from ..heuristic import Heuristic
from .annealing import Annealing
from .ants import walk
from .archive import Archive
from .pheromone import attraction, blended_pheromone, mixed_pheromone, pseudo_random_proportional
from .recombination import Recombiner
from .rules import PheromoneTrails, Rules
from .visibility import Guided, InverseLength


def colony_front(problem: Problem, settings: Settings, rules: Rules, feedback: Feedback) -> Found:
    """The problem must be trimmed."""
    colony = Colony(problem, settings, rules, feedback)
    ending, quiet, iteration = Ending.ITERATIONS, 0, 0
    while iteration < settings.iterations:
        iteration += 1
        quiet = 0 if colony.iterate() else quiet + 1
        if feedback.out_of_time(max(iteration / settings.iterations, iteration / (iteration + 30))):
            ending = Ending.TIME
        elif colony.archive.full:
            ending = Ending.SIZE
        elif quiet >= settings.patience or colony.nothing_left:
            ending = Ending.CONVERGED
        if ending is not Ending.ITERATIONS:
            break
    return Found(
        colony.archive.paths, ending, f"{iteration:,} iterations of {settings.ants:,} ants"
    )


class Colony:
    def __init__(
        self, problem: Problem, settings: Settings, rules: Rules, feedback: Feedback
    ) -> None:
        graph = problem.graph
        self._problem, self._settings, self._rules, self._feedback = (
            problem,
            settings,
            rules,
            feedback,
        )
        self._rng = np.random.default_rng(settings.seed)
        self._trails = PheromoneTrails(
            graph.arc_count, graph.objectives, rules, settings.evaporation
        )
        self._recombiner = Recombiner(problem, settings.stretch)
        self._crowding: Floats | None = None
        self._annealing = None
        if settings.annealing and rules.anneals and graph.objectives > 1:
            self._annealing = Annealing(settings.ants, graph.objectives, self._rng)
        self.archive = Archive(problem)
        self._cap = np.inf
        self._eyes: Guided | InverseLength
        if settings.visibility is Visibility.GUIDED:
            heuristic = Heuristic.build(problem, settings.stretch, None, feedback)
            self._eyes, self._cap = Guided(heuristic, self._rng), heuristic.cap
            if graph.objectives > 1:
                self.archive.offer(heuristic.costs, heuristic.paths)
        else:
            self._eyes = InverseLength(problem, self._rng)
            if settings.max_detour is not None:
                # A detour is measured from the shortest route, which these ants may never find.
                heuristic = Heuristic.build(problem, settings.stretch, 0, feedback)
                self._cap = heuristic.cap
                self.archive.offer(heuristic.costs[:1], heuristic.paths[:1])

    @property
    def nothing_left(self) -> bool:
        return self._problem.graph.out_degree.max() == 1 or self._eyes.gaps_closed

    def iterate(self) -> bool:
        """Send out every ant once. True if the archive changed."""
        annealing = self._annealing
        wishes = None if annealing is None else annealing.weights
        shares = self._eyes.brief(self._settings.ants, self.archive, self._crowding, wishes)
        if annealing is not None:
            annealing.begin_from(self.archive.costs[self._eyes.sent_to], shares)
        costs, paths, ants = walk(
            self._problem,
            self._settings.ants,
            partial(self._steer, self._trails.pheromone.T.copy(), shares.T.copy()),
            self._feedback,
            must_arrive=not self.archive,
        )
        if not paths:
            return False
        self._trails.update(costs, paths)
        wanted = np.flatnonzero(costs[:, 0] <= self._cap)
        admitted = self.archive.offer(costs[wanted], [paths[ant] for ant in wanted])
        if annealing is not None and len(wanted):
            kept = wanted[annealing.accept(ants[wanted], costs[wanted], self.archive.costs)]
            self.archive.note_arcs([paths[ant] for ant in kept])
        if self._settings.recombine:
            admitted += self._recombiner.improve(self.archive, self._feedback)
        if self._rules.niching:
            self._crowding = self._trails.share_fitness(self.archive)
        return admitted > 0

    def _steer(
        self, trails: Floats, shares: Floats, ants: Ints, arcs: Ints, allowed: Mask, spent: Floats
    ) -> Ints:
        settings = self._settings
        combine = blended_pheromone if self._rules.blends else mixed_pheromone
        pheromone = combine(trails.take(arcs.T, axis=1).T, shares.take(ants, axis=1).T)
        visibility = self._eyes.see(ants, arcs, spent) * allowed
        q, spin = self._rng.random((2, len(ants)))
        return pseudo_random_proportional(
            attraction(pheromone, visibility, settings.alpha, settings.beta),
            q,
            settings.q0 * self._rules.exploits,
            spin,
        )
