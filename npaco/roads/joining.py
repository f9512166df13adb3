"""How the lines of a layer meet, and where barriers part them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Mask, Objects, marked
from ..progress import Feedback
from ..settings import require_in_range
from .barriers import contacts, covered_edges, slivers
from .gaps import with_gaps_closed
from .lines import Lines
from .node_ids import joined_by_ids
from .topology import Edges, NodedLines


class CutRoads(NamedTuple):
    """Lines cut into edges. At a barrier, each edge ends at a node of its own."""

    noded: NodedLines
    edges: Edges
    is_barred: Mask
    """The edges that lie within a barrier."""
    barrier_vertices: Ints


@dataclass(frozen=True, kw_only=True)
class Joining:
    """Where roads meet, beyond their shared vertices, and where they do not."""

    tolerance: float = 0.0
    """Gaps up to this many metres are closed."""
    crossings: bool = False
    levels: Ints | None = None
    """A row for each road. See `NodedLines.at_shared_vertices`."""
    node_ids: Ints | None = None
    """Roads × (start, end), for a table that names its nodes. See `node_ids.joined_by_ids`."""
    barriers: Objects | None = None
    barred_ends: Mask | None = None
    """Roads × (start, end): true where a barrier stands."""

    def __post_init__(self) -> None:
        require_in_range("tolerance", self.tolerance)

    def noded(self, lines: Lines, closed_roads: Mask, feedback: Feedback) -> NodedLines:
        """The lines with their nodes, as if there were no barriers."""
        noded = NodedLines.at_shared_vertices(lines, self.levels)
        if self.node_ids is not None:
            feedback.check(0.2)
            noded = joined_by_ids(noded, self.node_ids)
        feedback.check(0.3)
        if self.crossings:
            noded = noded.with_crossings_joined(feedback.part(0.3, 0.6))
        if self.tolerance:
            noded = with_gaps_closed(noded, closed_roads, self.tolerance, feedback.part(0.6, 1))
        return noded

    def cut_at_barriers(self, noded: NodedLines, feedback: Feedback) -> CutRoads:
        shapes = np.empty(0, dtype=object) if self.barriers is None else self.barriers
        touched = np.zeros(0, dtype=np.intp)
        if len(shapes):
            noded, touched = noded.cut(contacts(noded.lines, shapes, self.tolerance, feedback))
        if self.barred_ends is not None:
            road_ends = noded.lines.end_vertices
            touched = np.r_[touched, road_ends[self.barred_ends & (road_ends >= 0)]]
        is_blocked_node = marked(noded.node[touched], noded.node_count)
        edges = noded.edges(is_blocked_node[noded.node])
        ends = np.stack([edges.tail, edges.head])
        is_blocked_end = is_blocked_node[ends]
        ends[is_blocked_end] = noded.node_count + np.arange(np.count_nonzero(is_blocked_end))
        is_barred = np.zeros(len(edges.first), dtype=bool)
        if len(shapes):
            is_barred = covered_edges(noded.lines, edges, shapes, feedback.without_progress())
            is_barred = is_barred | slivers(noded.lines, edges, is_blocked_end.all(axis=0))
        return CutRoads(
            noded=noded,
            edges=edges._replace(tail=ends[0], head=ends[1]),
            is_barred=is_barred,
            barrier_vertices=np.flatnonzero(is_blocked_node[noded.node]),
        )
