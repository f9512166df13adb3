"""A road layer as lines, or as a network."""

import re
import time
from dataclasses import dataclass

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem, QgsFeatureSource

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ...npaco.roads.building import Roads, build_roads
from ...npaco.roads.lines import Lines
from ...npaco.roads.spec import RoadSpec
from ..host.translation import tr
from .context import LayerContext
from .coordinates import ground_of
from .tables import Table, read_table

_ONE_WAY = re.compile("one_?way|dir_travel", re.I)


@dataclass(frozen=True)
class RoadSources:
    roads: QgsFeatureSource
    barriers: QgsFeatureSource | None = None


def read_lines(
    source: QgsFeatureSource, wanted: dict[str, str], context: LayerContext, watch: Watch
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
    table, lines = read_lines(sources.roads, spec.columns, context, watch.part(0, 0.75))
    # Geometry takes most of the memory, and the lines now hold all that is needed of it.
    table.shapes[:] = None
    _hint_at_directions(table, spec, watch)
    barriers = _barriers(sources.barriers, table.crs, context, watch.part(0.75, 0.8))
    roads = build_roads(spec, lines, table.columns, barriers, watch.part(0.8, 1), lenient=lenient)
    watch.info(
        tr("Network: {roads:,} roads, {nodes:,} nodes, {arcs:,} arcs ({seconds:.2f} s)").format(
            roads=len(table.ids),
            nodes=roads.network.graph.node_count,
            arcs=roads.network.graph.arc_count,
            seconds=time.perf_counter() - began,
        )
    )
    return table, roads


def _hint_at_directions(table: Table, spec: RoadSpec, watch: Watch) -> None:
    unused = [name for name in table.source.fields().names() if _ONE_WAY.fullmatch(name)]
    if unused and "DIRECTION_FIELD" not in table.columns:
        watch.warn(
            tr(
                'One-way roads are ignored. To respect them, set DIRECTION_FIELD to "{field}" '
                "(One-way direction, under the advanced parameters)."
            ).format(field=unused[0])
        )


def _barriers(
    source: QgsFeatureSource | None,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    watch: Watch,
) -> Objects | None:
    if source is None:
        return None
    shapes = read_table(source, {}, context, watch).shapes_in(crs, context, watch)
    unusable = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if unusable.any():
        watch.warn(
            tr(
                "Barriers that block nothing, having no geometry in the roads' CRS: {count:,}."
            ).format(count=unusable.sum())
        )
    usable: Objects = shapes[~unusable]
    return usable
