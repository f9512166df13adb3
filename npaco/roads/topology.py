"""Which vertices are one node: shared vertices, levels and crossings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked, run_starts
from ..graph.multigraph import components
from ..progress import Feedback
from .lines import Lines
from .proximity import SegmentIndex, crossings, segment_ends


class Edges(NamedTuple):
    """The stretches of line between junctions, from vertex `first` to vertex `last`."""

    first: Ints
    last: Ints
    tail: Ints
    head: Ints
    length: Floats


@dataclass(frozen=True, eq=False)
class NodedLines:
    """Lines with a node and a level for every vertex, and a level for every segment."""

    lines: Lines
    node: Ints
    level: Ints
    segment_level: Ints
    lone_ends_join: bool = False

    @classmethod
    def at_shared_vertices(cls, lines: Lines, levels: Ints | None = None) -> "NodedLines":
        """`levels` has a row for each road, of numbers from 0.

        Two columns give the level of its start and its end; a ramp's inner vertices join nothing.
        Three give the level of its start, its inner vertices and its end.
        One column gives the road's level, and roads that end at another level join it.
        """
        place = lines.places()
        if levels is None:
            return cls(
                lines=lines,
                node=place,
                level=np.zeros_like(place),
                segment_level=np.zeros_like(place),
            )
        start, end = levels[lines.road, 0], levels[lines.road, -1]
        inner = np.where(start == end, start, -1 - lines.road)
        inner = levels[lines.road, 1] if levels.shape[1] == 3 else inner
        first = run_starts(lines.road)
        level = np.where(first, start, np.where(np.roll(first, -1), end, inner))
        order = np.lexsort((level, place))
        leads = run_starts(place[order], level[order])
        node = np.empty_like(place)
        node[order] = np.cumsum(leads) - 1
        noded = cls(
            lines=lines,
            node=node,
            level=level,
            segment_level=inner,
            lone_ends_join=levels.shape[1] == 1,
        )
        if not noded.lone_ends_join:
            return noded
        vertex = order[leads]
        lone = _ending_without_crossing(lines, place, node)
        above = np.r_[place[vertex[1:]] == place[vertex[:-1]], False]
        down = lone & np.roll(above, 1)
        up = np.flatnonzero((lone & ~down & above) | np.roll(down, -1))
        return noded.joined(np.column_stack([vertex[up], vertex[up + 1]]))

    @property
    def node_count(self) -> int:
        return int(self.node.max()) + 1

    @cached_property
    def is_loose(self) -> Mask:
        """Which nodes are the end of one line, or of several that lie on each other."""
        vertex, heading = self.lines.arms(_only_ends(self.lines, self.node)[self.node])
        node = self.node[vertex]
        x, y, arms = (
            np.bincount(node, part, self.node_count)
            for part in (np.cos(heading), np.sin(heading), None)
        )
        loose: Mask = np.hypot(x, y) > (1 - 1e-4) * arms
        return loose

    @cached_property
    def ends(self) -> Ints:
        """One vertex for each node at which a line ends."""
        ends = np.flatnonzero(self.lines.is_first | self.lines.is_last)
        return np.asarray(ends[np.unique(self.node[ends], return_index=True)[1]])

    def edges(self, also_at: Mask | None = None) -> Edges:
        lines = self.lines
        junction = lines.is_first | lines.is_last | (np.bincount(self.node)[self.node] > 1)
        if also_at is not None:
            junction |= also_at
        first = np.flatnonzero(junction & ~lines.is_last)
        last = np.flatnonzero(junction & ~lines.is_first)
        length = np.add.reduceat(lines.step, first)
        return Edges(
            first=first, last=last, tail=self.node[first], head=self.node[last], length=length
        )

    def cut(self, spots: Floats) -> tuple["NodedLines", Ints]:
        """A mesh with a vertex at every spot, and those vertices, in the shape of `spots`."""
        lines, vertices, at = self.lines.cut(spots.ravel())
        noded = replace(
            self,
            lines=lines,
            node=np.insert(self.node, at, self.node_count + np.arange(len(at))),
            level=np.insert(self.level, at, self.segment_level[at - 1]),
            segment_level=np.insert(self.segment_level, at, self.segment_level[at - 1]),
        )
        return noded, vertices.reshape(spots.shape)

    def joined(self, pairs: Ints) -> "NodedLines":
        """Make each pair of vertices one node."""
        tail, head = self.node[pairs].T
        return replace(self, node=components(self.node_count, tail, head)[self.node])

    def linked(self, pairs: Ints) -> "NodedLines":
        """Add a straight link between each pair of vertices."""
        ends = pairs.ravel()
        return replace(
            self,
            lines=self.lines.with_links(pairs),
            node=np.r_[self.node, self.node[ends]],
            level=np.r_[self.level, self.level[ends]],
            segment_level=np.r_[self.segment_level, self.level[ends]],
        )

    def level_at(self, spots: Floats) -> Ints:
        vertex = spots.astype(np.intp)
        return np.where(spots == vertex, self.level[vertex], self.segment_level[vertex])

    def unjoined_crossings(self, feedback: Feedback) -> Floats:
        """Pairs of spots where roads cross or touch with no common node, on any level."""
        lines = self.lines
        pairs, fractions = crossings(segment_ends(lines), None, feedback.part(0, 0.6))
        segment = lines.segments[pairs]
        spots = segment + lines.rounded(segment, fractions)
        # An end drawn onto a slanting road misses it by a rounding error half of the time.
        ends = self.ends
        touches = SegmentIndex(lines, lines.segments).within(
            lines.space[ends], lines.geodesy.resolution, feedback.part(0.6, 1)
        )
        spots = np.r_[spots, np.column_stack([ends[touches.point], touches.spot])]
        vertex = spots.astype(np.intp)
        joined = (spots == vertex).all(axis=1) & (np.ptp(self.node[vertex], axis=1) == 0)
        unjoined: Floats = spots[~joined]
        return unjoined

    def with_crossings_joined(self, feedback: Feedback) -> "NodedLines":
        spots = self.unjoined_crossings(feedback)
        noded, pairs = self.cut(spots[np.ptp(self.level_at(spots), axis=1) == 0])
        return noded.joined(pairs)


def _only_ends(lines: Lines, node: Ints) -> Mask:
    return ~marked(node[~(lines.is_first | lines.is_last)], int(node.max()) + 1)


def _ending_without_crossing(lines: Lines, place: Ints, node: Ints) -> Mask:
    """The nodes whose roads all end there, side by side: going round, no other level parts them.

    The two pieces of a bridge that is split above a road leave on either side of that road.
    """
    place_of = np.empty(int(node.max()) + 1, dtype=np.intp)
    place_of[node] = place
    vertex, heading = lines.arms(np.bincount(place_of)[place] > 1)
    vertex = vertex[np.lexsort((node[vertex], heading.round(6), place[vertex]))]
    first, before = run_starts(place[vertex]), np.roll(node[vertex], 1)
    before[first] = node[vertex[np.roll(first, -1)]]
    fans = np.bincount(node[vertex][node[vertex] != before], minlength=len(place_of))
    ending: Mask = _only_ends(lines, node) & (fans == 1)
    return ending
