"""The outputs that several algorithms declare."""

from typing import Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ..host import compat
from ..host.translation import tr
from .definitions import output, text


def route_outputs(*, optional: bool = False) -> list[Any]:
    """The layers of routes and of their segments, and the numbers that describe the front."""
    return [
        output(
            "OUTPUT",
            tr("Pareto routes"),
            tr("One line for each trade-off, by rising first cost."),
            compat.LINE_LAYER,
            optional=optional,
        ),
        output(
            "OUTPUT_SEGMENTS",
            tr("Route segments"),
            tr("The roads of each route in order, with their direction and share of each cost."),
            compat.LINE_LAYER,
            skipped=True,
        ),
        QgsProcessingOutputNumber("ROUTE_COUNT", tr("Number of routes written")),
        QgsProcessingOutputBoolean("COMPLETE", tr("Whether the front is proven whole")),
        QgsProcessingOutputNumber(
            "WITHIN_PCT",
            tr("Proven: no route is more than this many percent better than one found"),
        ),
    ]


def cost_output(default_name: str, help_text: str) -> list[Any]:
    """The name of a new cost field, and the copy of the roads that has it."""
    return [
        text("FIELD_NAME", tr("Name of the new field"), help_text, default_name),
        output(
            "OUTPUT",
            tr("Roads with cost"),
            tr("Every road, with a total that is ready for use as the second cost."),
            compat.LINE_LAYER,
        ),
    ]
