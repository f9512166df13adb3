"""Cuts the ways into rows that run from one junction to the next."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, marked, offsets, ranges, run_starts
from ..graph.multigraph import components
from .gathering import Gathered


class Rows(NamedTuple):
    """`road` counts through the gathered roads. `node` has each vertex's, from `first` on.

    `same` is, for each gathered node, the one that stands for it. `level` tells apart the nodes
    that share a place, and is 0 for all others.
    """

    road: Ints
    first: Ints
    node: Ints
    same: Ints
    level: Ints

    @property
    def ends(self) -> Ints:
        return np.column_stack([self.node[self.first[:-1]], self.node[self.first[1:] - 1]])


def cut_into_rows(found: Gathered, also_at: Iterable[int]) -> Rows:
    lists = [road.nodes for road in found.roads.values()]
    road = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    node = found.ids.searchsorted(np.concatenate(lists))
    is_there = ~np.isnan(found.lonlat[node, 0])
    found.counts["clipped"] = len(np.unique(road[~is_there]))
    is_step = (road[1:] == road[:-1]) & is_there[1:] & is_there[:-1]
    place = _places(found.lonlat)
    stays = is_step & (place[node[1:]] == place[node[:-1]])
    same = _merged(len(found.ids), node[:-1][stays], node[1:][stays])
    moves = np.flatnonzero(is_step & ~stays)
    road, tail, head = road[moves], same[node[moves]], same[node[moves + 1]]
    degree = np.bincount(np.r_[tail, head], minlength=len(same))
    level = _levels(place, degree > 0)
    forced = same[found.ids.searchsorted(np.array(list(also_at), dtype=np.int64))]
    is_cut = (degree != 2) | (level > 0) | marked(forced, len(same))
    starts = run_starts(road) | is_cut[tail] | (tail != np.roll(head, 1))
    # A ring has no direction from its start to its end, by which to tell that it was reversed.
    bounds = np.r_[np.flatnonzero(starts), len(tail)]
    is_ring = place[tail[bounds[:-1]]] == place[head[bounds[1:] - 1]]
    starts[((bounds[:-1] + bounds[1:]) // 2)[is_ring]] = True
    bounds = np.r_[np.flatnonzero(starts), len(tail)]
    first = offsets(np.diff(bounds) + 1)
    vertices = np.empty(first[-1], dtype=np.intp)
    vertices[ranges(first[:-1], np.diff(bounds))] = tail
    vertices[first[1:] - 1] = head[bounds[1:] - 1]
    return Rows(road=road[bounds[:-1]], first=first, node=vertices, same=same, level=level)


def _places(lonlat: Floats) -> Ints:
    lon, lat = np.round((np.nan_to_num(lonlat) + 180) * 1e7).astype(np.int64).T
    return np.asarray(lat << 32 | lon)


def _merged(count: int, these: Ints, those: Ints) -> Ints:
    """Nodes that follow each other in one place are one, as a row of no length would be lost."""
    group = components(count, these, those)
    leader = np.empty(count, dtype=np.intp)
    leader[group] = np.arange(count)
    return leader[group]


def _levels(place: Ints, is_used: Mask) -> Ints:
    used = np.flatnonzero(is_used)
    used = used[np.argsort(place[used], kind="stable")]
    sizes = np.diff(np.r_[np.flatnonzero(run_starts(place[used])), len(used)])
    level = np.zeros(len(place), dtype=np.intp)
    level[used] = ranges((sizes > 1).astype(np.intp), sizes)
    return level
