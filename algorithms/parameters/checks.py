"""Finds mistakes in the parameters that QGIS would accept, or refuse without saying why."""

from typing import Any

from qgis.PyQt.QtCore import QFileInfo

from ..host.translation import tr
from .parameter_values import ParameterValues


def out_of_range(values: ParameterValues) -> str:
    """A message about the first number or choice that is outside its range, or ""."""
    definition: Any
    for definition in values.algorithm.parameterDefinitions():
        if definition.type() == "enum":
            low, high = 0, len(definition.options()) - 1
        elif definition.type() == "number":
            low, high = definition.minimum(), definition.maximum()
        else:
            continue
        text = values.text(definition.name())
        if text and not _is_in_range(text, low, high, whole=definition.type() == "enum"):
            return tr("{name} is {value}. Set it to a number from {low} to {high}.").format(
                name=definition.name(), value=text, low=f"{low:,.10g}", high=f"{high:,.10g}"
            )
    return ""


def unreadable_input(values: ParameterValues) -> str:
    """A message about the first input file that exists but cannot be read as a layer, or "".

    QGIS would say of such a file that it is "not found".
    """
    for name in values.names_of_type("source"):
        value = values.parameters[name]
        if not isinstance(value, str) or not QFileInfo(value).isFile():
            continue
        if values.algorithm.parameterAsSource(values.parameters, name, values.context) is None:
            return tr(
                "QGIS cannot read {file} as a layer for {name}. Check that it opens in QGIS."
            ).format(file=value, name=name)
    return ""


def _is_in_range(text: str, low: float, high: float, *, whole: bool) -> bool:
    try:
        number = float(text)
    except ValueError:
        return False
    if whole and not number.is_integer():
        return False
    return low <= number <= high
