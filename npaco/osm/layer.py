"""The fields of an imported layer, as docs/openstreetmap.md describes them.

A value that depends on the direction is an array of sections × (along, against).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Objects, chunks, marked, ranges
from ..progress import Feedback
from ..roads.geodesy import WGS84
from ..settings import Mode
from . import stored
from .cutting import WaySections
from .gathering import GatheredRoads
from .items import is_in_sorted
from .profiles import PROFILES, Access
from .stress import HIGHEST_LOW_STRESS
from .traits import Traits
from .turn_restrictions import TurnTexts

_MINUTES_PER_METRE_AT_1_KMH = 0.06
_SECTIONS_AT_ONCE = 200_000


class LayerField(NamedTuple):
    """A field's Python type, and its value for each row. NaN and None are NULL."""

    kind: type
    values: Objects

    def python_values(self, rows: Ints) -> list[object]:
        """The values of some rows as objects of the field's type, with None for NULL."""
        values = self.values[rows]
        if values.dtype != float:
            return list(values.tolist())
        objects = np.nan_to_num(values).astype(self.kind).astype(object)
        objects[np.isnan(values)] = None
        return list(objects.tolist())


def layer_fields(
    gathered: GatheredRoads, sections: WaySections, turns: TurnTexts, mode: Mode, feedback: Feedback
) -> dict[str, LayerField]:
    """All the fields by name, in the layer's order, with a row for each section."""
    traits = _SectionTraits(gathered, sections)
    length = _lengths(gathered, sections, feedback)
    way_ids = np.array(list(gathered.roads), dtype=np.int64)
    names = np.array([road.name for road in gathered.roads.values()], dtype=object)
    access = traits.column(lambda road: road.access)
    is_open = access != Access.CLOSED
    is_local = (access == Access.LOCAL) | _ends_at_local_barrier(gathered, sections)[:, None]
    feedback.check()
    end_texts = _node_texts(gathered, sections)[sections.end_nodes]
    sections_of_road = np.bincount(sections.road)
    bearings = [
        stored.bearings(*gathered.lonlat[sections.end_nodes[block].T]).round(1)
        for block in chunks(len(sections), _SECTIONS_AT_ONCE, feedback)
    ]
    costs = _cost_fields(traits, sections, length, mode)
    turn_rules = _section_turns(gathered, sections, turns, feedback)
    feedback.check()
    return {
        "osm_id": LayerField(int, way_ids[sections.road]),
        "name": LayerField(str, names[sections.road]),
        "highway": LayerField(str, traits.column(lambda road: road.highway, object)),
        **costs,
        "structure": LayerField(str, traits.column(lambda road: road.structure, object)),
        "oneway": _text_field(stored.ONE_WAY, is_open),
        "local": _text_field(stored.LOCAL, is_local & is_open),
        "at_start": LayerField(str, end_texts[:, 0]),
        "at_end": LayerField(str, end_texts[:, 1]),
        "turns": LayerField(str, turn_rules),
        "part": LayerField(int, ranges(np.ones_like(sections_of_road), sections_of_road)),
        "length_m": LayerField(float, length),
        "bearing": LayerField(float, np.concatenate(bearings)),
        stored.MARK: LayerField(str, np.array([stored.mark(mode)] * len(sections), dtype=object)),
    }


class _SectionTraits:
    """The traits of each section's road. Most roads share theirs, which are then read only once."""

    def __init__(self, gathered: GatheredRoads, sections: WaySections) -> None:
        roads = gathered.roads.values()
        self._distinct = list({road.traits for road in roads})
        position = {traits: index for index, traits in enumerate(self._distinct)}
        self._of_section = np.array([position[road.traits] for road in roads])[sections.road]

    def column(self, trait: Callable[[Traits], object], dtype: type = float) -> Objects:
        """One trait for every section."""
        values: Objects = np.array([trait(traits) for traits in self._distinct], dtype=dtype)
        return np.asarray(values[self._of_section])


def _lengths(gathered: GatheredRoads, sections: WaySections, feedback: Feedback) -> Floats:
    """Each section's length in metres."""
    lengths = []
    for block in chunks(len(sections), _SECTIONS_AT_ONCE, feedback):
        first = sections.nodes.first[block.start : block.stop + 1]
        lonlat = gathered.lonlat[sections.nodes.items[first[0] : first[-1]]]
        first = first - first[0]
        goes_on = ~marked(first[1:] - 1, len(lonlat))
        steps = WGS84.steps(lonlat, WGS84.in_space(lonlat), goes_on.astype(float))
        lengths.append(np.add.reduceat(steps, first[:-1]))
    return np.concatenate(lengths)


def _cost_fields(
    traits: _SectionTraits, sections: WaySections, length: Floats, mode: Mode
) -> dict[str, LayerField]:
    fields = {
        **_with_reverse_field("minutes", float, _minutes(traits, sections, length)),
        "toll_m": LayerField(float, length * traits.column(lambda road: road.is_toll)),
        "unpaved_m": LayerField(float, length * traits.column(lambda road: road.is_unpaved)),
        "main_m": LayerField(float, length * traits.column(lambda road: road.is_main)),
        "unlit_m": LayerField(float, length * traits.column(lambda road: road.is_unlit)),
    }
    if PROFILES[mode].has_stress:
        stress = traits.column(lambda road: road.stress)
        stressful_metres = length[:, None] * (stress > HIGHEST_LOW_STRESS)
        fields |= _with_reverse_field("lts", int, stress)
        fields |= _with_reverse_field("stress_m", float, stressful_metres)
    return fields


def _minutes(traits: _SectionTraits, sections: WaySections, length: Floats) -> Floats:
    """The travel time by direction. A ferry's tagged duration is shared among its sections."""
    speed = traits.column(lambda road: road.speed)
    at_speed = _MINUTES_PER_METRE_AT_1_KMH * length[:, None] / speed
    duration = traits.column(lambda road: road.duration)[:, None]
    share_of_road = length / np.bincount(sections.road, length)[sections.road]
    return np.where(duration > 0, duration * share_of_road[:, None], at_speed)


def _with_reverse_field(name: str, kind: type, values: Floats) -> dict[str, LayerField]:
    """A field for the value along the line, and one for that against it where it differs."""
    along, against = values.T
    reverse = np.where(along == against, np.nan, against)
    return {name: LayerField(kind, along), stored.REVERSE_FIELDS[name]: LayerField(kind, reverse)}


def _text_field(texts: dict[tuple[bool, bool], str], flags: Mask) -> LayerField:
    """A field with the text that stands for each section's flags, along and against."""
    values = np.empty(len(flags), dtype=object)
    for pair, text in texts.items():
        values[(flags == pair).all(axis=1)] = text
    return LayerField(str, values)


def _barrier_nodes(gathered: GatheredRoads, sections: WaySections, access: Access) -> Ints:
    return sections.merged_node[gathered.node_positions(gathered.barriers_with(access))]


def _ends_at_local_barrier(gathered: GatheredRoads, sections: WaySections) -> Mask:
    """Which sections lead to another through a barrier that admits only local traffic."""
    node_count = len(gathered.node_ids)
    is_local_barrier = marked(_barrier_nodes(gathered, sections, Access.LOCAL), node_count)
    leads_on = np.bincount(sections.end_nodes.ravel(), minlength=node_count) > 1
    return np.asarray((is_local_barrier & leads_on)[sections.end_nodes].any(axis=1))


def _node_texts(gathered: GatheredRoads, sections: WaySections) -> Objects:
    """For each node, what at_start or at_end says of it. Where several apply, the last wins."""
    texts = np.empty(len(gathered.node_ids), dtype=object)
    closed_ids = np.sort(np.array(gathered.nodes_of_closed_ways, dtype=np.int64))
    meets_closed_way = is_in_sorted(gathered.node_ids, closed_ids)
    texts[sections.merged_node[meets_closed_way]] = stored.CLOSED
    shares_place = sections.level > 0
    texts[shares_place] = sections.level[shares_place].astype(str).tolist()
    texts[_barrier_nodes(gathered, sections, Access.CLOSED)] = stored.BARRIER
    return texts


def _section_turns(
    gathered: GatheredRoads, sections: WaySections, turns: TurnTexts, feedback: Feedback
) -> Objects:
    """The text of the turn rules for leaving each section, or None."""
    texts = np.empty(len(sections), dtype=object)
    road_of_way = {way: road for road, way in enumerate(gathered.roads)}
    first_section = sections.road.searchsorted(np.arange(len(road_of_way) + 1))
    for (way, node_id), rules in turns.items():
        feedback.check()
        road = road_of_way[way]
        node = sections.merged_node[gathered.node_ids.searchsorted(node_id)]
        end_nodes = sections.end_nodes[first_section[road] : first_section[road + 1]]
        for offset, end in np.argwhere(end_nodes == node):
            section = first_section[road] + offset
            new_text = " ".join(dict.fromkeys(rule[end] for rule in rules))
            old_text = texts[section]
            texts[section] = new_text if old_text is None else f"{old_text} {new_text}"
    return texts
