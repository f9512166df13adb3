"""Listed pairs as a script gives them: by the rows of the points, or in a frame by their ids."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from typing import Any

import numpy as np

from ..errors import InputError
from ..progress import Feedback
from ..queries.studies.pairing import rows_by_id
from ..queries.studies.plan import StudyPlan
from ..values.columns import id_text, quoted
from .cells import as_column

NOT_FOR_PAIRS = (
    "A weight is a start's, and counts for each of its pairs. For the trips of single pairs, merge "
    "them into the summary."
)
ID_COLUMNS = "start_id", "end_id"
_TRIP_COLUMNS = {"trips", "weight", "weights", "flow", "flows", "count", "demand", "volume"}


def as_pairs(pairs: Any, plan: StudyPlan, feedback: Feedback) -> Iterable[tuple[int, int]]:
    """Pairs of row numbers. Those of an iterator are read, and checked, only as they are needed."""
    sides = plan.starts.ids, plan.ends.ids
    if set(ID_COLUMNS) <= set(getattr(pairs, "columns", ())):
        for name in _TRIP_COLUMNS.intersection(str(name).lower() for name in pairs.columns):
            feedback.warn(f"The column {quoted(name)} of pairs is not used. {NOT_FOR_PAIRS}")
        starts, ends = (
            _rows_with_ids(pairs[name], name, ids)
            for name, ids in zip(ID_COLUMNS, sides, strict=True)
        )
        return list(zip(starts, ends, strict=True))
    if hasattr(pairs, "columns"):
        pairs = np.asarray(pairs)
    try:
        rows = _checked(iter(pairs), len(sides[0]), len(sides[1]))
    except TypeError:
        raise InputError(
            f'pairs is {quoted(pairs)}. Give "nearest", or pairs of row numbers.'
        ) from None
    if not isinstance(pairs, Sized):
        return rows
    listed = list(rows)
    if _could_be_ids(listed, sides):
        feedback.warn(
            "The pairs were taken as row numbers, counted from 0, but they could also be the "
            "points' index. To give those, use a frame with the columns start_id and end_id."
        )
    return listed


def _checked(pairs: Iterator[Any], starts: int, ends: int) -> Iterator[tuple[int, int]]:
    for pair in pairs:
        try:
            start, end = pair
            known = 0 <= start < starts and 0 <= end < ends and not (start % 1 or end % 1)
        except (TypeError, ValueError):
            known = False
        if not known:
            raise InputError(
                f"The pair {pair} is not a row of starts and a row of ends, counted from 0. To "
                "pair points by their index, give a frame with the columns start_id and end_id."
            )
        yield int(start), int(end)


def _rows_with_ids(cells: Any, name: str, ids: Sequence[object]) -> list[int]:
    rows_of_id = rows_by_id(ids)
    rows = []
    for value in as_column(name, cells).values:
        matches = rows_of_id.get(id_text(value), []) if id_text(value) else []
        if len(matches) != 1:
            raise InputError(
                f"In pairs, the {name} {quoted(value)} is the index of {len(matches):,} points. "
                "Give each point an index of its own, and leave out the pairs that lack one."
            )
        rows.append(matches[0])
    return rows


def _could_be_ids(pairs: list[tuple[int, int]], sides: Sequence[Sequence[object]]) -> bool:
    """Whether every number is also an id, and some of them are the ids of other rows."""
    differs = False
    for side, ids in enumerate(sides):
        numbers = {pair[side] for pair in pairs}
        if not numbers <= set(ids):
            return False
        differs |= any(ids[number] != number for number in numbers)
    return differs
