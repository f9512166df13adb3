"""The items in one block of a PBF file. Field numbers are those of osmformat.proto."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Ragged
from .items import Member, Nodes, Relation, Tags, Way, damaged, is_restriction, is_road
from .protobuf import Messages, Span, fields, running_sums, unzigzag

_PLAIN, _DENSE, _WAYS, _RELATIONS = 1, 2, 3, 4
_GRANULARITY, _LAT_OFFSET, _LON_OFFSET = 17, 19, 20
_MEMBER_KINDS = {0: "node", 1: "way", 2: "relation"}
# Writers put 8,000 items in a block. The limit keeps a block of tiny ones from filling the memory.
_MOST_ITEMS = 2_000_000


class Block:
    def __init__(self, data: bytes) -> None:
        self._data, self._table = data, (0, 0)
        self._spans: dict[int, list[Span]] = {_PLAIN: [], _DENSE: [], _WAYS: [], _RELATIONS: []}
        self._scale = {_GRANULARITY: 100, _LAT_OFFSET: 0, _LON_OFFSET: 0}
        for key, start, end in fields(data, (0, len(data))):
            if end < 0:
                self._scale[key if key in self._scale else 0] = start
            elif key == 1:
                self._table = start, end
            elif key == 2:
                for kind, low, high in fields(data, (start, end)):
                    if high >= 0 and (spans := self._spans.get(kind)) is not None:
                        spans.append((low, high))
                        if len(spans) > _MOST_ITEMS:
                            raise damaged("a block has too many items")
        self.has_nodes = bool(self._spans[_PLAIN] or self._spans[_DENSE])
        self.has_roads = bool(self._spans[_WAYS] or self._spans[_RELATIONS])

    def nodes(self) -> Iterator[Nodes]:
        if spans := self._spans[_PLAIN]:
            plain = Messages(self._data, spans)
            ids, lon, lat = (unzigzag(plain.number(key)) for key in (1, 9, 8))
            rows, tags = self._tagged(plain, len(spans), "barrier")
            barriers = dict(zip(ids[rows].tolist(), tags, strict=True))
            yield Nodes(ids, self._lonlat(lon, lat), barriers)
        if spans := self._spans[_DENSE]:
            dense, rows = Messages(self._data, spans), np.arange(len(spans))
            numbers, lons, lats = (running_sums(dense.packed(key, rows)) for key in (1, 9, 8))
            _require_alike(numbers, lons, lats)
            barriers = {}
            if b"barrier" in self._data[slice(*self._table)]:
                for ids, pairs in zip(numbers.rows(), dense.packed(10, rows).rows(), strict=True):
                    barriers |= self._dense_barriers(ids, pairs)
            yield Nodes(numbers.items, self._lonlat(lons.items, lats.items), barriers)

    def ways(self) -> Iterator[Way | Nodes]:
        if not (spans := self._spans[_WAYS]):
            return
        ways = Messages(self._data, spans)
        rows, tags = self._tagged(ways, len(spans), "highway", "route")
        nodes, lats, lons = (running_sums(ways.packed(key, rows)) for key in (8, 9, 10))
        if len(lats.items):
            _require_alike(nodes, lats, lons)
            yield Nodes(nodes.items, self._lonlat(lons.items, lats.items), {})
        found = map(Way, ways.number(1)[rows].tolist(), tags, nodes.rows())
        yield from (way for way in found if is_road(way.tags))

    def relations(self) -> Iterator[Relation]:
        if not (spans := self._spans[_RELATIONS]):
            return
        relations = Messages(self._data, spans)
        rows, tags = self._tagged(relations, len(spans), "type")
        rows = rows[np.array(list(map(is_restriction, tags)), dtype=bool)]
        roles, kinds = relations.packed(8, rows), relations.packed(10, rows)
        _require_alike(roles, kinds, ids := running_sums(relations.packed(9, rows)))
        numbers = relations.number(1)[rows].tolist()
        for row, own in enumerate(filter(is_restriction, tags)):
            names = [_MEMBER_KINDS.get(kind, "") for kind in kinds.row(row).tolist()]
            members = map(Member, names, ids.row(row).tolist(), self._texts(roles.row(row)))
            yield Relation(numbers[row], own, list(members))

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for _, start, end in fields(self._data, self._table):
            if end < 0:
                raise damaged("a field has the wrong type")
            strings.append(self._data[start:end].decode(errors="replace"))
        return strings

    def _texts(self, codes: Ints) -> list[str]:
        if ((codes < 0) | (codes >= len(self._strings))).any():
            raise damaged("a tag is not in its block's strings")
        return list(map(self._strings.__getitem__, codes.tolist()))

    def _codes(self, *texts: str) -> list[int]:
        return [code for code, text in enumerate(self._strings) if text in texts]

    def _tagged(self, items: Messages, count: int, *wanted: str) -> tuple[Ints, list[Tags]]:
        """The items that have one of these keys, and all their tags."""
        keys = items.packed(2, np.arange(count))
        hits = np.flatnonzero(np.isin(keys.items, self._codes(*wanted)))
        rows = np.unique(keys.first.searchsorted(hits, side="right") - 1)
        _require_alike(keys := items.packed(2, rows), values := items.packed(3, rows))
        pairs = list(zip(self._texts(keys.items), self._texts(values.items), strict=True))
        bounds = keys.first.tolist()
        return rows, [dict(pairs[span]) for span in map(slice, bounds, bounds[1:])]

    def _dense_barriers(self, ids: Ints, pairs: Ints) -> dict[int, Tags]:
        """Each node's keys and values end with a 0."""
        ends = np.flatnonzero(pairs == 0)
        if len(ends) > len(ids):
            ends = _ends_among_empty_values(ends)
        if len(pairs) and len(ends) != len(ids):
            raise damaged("the tags do not match their nodes")
        found, starts = {}, np.r_[0, ends + 1]
        hits = np.flatnonzero(np.isin(pairs, self._codes("barrier")))
        for node in np.unique(ends.searchsorted(hits[hits < starts[-1]])).tolist():
            texts = self._texts(pairs[starts[node] : ends[node]])
            if "barrier" in (tags := dict(zip(texts[::2], texts[1::2], strict=False))):
                found[ids.item(node)] = tags
        return found

    def _lonlat(self, lon: Ints, lat: Ints) -> Floats:
        shift = np.array([self._scale[_LON_OFFSET], self._scale[_LAT_OFFSET]], dtype=float)
        nanodegrees = np.column_stack([lon, lat]) * float(self._scale[_GRANULARITY]) + shift
        return np.asarray(nanodegrees / 1e9)


def _ends_among_empty_values(zeros: Ints) -> Ints:
    ends = [-1]
    for at in zeros.tolist():
        if (at - ends[-1]) % 2:
            ends.append(at)
    return np.array(ends[1:], dtype=np.intp)


def _require_alike(first: Ragged, *others: Ragged) -> None:
    if not all(np.array_equal(first.first, other.first) for other in others):
        raise damaged("lists that belong together differ in length")
