"""Turn rules, which name roads by their ids, and reading them from the user's table TURNS."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from .columns import Column, id_text, items_of, quoted
from .numbers import read_numbers

_ID_FIELDS = ("from_id", "to_id", "via_ids", "path")
_COST_FIELD = re.compile(r"cost(?P<number>[1-9]\d*)")
_MAX_FIELDS_LISTED = 20


class TurnRule(NamedTuple):
    """A sequence of roads that is forbidden, compulsory, or has an extra cost."""

    name: str
    """What messages call the rule."""
    steps: tuple[frozenset[str], ...]
    """For each road in the sequence, the ids that it may have."""
    costs: tuple[float, ...] | None = None
    """What following the sequence adds to each cost. None forbids it."""
    only: bool = False
    """Whether it is every way of leaving the sequence that is forbidden instead."""
    back: bool = True
    """Whether two steps on one road mean a U-turn. Otherwise they mean going straight on."""
    anchor: tuple[int, int] | None = None
    """Where the first turn is, if known: a road's row, and 0 for its start or 1 for its end."""


class TurnRules(NamedTuple):
    """Turn rules, with the id by which they know each road."""

    ids: Sequence[str]
    rules: list[TurnRule]


def turn_fields(names: Sequence[str]) -> list[str]:
    """Which fields of a table of turns to read, in lower case.

    Raises `InputError` if the fields that name the roads are missing.
    """
    fields = [name.lower() for name in names]
    if "path" not in fields and not ("from_id" in fields and "to_id" in fields):
        raise InputError(
            "TURNS needs the fields from_id and to_id, or pgRouting's path. "
            f"Its fields are: {', '.join(names[:_MAX_FIELDS_LISTED]) or 'none'}."
        )
    return [name for name in fields if name in _ID_FIELDS or _COST_FIELD.fullmatch(name)]


def read_turns(
    columns: Mapping[str, Column], objectives: int, feedback: Feedback
) -> list[TurnRule]:
    """A rule for each row of a table of turns, whose `columns` are its `turn_fields`."""
    cost_columns = {}
    for name, column in columns.items():
        if match := _COST_FIELD.fullmatch(name):
            objective = int(match["number"]) - 1
            cost_columns[objective] = _read_turn_costs(column, feedback)
    row_count = len(next(iter(columns.values())).values)
    rules = []
    for row in range(row_count):
        feedback.check()
        ids = _road_ids({name: column.values[row] for name, column in columns.items()})
        rules.append(
            TurnRule(
                name=f"the turn {' → '.join(map(quoted, ids))}",
                steps=tuple(frozenset([road_id]) for road_id in ids),
                costs=_added_costs(cost_columns, row, objectives),
            )
        )
    return rules


def _road_ids(cells: Mapping[str, object]) -> list[str]:
    """The ids of one rule's roads in order: its path, or else from, via and to."""
    if path := _id_list(cells.get("path")):
        return path
    via = _id_list(cells.get("via_ids"))
    return [id_text(cells.get("from_id")), *via, id_text(cells.get("to_id"))]


def _id_list(value: object) -> list[str]:
    """The ids in a cell that holds a list, or text with commas or semicolons."""
    text = id_text(value)
    items = items_of(text)
    if items is None:
        items = re.split("[,;]", text)
    return [road_id for road_id in map(id_text, items) if road_id]


def _added_costs(
    cost_columns: Mapping[int, list[float]], row: int, objectives: int
) -> tuple[float, ...] | None:
    """What one row adds to each objective. None if all its costs are empty, which forbids."""
    filled = {
        objective: costs[row]
        for objective, costs in cost_columns.items()
        if not math.isnan(costs[row])
    }
    if not filled:
        return None
    return tuple(filled.get(objective, 0.0) for objective in range(objectives))


def _read_turn_costs(column: Column, feedback: Feedback) -> list[float]:
    """One column of costs, with NaN for an empty cell. An unusable one raises `InputError`."""
    numbers, is_unreadable = read_numbers(column, feedback)
    bad_rows = np.flatnonzero(is_unreadable | (numbers < 0) | (numbers > MAX_COST))
    if len(bad_rows):
        row = int(bad_rows[0])
        raise InputError(
            f"In TURNS, {column.name} is {quoted(column.values[row])} on {column.describe(row)}. "
            "Give a number from 0, or no cost at all to forbid the turn."
        )
    return list(numbers.tolist())
