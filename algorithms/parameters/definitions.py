"""Short ways to define a parameter. Each takes a name, a label and the help text."""

from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...npaco.settings import RANGES, WHOLE_NUMBERS, Settings
from ..host import compat
from ..host.translation import tr


def explained(definition: Any, help_text: str) -> Any:
    definition.setHelp(help_text)
    return definition


def advanced(definitions: list[Any]) -> list[Any]:
    for definition in definitions:
        definition.setFlags(definition.flags() | compat.ADVANCED)
    return definitions


def layer(name: str, label: str, help_text: str, kind: Any, *, optional: bool = False) -> Any:
    definition = QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)
    return explained(definition, help_text)


def expression(name: str, label: str, help_text: str, parent: str = "INPUT") -> Any:
    return explained(QgsProcessingParameterExpression(name, label, None, parent, True), help_text)


def field(name: str, label: str, help_text: str, parent: str = "INPUT", many: bool = False) -> Any:
    definition = QgsProcessingParameterField(
        name, label, parentLayerParameterName=parent, allowMultiple=many, optional=True
    )
    return explained(definition, help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Any:
    definition = QgsProcessingParameterString(name, label, default, optional=default is None)
    return explained(definition, help_text)


def flag(
    name: str, label: str, help_text: str, default: bool = False, *, optional: bool = False
) -> Any:
    return explained(QgsProcessingParameterBoolean(name, label, default, optional), help_text)


def choice(
    name: str,
    label: str,
    help_text: str,
    options: list[str],
    default: int = 0,
    *,
    optional: bool = False,
) -> Any:
    """One added to a released algorithm must be optional, or the modeler faults saved models."""
    definition = QgsProcessingParameterEnum(name, label, options, False, int(default), optional)
    return explained(definition, help_text)


def number(name: str, label: str, help_text: str, default: float | None = None) -> Any:
    """The limits are the core's. With no default, the number is optional."""
    low, high = RANGES[name.lower()]
    kind = compat.INTEGER if name.lower() in WHOLE_NUMBERS else compat.DOUBLE
    definition = QgsProcessingParameterNumber(
        name, label, kind, default, default is None, low, high
    )
    definition.setMetadata({"widget_wrapper": {"decimals": 4 if name == "DETOUR_RATIO" else 3}})
    return explained(definition, help_text)


def setting(name: str, label: str, help_text: str) -> Any:
    """A number with the default of the core's `Settings`."""
    return number(name, label, help_text, getattr(Settings(), name.lower()))


def output(
    name: str,
    label: str,
    help_text: str,
    kind: Any,
    *,
    skipped: bool = False,
    optional: bool = False,
) -> Any:
    definition = QgsProcessingParameterFeatureSink(
        name, label, kind, optional=optional or name != "OUTPUT", createByDefault=not skipped
    )
    return explained(definition, help_text)


def report(help_text: str, *, skipped: bool = False) -> Any:
    definition = QgsProcessingParameterFileDestination(
        "OUTPUT_HTML", tr("Report"), tr("HTML files (*.html)"), None, True, not skipped
    )
    return explained(definition, help_text)
