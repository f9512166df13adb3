"""What the three algorithms that make a second cost have in common."""

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterBand,
    QgsProcessingParameterRasterLayer,
)

from .base import Algorithm
from .host import compat
from .host.translation import tr
from .parameters.definitions import explained, output, text


def cost_output(default_name: str, help_text: str) -> list[Any]:
    return [
        text("FIELD_NAME", tr("Name of the new field"), help_text, default_name),
        output(
            "OUTPUT",
            tr("Roads with cost"),
            tr("Every road, with a total that is ready for use as the second cost."),
            compat.LINE_LAYER,
        ),
    ]


class RasterAlgorithm(Algorithm):
    raster: Any = None

    def raster_parameters(self, label: str, help_text: str) -> list[Any]:
        # Optional, as QGIS 3.22 overlooks the default of a band that is not.
        band = QgsProcessingParameterBand("BAND", tr("Band"), 1, "RASTER", True)
        return [
            explained(QgsProcessingParameterRasterLayer("RASTER", label), help_text),
            explained(band, tr("The band that holds the values. Empty: the first.")),
        ]

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> bool:
        # The map may be drawing the layer while the run reads it, so the run gets a copy.
        layer: Any = self.parameterAsRasterLayer(parameters, "RASTER", context)
        self.raster = None if layer is None else (layer.dataProvider().clone(), layer.crs())
        return True
