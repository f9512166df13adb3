"""Mistakes in the parameters that QGIS would accept, or refuse without saying why."""

from typing import Any

from qgis.PyQt.QtCore import QFileInfo

from ..host.translation import tr
from .parameter_values import ParameterValues


def out_of_range(given: ParameterValues) -> str:
    definition: Any
    for definition in given.algorithm.parameterDefinitions():
        name, kind = definition.name(), definition.type()
        if kind not in ("number", "enum") or not (text := given.text(name)):
            continue
        if kind == "enum":
            low, high = 0, len(definition.options()) - 1
        else:
            low, high = definition.minimum(), definition.maximum()
        try:
            fits = low <= float(text) <= high and (kind != "enum" or float(text).is_integer())
        except ValueError:
            fits = False
        if not fits:
            return tr("{name} is {value}. Set it to a number from {low} to {high}.").format(
                name=name, value=text, low=f"{low:,.10g}", high=f"{high:,.10g}"
            )
    return ""


def unreadable_input(given: ParameterValues) -> str:
    """QGIS says "not found" of a file that is there."""
    for definition in given.algorithm.parameterDefinitions():
        value = given.parameters.get(name := definition.name())
        if definition.type() != "source" or not (
            isinstance(value, str) and QFileInfo(value).isFile()
        ):
            continue
        if given.algorithm.parameterAsSource(given.parameters, name, given.context) is None:
            return tr(
                "QGIS cannot read {file} as a layer for {name}. Check that it opens in QGIS."
            ).format(file=value, name=name)
    return ""
