"""The fields of an imported layer, as docs/openstreetmap.md describes them."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Objects, marked, ranges
from ..roads.geodesy import Geodesy
from ..settings import Mode
from . import stored
from .cutting import Rows
from .gathering import Gathered
from .items import among
from .profiles import Access
from .restrictions import TurnTexts

_WGS_84 = Geodesy((6378137.0, 6356752.314245179))


class Field(NamedTuple):
    """NaN and None are NULL."""

    kind: type
    values: Objects


def fields_of(found: Gathered, rows: Rows, turns: TurnTexts, mode: Mode) -> dict[str, Field]:
    roads = list(found.roads.values())
    kinds = {traits: index for index, traits in enumerate({road.traits for road in roads})}
    kind = np.array([kinds[road.traits] for road in roads])[rows.road]

    def trait(name: str, dtype: type = float) -> Objects:
        return np.asarray(np.array([getattr(traits, name) for traits in kinds], dtype=dtype)[kind])

    ways = np.array(list(found.roads), dtype=np.int64)[rows.road]
    length, access, ends = _lengths(found.lonlat[rows.node], rows.first), trait("access"), rows.ends
    share = length / np.bincount(rows.road, length)[rows.road]
    minutes, duration = 0.06 * length[:, None] / trait("speed"), trait("duration")
    minutes[duration > 0] = (duration * share)[duration > 0, None]
    fields = {
        "osm_id": Field(int, ways),
        "name": Field(str, np.array([road.name for road in roads], dtype=object)[rows.road]),
        "highway": Field(str, trait("highway", object)),
        **_with_twin("minutes", float, minutes),
    }
    for name in ("toll", "unpaved", "main", "unlit"):
        fields[f"{name}_m"] = Field(float, length * trait(f"is_{name}"))
    if mode == Mode.BICYCLE:
        fields |= _with_twin("lts", int, trait("stress"))
        fields |= _with_twin("stress_m", float, length[:, None] * (trait("stress") > 2))
    gates = marked(_barriers(found, rows, Access.LOCAL), len(rows.same))
    gates &= np.bincount(ends.ravel(), minlength=len(gates)) > 1
    is_local = (access == Access.LOCAL) | gates[ends].any(axis=1)[:, None]
    at_ends, parts = _at_ends(found, rows), np.bincount(rows.road)
    return fields | {
        "structure": Field(str, trait("structure", object)),
        "oneway": _coded(stored.ONE_WAY, access != Access.CLOSED),
        "local": _coded(stored.LOCAL, is_local & (access != Access.CLOSED)),
        "at_start": Field(str, at_ends[:, 0]),
        "at_end": Field(str, at_ends[:, 1]),
        "turns": Field(str, _turns(found, rows, turns)),
        "part": Field(int, ranges(np.ones_like(parts), parts)),
        "length_m": Field(float, length),
        "bearing": Field(float, stored.bearings(*found.lonlat[ends.T]).round(1)),
        stored.MARK: Field(str, np.array([stored.mark(mode)] * len(ways), dtype=object)),
    }


def _lengths(lonlat: Floats, first: Ints) -> Floats:
    is_step = 1.0 - marked(first[1:] - 1, len(lonlat))
    return np.add.reduceat(_WGS_84.steps(lonlat, _WGS_84.in_space(lonlat), is_step), first[:-1])


def _with_twin(name: str, kind: type, values: Floats) -> dict[str, Field]:
    along, against = values.T
    twin = np.where(along == against, np.nan, against)
    return {name: Field(kind, along), stored.REVERSE_FIELDS[name]: Field(kind, twin)}


def _coded(texts: dict[tuple[bool, bool], str], pairs: Objects) -> Field:
    values = np.empty(len(pairs), dtype=object)
    for pair, text in texts.items():
        values[(pairs == pair).all(axis=1)] = text
    return Field(str, values)


def _barriers(found: Gathered, rows: Rows, wanted: Access) -> Ints:
    ids = [number for number, access in found.barriers.items() if access == wanted]
    return np.asarray(rows.same[found.ids.searchsorted(np.array(ids, dtype=np.int64))])


def _at_ends(found: Gathered, rows: Rows) -> Objects:
    texts = np.empty(len(found.ids), dtype=object)
    closed = np.sort(np.array(found.closed_nodes, dtype=np.int64))
    texts[rows.same[among(found.ids, closed)]] = stored.CLOSED
    texts[rows.level > 0] = rows.level[rows.level > 0].astype(str).tolist()
    texts[_barriers(found, rows, Access.CLOSED)] = stored.BARRIER
    return texts[rows.ends]


def _turns(found: Gathered, rows: Rows, turns: TurnTexts) -> Objects:
    texts, ends = np.empty(len(rows.road), dtype=object), rows.ends
    position = {way: road for road, way in enumerate(found.roads)}
    bounds = rows.road.searchsorted(np.arange(len(position) + 1))
    for (way, node), rules in turns.items():
        low, high = bounds[position[way] : position[way] + 2]
        for row, end in np.argwhere(ends[low:high] == rows.same[found.ids.searchsorted(node)]):
            new = dict.fromkeys(rule[end] for rule in rules)
            texts[low + row] = " ".join(filter(None, [texts[low + row], *new]))
    return texts
