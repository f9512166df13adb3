"""The road network: lines, junctions, and a graph whose arcs know their piece of road."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Objects, marked
from ..errors import InputError
from ..graph.multigraph import Graph, components
from ..progress import NO_FEEDBACK, Feedback
from ..roads.barriers import contacts, covered_edges, slivers
from ..roads.gaps import with_gaps_closed
from ..roads.lines import Lines
from ..roads.proximity import SegmentIndex
from ..roads.topology import Edges, NodedLines
from ..settings import Mode, UTurns, require_in_range
from ..values.costs import RoadCosts
from ..values.names import CostName
from ..values.turns import TurnRule, TurnRules
from .expanded import ExpandedGraph, TurnPath


@dataclass(frozen=True)
class Joining:
    """How roads meet, beyond shared vertices. See `NodedLines.at_shared_vertices` for levels.

    `barred_ends` is roads × (start, end), true where a barrier stands.
    """

    tolerance: float = 0.0
    crossings: bool = False
    levels: Ints | None = None
    barriers: Objects | None = None
    barred_ends: Mask | None = None

    def __post_init__(self) -> None:
        require_in_range("tolerance", self.tolerance)

    def noded(self, lines: Lines, closed: Mask, feedback: Feedback) -> NodedLines:
        noded = NodedLines.at_shared_vertices(lines, self.levels)
        feedback.check(0.3)
        if self.crossings:
            noded = noded.with_crossings_joined(feedback.part(0.3, 0.6))
        if self.tolerance:
            noded = with_gaps_closed(noded, closed, self.tolerance, feedback.part(0.6, 1))
        return noded


@dataclass(frozen=True, eq=False)
class Traffic:
    """The rules that a single road's directions and costs cannot say.

    `local` is roads × (along, against), true for access only. In a layer made for one `mode`,
    `closed_ends` is roads × (start, end), true where a road that is closed to it goes on. Rows of
    one `family` are the pieces of a road that was split.
    """

    turns: Sequence[TurnRules] = ()
    u_turns: UTurns = UTurns.DEAD_ENDS
    local: Mask | None = None
    mode: Mode | None = None
    closed_ends: Mask | None = None
    family: Ints | None = None


class Unmatched(NamedTuple):
    """A turn rule that does not fit the roads, and an edge that it names, or -1."""

    rule: TurnRule
    fault: str
    edge: int


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Only junctions are nodes. An arc runs along its `arc_edge`, or else is `arc_backward`.

    `edge_costs` is edges × 2 × objectives, NaN where closed; `noded` knows nothing of barriers.
    `drawn` has the lines as they were given, before any cut or link, and `stops` are the vertices
    at barriers. `runs` are the runs of arcs that turn rules forbid or price, and `travel` obeys
    them. `crs`, `cost_names` and `keys` are for scripts, which have no layer to ask.
    """

    noded: NodedLines
    edges: Edges
    edge_costs: Floats
    barred: Mask
    node_vertex: Ints
    graph: Graph
    arc_edge: Ints
    arc_backward: Mask
    drawn: Lines
    closed_roads: Mask
    joining: Joining
    stops: Ints
    travel: ExpandedGraph
    traffic: Traffic = field(default_factory=Traffic)
    runs: dict[TurnPath, Floats | None] = field(default_factory=dict, repr=False)
    unmatched: Sequence[Unmatched] = ()
    crs: object = None
    cost_names: Sequence[CostName] = ()
    keys: Sequence[object] = field(default=(), repr=False)
    memo: dict[object, object] = field(default_factory=dict, repr=False)

    @classmethod
    def build(
        cls,
        lines: Lines,
        costs: RoadCosts,
        joining: Joining | None = None,
        feedback: Feedback = NO_FEEDBACK,
    ) -> "Network":
        if not len(lines.xy):
            raise InputError("There are no roads: no line has any length. Choose other lines.")
        joining = joining or Joining()
        closed = np.asarray(np.isnan(costs.values).any(axis=2).all(axis=1))
        feedback.check()
        noded = joining.noded(lines, closed, feedback.part(0, 0.7))
        noded, edges, barred, stops = _cut_at_barriers(noded, joining, feedback.part(0.7, 0.9))
        feedback.check(0.9)
        ends = np.column_stack([edges.tail, edges.head])
        used = marked(ends.ravel(), int(ends.max()) + 1)
        ends = (np.cumsum(used) - 1)[ends]
        edges = edges._replace(tail=ends[:, 0].copy(), head=ends[:, 1].copy())
        node_vertex = np.empty(np.count_nonzero(used), dtype=np.intp)
        node_vertex[edges.tail], node_vertex[edges.head] = edges.first, edges.last
        edge_costs = _edge_costs(noded, edges, costs, lines.road_length)
        edge, way = np.nonzero(~np.isnan(edge_costs).any(axis=2) & ~barred[:, None])
        graph, order = Graph.sorting(
            len(node_vertex), ends[edge, way], ends[edge, 1 - way], edge_costs[edge, way]
        )
        arcs = edge[order], way[order] == 1
        parts = noded, edges, edge_costs, barred, node_vertex, graph, *arcs
        return cls(*parts, lines, closed, joining, stops, ExpandedGraph.plain(graph))

    def __repr__(self) -> str:
        costs = ", ".join(name.name for name in self.cost_names) or f"{self.graph.objectives} costs"
        return f"<Network of {self.lines.road_count:,} roads: {costs}>"

    def key_of(self, road: int) -> object:
        """None for a link."""
        return None if road < 0 else self.keys[road] if self.keys else road

    @property
    def lines(self) -> Lines:
        return self.noded.lines

    @cached_property
    def edge_road(self) -> Ints:
        """-1 for a link across a gap."""
        return self.lines.road[self.edges.first]

    @cached_property
    def is_open(self) -> Mask:
        """Edges × (along, against)."""
        return self.arc_of >= 0

    @cached_property
    def arc_of(self) -> Ints:
        """Edges × (along, against), -1 where closed."""
        arcs = np.full((len(self.barred), 2), -1, dtype=np.intp)
        arcs[self.arc_edge, self.arc_backward.astype(np.intp)] = np.arange(self.graph.arc_count)
        return arcs

    @cached_property
    def end_edges(self) -> Ints:
        """Roads × (first edge, last edge), -1 for a road that has none."""
        edges = self.edge_of_segment[self.lines.end_vertices]
        return np.where(self.lines.end_vertices < 0, -1, edges)

    @cached_property
    def is_open_road(self) -> Mask:
        """Edges that are open in some direction and are not links."""
        roads: Mask = self.is_open.any(axis=1) & (self.edge_road >= 0)
        return roads

    @cached_property
    def edge_of_segment(self) -> Ints:
        return np.cumsum(marked(self.edges.first, len(self.lines.xy))) - 1

    @cached_property
    def component(self) -> Ints:
        """Which nodes open roads join, whatever their direction."""
        return components(self.graph.node_count, self.graph.tail, self.graph.head)

    @cached_property
    def strong_component(self) -> Ints:
        return components(self.graph.node_count, self.graph.tail, self.graph.head, strong=True)

    @cached_property
    def open_index(self) -> SegmentIndex:
        return self.index_of(self.is_open_road)

    @cached_property
    def closed_index(self) -> SegmentIndex | None:
        closed = ~self.is_open.any(axis=1) & (self.edge_road >= 0)
        return self.index_of(closed) if closed.any() else None

    def prepare(self) -> None:
        """Builds now what many trips would otherwise build on the way."""
        for index in (self.open_index if self.is_open_road.any() else None, self.closed_index):
            if index is not None:
                index.prepare()

    def index_of(self, edges: Mask) -> SegmentIndex:
        segments = self.lines.segments
        return SegmentIndex(self.lines, segments[edges[self.edge_of_segment[segments]]])


def _cut_at_barriers(
    noded: NodedLines, joining: Joining, feedback: Feedback
) -> tuple[NodedLines, Edges, Mask, Ints]:
    shapes = np.empty(0, dtype=object) if joining.barriers is None else joining.barriers
    touched = np.zeros(0, dtype=np.intp)
    if len(shapes):
        noded, touched = noded.cut(contacts(noded.lines, shapes, joining.tolerance, feedback))
    if joining.barred_ends is not None:
        ends = noded.lines.end_vertices
        touched = np.r_[touched, ends[joining.barred_ends & (ends >= 0)]]
    blocked = marked(noded.node[touched], noded.node_count)
    edges = noded.edges(blocked[noded.node])
    ends = np.stack([edges.tail, edges.head])
    stopped = blocked[ends]
    ends[stopped] = noded.node_count + np.arange(np.count_nonzero(stopped))
    barred = np.zeros(len(edges.first), dtype=bool)
    if len(shapes):
        barred = covered_edges(noded.lines, edges, shapes, feedback.without_progress())
        barred = barred | slivers(noded.lines, edges, stopped.all(axis=0))
    return (
        noded,
        edges._replace(tail=ends[0], head=ends[1]),
        barred,
        np.flatnonzero(blocked[noded.node]),
    )


def _edge_costs(noded: NodedLines, edges: Edges, costs: RoadCosts, road_length: Floats) -> Floats:
    road = noded.lines.road[edges.first]
    links = road < 0
    share = edges.length / np.maximum(road_length[road], 1e-300)
    amount = np.where(costs.per_metre, edges.length[:, None], share[:, None])
    values = costs.values.take(road, axis=0)
    if links.any():
        # A link adds nothing to totals, and takes the highest rate of the roads that it joins.
        rate = np.zeros((noded.node_count, len(costs.per_metre)))
        is_open = ~np.isnan(values[~links]).any(axis=2, keepdims=True)
        highest = np.where(is_open, values[~links], 0).max(axis=1) * costs.per_metre
        tail, head = noded.node[edges.first], noded.node[edges.last]
        joined = marked(np.r_[tail[links], head[links]], noded.node_count)
        for end in (tail[~links], head[~links]):
            np.maximum.at(rate, end[joined[end]], highest[joined[end]])
        values[links] = np.maximum(rate[tail[links]], rate[head[links]])[:, None]
        amount[links] *= costs.per_metre
    edge_costs: Floats = values * amount[:, None]
    return edge_costs
