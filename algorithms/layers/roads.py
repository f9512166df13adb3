"""From the shared parameters to a road network, and a trip on it."""

import re
import time
from dataclasses import dataclass

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Floats, Mask, Objects
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ...npaco.queries.routes import Snapping, trip_between
from ...npaco.roads.lines import Lines
from ...npaco.roads.network import Joining, Network
from ...npaco.roads.trip import Trip
from ...npaco.settings import Direction, MissingCost
from ...npaco.values.costs import CostRules, Fault, Objective, road_costs
from ...npaco.values.directions import DirectionRules, open_ways, read_directions
from ...npaco.values.levels import read_levels
from ...npaco.values.names import CostName
from ...npaco.values.speeds import read_speeds
from ..host.translation import tr
from ..run import Run
from .coordinates import ground_of, transform_between
from .tables import Table, read_table

_ONE_WAY = re.compile("one_?way|dir_travel", re.I)
_LEVELS = ("START_LEVEL_FIELD", "END_LEVEL_FIELD")
_COLUMNS = (
    *("FIRST_COST", "FIRST_COST_REVERSE", "SECOND_COST", "SECOND_COST_REVERSE"),
    *("SPEED_FIELD", "DIRECTION_FIELD", *_LEVELS),
)


@dataclass(frozen=True, eq=False)
class Roads:
    """`faults` and `stray_directions` are the roads whose values could not be used."""

    table: Table
    network: Network
    cost_names: list[CostName]
    faults: list[Fault]
    stray_directions: Mask


def read_lines(run: Run, wanted: dict[str, str], watch: Watch) -> tuple[Table, Lines]:
    table = read_table(run, run.source("INPUT"), wanted, watch.part(0, 0.8))
    ground = ground_of(table.crs)
    lines = Lines.from_shapes(table.shapes, ground, watch.part(0.8, 1), table.describe)
    if not len(lines.xy):
        problem = tr("has no lines of any length") if table.ids else tr("is empty")
        raise InputError(
            tr(
                "The road layer {problem}. Choose a layer with lines, or check its filter and "
                "its selection."
            ).format(problem=problem)
        )
    if ground.axes is None:
        watch.warn(
            tr(
                "The road layer has no CRS on Earth, so lengths and distances are in its own "
                "units, taken as metres. Assign a CRS to measure on the ground."
            )
        )
    if len(skipped := np.flatnonzero(lines.road_length == 0)):
        watch.warn(
            tr(
                "Skipped {count:,} of {total:,} features whose geometry is missing, empty or of "
                "zero length. The first is {feature}."
            ).format(count=len(skipped), total=len(table.ids), feature=table.describe(skipped[0]))
        )
    return table, lines


def read_roads(run: Run, watch: Watch, *, lenient: bool = False) -> Roads:
    """If `lenient`, roads with unusable values stay open, instead of stopping the run."""
    began = time.perf_counter()
    wanted = {name: run.text(name) for name in _COLUMNS}
    wanted |= {f"EXTRA_COSTS {n}": field for n, field in enumerate(run.fields("EXTRA_COSTS"), 1)}
    table, lines = read_lines(run, wanted, watch.part(0, 0.75))
    # Geometry takes most of the memory, and the lines now hold all that is needed of it.
    table.shapes[:] = None
    ways, stray = _open_ways(run, table, watch.part(0.75, 0.75), lenient)
    objectives, names = zip(*_objectives(run, table, watch), strict=True)
    rules = CostRules(MissingCost(run.choice("MISSING_COST")), run.flag("NEGATIVE_IS_CLOSED"))
    ways &= lines.road_length[:, None] > 0
    costs, faults = road_costs(list(objectives), ways, rules, watch)
    if faults and not lenient:
        raise faults[0].error()
    for fault in faults:
        costs.values[fault.rows] = np.where(ways[fault.rows, :, None], 0, np.nan)
    joining = Joining(
        run.number("TOLERANCE") or 0.0,
        run.flag("JOIN_CROSSINGS"),
        read_levels([table.columns[name] for name in _LEVELS if name in table.columns]),
        _barriers(run, table.crs, watch.part(0.75, 0.8)),
    )
    network = Network.build(lines, costs, joining, watch.part(0.8, 1))
    watch.info(
        tr("Network: {roads:,} roads, {nodes:,} nodes, {arcs:,} arcs ({seconds:.2f} s)").format(
            roads=len(table.ids),
            nodes=network.graph.node_count,
            arcs=network.graph.arc_count,
            seconds=time.perf_counter() - began,
        )
    )
    return Roads(table, network, list(names), faults, stray)


def read_snapping(run: Run) -> Snapping:
    return Snapping(run.number("POINT_TOLERANCE"), run.flag("SNAP_TO_CONNECTED"))


def read_trip(run: Run, watch: Watch) -> tuple[Roads, Trip]:
    crs = run.source("INPUT").sourceCrs()
    start, end = _point(run, "START_POINT", crs), _point(run, "END_POINT", crs)
    roads = read_roads(run, watch)
    return roads, trip_between(roads.network, start, end, read_snapping(run), watch.part(1, 1))


def _point(run: Run, name: str, target: QgsCoordinateReferenceSystem) -> Floats:
    # Asked to transform a point that it cannot, QGIS returns it unchanged.
    given = run.algorithm.parameterAsPoint(run.parameters, name, run.context)
    crs = run.algorithm.parameterAsPointCrs(run.parameters, name, run.context)
    named = re.search(r"\[(.+)\]\s*$", run.text(name), re.S)
    if given.isEmpty() or (named and not QgsCoordinateReferenceSystem(named[1]).isValid()):
        raise InputError(
            tr('{name} "{text}" is not a point in a known CRS. Give it as x,y [EPSG:code].').format(
                name=name, text=run.text(name)
            )
        )
    transform = transform_between(crs, target, run.context.transformContext())
    xy: Floats = transform(np.array([[given.x(), given.y()]]))[0]
    if not np.isfinite(xy).all():
        raise InputError(
            tr(
                "{name} ({x:.10g}, {y:.10g}) cannot be transformed from {source} to the road "
                "layer's CRS. Check the point's CRS, and that x and y are not swapped."
            ).format(name=name, x=given.x(), y=given.y(), source=crs.userFriendlyIdentifier())
        )
    return xy


def _open_ways(run: Run, table: Table, watch: Watch, lenient: bool) -> tuple[Mask, Mask]:
    listed = {way: run.text(f"VALUE_{way.name}") for way in Direction}
    rules = DirectionRules(listed, Direction(run.choice("DEFAULT_DIRECTION")))
    if column := table.columns.get("DIRECTION_FIELD"):
        directions, stray = read_directions(column, rules, watch, lenient=lenient)
        return open_ways(directions), stray
    if any(listed.values()):
        watch.warn(tr("Direction values are listed, but there is no DIRECTION_FIELD to read."))
    elif unused := [name for name in table.source.fields().names() if _ONE_WAY.fullmatch(name)]:
        watch.warn(
            tr(
                'One-way roads are ignored. To respect them, set DIRECTION_FIELD to "{field}" '
                "(One-way direction, under the advanced parameters)."
            ).format(field=unused[0])
        )
    return open_ways(np.full(len(table.ids), rules.default)), np.zeros(len(table.ids), dtype=bool)


def _objectives(run: Run, table: Table, watch: Watch) -> list[tuple[Objective, CostName]]:
    def given(name: str) -> tuple[Objective, CostName] | None:
        along, against = table.columns.get(name), table.columns.get(f"{name}_REVERSE")
        if along is None and against is not None:
            raise InputError(
                tr("{name}_REVERSE is set but {name} is empty. Set both, or neither.").format(
                    name=name
                )
            )
        if along is None:
            return None
        per_kilometre = run.choice(f"{name}_MODE") == 1
        return Objective(along, against, per_kilometre), CostName.of(table.texts[name])

    length = Objective(np.full(len(table.ids), 1000.0), per_kilometre=True)
    objectives = [given("FIRST_COST") or (length, CostName(tr("length"), "m"))]
    if run.has("SECOND_COST"):
        objectives.append(given("SECOND_COST") or _travel_time(run, table, watch))
    extras = [given(name) for name in table.columns if name.startswith("EXTRA_COSTS")]
    return objectives + [extra for extra in extras if extra]


def _travel_time(run: Run, table: Table, watch: Watch) -> tuple[Objective, CostName]:
    default = run.number("DEFAULT_SPEED") or 0.0
    column = table.columns.get("SPEED_FIELD")
    speeds = read_speeds(column, default, watch) if column else np.full(len(table.ids), default)
    return Objective(60 / speeds, per_kilometre=True), CostName(tr("time"), "min")


def _barriers(run: Run, crs: QgsCoordinateReferenceSystem, watch: Watch) -> Objects | None:
    if (source := run.optional_source("BARRIERS")) is None:
        return None
    shapes = read_table(run, source, {}, watch).shapes_in(crs, run)
    unusable = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if unusable.any():
        watch.warn(
            tr(
                "Barriers that block nothing, having no geometry in the roads' CRS: {count:,}."
            ).format(count=unusable.sum())
        )
    usable: Objects = shapes[~unusable]
    return usable
