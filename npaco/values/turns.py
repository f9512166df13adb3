"""Turn rules, by the ids of their roads, and the table in which users list them."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from .columns import Column, id_text, items_of, quoted
from .numbers import read_numbers


class TurnRule(NamedTuple):
    """A run of roads: at each step, any of some ids. Without `costs`, the run is forbidden.

    `only` forbids every way of leaving the run instead. Two steps on one road are a U-turn if
    `back`, and else straight on. An `anchor` is the row's start (0) or end (1) where it begins.
    """

    name: str
    steps: tuple[frozenset[str], ...]
    costs: tuple[float, ...] | None = None
    only: bool = False
    back: bool = True
    anchor: tuple[int, int] | None = None


class TurnRules(NamedTuple):
    """`ids` has one for each road."""

    ids: Sequence[str]
    rules: list[TurnRule]


def turn_fields(names: Sequence[str]) -> list[str]:
    """Which of a table's fields to read, in lower case."""
    lower = [name.lower() for name in names]
    if "path" not in lower and not {"from_id", "to_id"} <= {*lower}:
        raise InputError(
            "TURNS needs the fields from_id and to_id, or pgRouting's path. "
            f"Its fields are: {', '.join(names[:20]) or 'none'}."
        )
    return [
        name for name in lower if re.fullmatch(r"from_id|to_id|via_ids|path|cost[1-9]\d*", name)
    ]


def read_turns(
    columns: Mapping[str, Column], objectives: int, feedback: Feedback
) -> list[TurnRule]:
    """`columns` has the keys of `turn_fields`."""
    some = next(iter(columns.values()))
    costs = {
        int(name[4:]) - 1: _costs(column, feedback)
        for name, column in columns.items()
        if name[:4] == "cost"
    }
    rules = []
    for row in range(len(some.values)):
        feedback.check()
        cells = {name: column.values[row] for name, column in columns.items()}
        ids = _ids(cells.get("path")) or [
            id_text(cells.get("from_id")),
            *_ids(cells.get("via_ids")),
            id_text(cells.get("to_id")),
        ]
        prices = {cost: values[row] for cost, values in costs.items() if not np.isnan(values[row])}
        added = tuple(prices.get(cost, 0.0) for cost in range(objectives)) if prices else None
        steps = tuple(frozenset([each]) for each in ids)
        rules.append(TurnRule(f"the turn {' → '.join(map(quoted, ids))}", steps, added))
    return rules


def _ids(value: object) -> list[str]:
    items = items_of(text := id_text(value))
    return list(filter(None, map(id_text, re.split("[,;]", text) if items is None else items)))


def _costs(column: Column, feedback: Feedback) -> list[float]:
    numbers, unreadable = read_numbers(column, feedback)
    if len(bad := np.flatnonzero(unreadable | (numbers < 0) | (numbers > MAX_COST))):
        raise InputError(
            f"In TURNS, {column.name} is {quoted(column.values[bad[0]])} on "
            f"{column.describe(int(bad[0]))}. "
            "Give a number from 0, or no cost at all to forbid the turn."
        )
    return list(numbers.tolist())
