"""Noding: which vertices of the lines are one node, by shared vertices, levels and crossings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked, norms, run_starts
from ..graph.multigraph import components
from ..progress import Feedback
from .lines import Lines
from .proximity import SegmentIndex, crossings, segment_ends

# Unit vectors point the same way if their mean is longer than this.
_SAME_HEADING = 1 - 1e-4
_HEADING_DECIMALS = 6


class Edges(NamedTuple):
    """The stretches of line between junctions.

    An edge runs from the vertex `first` to the vertex `last`, whose nodes are `tail` and `head`.
    """

    first: Ints
    last: Ints
    tail: Ints
    head: Ints
    length: Floats


@dataclass(frozen=True, eq=False)
class NodedLines:
    """Lines that know where they are joined: vertices with the same `node` are one place.

    Levels keep a bridge apart from the road under it. Every array has a row for each vertex.
    """

    lines: Lines
    node: Ints
    level: Ints
    segment_level: Ints
    """The level between this vertex and the next."""
    ends_join_other_levels: bool = False
    """Whether a road that ends on a road of another level joins it."""

    @classmethod
    def at_shared_vertices(cls, lines: Lines, levels: Ints | None = None) -> "NodedLines":
        """Join the vertices that are at one place and on one level.

        `levels` has a row for each road, of numbers from 0, in one to three columns:

        1. The level of the whole road. Roads that end at another level join it.
        2. The levels of its start and its end. If these differ, its inner vertices join nothing.
        3. The levels of its start, its inner vertices and its end.
        """
        place = lines.places()
        if levels is None:
            return cls(
                lines=lines,
                node=place,
                level=np.zeros_like(place),
                segment_level=np.zeros_like(place),
            )
        level, segment_level = _vertex_and_segment_levels(lines, levels)
        order = np.lexsort((level, place))
        begins_node = run_starts(place[order], level[order])
        node = np.empty_like(place)
        node[order] = np.cumsum(begins_node) - 1
        noded = cls(
            lines=lines,
            node=node,
            level=level,
            segment_level=segment_level,
            ends_join_other_levels=levels.shape[1] == 1,
        )
        if not noded.ends_join_other_levels:
            return noded
        return noded.joined(_joins_between_levels(lines, place, node, order[begins_node]))

    @property
    def node_count(self) -> int:
        return int(self.node.max()) + 1

    @cached_property
    def is_loose_end(self) -> Mask:
        """Which nodes are the end of just one line, or of several that lie on each other."""
        has_only_ends = _has_only_ends(self.lines, self.node)
        vertex, heading = self.lines.headings_from(has_only_ends[self.node])
        node = self.node[vertex]
        line_count = np.bincount(node, minlength=self.node_count)
        sum_x = np.bincount(node, np.cos(heading), self.node_count)
        sum_y = np.bincount(node, np.sin(heading), self.node_count)
        is_loose: Mask = np.hypot(sum_x, sum_y) > _SAME_HEADING * line_count
        return is_loose

    @cached_property
    def ends(self) -> Ints:
        """One vertex for each node at which a line ends."""
        return self.one_per_node(self.lines.is_end)

    def one_per_node(self, vertices: Mask) -> Ints:
        """The first of the vertices at each node that has any."""
        candidates = np.flatnonzero(vertices)
        _, first = np.unique(self.node[candidates], return_index=True)
        return np.asarray(candidates[first])

    def edges(self, also_at: Mask | None = None) -> Edges:
        """Split the lines wherever they are joined, and also at the vertices `also_at`."""
        lines = self.lines
        is_shared = np.bincount(self.node)[self.node] > 1
        is_junction = lines.is_end | is_shared
        if also_at is not None:
            is_junction |= also_at
        first = np.flatnonzero(is_junction & ~lines.is_last)
        last = np.flatnonzero(is_junction & ~lines.is_first)
        return Edges(
            first=first,
            last=last,
            tail=self.node[first],
            head=self.node[last],
            length=np.add.reduceat(lines.step, first),
        )

    def cut(self, spots: Floats) -> tuple["NodedLines", Ints]:
        """Noded lines with a vertex at every spot, and those vertices, in the shape of `spots`.

        An added vertex is a new node, joined to nothing else.
        """
        lines, vertices, before = self.lines.cut(spots.ravel())
        added_nodes = self.node_count + np.arange(len(before))
        added_levels = self.segment_level[before - 1]
        noded = replace(
            self,
            lines=lines,
            node=np.insert(self.node, before, added_nodes),
            level=np.insert(self.level, before, added_levels),
            segment_level=np.insert(self.segment_level, before, added_levels),
        )
        return noded, vertices.reshape(spots.shape)

    def joined(self, pairs: Ints) -> "NodedLines":
        """Noded lines in which each pair of vertices is one node."""
        tail, head = self.node[pairs].T
        return replace(self, node=components(self.node_count, tail, head)[self.node])

    def parted_by(self, group: Ints) -> "NodedLines":
        """Noded lines in which vertices stay joined only if they are in one group."""
        order = np.lexsort((group, self.node))
        node = np.empty_like(self.node)
        node[order] = np.cumsum(run_starts(self.node[order], group[order])) - 1
        return replace(self, node=node)

    def with_pairs_linked(self, pairs: Ints) -> "NodedLines":
        """Noded lines in which each pair of vertices has a link, or is one node if they touch."""
        space = self.lines.space
        is_touching = norms(space[pairs[:, 0]] - space[pairs[:, 1]]) < self.lines.geodesy.resolution
        return self.joined(pairs[is_touching]).with_links(pairs[~is_touching])

    def arm_counts(self, nodes: Ints) -> Ints:
        """In how many directions lines leave each of these nodes."""
        vertex, heading = self.lines.headings_from(marked(nodes, self.node_count)[self.node])
        arms = np.unique(self.node[vertex] + 1j * heading.round(_HEADING_DECIMALS))
        return np.bincount(arms.real.astype(np.intp), minlength=self.node_count)[nodes]

    def with_links(self, pairs: Ints) -> "NodedLines":
        """Noded lines with a straight link between each pair of vertices."""
        ends = pairs.ravel()
        return replace(
            self,
            lines=self.lines.with_links(pairs),
            node=np.r_[self.node, self.node[ends]],
            level=np.r_[self.level, self.level[ends]],
            segment_level=np.r_[self.segment_level, self.level[ends]],
        )

    def level_at(self, spots: Floats) -> Ints:
        """The level of each spot: that of its vertex if it is on one, or else of its segment."""
        vertex = spots.astype(np.intp)
        return np.where(spots == vertex, self.level[vertex], self.segment_level[vertex])

    def unjoined_crossings(self, feedback: Feedback, among: Ints | None = None) -> Floats:
        """Pairs of spots where roads cross or touch with no common node, on any level.

        It looks `among` some segments, or all.
        """
        lines = self.lines
        among = lines.segments if among is None else among
        pairs, fractions = crossings(segment_ends(lines, among), None, feedback.part(0, 0.6))
        segment = among[pairs]
        crossing_spots = segment + lines.rounded_to_vertices(segment, fractions)
        # An end drawn onto a slanting road misses it by a rounding error half of the time.
        ends = self.ends[marked(np.r_[among, among + 1], len(lines.xy))[self.ends]]
        touches = SegmentIndex(lines, among).within(
            lines.space[ends], lines.geodesy.resolution, feedback.part(0.6, 1)
        )
        touching_spots = np.column_stack([ends[touches.point], touches.spot])
        spots: Floats = np.r_[crossing_spots, touching_spots]
        vertex = spots.astype(np.intp)
        node = self.node[vertex]
        is_joined = (spots == vertex).all(axis=1) & (node[:, 0] == node[:, 1])
        return np.asarray(spots[~is_joined])

    def with_crossings_joined(self, feedback: Feedback) -> "NodedLines":
        """Noded lines with a node wherever two roads cross or touch on one level."""
        spots = self.unjoined_crossings(feedback)
        level = self.level_at(spots)
        noded, pairs = self.cut(spots[level[:, 0] == level[:, 1]])
        return noded.joined(pairs)


def _vertex_and_segment_levels(lines: Lines, levels: Ints) -> tuple[Ints, Ints]:
    """Spread the roads' levels over their vertices. See `NodedLines.at_shared_vertices`."""
    start_level = levels[lines.road, 0]
    end_level = levels[lines.road, -1]
    if levels.shape[1] == 3:
        inner_level = levels[lines.road, 1]
    else:
        # A ramp gets a negative level that no other road has.
        ramp_level = -1 - lines.road
        inner_level = np.where(start_level == end_level, start_level, ramp_level)
    begins_road = run_starts(lines.road)
    ends_road = np.roll(begins_road, -1)
    level = np.where(begins_road, start_level, np.where(ends_road, end_level, inner_level))
    return level, inner_level


def _joins_between_levels(lines: Lines, place: Ints, node: Ints, node_vertex: Ints) -> Ints:
    """Pairs of vertices at which roads of one level end on a road of another.

    Nodes are numbered by place and then by level. A node whose roads end there joins the node
    before it at that place or, if it is the first, the node after it.
    """
    node_place = place[node_vertex]
    has_next = np.r_[node_place[1:] == node_place[:-1], False]
    has_previous = np.roll(has_next, 1)
    is_ending = _ending_without_crossing(lines, place, node)
    joins_previous = is_ending & has_previous
    joins_next = is_ending & ~has_previous & has_next
    lower = np.flatnonzero(joins_next | np.roll(joins_previous, -1))
    return np.column_stack([node_vertex[lower], node_vertex[lower + 1]])


def _has_only_ends(lines: Lines, node: Ints) -> Mask:
    """Which nodes no line runs through."""
    return ~marked(node[~lines.is_end], int(node.max()) + 1)


def _ending_without_crossing(lines: Lines, place: Ints, node: Ints) -> Mask:
    """Which nodes share a place with another level, and have roads that all end on one side of it.

    Going round the place, such a node's roads follow each other, with no road of another level
    in between. This tells a real end from a bridge that is split right above a road: the bridge's
    two pieces leave on either side of that road.
    """
    node_count = int(node.max()) + 1
    node_place = np.empty(node_count, dtype=np.intp)
    node_place[node] = place
    has_several_levels = np.bincount(node_place)[place] > 1
    vertex, heading = lines.headings_from(has_several_levels)
    vertex = vertex[np.lexsort((node[vertex], heading.round(_HEADING_DECIMALS), place[vertex]))]

    # Round each place, the last direction comes before the first.
    begins_place = run_starts(place[vertex])
    ends_place = np.roll(begins_place, -1)
    leaving_node = node[vertex]
    previous_node = np.roll(leaving_node, 1)
    previous_node[begins_place] = leaving_node[ends_place]

    run_count = np.bincount(leaving_node[leaving_node != previous_node], minlength=node_count)
    is_ending: Mask = _has_only_ends(lines, node) & (run_count == 1)
    return is_ending
