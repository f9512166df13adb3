"""Visibility: how good an arc looks to an ant, apart from pheromone. It is the η of eq. 9 and 10.

The two kinds have the same members. Before an iteration, `assign_weights` prepares the ants; at
each step, `of_arcs` rates their options.
"""

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...graph.dominance import unit_scaled
from ...graph.problem import Problem
from ...graph.weightings import local_upper_bounds
from ..heuristic import Heuristic
from .archive import Archive

# As a share of the mean length.
_SHORTEST_LENGTH = 1e-3
# As shares of the route's weighted cost. Each ant's is multiplied by a log-normal draw.
_TEMPERATURE = 0.01
_TEMPERATURE_FOR_MANY_COSTS = 0.025
_LOWEST_TEMPERATURE = 1e-9
# The chance, at each step, that an ant moves to a neighbouring weighting.
_DRIFT_CHANCE = 0.03
_AIMED_SHARE = 0.8
# The factor on the visibility of an arc that cannot lead to the ant's target.
_OFF_TARGET_FACTOR = 1e-6
# Eight, so that the answers for one arc can be read as one 64-bit word.
_TESTED_WEIGHTINGS = 8
# The test is in single precision, which must neither overflow nor let the routes on either side of
# a gap fit into it.
_LARGEST_BOUND = 1e30
_JUST_UNDER = 1 - 1e-6
_SMALLEST_SCALE = 1e-200
_NO_ROUTES: Ints = np.zeros(0, dtype=np.intp)


def inverse_length(lengths: Floats) -> Floats:
    """The paper's η = 1 / d, with d in mean lengths. A free arc counts as a very short one."""
    mean = lengths.mean()
    relative_lengths = lengths / mean if mean > 0 else lengths
    return np.asarray(1 / np.maximum(relative_lengths, _SHORTEST_LENGTH))


def guided(reduced_cost: Floats, temperature: Floats) -> Floats:
    """The guided η: 1 on the best path to the end, and ½ at a reduced cost of `temperature`."""
    return 1 / (1 + reduced_cost / temperature)


class InverseLengthVisibility:
    """The paper's visibility, which favours short arcs and knows nothing of the destination.

    It aims no ant at a route, and never learns that the front's gaps are closed.
    """

    gaps_closed = False
    target_routes = _NO_ROUTES

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._visibility = inverse_length(problem.graph.costs[:, 0])
        self._objectives = problem.graph.objectives
        self._rng = rng

    def assign_weights(
        self,
        count: int,
        archive: Archive,
        niche_counts: Floats | None,
        preferred_weights: Floats | None = None,
    ) -> Floats:
        """Each ant's R_k: the weights that it prefers, or else random ones."""
        if preferred_weights is not None:
            return preferred_weights
        return self._rng.dirichlet(np.ones(self._objectives), count)

    def of_arcs(self, ants: Ints, arcs: Ints, spent: Floats) -> Floats:
        """The visibility of `arcs` (ants × options), in the same order in memory."""
        return self._visibility[arcs.T].T


class GuidedVisibility:
    """A visibility that falls with an arc's reduced cost: how much it adds to the best route on.

    Each ant follows one of the heuristic's weightings, and now and then drifts to a neighbouring
    one. The higher its temperature, the less it minds a reduced cost.

    With niching, most ants are aimed at the least crowded parts of the front. With two costs the
    target is the corner of a gap between two routes, and the ant hardly sees the arcs that the
    lower bounds rule out for its corner. With more costs, it is a route.
    """

    def __init__(self, heuristic: Heuristic, rng: np.random.Generator) -> None:
        graph = heuristic.problem.graph
        self._heuristic = heuristic
        self._rng = rng
        self._base_temperature = (
            _TEMPERATURE if graph.objectives <= 2 else _TEMPERATURE_FOR_MANY_COSTS
        )
        # The unit of each weighting's costs is their mean over the heuristic's routes.
        self._scale = (heuristic.weights @ heuristic.costs.T).mean(axis=1) + _SMALLEST_SCALE
        # Weightings × arcs: the lowest cost from an arc's tail to the end, by way of that arc.
        bounds = np.array([graph.weighted(weights) for weights in heuristic.weights])
        bounds += heuristic.to_end[:, graph.head]
        reduced_costs = np.maximum(bounds - heuristic.to_end[:, graph.tail], 0)
        self._reduced_costs = reduced_costs / self._scale[:, None]
        self._corner_limits = _CornerLimits(heuristic.weights, bounds, self._scale)
        self._unitless_weights = _unitless(heuristic.weights, heuristic.costs)
        self._neighbours = _neighbouring_weightings(len(heuristic.weights), graph.objectives)

        self._weighting_of_ant: Ints = np.zeros(0, dtype=np.intp)
        self._temperature_of_ant: Floats = np.zeros(0)
        self.target_routes = _NO_ROUTES
        """The archive's route at which, or at the gap after which, each aimed ant is aimed."""
        self.gaps_closed = False
        """Whether the lower bounds leave no room for a route in any gap of the front."""

    def assign_weights(
        self,
        count: int,
        archive: Archive,
        niche_counts: Floats | None,
        preferred_weights: Floats | None = None,
    ) -> Floats:
        """Give each ant a weighting, a temperature and perhaps a target, and return its R_k.

        The aimed ants come first. Any other gets the weighting nearest to the weights that it
        prefers, or else a random one.
        """
        if preferred_weights is None:
            self._weighting_of_ant = self._rng.integers(len(self._unitless_weights), size=count)
        else:
            distances = np.abs(preferred_weights[:, None] - self._unitless_weights).sum(axis=2)
            self._weighting_of_ant = distances.argmin(axis=1)
        self._temperature_of_ant = np.full(count, self._base_temperature)
        self._corner_limits.clear()
        self.target_routes = _NO_ROUTES
        if niche_counts is not None and len(archive) > 1:
            aimed_count = round(count * _AIMED_SHARE)
            if archive.costs.shape[1] == 2:
                self._aim_at_gaps(aimed_count, archive.costs, niche_counts)
            else:
                slack = self._slack(archive.costs)
                self._aim(aimed_count, 1 / niche_counts, slack, self._base_temperature)
        self._temperature_of_ant *= self._rng.lognormal(size=count)
        return np.asarray(self._unitless_weights[self._weighting_of_ant])

    def of_arcs(self, ants: Ints, arcs: Ints, spent: Floats) -> Floats:
        """The visibility of `arcs` (ants × options) to ants that have `spent` these costs.

        Call it once for each step, as it also lets the ants drift.
        """
        self._drift(ants)
        options = arcs.T
        arc_count = self._reduced_costs.shape[1]
        row_start = self._weighting_of_ant[ants].astype(np.intp) * arc_count
        reduced_costs = self._reduced_costs.take(row_start + options)
        visibility = guided(reduced_costs, self._temperature_of_ant[ants])
        if self._corner_limits.are_set:
            is_on_target = self._corner_limits.allow(ants, options, spent)
            visibility *= np.maximum(is_on_target, _OFF_TARGET_FACTOR)
        return visibility.T

    def _drift(self, ants: Ints) -> None:
        """Move a few of the ants to a neighbouring weighting."""
        neighbour_count = self._neighbours.shape[1]
        # One draw decides both whether an ant drifts, and to which neighbour.
        draw = self._rng.random(len(ants)) * (neighbour_count / _DRIFT_CHANCE)
        drifts = np.flatnonzero(draw < neighbour_count)
        drifting_ants = ants[drifts]
        neighbour = draw[drifts].astype(np.intp)
        old_weighting = self._weighting_of_ant[drifting_ants]
        self._weighting_of_ant[drifting_ants] = self._neighbours[old_weighting, neighbour]

    def _slack(self, targets: Floats) -> Floats:
        """Targets × weightings: how far a target's weighted cost lies above the lowest possible."""
        heuristic = self._heuristic
        weighted_costs = np.einsum("tk,wk->tw", targets, heuristic.weights)
        lowest = heuristic.to_end[:, heuristic.problem.start]
        return np.asarray((weighted_costs - lowest) / self._scale)

    def _aim_at_gaps(self, count: int, front: Floats, niche_counts: Floats) -> None:
        """Aim ants at the gaps of a two-cost front, most of them at the wide and uncrowded."""
        corners = local_upper_bounds(front, self._heuristic.cap)
        slack = self._slack(corners)
        widths = np.abs(np.diff(unit_scaled(front), axis=0)).sum(axis=1)
        crowding = niche_counts[:-1] + niche_counts[1:]
        # A gap beyond the detour has no corner, and one under a lower bound holds no route.
        appeal = (widths / crowding)[: len(corners)]
        appeal *= slack.min(axis=1) > 0
        if not appeal.any():
            self.gaps_closed = True
            return
        self._aim(count, appeal, slack, _LOWEST_TEMPERATURE)
        self._corner_limits.assign(corners[self.target_routes], len(self._weighting_of_ant))

    def _aim(self, count: int, appeal: Floats, slack: Floats, lowest_temperature: float) -> None:
        """Draw a target for each of the first `count` ants, in proportion to the targets' appeal.

        The ant gets the weighting with the least slack there, and that slack as its temperature.
        """
        targets = self._rng.choice(len(appeal), count, p=appeal / appeal.sum())
        # Under a weighting of one cost alone, the ant could spend the others freely.
        is_mixed = np.count_nonzero(self._heuristic.weights, axis=1) > 1
        weightings = np.where(is_mixed, slack[targets], np.inf).argmin(axis=1)
        self.target_routes = targets
        self._weighting_of_ant[:count] = weightings
        self._temperature_of_ant[:count] = np.maximum(
            slack[targets, weightings], lowest_temperature
        )


class _CornerLimits:
    """Tells by which arcs an ant can still arrive with costs under the corner that it is aimed at.

    It cannot if, in some weighting, what it has spent plus the arc's lower bound exceeds the
    corner's weighted cost.
    """

    def __init__(self, weights: Floats, bounds: Floats, scale: Floats) -> None:
        """Each argument has a row for each weighting; `bounds` has a column for each arc."""
        tested = np.linspace(0, len(weights) - 1, _TESTED_WEIGHTINGS).round().astype(np.intp)
        self._weights = weights[tested].T / scale[tested]
        scaled_bounds = np.minimum(bounds[tested].T / scale[tested], _LARGEST_BOUND)
        self._bounds = np.ascontiguousarray(scaled_bounds, dtype=np.float32)
        # Ants × tested weightings.
        self._limits: Floats = np.zeros((0, _TESTED_WEIGHTINGS))

    @property
    def are_set(self) -> bool:
        return len(self._limits) > 0

    def clear(self) -> None:
        self._limits = self._limits[:0]

    def assign(self, corners: Floats, ant_count: int) -> None:
        """Limit the first ants to one corner each, and leave the rest free."""
        self._limits = np.full((ant_count, _TESTED_WEIGHTINGS), np.inf)
        self._limits[: len(corners)] = corners @ self._weights * _JUST_UNDER

    def allow(self, ants: Ints, options: Ints, spent: Floats) -> Mask:
        """Which of the arcs in `options` (options × ants) pass in every tested weighting."""
        remaining = (self._limits.take(ants, axis=0) - spent @ self._weights).astype(np.float32)
        exceeds = self._bounds.take(options, axis=0) > remaining
        # As one word, which is much quicker than `any` along a short last axis.
        passes: Mask = exceeds.view(np.uint64)[:, :, 0] == 0
        return passes


def _unitless(weights: Floats, route_costs: Floats) -> Floats:
    """The weightings for costs that are scaled to the routes' range. Each adds up to 1."""
    span = np.ptp(route_costs, axis=0)
    scaled = weights * np.where(span > 0, span, 1)
    return np.asarray(scaled / scaled.sum(axis=1, keepdims=True))


def _neighbouring_weightings(count: int, objectives: int) -> Ints:
    """For each weighting, those that an ant may drift to.

    With two costs they are the one before it and the one after. With more they are all, as the
    front's hollows lie between weightings that are far apart.
    """
    weightings = np.arange(count)
    if objectives <= 2:
        return np.asarray(np.clip(weightings[:, None] + np.array([-1, 1]), 0, count - 1))
    return np.tile(weightings, (count, 1))
