"""A road layer as lines, or as a network."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ...npaco.roads.building import Roads, build_roads
from ...npaco.roads.hints import layer_hints
from ...npaco.roads.lines import Lines
from ...npaco.roads.own_rules import with_own_fields
from ...npaco.roads.spec import RoadSpec
from ...npaco.values.columns import Column
from ...npaco.values.turns import turn_fields
from ..host.translation import tr
from .context import LayerContext
from .coordinates import ground_of
from .guessing import sample_of
from .overlays import shapes_in
from .sources import Source, is_result
from .tables import Table, read_table

# A stage renumbers the features, so it keeps in this field the keys that TURNS refers to.
ROAD_KEY = "road_key"


@dataclass(frozen=True)
class RoadSources:
    roads: Source
    barriers: Source | None = None
    turns: Source | None = None


def read_lines(
    source: Source, wanted: dict[str, str], context: LayerContext, watch: Watch
) -> tuple[Table, Lines]:
    table = read_table(source, wanted, context, watch.part(0, 0.8))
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


def read_roads(
    sources: RoadSources,
    spec: RoadSpec,
    context: LayerContext,
    watch: Watch,
    *,
    lenient: bool = False,
) -> tuple[Table, Roads]:
    began = time.perf_counter()
    names = sources.roads.features.fields().names()
    spec = with_own_fields(spec, names, watch)
    if sources.turns is not None and not spec.road_id_field and ROAD_KEY in names:
        spec = replace(spec, road_id_field=ROAD_KEY)
    table, lines = read_lines(sources.roads, spec.columns, context, watch.part(0, 0.75))
    # Geometry takes most of the memory, and the lines now hold all that is needed of it.
    table.shapes[:] = None
    _warn_of_a_result(table, watch)
    barriers = _barriers(sources.barriers, table.crs, context, watch.part(0.75, 0.8))
    columns, turns = table.columns, _turns(sources.turns, context, watch.part(0.8, 0.8))
    columns = {"ROAD_ID_FIELD": Column("key", table.keys, table.describe)} | columns
    roads = build_roads(
        spec, lines, columns, barriers, watch.part(0.8, 1), lenient=lenient, turns=turns
    )
    for hint in layer_hints(
        roads.network, spec, names, partial(sample_of, sources.roads.features, watch)
    ):
        watch.warn(hint)
    watch.info(
        tr("Network: {roads:,} roads, {nodes:,} nodes, {arcs:,} arcs ({seconds:.2f} s)").format(
            roads=len(table.ids),
            nodes=roads.network.graph.node_count,
            arcs=roads.network.graph.arc_count,
            seconds=time.perf_counter() - began,
        )
    )
    return table, roads


def _warn_of_a_result(table: Table, watch: Watch) -> None:
    if is_result(table.source.features.fields()):
        watch.warn(
            tr(
                'The road layer "{name}" is the result of an earlier routing. Unless you mean to '
                "route on those routes, choose your roads as INPUT."
            ).format(name=table.source.name)
        )


def _turns(source: Source | None, context: LayerContext, watch: Watch) -> dict[str, Column] | None:
    if source is None:
        return None
    wanted = {name: name for name in turn_fields(source.features.fields().names())}
    table = read_table(source, wanted, context, watch, geometry=False)
    if not table.ids:
        watch.warn(tr("TURNS is empty, so it rules out nothing. Check its filter and selection."))
    return table.columns


def _barriers(
    source: Source | None,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    watch: Watch,
) -> Objects | None:
    if source is None:
        return None
    shapes = shapes_in(read_table(source, {}, context, watch), crs, context, watch)
    if not len(shapes):
        watch.warn(tr("BARRIERS is empty, so nothing is blocked. Check its filter and selection."))
    unusable = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if unusable.any():
        watch.warn(
            tr("Barriers that block nothing, having no usable geometry: {count:,}.").format(
                count=unusable.sum()
            )
        )
    usable: Objects = shapes[~unusable]
    return usable
