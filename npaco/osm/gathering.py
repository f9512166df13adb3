"""The passes through a file: first the ways that a mode may use, then only their nodes."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..progress import Feedback
from ..settings import Mode
from .access import barrier_access, has_conditions
from .items import Nodes, Reader, Relation, Way, among
from .memory import Budget
from .profiles import Access
from .traits import Traits, traits_of


class Extent(NamedTuple):
    """In degrees. Across the antimeridian, west is greater than east."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, lonlat: Floats) -> Mask:
        lon, lat = lonlat.T
        span = self.east - self.west + 360 * (self.west > self.east)
        with np.errstate(invalid="ignore"):
            is_within = (lon - self.west) % 360 <= span
        return np.asarray(is_within & (lat >= self.south) & (lat <= self.north))


class Road(NamedTuple):
    name: str | None
    traits: Traits
    nodes: Ints


@dataclass
class Gathered:
    """`ids` are those of the roads' nodes, sorted. The place of a missing one is NaN.

    `outside` are the ways beyond the extent that a restriction names.
    """

    roads: dict[int, Road] = field(default_factory=dict)
    closed_ways: set[int] = field(default_factory=set)
    outside: set[int] = field(default_factory=set)
    closed_nodes: "array[int]" = field(default_factory=lambda: array("q"))
    relations: dict[int, Relation] = field(default_factory=dict)
    ids: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    lonlat: Floats = field(default_factory=lambda: np.empty((0, 2)))
    barriers: dict[int, Access] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)


def gather(reader: Reader, mode: Mode, extent: Extent | None, feedback: Feedback) -> Gathered:
    found, inside = Gathered(), None
    if extent is not None:
        parts = [
            each.ids[extent.holds(each.lonlat)] for each in reader.nodes(feedback.part(0, 0.2))
        ]
        inside, feedback = np.sort(np.concatenate([found.ids, *parts])), feedback.part(0.2, 1)
    placed = _gather_ways(found, reader, mode, extent, inside, feedback.part(0, 0.6))
    if found.roads:
        found.ids = np.unique(np.concatenate([road.nodes for road in found.roads.values()]))
        found.lonlat = np.full((len(found.ids), 2), np.nan)
        for source in (placed, reader.nodes(feedback.part(0.6, 1))):
            for nodes in source:
                _place(found, nodes, mode)
    return found


def _gather_ways(
    found: Gathered,
    reader: Reader,
    mode: Mode,
    extent: Extent | None,
    inside: Ints | None,
    feedback: Feedback,
) -> list[Nodes]:
    """Returns the places that the ways gave for their own nodes."""
    placed, budget, also_inside, outside = [], Budget(feedback), set[int](), array("q")

    def is_wanted(way: Way) -> bool:
        return inside is None or bool(
            among(way.nodes, inside).any() or not also_inside.isdisjoint(way.nodes.tolist())
        )

    for item in reader.roads(feedback):
        if isinstance(item, Nodes):
            placed += [item] * bool(len(item.ids))
            also_inside.update(item.ids[extent.holds(item.lonlat)].tolist() if extent else ())
        elif isinstance(item, Relation):
            found.relations[item.id] = item
        elif not is_wanted(item):
            outside.append(item.id)
        else:
            found.counts["conditional"] += has_conditions(item.tags)
            if (traits := traits_of(item.tags, mode)) is None:
                found.closed_ways.add(item.id)
                found.closed_nodes.frombytes(item.nodes.tobytes())
            elif len(item.nodes):
                budget.spend(len(item.nodes))
                found.roads[item.id] = Road(item.tags.get("name"), traits, item.nodes.copy())
    named = [member.id for each in found.relations.values() for member in each.members]
    found.outside = set(np.intersect1d(np.array(named, dtype=np.int64), outside).tolist())
    found.counts["outside"] = len(outside)
    return placed


def _place(found: Gathered, nodes: Nodes, mode: Mode) -> None:
    kept = among(nodes.ids, found.ids) & (np.abs(nodes.lonlat) <= (180, 90)).all(axis=1)
    found.lonlat[found.ids.searchsorted(nodes.ids[kept])] = nodes.lonlat[kept]
    barriers = np.array(list(nodes.barriers), dtype=np.int64)
    for number in barriers[among(barriers, found.ids)].tolist():
        found.barriers[number] = barrier_access(nodes.barriers[number], mode)
        found.counts["conditional"] += has_conditions(nodes.barriers[number])
