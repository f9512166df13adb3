"""Signs that a layer is not being read as its makers meant."""

import re
from collections.abc import Sequence

import numpy as np

from ..arrays import pair_keys
from .network import Network

_NODE_FIELD = re.compile(r"u|(init|from|start|a)_?node(_?id|_?no)?", re.I)
_DIRECTED_SHARE = 0.25


def directed_links(network: Network, field_names: Sequence[str], has_directions: bool) -> str:
    """A warning if many streets have a line for each direction, and each is open both ways."""
    edges, both_ways = network.edges, network.is_open.all(axis=1) & (network.edge_road >= 0)
    twins = np.flatnonzero(both_ways & (edges.tail != edges.head))
    ends, size = (edges.tail[twins], edges.head[twins]), network.graph.node_count
    there, back = pair_keys(*ends, size), pair_keys(*ends[::-1], size)
    order = np.argsort(there)
    other = order[np.minimum(there.searchsorted(back, sorter=order), len(order) - 1)]
    paired = there[other] == back
    if not any(map(_NODE_FIELD.fullmatch, field_names)):
        paired &= np.isclose(edges.length[twins], edges.length[twins[other]], rtol=1e-6)
    # With its one-way roads known, a layer whose twins cost the same is read rightly as it is.
    costs = network.edge_costs[twins]
    harmless = has_directions and np.allclose(costs[paired], costs[other[paired], ::-1])
    if harmless or paired.sum() <= _DIRECTED_SHARE * len(both_ways):
        return ""
    return (
        "Many streets have a line for each direction, as in a table of directed links, but these "
        "lines are used both ways. If each is one direction only, leave DIRECTION_FIELD empty and "
        "set DEFAULT_DIRECTION to Forward."
    )
