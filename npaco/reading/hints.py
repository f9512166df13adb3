"""Signs that a layer is not being read as its makers meant."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..arrays import pair_keys
from ..routing.network import Network
from ..settings import Direction
from ..values.guesses import Sample, one_way_field
from ..values.spec import RoadSpec

_NODE_FIELD = re.compile(r"u|(init|from|start|a)_?node(_?id|_?no)?", re.I)
_DIRECTED_SHARE = 0.25


def layer_hints(
    network: Network, spec: RoadSpec, field_names: Sequence[str], sample: Callable[[], Sample]
) -> Iterator[str]:
    has_directions = "DIRECTION_FIELD" in spec.columns
    if {"osm_id", "highway", "other_tags"} <= {*field_names}:
        yield (
            "These are the raw lines of an OpenStreetMap file. Access tags, barriers and turn "
            "restrictions are ignored, so routes may be illegal. For legal routes, run "
            '"Import OpenStreetMap roads" (npaco:importosm) on the file.'
        )
    elif not has_directions and spec.default_direction is Direction.BOTH:
        unused = {
            name: cells for name, cells in sample().items() if name not in spec.columns.values()
        }
        if field := one_way_field(unused):
            yield f'One-way roads are ignored. To respect them, set DIRECTION_FIELD to "{field}".'
    if warning := _directed_links(network, field_names, has_directions):
        yield warning


def _directed_links(network: Network, field_names: Sequence[str], has_directions: bool) -> str:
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
