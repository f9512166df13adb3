"""The passes through a file: first the ways that a mode may use, then only their nodes.

With an extent, one more pass comes before those, to find the nodes inside it.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..progress import Feedback
from ..settings import Mode
from .access import barrier_access, has_conditions
from .items import Nodes, Reader, Relation, Way, is_in_sorted
from .memory import MemoryGuard
from .profiles import Access
from .traits import Traits, traits_of


class Extent(NamedTuple):
    """A box of longitudes and latitudes. Across the antimeridian, west is greater than east."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, lonlat: Floats) -> Mask:
        """Which points lie in the box or on its edge."""
        lon, lat = lonlat.T
        width = self.east - self.west
        if self.west > self.east:
            width += 360
        with np.errstate(invalid="ignore"):
            is_between_sides = (lon - self.west) % 360 <= width
        return np.asarray(is_between_sides & (lat >= self.south) & (lat <= self.north))


class Road(NamedTuple):
    """A way that the mode may use."""

    name: str | None
    traits: Traits
    node_ids: Ints


@dataclass
class ImportCounts:
    """What an import kept and skipped, for its log. Each step adds what it has seen."""

    ways_outside: int = 0
    clipped_ways: int = 0
    """Ways that lack a node."""
    conditional_items: int = 0
    """Ways, barriers and turn restrictions with conditions that are not applied."""
    turn_restrictions: int = 0
    closed_turn_restrictions: int = 0
    """Those skipped because they name a closed way."""
    broken_turn_restrictions: int = 0


@dataclass
class GatheredRoads:
    """All that an import needs of a file. Keys and sets are OpenStreetMap's ids."""

    roads: dict[int, Road] = field(default_factory=dict)
    closed_ways: set[int] = field(default_factory=set)
    nodes_of_closed_ways: "array[int]" = field(default_factory=lambda: array("q"))
    turn_restrictions: dict[int, Relation] = field(default_factory=dict)
    members_outside: set[int] = field(default_factory=set)
    """The ways beyond the extent that a turn restriction names."""
    node_ids: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    """The roads' nodes, sorted."""
    lonlat: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """The place of each of those nodes, or NaN if the file lacks it."""
    barriers: dict[int, Access] = field(default_factory=dict)
    counts: ImportCounts = field(default_factory=ImportCounts)

    def node_positions(self, ids: Iterable[int]) -> Ints:
        """Where some nodes of the roads stand in `node_ids`."""
        return np.asarray(self.node_ids.searchsorted(np.array(list(ids), dtype=np.int64)))

    def barriers_with(self, access: Access) -> list[int]:
        """The ids of the barriers that give the mode this access."""
        return [node for node, node_access in self.barriers.items() if node_access == access]


def gather(reader: Reader, mode: Mode, extent: Extent | None, feedback: Feedback) -> GatheredRoads:
    """Read the ways that the mode may use and that have a node in the extent, and their nodes."""
    gathered = GatheredRoads()
    extent_filter = None
    if extent is not None:
        extent_filter = _ExtentFilter(extent, reader.nodes(feedback.part(0, 0.2)))
        feedback = feedback.part(0.2, 1)
    inline_nodes = _gather_ways(gathered, reader, mode, extent_filter, feedback.part(0, 0.6))
    if gathered.roads:
        node_lists = [road.node_ids for road in gathered.roads.values()]
        gathered.node_ids = np.unique(np.concatenate(node_lists))
        gathered.lonlat = np.full((len(gathered.node_ids), 2), np.nan)
        for nodes in chain(inline_nodes, reader.nodes(feedback.part(0.6, 1))):
            _add_nodes(gathered, nodes, mode)
    return gathered


class _ExtentFilter:
    """Tells the ways that have a node inside an extent."""

    def __init__(self, extent: Extent, file_nodes: Iterable[Nodes]) -> None:
        self._extent = extent
        inside = [np.empty(0, dtype=np.int64)]
        inside += [nodes.ids[extent.holds(nodes.lonlat)] for nodes in file_nodes]
        self._sorted_ids = np.sort(np.concatenate(inside))
        self._inline_ids: set[int] = set()

    def add_inline_nodes(self, nodes: Nodes) -> None:
        self._inline_ids.update(nodes.ids[self._extent.holds(nodes.lonlat)].tolist())

    def keeps(self, way: Way) -> bool:
        if is_in_sorted(way.node_ids, self._sorted_ids).any():
            return True
        return not self._inline_ids.isdisjoint(way.node_ids.tolist())


def _gather_ways(
    gathered: GatheredRoads,
    reader: Reader,
    mode: Mode,
    extent_filter: _ExtentFilter | None,
    feedback: Feedback,
) -> list[Nodes]:
    """Add the ways and the turn restrictions. Return the nodes that the ways carried inline."""
    inline_nodes = []
    ways_outside = array("q")
    memory_guard = MemoryGuard(feedback)
    for item in reader.roads(feedback):
        if isinstance(item, Nodes):
            if len(item.ids):
                inline_nodes.append(item)
            if extent_filter is not None:
                extent_filter.add_inline_nodes(item)
        elif isinstance(item, Relation):
            gathered.turn_restrictions[item.id] = item
        elif extent_filter is None or extent_filter.keeps(item):
            _add_way(gathered, item, mode, memory_guard)
        else:
            ways_outside.append(item.id)
    relations = gathered.turn_restrictions.values()
    member_ids = [member.id for relation in relations for member in relation.members]
    members = np.array(member_ids, dtype=np.int64)
    gathered.members_outside = set(np.intersect1d(members, ways_outside).tolist())
    gathered.counts.ways_outside = len(ways_outside)
    return inline_nodes


def _add_way(gathered: GatheredRoads, way: Way, mode: Mode, memory_guard: MemoryGuard) -> None:
    if has_conditions(way.tags):
        gathered.counts.conditional_items += 1
    traits = traits_of(way.tags, mode)
    if traits is None:
        gathered.closed_ways.add(way.id)
        gathered.nodes_of_closed_ways.frombytes(way.node_ids.tobytes())
    elif len(way.node_ids):
        memory_guard.add_nodes(len(way.node_ids))
        # The ids may be a view, which would keep those of the whole block in memory.
        gathered.roads[way.id] = Road(way.tags.get("name"), traits, way.node_ids.copy())


def _add_nodes(gathered: GatheredRoads, nodes: Nodes, mode: Mode) -> None:
    """Note the places and the barriers of those nodes that lie on a road."""
    is_on_earth = (np.abs(nodes.lonlat) <= (180, 90)).all(axis=1)
    is_kept = is_in_sorted(nodes.ids, gathered.node_ids) & is_on_earth
    gathered.lonlat[gathered.node_ids.searchsorted(nodes.ids[is_kept])] = nodes.lonlat[is_kept]
    barrier_ids = np.array(list(nodes.barriers), dtype=np.int64)
    for node in barrier_ids[is_in_sorted(barrier_ids, gathered.node_ids)].tolist():
        tags = nodes.barriers[node]
        gathered.barriers[node] = barrier_access(tags, mode)
        if has_conditions(tags):
            gathered.counts.conditional_items += 1
