"""Signs that a layer is not being read as its makers meant."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import pair_keys
from ..progress import Feedback
from ..roads.road_graph import RoadGraph
from ..settings import Direction
from ..values.guesses import one_way_field
from ..values.spec import RoadSpec
from .sources import RoadSource

# The names of the field for a line's first node, in a table of directed lines.
_NODE_FIELD = re.compile(r"u|(init|from|start|a)_?node(_?id|_?no)?", re.IGNORECASE)
_DIRECTED_SHARE = 0.25


def layer_hints(
    roads: RoadGraph, spec: RoadSpec, source: RoadSource, feedback: Feedback
) -> Iterator[str]:
    """A warning for each sign."""
    field_names = source.field_names()
    if {"osm_id", "highway", "other_tags"} <= set(field_names):
        yield (
            "These are the raw lines of an OpenStreetMap file. Access tags, barriers and turn "
            "restrictions are ignored, so routes may be illegal. For legal routes, run "
            '"Import OpenStreetMap roads" (npaco:importosm) on the file.'
        )
    elif not spec.direction_field and spec.default_direction is Direction.BOTH:
        used = spec.columns.values()
        unused = {
            name: cells for name, cells in source.sample(feedback).items() if name not in used
        }
        field = one_way_field(unused)
        if field:
            yield f'One-way roads are ignored. To respect them, set DIRECTION_FIELD to "{field}".'
    if _uses_directed_lines_both_ways(roads, field_names, bool(spec.direction_field)):
        yield (
            "Many streets have a line for each direction, as in a table of directed links, but "
            "these lines are used both ways. If each is one direction only, leave DIRECTION_FIELD "
            "empty and set DEFAULT_DIRECTION to Forward."
        )


def _uses_directed_lines_both_ways(
    roads: RoadGraph, field_names: Sequence[str], has_directions: bool
) -> bool:
    """Whether many two-way lines have an opposite: another that joins the same ends backwards."""
    edges = roads.edges
    is_two_way = roads.is_open.all(axis=1) & (roads.edge_road >= 0)
    candidates = np.flatnonzero(is_two_way & (edges.tail != edges.head))
    tail = edges.tail[candidates]
    head = edges.head[candidates]
    forward_keys = pair_keys(tail, head, roads.graph.node_count)
    backward_keys = pair_keys(head, tail, roads.graph.node_count)
    order = np.argsort(forward_keys)
    place = forward_keys.searchsorted(backward_keys, sorter=order)
    opposite = order[np.minimum(place, len(order) - 1)]
    has_opposite = forward_keys[opposite] == backward_keys
    if not any(map(_NODE_FIELD.fullmatch, field_names)):
        lengths = edges.length[candidates]
        has_opposite &= np.isclose(lengths, lengths[opposite], rtol=1e-6)
    if has_opposite.sum() <= _DIRECTED_SHARE * roads.edge_count:
        return False
    # With its one-way roads known, a layer whose opposites cost the same is read rightly as it is.
    costs = roads.edge_costs[candidates]
    cost_the_same = np.allclose(costs[has_opposite], costs[opposite[has_opposite], ::-1])
    return not (has_directions and cost_the_same)
