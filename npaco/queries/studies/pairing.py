"""Which starts go with which ends, in chunks that share their points."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from ...errors import InputError
from ...progress import Feedback
from ...values.columns import id_text

MAX_PAIRS = 10_000_000
_ALONE = "No point of the other layer has this id."
_Item = TypeVar("_Item")
Chunk = list[tuple[int, int]]


@dataclass(frozen=True)
class Pairing:
    """In each group, every start goes with every end. Points are named by their rows."""

    groups: list[tuple[Sequence[int], Sequence[int]]]
    unmatched: Sequence[tuple[int | None, int | None, str]] = ()
    limited: bool = True

    def __post_init__(self) -> None:
        if self.limited and self.count > MAX_PAIRS:
            raise InputError(
                f"START_POINTS and END_POINTS make {self.count:,} pairs; the limit is "
                f"{MAX_PAIRS:,}. Use fewer points, or a PAIRING by equal ids that are distinct."
            )

    @classmethod
    def of(cls, starts: Sequence[object], ends: Sequence[object], *, equal_ids: bool) -> "Pairing":
        """From the points' ids. An empty id equals no other, and 7, 7.0 and "7" are equal."""
        if not equal_ids:
            return cls([(range(len(starts)), range(len(ends)))])
        here, there = _rows_by_id(starts), _rows_by_id(ends)
        shared = dict.fromkeys(key for key in here if key and key in there)
        unmatched: list[tuple[int | None, int | None, str]] = []
        unmatched += [(row, None, _ALONE) for key in here if key not in shared for row in here[key]]
        unmatched += [
            (None, row, _ALONE) for key in there if key not in shared for row in there[key]
        ]
        return cls([(here[key], there[key]) for key in shared], unmatched)

    @classmethod
    def without_id_fields(
        cls, starts: Sequence[object], ends: Sequence[object], feedback: Feedback
    ) -> "Pairing":
        """From feature ids, which count from 0, 1 or 2 as the format has it."""
        if set(starts) == set(ends):
            return cls.of(starts, ends, equal_ids=True)
        by_row = len(starts) == len(ends) and _count_up(starts) and _count_up(ends)
        feedback.warn(
            "The feature ids of the two layers differ, and the points were paired "
            f"{'row by row' if by_row else 'by them'}. To be sure of the pairs, set "
            "START_ID_FIELD and END_ID_FIELD."
        )
        return cls.of(starts, starts if by_row else ends, equal_ids=True)

    @cached_property
    def count(self) -> int:
        return sum(len(starts) * len(ends) for starts, ends in self.groups)

    def chunks(self, side: int) -> Iterator[Chunk]:
        """Square tiles of pairs, so that each point's trees serve a whole row or column."""
        for starts, ends in self.groups:
            columns = list(batches(ends, side))
            for rows in batches(starts, side):
                for column in columns:
                    yield list(itertools.product(rows, column))


def batches(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while batch := list(itertools.islice(remaining, size)):
        yield batch


def _count_up(ids: Sequence[object]) -> bool:
    return isinstance(ids[0], int) and list(ids) == list(range(ids[0], ids[0] + len(ids)))


def _rows_by_id(ids: Sequence[object]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, value in enumerate(ids):
        rows[id_text(value)].append(row)
    return rows
