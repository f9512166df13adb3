"""From the columns of a table to each road's directions and costs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..osm.imported_layer import ImportedLayer
from ..progress import NO_FEEDBACK, Feedback
from ..roads.lines import Lines
from ..settings import CostMode
from ..values.columns import Column
from ..values.costs import CostRules, Fault, Objective, RoadCosts, road_costs
from ..values.directions import DirectionRules, open_directions_of, read_directions
from ..values.names import LENGTH, TRAVEL_TIME, CostName
from ..values.numbers import read_numbers
from ..values.spec import CostSpec, RoadSpec
from ..values.speeds import read_speeds
from ..values.witnesses import Reading


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadAttributes:
    """The costs of the open directions, and what could not be used."""

    costs: RoadCosts
    cost_names: list[CostName]
    faults: list[Fault]
    unknown_directions: Mask
    readings: list[Reading]
    """The columns whose values, all together, decide how each of them is read."""


def read_attributes(
    spec: RoadSpec,
    lines: Lines,
    columns: Mapping[str, Column],
    imported: ImportedLayer | None,
    feedback: Feedback,
    *,
    lenient: bool,
) -> RoadAttributes:
    """If `lenient`, a road with an unusable value stays open, and does not stop the work."""
    reader = _Reader(spec, lines.road_count, columns, imported, feedback)
    is_open, unknown_directions = reader.open_directions(lenient)
    is_open &= lines.road_length[:, None] > 0
    feedback.check()
    named = reader.objectives()
    rules = CostRules(spec.missing_cost, spec.negative_is_closed)
    costs, faults = road_costs([objective for objective, _ in named], is_open, rules, feedback)
    if faults and not lenient:
        raise faults[0].error()
    for fault in faults:
        costs.values[fault.rows] = np.where(is_open[fault.rows, :, None], 0, np.nan)
    return RoadAttributes(
        costs=costs,
        cost_names=[name for _, name in named],
        faults=faults,
        unknown_directions=unknown_directions,
        readings=reader.readings,
    )


class _Reader:
    """Reads the columns that a spec names, and notes in `readings` how it read each."""

    def __init__(
        self,
        spec: RoadSpec,
        road_count: int,
        columns: Mapping[str, Column],
        imported: ImportedLayer | None,
        feedback: Feedback,
    ) -> None:
        self._spec = spec
        self._road_count = road_count
        self._columns = columns
        self._imported = imported
        self._feedback = feedback
        self.readings: list[Reading] = []

    def open_directions(self, lenient: bool) -> tuple[Mask, Mask]:
        """Roads × (along, against), and a mask of the roads whose value is not understood."""
        rules = DirectionRules(dict(self._spec.listed_directions), self._spec.default_direction)
        column = self._columns.get("DIRECTION_FIELD")
        if column is None:
            if any(rules.listed.values()):
                self._feedback.warn(
                    "Direction values are listed, but there is no DIRECTION_FIELD to read."
                )
            none = np.zeros(self._road_count, dtype=bool)
            return open_directions_of(np.full(self._road_count, rules.default)), none
        if self._imported is not None:
            column = self._imported.directions(column)
        self.readings.append(Reading(column, partial(_directions_of, rules=rules)))
        directions, unknown = read_directions(column, rules, self._feedback, lenient=lenient)
        return open_directions_of(directions), unknown

    def objectives(self) -> list[tuple[Objective, CostName]]:
        """All the costs in order, each with its name."""
        spec = self._spec
        named = [self._length() if spec.first_cost is None else self._cost(spec.first_cost)]
        if spec.second_cost is not None:
            named.append(self._cost(spec.second_cost))
        elif not spec.one_cost:
            named.append(self._travel_time())
        return named + [self._cost(cost) for cost in spec.extra_costs]

    def _length(self) -> tuple[Objective, CostName]:
        metres_a_kilometre = np.full(self._road_count, 1000.0)
        return Objective(along=metres_a_kilometre, per_kilometre=True), LENGTH

    def _travel_time(self) -> tuple[Objective, CostName]:
        default = self._spec.default_speed
        speeds = np.full(self._road_count, default)
        column = self._columns.get("SPEED_FIELD")
        if column is not None:
            speeds = read_speeds(column, default, self._feedback)
            self.readings.append(
                Reading(column, lambda part: read_speeds(part, default, NO_FEEDBACK))
            )
        return Objective(along=60 / speeds, per_kilometre=True), TRAVEL_TIME

    def _cost(self, cost: CostSpec) -> tuple[Objective, CostName]:
        along = self._columns[cost.parameter]
        against = self._columns.get(cost.reverse_parameter)
        if self._imported is None:
            is_rate = cost.mode == CostMode.PER_KILOMETRE
            objective = Objective(along=along, against=against, per_kilometre=is_rate)
        else:
            objective = self._imported.objective(cost, along, against)
        for column in (objective.along, objective.against):
            if isinstance(column, Column):
                self.readings.append(Reading(column, _numbers_of))
        return objective, cost.name


def _numbers_of(column: Column) -> Floats:
    return read_numbers(column, NO_FEEDBACK)[0]


def _directions_of(column: Column, rules: DirectionRules) -> Ints:
    return read_directions(column, rules, NO_FEEDBACK)[0]
