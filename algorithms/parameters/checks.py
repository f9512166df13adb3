"""Mistakes in the parameters that QGIS would accept, or refuse without saying why."""

import os
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProperty,
)
from qgis.PyQt.QtCore import QFileInfo

from ..host.translation import tr


def out_of_range(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> str:
    definition: Any
    for definition in algorithm.parameterDefinitions():
        name, kind = definition.name(), definition.type()
        if kind not in ("number", "enum") or name not in parameters:
            continue
        text = algorithm.parameterAsString(parameters, name, context)
        if not text:
            continue
        if kind == "enum":
            low, high = 0, len(definition.options()) - 1
        else:
            low, high = definition.minimum(), definition.maximum()
        try:
            fits = low <= float(text) <= high
        except ValueError:
            fits = False
        if not fits:
            return tr("{name} is {value}. Set it to a number from {low} to {high}.").format(
                name=name, value=text, low=f"{low:,.10g}", high=f"{high:,.10g}"
            )
    return ""


def unreadable_input(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> str:
    """QGIS says "not found" of a file that is there."""
    for definition in algorithm.parameterDefinitions():
        value = parameters.get(name := definition.name())
        if definition.type() != "source" or not (
            isinstance(value, str) and QFileInfo(value).isFile()
        ):
            continue
        if algorithm.parameterAsSource(parameters, name, context) is None:
            return tr(
                "QGIS cannot read {file} as a layer for {name}. Check that it opens in QGIS; "
                "save a CSV file as UTF-8, with its header in the first line."
            ).format(file=value, name=name)
    return ""


def overwritten_input(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> str:
    """QGIS replaces a whole output file, also one that another parameter is using."""
    used: dict[Path, str] = {}
    for definition in sorted(algorithm.parameterDefinitions(), key=lambda d: d.isDestination()):
        name = definition.name()
        if not definition.isDestination() and definition.type() not in ("source", "raster"):
            continue
        text = _location(parameters.get(name), context).split("|")[0]
        if not Path(text).suffix or (definition.isDestination() and text.startswith("ogr:")):
            continue
        path = Path(os.path.realpath(text))
        if definition.isDestination() and path in used:
            return tr("{name} would overwrite {file}, the file of {other}. Choose another.").format(
                name=name, file=path.name, other=used[path]
            )
        used[path] = name
    return ""


def _location(value: Any, context: QgsProcessingContext) -> str:
    if isinstance(value, QgsMapLayer):
        return value.source()
    if getattr(value, "useRemapping", bool)():
        return ""
    value = getattr(value, "sink", getattr(value, "source", value))
    if isinstance(value, QgsProperty):
        value = value.staticValue()
    if not isinstance(value, str):
        return ""
    layer = QgsProcessingUtils.mapLayerFromString(value, context, False)
    return value if layer is None else layer.source()
