"""What an ant sees of an arc: the η of eq. 9 and 10."""

import numpy as np

from ...arrays import Floats, Ints
from ...graph.dominance import unit_scaled
from ...graph.problem import Problem
from ...graph.weightings import local_upper_bounds
from ..heuristic import Heuristic
from .archive import Archive

# A share of the route's weighted cost. Each ant's is multiplied by a log-normal draw.
_TEMPERATURE, _TEMPERATURE_FOR_MANY_COSTS = 0.01, 0.025
_DRIFT = 0.03
_AIMED_SHARE = 0.8
_OFF_TARGET = 1e-6
# Single precision must not let the routes beside a gap fit into it.
_UNDER = 1 - 1e-6


def inverse_length(lengths: Floats) -> Floats:
    """The paper's η = 1 / d. A free arc counts as a very short one."""
    return np.asarray(1 / np.maximum(lengths / (lengths.mean() or 1), 1e-3))


def guided(reduced_cost: Floats, temperature: Floats) -> Floats:
    """Our η: 1 on the best way to the end, falling with what an arc wastes."""
    return 1 / (1 + reduced_cost / temperature)


class InverseLength:
    """The paper's ants know nothing of the destination."""

    gaps_closed = False
    sent_to: Ints = np.zeros(0, dtype=np.intp)

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._visibility = inverse_length(problem.graph.costs[:, 0])
        self._objectives, self._rng = problem.graph.objectives, rng

    def brief(
        self, count: int, archive: Archive, crowding: Floats | None, wishes: Floats | None = None
    ) -> Floats:
        """Each ant's R_k."""
        return self._rng.dirichlet(np.ones(self._objectives), count) if wishes is None else wishes

    def see(self, ants: Ints, arcs: Ints, spent: Floats) -> Floats:
        return self._visibility[arcs.T].T


class Guided:
    """Each ant follows one of the guide's weightings, and now and then drifts to a neighbour.

    With niching, most ants are aimed at the least crowded parts of the front. With two costs that
    is the corner of a gap, and the ant hardly sees arcs that the bounds rule out for its corner.
    """

    def __init__(self, heuristic: Heuristic, rng: np.random.Generator) -> None:
        graph = heuristic.problem.graph
        self._heuristic, self._rng = heuristic, rng
        self._temperature = _TEMPERATURE if graph.objectives <= 2 else _TEMPERATURE_FOR_MANY_COSTS
        self._scale = (heuristic.weights @ heuristic.costs.T).mean(axis=1) + 1e-200
        ahead = np.array([graph.weighted(weights) for weights in heuristic.weights])
        ahead += heuristic.to_end[:, graph.head]
        self._reduced = (
            np.maximum(ahead - heuristic.to_end[:, graph.tail], 0) / self._scale[:, None]
        )
        rows = np.linspace(0, len(ahead) - 1, 8).round().astype(np.intp)
        self._tested = heuristic.weights[rows].T / self._scale[rows]
        ahead = np.minimum(ahead[rows].T / self._scale[rows], 1e30)
        self._ahead = np.ascontiguousarray(ahead, dtype=np.float32)
        span = np.ptp(heuristic.costs, axis=0)
        shares = heuristic.weights * np.where(span > 0, span, 1)
        self._shares = shares / shares.sum(axis=1, keepdims=True)
        self._neighbours = _neighbouring(self._shares)
        self._row: Ints = np.zeros(0, dtype=np.intp)
        self._heat: Floats = np.zeros(0)
        self._room: Floats | None = None
        self.gaps_closed = False
        self.sent_to: Ints = np.zeros(0, dtype=np.intp)

    def brief(
        self, count: int, archive: Archive, crowding: Floats | None, wishes: Floats | None = None
    ) -> Floats:
        """Give each ant a weighting, a temperature and perhaps a target. Returns its R_k.

        An ant that is not `sent_to` a route of the archive gets the weighting nearest its wish.
        """
        if wishes is None:
            self._row = self._rng.integers(len(self._heuristic.weights), size=count)
        else:
            self._row = np.abs(wishes[:, None] - self._shares).sum(axis=2).argmin(axis=1)
        self._heat = np.full(count, self._temperature)
        self._room, self.sent_to = None, self.sent_to[:0]
        if crowding is not None and len(archive) > 1:
            self._aim(round(count * _AIMED_SHARE), archive.costs, crowding)
        self._heat *= self._rng.lognormal(size=count)
        return np.asarray(self._shares[self._row])

    def see(self, ants: Ints, arcs: Ints, spent: Floats) -> Floats:
        draw = self._rng.random(len(ants)) * (self._neighbours.shape[1] / _DRIFT)
        drifts = np.flatnonzero(draw < self._neighbours.shape[1])
        drifting = ants[drifts]
        self._row[drifting] = self._neighbours[self._row[drifting], draw[drifts].astype(np.intp)]
        row, arcs = self._row[ants].astype(np.intp), arcs.T
        visibility = guided(
            self._reduced.take(arcs + row * self._reduced.shape[1]), self._heat[ants]
        )
        if self._room is not None:
            left = (self._room.take(ants, axis=0) - spent @ self._tested).astype(np.float32)
            # The eight answers for an arc are one word.
            over = (self._ahead.take(arcs, axis=0) > left).view(np.uint64)[:, :, 0]
            visibility *= np.maximum(over == 0, _OFF_TARGET)
        return visibility.T

    def _aim(self, count: int, front: Floats, crowding: Floats) -> None:
        heuristic, two_costs = self._heuristic, front.shape[1] == 2
        targets = local_upper_bounds(front, heuristic.cap) if two_costs else front
        room = np.einsum("tk,wk->tw", targets, heuristic.weights)
        slack = (room - heuristic.to_end[:, heuristic.problem.start]) / self._scale
        if two_costs:
            widths = np.abs(np.diff(unit_scaled(front), axis=0)).sum(axis=1)
            appeal = (widths / (crowding[:-1] + crowding[1:]))[: len(targets)]
            appeal *= slack.min(axis=1) > 0
        else:
            appeal = 1 / crowding
        if not appeal.any():
            self.gaps_closed = True
            return
        self.sent_to = target = self._rng.choice(len(targets), count, p=appeal / appeal.sum())
        # A weighting of one cost alone would let the ant waste the others freely.
        mixed = np.count_nonzero(heuristic.weights, axis=1) > 1
        self._row[:count] = row = np.where(mixed, slack[target], np.inf).argmin(axis=1)
        self._heat[:count] = np.maximum(
            slack[target, row], 1e-9 if two_costs else self._temperature
        )
        if two_costs:
            self._room = np.full((len(self._row), 8), np.inf)
            self._room[:count] = targets[target] @ self._tested * _UNDER


def _neighbouring(shares: Floats) -> Ints:
    """With many costs any weighting is, as the front's hollows lie between far ones."""
    count, objectives = shares.shape
    if objectives <= 2:
        return np.asarray(np.clip(np.arange(count)[:, None] + np.array([-1, 1]), 0, count - 1))
    return np.tile(np.arange(count), (count, 1))
