"""From columns of attribute values to the costs of each road in each direction."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from ..settings import MissingCost
from ..wording import counted
from .columns import Column, quoted
from .numbers import read_numbers

_EMPTY = "is empty"
_NEGATIVE = "is negative"
_REMEDIES: dict[str, dict[str, object]] = {
    _EMPTY: {"MISSING_COST": int(MissingCost.LEAVE_OUT)},
    _NEGATIVE: {"NEGATIVE_IS_CLOSED": True},
}


@dataclass(frozen=True)
class RoadCosts:
    """The costs of all roads. `values` is roads × (along, against) × objectives.

    NaN closes a direction. An objective is either a rate `per_metre`, or a total that is shared
    along the road by length.
    """

    values: Floats
    per_metre: Mask


@dataclass(frozen=True, kw_only=True)
class Objective:
    """A cost to minimise, as it was read: a column, or numbers."""

    along: Column | Floats
    against: Column | None = None
    per_kilometre: bool = False
    differs_against: Mask | None = None
    """The roads on which `against` counts, even if it is empty. By default, all where it is not."""


@dataclass(frozen=True)
class Fault:
    """The roads that have one kind of unusable value in a column."""

    column: Column
    rows: Mask
    kind: str
    remedy: str

    def error(self) -> InputError:
        row = int(self.rows.argmax())
        first = self.column.describe(row)
        if self.kind != _EMPTY:
            first += f", with {quoted(self.column.values[row])}"
        return InputError(
            f"The cost {self.column.name} {self.kind} on {counted(int(self.rows.sum()), 'road')}; "
            f"the first is {first}. {self.remedy}",
            remedy=_REMEDIES.get(self.kind),
        )


@dataclass(frozen=True)
class CostRules:
    """What an empty cost means, and what a negative one does."""

    missing: MissingCost = MissingCost.STOP
    negative_is_closed: bool = False


def road_costs(
    objectives: list[Objective], is_open: Mask, rules: CostRules, feedback: Feedback
) -> tuple[RoadCosts, list[Fault]]:
    """The costs, and the faults in them. A direction with a faulty cost is closed.

    `is_open` is roads × (along, against). Only the open directions need a cost.
    """
    values = np.empty((len(is_open), 2, len(objectives)))
    faults: list[Fault] = []
    for index, objective in enumerate(objectives):
        differs = np.zeros(len(is_open), dtype=bool)
        if objective.against is not None:
            numbers, unreadable = read_numbers(objective.against, feedback)
            if objective.differs_against is None:
                differs = ~np.isnan(numbers) | unreadable
            else:
                differs = objective.differs_against
            needed = is_open[:, 1] & differs
            faults += _screen(objective.against, numbers, unreadable, needed, rules, feedback)
            values[:, 1, index] = numbers
        if isinstance(objective.along, Column):
            numbers, unreadable = read_numbers(objective.along, feedback)
            needed = is_open[:, 0] | (is_open[:, 1] & ~differs)
            faults += _screen(objective.along, numbers, unreadable, needed, rules, feedback)
            values[:, 0, index] = numbers
        else:
            values[:, 0, index] = objective.along
        values[~differs, 1, index] = values[~differs, 0, index]
    per_kilometre = np.array([objective.per_kilometre for objective in objectives])
    values[~is_open] = np.nan
    return RoadCosts(values / np.where(per_kilometre, 1000, 1), per_kilometre), faults


def _screen(
    column: Column,
    numbers: Floats,
    unreadable: Mask,
    needed: Mask,
    rules: CostRules,
    feedback: Feedback,
) -> list[Fault]:
    """Apply the rules to `numbers` in place, and return the faults in the `needed` rows."""
    empty = np.isnan(numbers) & ~unreadable & needed
    negative = numbers < 0
    unreadable = unreadable | (numbers > MAX_COST)
    numbers[negative | unreadable] = np.nan
    faults = []

    def note(rows: Mask, kind: str, remedy: str) -> None:
        if rows.any():
            faults.append(Fault(column=column, rows=rows, kind=kind, remedy=remedy))

    note(unreadable & needed, "is not a usable number", "Correct or clear the value.")
    if not rules.negative_is_closed:
        remedy = "Correct the value, or set NEGATIVE_IS_CLOSED if it marks a closed road."
        note(negative & needed, _NEGATIVE, remedy)
    if rules.missing is MissingCost.STOP:
        remedy = "Fill it in, or set MISSING_COST to leave such roads out or count them as zero."
        note(empty, _EMPTY, remedy)
    elif empty.any() and rules.missing is MissingCost.ZERO:
        numbers[empty] = 0
        feedback.info(f"Roads with no cost in {column.name}, counted as zero: {empty.sum():,}.")
    elif empty.any():
        feedback.warn(f"Roads with no cost in {column.name}, left out: {empty.sum():,}.")
    return faults
