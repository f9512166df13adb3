"""From a `RoadSpec`, lines and columns to a network."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask, Objects
from ..osm.imported_layer import read_own_rules
from ..progress import NO_FEEDBACK, Feedback
from ..roads.lines import Lines
from ..routing.network import Joining, Network, Traffic
from ..routing.turn_rules import obeying, warn_of
from ..settings import CostMode
from ..values.columns import Column, id_text
from ..values.costs import CostRules, Fault, Objective, road_costs
from ..values.directions import DirectionRules, open_ways, read_directions
from ..values.levels import read_levels
from ..values.names import CostName
from ..values.numbers import read_numbers
from ..values.spec import RoadSpec
from ..values.speeds import read_speeds
from ..values.turns import TurnRules, read_turns
from ..values.witnesses import Reading

Columns = Mapping[str, Column]
_TIME = CostName("time", "min")


@dataclass(frozen=True, eq=False)
class Roads:
    """`faults` and `stray_directions` are the roads whose values could not be used."""

    network: Network
    readings: list[Reading]
    cost_names: list[CostName]
    faults: list[Fault]
    stray_directions: Mask


def build_roads(
    spec: RoadSpec,
    lines: Lines,
    columns: Columns,
    barriers: Objects | None = None,
    feedback: Feedback = NO_FEEDBACK,
    *,
    lenient: bool = False,
    turns: Columns | None = None,
) -> Roads:
    """`columns` has the keys of `spec.columns`, and with a table of `turns` a ROAD_ID_FIELD.

    If `lenient`, roads with unusable values stay open, instead of stopping the work.
    """
    reading = feedback.without_progress()
    own = read_own_rules(spec, lines, columns, reading) if spec.own_fields else None
    columns = columns if own is None else own.columns
    ways, stray = _open_ways(spec, columns, lines.road_count, reading, lenient)
    ways &= lines.road_length[:, None] > 0
    feedback.check()
    objectives, names = zip(*_objectives(spec, columns, lines.road_count, reading), strict=True)
    rules = CostRules(spec.missing_cost, spec.negative_is_closed)
    costs, faults = road_costs(list(objectives), ways, rules, reading)
    if faults and not lenient:
        raise faults[0].error()
    for fault in faults:
        costs.values[fault.rows] = np.where(ways[fault.rows, :, None], 0, np.nan)
    levels = [columns[name] for name in ("START_LEVEL_FIELD", "END_LEVEL_FIELD") if name in columns]
    joining = Joining(
        tolerance=spec.tolerance,
        crossings=spec.join_crossings,
        levels=read_levels(levels),
        barriers=barriers,
    )
    traffic = Traffic(u_turns=spec.u_turns) if own is None else own.traffic
    if own is not None:
        joining = replace(
            joining, barred_ends=own.barred_ends, levels=joining.levels if levels else own.levels
        )
    if turns is not None:
        ids = list(map(id_text, columns["ROAD_ID_FIELD"].values))
        listed = TurnRules(ids, read_turns(turns, len(objectives), reading))
        reading.info(f"Rows of TURNS: {len(listed.rules):,}.")
        traffic = replace(traffic, turns=[*traffic.turns, listed])
    network = obeying(
        Network.build(lines, costs, joining, feedback), traffic, feedback.without_progress()
    )
    warn_of(network.unmatched, feedback)
    return Roads(
        network=network,
        readings=_readings(spec, columns),
        cost_names=list(names),
        faults=faults,
        stray_directions=stray,
    )


def _readings(spec: RoadSpec, columns: Columns) -> list[Reading]:
    """The columns whose values decide how they are read."""
    rules = DirectionRules(spec.listed_directions, spec.default_direction)
    readers: dict[str, Callable[[Column], Floats | Ints]] = {
        name: lambda column: read_numbers(column, NO_FEEDBACK)[0]
        for name in columns
        if "COST" in name
    }
    readers["DIRECTION_FIELD"] = lambda column: read_directions(column, rules, NO_FEEDBACK)[0]
    if "SECOND_COST" not in columns:
        readers["SPEED_FIELD"] = lambda column: read_speeds(column, spec.default_speed, NO_FEEDBACK)
    return [Reading(columns[name], read) for name, read in readers.items() if name in columns]


def _open_ways(
    spec: RoadSpec, columns: Columns, count: int, feedback: Feedback, lenient: bool
) -> tuple[Mask, Mask]:
    rules = DirectionRules(spec.listed_directions, spec.default_direction)
    if column := columns.get("DIRECTION_FIELD"):
        directions, stray = read_directions(column, rules, feedback, lenient=lenient)
        return open_ways(directions), stray
    if any(rules.listed.values()):
        feedback.warn("Direction values are listed, but there is no DIRECTION_FIELD to read.")
    return open_ways(np.full(count, rules.default)), np.zeros(count, dtype=bool)


def _objectives(
    spec: RoadSpec, columns: Columns, count: int, feedback: Feedback
) -> list[tuple[Objective, CostName]]:
    def given(name: str, mode: CostMode = CostMode.TOTAL) -> tuple[Objective, CostName]:
        against, is_rate = columns.get(f"{name}_REVERSE"), mode == CostMode.PER_KILOMETRE
        is_time = spec.own_fields and spec.columns[name] == "minutes"
        title = _TIME if is_time else CostName.of(spec.columns[name])
        return Objective(columns[name], against, is_rate), title

    if "FIRST_COST" in columns:
        objectives = [given("FIRST_COST", spec.first_cost_mode)]
    else:
        objectives = [(Objective(np.full(count, 1e3), per_kilometre=True), CostName("length", "m"))]
    if "SECOND_COST" in columns:
        objectives.append(given("SECOND_COST", spec.second_cost_mode))
    elif not spec.one_cost:
        speeds = np.full(count, spec.default_speed)
        if column := columns.get("SPEED_FIELD"):
            speeds = read_speeds(column, spec.default_speed, feedback)
        objectives.append((Objective(60 / speeds, per_kilometre=True), _TIME))
    return objectives + [given(name) for name in columns if re.fullmatch(r"EXTRA_COSTS \d+", name)]
