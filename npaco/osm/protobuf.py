"""The wire format of Protocol Buffers, for one message or for thousands side by side."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Ints, Objects, Ragged, offsets, ranges
from .items import damaged

_NUMBER, _BYTES, _FIXED_SIZES = 0, 2, {1: 8, 5: 4}
_LONGEST_NUMBER, _MOST_FIELDS = 10, 32
Span = tuple[int, int]


def fields(data: bytes, span: Span) -> Iterator[tuple[int, int, int]]:
    """Each field's key, then its span or, for a number, its value and -1."""
    at, end = span
    try:
        while at < end:
            key, at = (data[at], at + 1) if data[at] < 128 else _number(data, at)
            if (wire := key & 7) not in (_NUMBER, _BYTES):
                at += _FIXED_SIZES[wire]
                continue
            value, at = (data[at], at + 1) if data[at] < 128 else _number(data, at)
            if wire == _NUMBER:
                yield key >> 3, value, -1
            elif value < 0 or (at := at + value) > end:
                raise IndexError
            else:
                yield key >> 3, at - value, at
    except LookupError:
        raise damaged("a field runs past its message") from None


def _number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for index in range(_LONGEST_NUMBER):
        value |= (data[at + index] & 127) << 7 * index
        if data[at + index] < 128:
            return (value + 2**63) % 2**64 - 2**63, at + index + 1
    raise IndexError


def unzigzag(values: Ints) -> Ints:
    return np.asarray((values.view(np.uint64) >> np.uint64(1)).view(np.int64) ^ -(values & 1))


def running_sums(steps: Ragged) -> Ragged:
    """Undoes the delta coding of each row."""
    sums = np.r_[np.int64(0), np.cumsum(unzigzag(steps.items))]
    return Ragged(steps.first, sums[1:] - np.repeat(sums[steps.first[:-1]], np.diff(steps.first)))


class Messages:
    """Messages of one type, read a field at a time for all of them."""

    def __init__(self, data: bytes, spans: list[Span]) -> None:
        self._bytes: Objects = np.frombuffer(data, dtype=np.uint8)
        self._count = len(spans)
        self._found: dict[tuple[int, int], Ints] = {}
        at, end = np.array(spans, dtype=np.int64).reshape(-1, 2).T.copy()
        for _ in range(_MOST_FIELDS):
            if not len(rows := np.flatnonzero(at < end)):
                return
            at[rows] = self._read_field(rows, at[rows], end[rows])
        raise damaged("an item has too many fields")

    def number(self, key: int) -> Ints:
        return self._field(key, _NUMBER)[:, 0]

    def packed(self, key: int, rows: Ints) -> Ragged:
        sizes, starts = self._field(key, _BYTES)[rows].T
        codes = (
            self._bytes[starts[0] : starts[0] + sizes[0]]
            if len(rows) == 1
            else self._bytes[ranges(starts, sizes)]
        )
        ends, bounds = np.flatnonzero(codes < 128), offsets(sizes)
        lengths = np.diff(ends, prepend=-1)
        if (codes[bounds[1:][sizes > 0] - 1] > 127).any() or (lengths > _LONGEST_NUMBER).any():
            raise damaged("a list of numbers is broken")
        values = codes[ends].astype(np.int64)
        longer = np.arange(len(ends))
        for back in range(1, _LONGEST_NUMBER):
            longer = longer[lengths[longer] > back]
            values[longer] = values[longer] << 7 | codes[ends[longer] - back] & 127
        return Ragged(ends.searchsorted(bounds), values)

    def _field(self, key: int, wire: int) -> Ints:
        if any(other == key and kind != wire for other, kind in self._found):
            raise damaged("a field has the wrong type")
        return self._found.get((key, wire), np.zeros((self._count, 2), dtype=np.int64))

    def _read_field(self, rows: Ints, at: Ints, end: Ints) -> Ints:
        keys, at = self._numbers(at, end)
        wires = keys & 7
        values, has_value = np.zeros_like(at), (wires == _NUMBER) | (wires == _BYTES)
        values[has_value], at[has_value] = self._numbers(at[has_value], end[has_value])
        sizes = np.select(
            [wires == _NUMBER, wires == _BYTES, *(wires == wire for wire in _FIXED_SIZES)],
            [np.zeros_like(values), values, *map(np.int64, _FIXED_SIZES.values())],
            -1,
        )
        if ((sizes < 0) | (sizes > end - at)).any():
            raise damaged("a field runs past its message")
        for key in np.unique(keys[(keys > 0) & (keys < 128)]).tolist():
            these, blank = keys == key, np.zeros((self._count, 2), dtype=np.int64)
            found = self._found.setdefault((key >> 3, key & 7), blank)
            if key & 7 == _BYTES and found[rows[these], 0].any():
                raise damaged("a field is repeated")
            found[rows[these]] = np.column_stack([values[these], at[these]])
        return np.asarray(at + sizes)

    def _numbers(self, at: Ints, end: Ints) -> tuple[Ints, Ints]:
        values, at, going = np.zeros_like(at), at.copy(), np.arange(len(at))
        for index in range(_LONGEST_NUMBER):
            if (at[going] >= end[going]).any():
                break
            codes = self._bytes[at[going]].astype(np.int64)
            values[going] |= (codes & 127) << 7 * index
            at[going] += 1
            if not len(going := going[codes > 127]):
                return values, at
        raise damaged("a number runs past its message")
