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
from ..layers.coordinates import polygon
from .destinations import Outputs
from .sink import fields_of


def write_area(
    outputs: Outputs, crs: QgsCoordinateReferenceSystem, outline: Floats, shape: Restriction
) -> None:
    sink = outputs.sink("OUTPUT_AREA", fields_of(("shape", str)), compat.POLYGON, crs, _style)
    sink.add(polygon(outline), [shape.name.lower()])


def _style(layer: QgsVectorLayer) -> None:
    look = {"color": "42,120,142,30", "outline_color": "#2a788e", "outline_width": "0.5"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
