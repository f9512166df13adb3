"""Which starts go with which ends. Points go by their rows."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...progress import Feedback
from ...values.columns import id_text

MAX_PAIRS = 10_000_000
_NO_PARTNER = "No point of the other layer has this id."

Chunk = list[tuple[int, int]]
# Some starts and some ends, of which every start goes with every end.
Group = tuple[Sequence[int], Sequence[int]]


class Unpaired(NamedTuple):
    """A start, or else an end, that is in no pair, and why."""

    start: int | None
    end: int | None
    reason: str


class Pairing(NamedTuple):
    """The pairs of a study: those of some groups, in any order, and those of a list, in its own."""

    pair_count: int | None
    """None for pairs that come from an iterator."""
    groups: Sequence[Group] = ()
    listed: Iterable[tuple[int, int]] = ()
    unpaired: Sequence[Unpaired] = ()

    def in_order(self) -> "Pairing":
        """The same pairs as one list: group by group, by start and then by end."""
        of_groups = (itertools.product(*group) for group in self.groups)
        pairs = itertools.chain(itertools.chain.from_iterable(of_groups), self.listed)
        return self._replace(groups=(), listed=pairs)


def grouped_pairs(
    groups: Sequence[Group], unpaired: Sequence[Unpaired] = (), *, limited: bool = True
) -> Pairing:
    """Within each group, every start with every end. If `limited`, too many pairs are refused."""
    count = sum(len(starts) * len(ends) for starts, ends in groups)
    if limited and count > MAX_PAIRS:
        raise InputError(
            f"START_POINTS and END_POINTS make {count:,} pairs; the limit is "
            f"{MAX_PAIRS:,}. Use fewer points, or a PAIRING by equal ids that are distinct."
        )
    return Pairing(count, groups=groups, unpaired=unpaired)


def all_pairs(start_count: int, end_count: int, *, limited: bool = True) -> Pairing:
    return grouped_pairs([(range(start_count), range(end_count))], limited=limited)


def listed_pairs(pairs: Iterable[tuple[int, int]], count: int | None) -> Pairing:
    """These pairs, in their order. They are read only as they are needed."""
    return Pairing(count, listed=pairs)


def pairs_with_equal_ids(start_ids: Sequence[object], end_ids: Sequence[object]) -> Pairing:
    """An empty id equals no other, and 7, 7.0 and "7" are equal."""
    starts = rows_by_id(start_ids)
    ends = rows_by_id(end_ids)
    shared = dict.fromkeys(key for key in starts if key and key in ends)
    lone_starts = [row for key in starts if key not in shared for row in starts[key]]
    lone_ends = [row for key in ends if key not in shared for row in ends[key]]
    unpaired = [Unpaired(row, None, _NO_PARTNER) for row in lone_starts]
    unpaired += [Unpaired(None, row, _NO_PARTNER) for row in lone_ends]
    # As one list, so that pairs of different ids share a search if their points lie at one place.
    return grouped_pairs([(starts[key], ends[key]) for key in shared], unpaired).in_order()


def pairs_by_feature_ids(
    start_ids: Sequence[object], end_ids: Sequence[object], feedback: Feedback
) -> Pairing:
    """Pairs with equal feature ids, which count from 0, 1 or 2 as a layer's format has it."""
    if set(start_ids) == set(end_ids):
        return pairs_with_equal_ids(start_ids, end_ids)
    by_row = len(start_ids) == len(end_ids) and _count_up(start_ids) and _count_up(end_ids)
    feedback.warn(
        "The feature ids of the two layers differ, and the points were paired "
        f"{'row by row' if by_row else 'by them'}. To be sure of the pairs, set "
        "START_ID_FIELD and END_ID_FIELD."
    )
    return pairs_with_equal_ids(start_ids, start_ids if by_row else end_ids)


def _count_up(ids: Sequence[object]) -> bool:
    return isinstance(ids[0], int) and list(ids) == list(range(ids[0], ids[0] + len(ids)))


def rows_by_id(ids: Sequence[object]) -> dict[str, list[int]]:
    """The rows that have each id. The keys are the ids as `id_text` writes them."""
    rows = defaultdict(list)
    for row, value in enumerate(ids):
        rows[id_text(value)].append(row)
    return rows
