"""Writes the search area."""

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...npaco.arrays import Floats
from ...npaco.settings import Restriction
from ..host import compat
from ..layers.coordinates import polygon_geometry
from .destinations import Outputs
from .sink import qgis_fields


def write_area(
    outputs: Outputs, crs: QgsCoordinateReferenceSystem, outline: Floats, shape: Restriction
) -> None:
    sink = outputs.sink("OUTPUT_AREA", qgis_fields(("shape", str)), compat.POLYGON, crs, _style)
    sink.add(polygon_geometry(outline), [shape.name.lower()])


def _style(layer: QgsVectorLayer) -> None:
    look = {"color": "42,120,142,30", "outline_color": "#2a788e", "outline_width": "0.5"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
