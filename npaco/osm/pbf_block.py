"""The items in one block of a PBF file, as OpenStreetMap's osmformat.proto defines them.

A block holds each string once, in a table. Tags and roles are codes: positions in that table.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints, Ragged
from .items import Member, Nodes, Relation, Tags, Way, damaged, is_road, is_turn_restriction
from .protobuf import MessageBatch, delta_decoded, message_fields, unzigzag

# The field numbers of a PrimitiveBlock.
_STRING_TABLE = 1
_GROUP = 2
_GRANULARITY = 17
_LAT_OFFSET = 19
_LON_OFFSET = 20
# Of a PrimitiveGroup.
_PLAIN_NODES = 1
_DENSE_NODES = 2
_WAYS = 3
_RELATIONS = 4
# Of any item.
_ID = 1
_KEYS = 2
_VALUES = 3
# Of a Node and of DenseNodes.
_NODE_LAT = 8
_NODE_LON = 9
_DENSE_TAGS = 10
# Of a Way.
_WAY_NODE_IDS = 8
_WAY_LATS = 9
_WAY_LONS = 10
# Of a Relation.
_MEMBER_ROLES = 8
_MEMBER_IDS = 9
_MEMBER_TYPES = 10

_MEMBER_KINDS = {0: "node", 1: "way", 2: "relation"}
_DEFAULT_GRANULARITY = 100
_NANODEGREES_PER_DEGREE = 1e9
# Writers put 8,000 items in a block. The limit keeps a block of tiny ones from filling the memory.
_MAX_ITEMS = 2_000_000


class PrimitiveBlock:
    """One block of data. Its items are located at once, and decoded when they are asked for."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._string_table = slice(0, 0)
        self._scale = {_GRANULARITY: _DEFAULT_GRANULARITY, _LAT_OFFSET: 0, _LON_OFFSET: 0}
        # Where each item lies in the data, by its kind.
        self._spans: dict[int, list[slice]] = {
            kind: [] for kind in (_PLAIN_NODES, _DENSE_NODES, _WAYS, _RELATIONS)
        }
        for field, value in message_fields(data):
            if isinstance(value, int):
                if field in self._scale:
                    self._scale[field] = value
            elif field == _STRING_TABLE:
                self._string_table = value
            elif field == _GROUP:
                self._locate_items(value)

    @property
    def has_nodes(self) -> bool:
        return bool(self._spans[_PLAIN_NODES] or self._spans[_DENSE_NODES])

    @property
    def has_ways_or_relations(self) -> bool:
        return bool(self._spans[_WAYS] or self._spans[_RELATIONS])

    def nodes(self) -> Iterator[Nodes]:
        if self._spans[_PLAIN_NODES]:
            yield self._plain_nodes()
        if self._spans[_DENSE_NODES]:
            yield self._dense_nodes()

    def ways(self) -> Iterator[Way | Nodes]:
        """The highways and ferries, after the places of their nodes if the ways carry them."""
        if not self._spans[_WAYS]:
            return
        ways = MessageBatch(self._data, self._spans[_WAYS])
        rows, all_tags = self._tagged_with(ways, "highway", "route")
        node_ids = delta_decoded(ways.packed(_WAY_NODE_IDS, rows))
        lats = delta_decoded(ways.packed(_WAY_LATS, rows))
        lons = delta_decoded(ways.packed(_WAY_LONS, rows))
        if len(lats.items):
            _require_same_lengths(node_ids, lats, lons)
            yield Nodes(node_ids.items, self._lonlat(lons.items, lats.items), {})
        way_ids = ways.number(_ID)[rows].tolist()
        for way_id, tags, nodes in zip(way_ids, all_tags, node_ids.rows(), strict=True):
            if is_road(tags):
                yield Way(way_id, tags, nodes)

    def relations(self) -> Iterator[Relation]:
        """The turn restrictions."""
        if not self._spans[_RELATIONS]:
            return
        relations = MessageBatch(self._data, self._spans[_RELATIONS])
        rows, all_tags = self._tagged_with(relations, "type")
        wanted = [index for index, tags in enumerate(all_tags) if is_turn_restriction(tags)]
        rows = rows[np.array(wanted, dtype=np.intp)]
        roles = relations.packed(_MEMBER_ROLES, rows)
        types = relations.packed(_MEMBER_TYPES, rows)
        member_ids = delta_decoded(relations.packed(_MEMBER_IDS, rows))
        _require_same_lengths(roles, types, member_ids)
        relation_ids = relations.number(_ID)[rows].tolist()
        for row, index in enumerate(wanted):
            kinds = [_MEMBER_KINDS.get(code, "") for code in types.row(row).tolist()]
            members = map(Member, kinds, member_ids.row(row).tolist(), self._texts(roles.row(row)))
            yield Relation(relation_ids[row], all_tags[index], list(members))

    def _locate_items(self, group: slice) -> None:
        for kind, span in message_fields(self._data, group):
            spans = self._spans.get(kind)
            if spans is not None and isinstance(span, slice):
                spans.append(span)
                if len(spans) > _MAX_ITEMS:
                    raise damaged("a block has too many items")

    def _plain_nodes(self) -> Nodes:
        """The nodes that have a message each."""
        nodes = MessageBatch(self._data, self._spans[_PLAIN_NODES])
        ids = unzigzag(nodes.number(_ID))
        lons = unzigzag(nodes.number(_NODE_LON))
        lats = unzigzag(nodes.number(_NODE_LAT))
        rows, tags = self._tagged_with(nodes, "barrier")
        barriers = dict(zip(ids[rows].tolist(), tags, strict=True))
        return Nodes(ids, self._lonlat(lons, lats), barriers)

    def _dense_nodes(self) -> Nodes:
        """The nodes that share a message, with one list for each property."""
        groups = MessageBatch(self._data, self._spans[_DENSE_NODES])
        rows = np.arange(len(groups))
        ids = delta_decoded(groups.packed(_ID, rows))
        lons = delta_decoded(groups.packed(_NODE_LON, rows))
        lats = delta_decoded(groups.packed(_NODE_LAT, rows))
        _require_same_lengths(ids, lons, lats)
        barriers: dict[int, Tags] = {}
        # This quick test spares many blocks the decoding of their strings and tags.
        if b"barrier" in self._data[self._string_table]:
            tag_codes = groups.packed(_DENSE_TAGS, rows)
            for group_ids, codes in zip(ids.rows(), tag_codes.rows(), strict=True):
                barriers |= self._dense_barriers(group_ids, codes)
        return Nodes(ids.items, self._lonlat(lons.items, lats.items), barriers)

    def _dense_barriers(self, ids: Ints, codes: Ints) -> dict[int, Tags]:
        """The tags of the dense nodes that are barriers, by id.

        `codes` are keys and values in turn, with a 0 after those of each node.
        """
        ends = np.flatnonzero(codes == 0)
        if len(ends) > len(ids):
            ends = _without_empty_values(ends)
        if len(codes) and len(ends) != len(ids):
            raise damaged("the tags do not match their nodes")
        starts = np.r_[0, ends + 1]
        mentions = np.flatnonzero(np.isin(codes[: starts[-1]], self._codes("barrier")))
        barriers = {}
        for node in np.unique(ends.searchsorted(mentions)).tolist():
            texts = self._texts(codes[starts[node] : ends[node]])
            tags = dict(zip(texts[::2], texts[1::2], strict=False))
            # The word may have been a value.
            if "barrier" in tags:
                barriers[ids.item(node)] = tags
        return barriers

    def _tagged_with(self, items: MessageBatch, *wanted_keys: str) -> tuple[Ints, list[Tags]]:
        """The rows of the items that have one of these keys, and all the tags of each."""
        all_keys = items.packed(_KEYS, np.arange(len(items)))
        matches = np.flatnonzero(np.isin(all_keys.items, self._codes(*wanted_keys)))
        rows = np.unique(all_keys.first.searchsorted(matches, side="right") - 1)
        keys = items.packed(_KEYS, rows)
        values = items.packed(_VALUES, rows)
        _require_same_lengths(keys, values)
        pairs = list(zip(self._texts(keys.items), self._texts(values.items), strict=True))
        return rows, [dict(pairs[start:end]) for start, end in pairwise(keys.first.tolist())]

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for _, span in message_fields(self._data, self._string_table):
            if isinstance(span, int):
                raise damaged("a field has the wrong type")
            strings.append(self._data[span].decode(errors="replace"))
        return strings

    def _texts(self, codes: Ints) -> list[str]:
        strings = self._strings
        if ((codes < 0) | (codes >= len(strings))).any():
            raise damaged("a tag is not in its block's strings")
        return [strings[code] for code in codes.tolist()]

    def _codes(self, *texts: str) -> list[int]:
        return [code for code, text in enumerate(self._strings) if text in texts]

    def _lonlat(self, lons: Ints, lats: Ints) -> Floats:
        """Degrees, from the block's own units."""
        offset = np.array([self._scale[_LON_OFFSET], self._scale[_LAT_OFFSET]], dtype=float)
        nanodegrees = np.column_stack([lons, lats]) * float(self._scale[_GRANULARITY]) + offset
        return np.asarray(nanodegrees / _NANODEGREES_PER_DEGREE)


def _without_empty_values(zeros: Ints) -> Ints:
    """Of the positions of code 0, those that end a node's tags. The others are empty values."""
    ends = []
    node_start = 0
    for position in zeros.tolist():
        is_in_place_of_key = (position - node_start) % 2 == 0
        if is_in_place_of_key:
            ends.append(position)
            node_start = position + 1
    return np.array(ends, dtype=np.intp)


def _require_same_lengths(lists: Ragged, *others: Ragged) -> None:
    if not all(np.array_equal(lists.first, other.first) for other in others):
        raise damaged("lists that belong together differ in length")
