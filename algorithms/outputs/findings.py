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
from ...npaco.reading.building import Roads
from ...npaco.values.columns import quoted
from ..host import compat
from ..host.translation import tr
from ..layers.coordinates import from_wkb, point
from ..layers.tables import Table
from .destinations import Outputs
from .sink import fields_of
from .styles.findings import style_components, style_findings


def unusable_values(table: Table, roads: Roads) -> Iterator[Finding]:
    for fault in roads.faults:
        for road, xy in places_of_roads(roads.network, fault.rows):
            value = fault.column.values[road]
            detail = f"{fault.column.name} {fault.kind}" + f": {quoted(value)}" * (
                value is not None
            )
            yield Finding(kind=Kind.COST, xy=xy, road=road, size=None, detail=detail)
    for road, xy in places_of_roads(roads.network, roads.stray_directions):
        value = quoted(table.columns["DIRECTION_FIELD"].values[road])
        detail = tr("The direction value {value} is not understood").format(value=value)
        yield Finding(kind=Kind.DIRECTION, xy=xy, road=road, size=None, detail=detail)


def write_findings(outputs: Outputs, table: Table, findings: Iterable[Finding]) -> dict[Kind, int]:
    counts = dict.fromkeys(Kind, 0)
    fields = fields_of(
        ("problem", str), ("detail", str), ("size_m", float), ("source_fid", table.key_type)
    )
    style = partial(style_findings, counts=counts)
    sink = outputs.sink("OUTPUT", fields, compat.POINT, table.crs, style)
    for kind, xy, road, size, detail in findings:
        outputs.feedback.check()
        counts[kind] += 1
        source = table.keys[road] if road >= 0 else None
        sink.add(QgsGeometry() if xy is None else point(xy), [kind.value, detail, size, source])
    return counts


def write_components(outputs: Outputs, table: Table, roads: Roads, ranked: Components) -> None:
    fields = fields_of(("component", int), ("roads", int), ("length_m", float))
    style = partial(style_components, islands=max(len(ranked.length) - 1, 0))
    sink = outputs.sink("OUTPUT_COMPONENTS", fields, compat.LINES, table.crs, style)
    if sink:
        shapes = component_shapes(roads.network, ranked, outputs.feedback.part(0.9, 1))
        for rank, shape in enumerate(shapes):
            outputs.feedback.check()
            values = [rank + 1, int(ranked.roads[rank]), float(ranked.length[rank])]
            sink.add(from_wkb(shape.wkb), values)
