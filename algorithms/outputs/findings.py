"""Writes what the network check finds."""

from collections.abc import Iterable, Iterator
from functools import partial

from qgis.core import QgsGeometry

from ...npaco.queries.diagnosis.audit import (
    Components,
    Finding,
    Kind,
    component_shapes,
    places_of_roads,
)
from ...npaco.roads.road_graph import RoadGraph
from ...npaco.values.columns import quoted
from ..host import compat
from ..host.translation import tr
from ..layers.coordinates import from_wkb, point_geometry
from ..layers.roads import LoadedRoads
from ..layers.tables import Table
from .destinations import Outputs
from .sink import qgis_fields
from .styles.findings import style_components, style_findings


def unusable_values(loaded: LoadedRoads) -> Iterator[Finding]:
    """A finding for each cost that cannot be used, and each direction that is not understood."""
    roads = loaded.network.roads
    for fault in loaded.attributes.faults:
        for road, xy in places_of_roads(roads, fault.rows):
            detail = f"{fault.column.name} {fault.kind}"
            if fault.column.values[road] is not None:
                detail += f": {quoted(fault.column.values[road])}"
            yield Finding(kind=Kind.COST, detail=detail, xy=xy, road=road)
    for road, xy in places_of_roads(roads, loaded.attributes.unknown_directions):
        value = quoted(loaded.table.columns["DIRECTION_FIELD"].values[road])
        detail = tr("The direction value {value} is not understood").format(value=value)
        yield Finding(kind=Kind.DIRECTION, detail=detail, xy=xy, road=road)


def write_findings(outputs: Outputs, table: Table, findings: Iterable[Finding]) -> dict[Kind, int]:
    """Write OUTPUT, and return how many findings there were of each kind."""
    counts = dict.fromkeys(Kind, 0)
    fields = qgis_fields(
        ("problem", str), ("detail", str), ("size_m", float), ("source_fid", table.key_type)
    )
    style = partial(style_findings, counts=counts)
    sink = outputs.sink("OUTPUT", fields, compat.POINT, table.crs, style)
    for finding in findings:
        outputs.feedback.check()
        counts[finding.kind] += 1
        key = table.keys[finding.road] if finding.road >= 0 else None
        geometry = QgsGeometry() if finding.xy is None else point_geometry(finding.xy)
        sink.add(geometry, [finding.kind.value, finding.detail, finding.size, key])
    return counts


def write_components(outputs: Outputs, table: Table, roads: RoadGraph, ranked: Components) -> None:
    fields = qgis_fields(("component", int), ("roads", int), ("length_m", float))
    style = partial(style_components, islands=max(len(ranked.length) - 1, 0))
    sink = outputs.sink("OUTPUT_COMPONENTS", fields, compat.LINES, table.crs, style)
    if sink:
        shapes = component_shapes(roads, ranked, outputs.feedback.part(0.9, 1))
        for rank, shape in enumerate(shapes):
            outputs.feedback.check()
            values = [rank + 1, int(ranked.road_count[rank]), float(ranked.length[rank])]
            sink.add(from_wkb(shape.wkb), values)
