"""From columns of attribute values to the costs of each road in each direction."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..graph.multigraph import MAX_COST
from ..progress import Feedback
from ..settings import MissingCost
from .columns import Column, quoted
from .numbers import read_numbers

_REMEDIES: dict[str, dict[str, object]] = {
    "is empty": {"MISSING_COST": int(MissingCost.LEAVE_OUT)},
    "is negative": {"NEGATIVE_IS_CLOSED": True},
}


@dataclass(frozen=True)
class RoadCosts:
    """`values` is roads × (along, against) × objectives. NaN closes a direction.

    An objective is either a rate `per_metre` or a total, shared along the road by length.
    """

    values: Floats
    per_metre: Mask


@dataclass(frozen=True)
class Objective:
    """A cost to minimise: a column, or numbers. Where `against` is empty, it is `along`."""

    along: Column | Floats
    against: Column | None = None
    per_kilometre: bool = False


@dataclass(frozen=True)
class Fault:
    """The roads that have one kind of unusable value in a column."""

    column: Column
    rows: Mask
    kind: str
    remedy: str

    def error(self) -> InputError:
        row, count = int(self.rows.argmax()), int(self.rows.sum())
        value = "" if self.kind == "is empty" else f", with {quoted(self.column.values[row])}"
        return InputError(
            f"The cost {self.column.name} {self.kind} on {count:,} road{'s' * (count > 1)}; the "
            f"first is {self.column.describe(row)}{value}. {self.remedy}",
            remedy=_REMEDIES.get(self.kind),
        )


@dataclass(frozen=True)
class CostRules:
    missing: MissingCost = MissingCost.STOP
    negative_is_closed: bool = False


def road_costs(
    objectives: list[Objective], ways: Mask, rules: CostRules, feedback: Feedback
) -> tuple[RoadCosts, list[Fault]]:
    """Only the open `ways` (roads × 2) need a cost. Faulty roads are closed and reported."""
    values = np.empty((len(ways), 2, len(objectives)))
    faults: list[Fault] = []
    for index, objective in enumerate(objectives):
        own_reverse = np.zeros(len(ways), dtype=bool)
        if objective.against is not None:
            numbers, unreadable = read_numbers(objective.against, feedback)
            own_reverse = ~np.isnan(numbers) | unreadable
            needed = ways[:, 1] & own_reverse
            faults += _screen(objective.against, numbers, unreadable, needed, rules, feedback)
            values[:, 1, index] = numbers
        if isinstance(objective.along, Column):
            numbers, unreadable = read_numbers(objective.along, feedback)
            needed = ways[:, 0] | (ways[:, 1] & ~own_reverse)
            faults += _screen(objective.along, numbers, unreadable, needed, rules, feedback)
            values[:, 0, index] = numbers
        else:
            values[:, 0, index] = objective.along
        values[~own_reverse, 1, index] = values[~own_reverse, 0, index]
    per_kilometre = np.array([objective.per_kilometre for objective in objectives])
    values[~ways] = np.nan
    return RoadCosts(values / np.where(per_kilometre, 1000, 1), per_kilometre), faults


def _screen(
    column: Column,
    numbers: Floats,
    unreadable: Mask,
    needed: Mask,
    rules: CostRules,
    feedback: Feedback,
) -> list[Fault]:
    """Apply the rules to `numbers` in place."""
    empty, negative = np.isnan(numbers) & ~unreadable & needed, numbers < 0
    unreadable = unreadable | (numbers > MAX_COST)
    numbers[negative | unreadable] = np.nan
    faults = [
        Fault(
            column=column,
            rows=unreadable & needed,
            kind="is not a usable number",
            remedy="Correct or clear the value.",
        )
    ]
    if not rules.negative_is_closed:
        remedy = "Correct the value, or set NEGATIVE_IS_CLOSED if it marks a closed road."
        faults.append(
            Fault(column=column, rows=negative & needed, kind="is negative", remedy=remedy)
        )
    if rules.missing is MissingCost.STOP:
        remedy = "Fill it in, or set MISSING_COST to leave such roads out or count them as zero."
        faults.append(Fault(column=column, rows=empty, kind="is empty", remedy=remedy))
    elif empty.any() and rules.missing is MissingCost.ZERO:
        numbers[empty] = 0
        feedback.info(f"Roads with no cost in {column.name}, counted as zero: {empty.sum():,}.")
    elif empty.any():
        feedback.warn(f"Roads with no cost in {column.name}, left out: {empty.sum():,}.")
    return [fault for fault in faults if fault.rows.any()]
