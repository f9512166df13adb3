"""What a path travels on the ground: edges, of which the first and the last may be only parts."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from .network import Network


class PartialEdges(NamedTuple):
    """Edges, each travelled from one share of its length to another. A whole one has 0 and 1."""

    edge: Ints
    since: Floats
    until: Floats
    turn: Ints
    """The row of the network's turn costs that is paid to get onto it."""

    @property
    def is_backward(self) -> Mask:
        return self.until < self.since

    def take(self, rows: Ints | slice) -> "PartialEdges":
        return PartialEdges(
            edge=self.edge[rows],
            since=self.since[rows],
            until=self.until[rows],
            turn=self.turn[rows],
        )

    def lengths(self, network: Network) -> Floats:
        lengths: Floats = network.roads.edges.length[self.edge] * np.abs(self.until - self.since)
        return lengths

    def costs(self, network: Network) -> Floats:
        """A row for each: its share of the edge's costs, and the whole cost of its turn."""
        whole = network.roads.edge_costs[self.edge, self.is_backward.astype(np.intp)]
        share = np.abs(self.until - self.since)[:, None]
        return np.asarray(whole * share + network.expanded.turn_costs[self.turn])
