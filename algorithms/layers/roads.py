"""A road layer as lines, or as a network."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.osm.imported_layer import with_own_fields
from ...npaco.progress import Feedback
from ...npaco.reading.building import Roads, build_roads
from ...npaco.reading.hints import layer_hints
from ...npaco.roads.lines import Lines
from ...npaco.values.columns import Column
from ...npaco.values.spec import RoadSpec
from ...npaco.values.turns import turn_fields
from ..host.translation import tr
from .context import LayerContext
from .coordinates import geodesy_of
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
    source: Source, wanted: dict[str, str], context: LayerContext, feedback: Feedback
) -> tuple[Table, Lines]:
    table = read_table(source, wanted, context, feedback.part(0, 0.8))
    geodesy = geodesy_of(table.crs)
    lines = Lines.from_shapes(table.shapes, geodesy, feedback.part(0.8, 1), table.describe)
    if not len(lines.xy):
        problem = tr("has no lines of any length") if table.ids else tr("is empty")
        raise InputError(
            tr(
                "The road layer {problem}. Choose a layer with lines, or check its filter and "
                "its selection."
            ).format(problem=problem)
        )
    if geodesy.axes is None:
        feedback.warn(
            tr(
                "The road layer has no CRS on Earth, so lengths and distances are in its own "
                "units, taken as metres. Assign a CRS to measure on the ground."
            )
        )
    if len(skipped := np.flatnonzero(lines.road_length == 0)):
        feedback.warn(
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
    feedback: Feedback,
    *,
    lenient: bool = False,
) -> tuple[Table, Roads]:
    began = time.perf_counter()
    names = sources.roads.features.fields().names()
    spec = with_own_fields(spec, names, feedback)
    if sources.turns is not None and not spec.road_id_field and ROAD_KEY in names:
        spec = replace(spec, road_id_field=ROAD_KEY)
    table, lines = read_lines(sources.roads, spec.columns, context, feedback.part(0, 0.75))
    # Geometry takes most of the memory, and the lines now hold all that is needed of it.
    table.shapes[:] = None
    _warn_of_a_result(table, feedback)
    barriers = _barriers(sources.barriers, table.crs, context, feedback.part(0.75, 0.8))
    columns, turns = table.columns, _turns(sources.turns, context, feedback.without_progress())
    columns = {"ROAD_ID_FIELD": Column("key", table.keys, table.describe)} | columns
    roads = build_roads(
        spec, lines, columns, barriers, feedback.part(0.8, 1), lenient=lenient, turns=turns
    )
    for hint in layer_hints(
        roads.network, spec, names, partial(sample_of, sources.roads.features, feedback)
    ):
        feedback.warn(hint)
    feedback.info(
        tr("Network: {roads:,} roads, {nodes:,} nodes, {arcs:,} arcs ({seconds:.2f} s)").format(
            roads=len(table.ids),
            nodes=roads.network.graph.node_count,
            arcs=roads.network.graph.arc_count,
            seconds=time.perf_counter() - began,
        )
    )
    return table, roads


def _warn_of_a_result(table: Table, feedback: Feedback) -> None:
    if is_result(table.source.features.fields()):
        feedback.warn(
            tr(
                'The road layer "{name}" is the result of an earlier routing. Unless you mean to '
                "route on those routes, choose your roads as INPUT."
            ).format(name=table.source.name)
        )


def _turns(
    source: Source | None, context: LayerContext, feedback: Feedback
) -> dict[str, Column] | None:
    if source is None:
        return None
    wanted = {name: name for name in turn_fields(source.features.fields().names())}
    table = read_table(source, wanted, context, feedback, geometry=False)
    if not table.ids:
        feedback.warn(
            tr("TURNS is empty, so it rules out nothing. Check its filter and selection.")
        )
    return table.columns


def _barriers(
    source: Source | None,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
) -> Objects | None:
    if source is None:
        return None
    shapes = shapes_in(read_table(source, {}, context, feedback), crs, context, feedback)
    if not len(shapes):
        feedback.warn(
            tr("BARRIERS is empty, so nothing is blocked. Check its filter and selection.")
        )
    unusable = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if unusable.any():
        feedback.warn(
            tr("Barriers that block nothing, having no usable geometry: {count:,}.").format(
                count=unusable.sum()
            )
        )
    usable: Objects = shapes[~unusable]
    return usable
