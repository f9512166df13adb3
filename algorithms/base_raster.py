"""What the algorithms that read a raster have in common."""

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterBand,
    QgsProcessingParameterRasterLayer,
)

from ..npaco.errors import InputError
from .base import Algorithm
from .host.translation import tr
from .parameters.definitions import explained
from .parameters.parameter_values import ParameterValues

if TYPE_CHECKING:
    from .layers.rasters import RasterBand


class RasterAlgorithm(Algorithm):
    _raster: tuple[Any, Any] | None = None

    def raster_parameters(self, label: str, help_text: str) -> list[Any]:
        # Optional, as QGIS 3.22 overlooks the default of a band that is not.
        band = QgsProcessingParameterBand("BAND", tr("Band"), 1, "RASTER", True)
        return [
            explained(QgsProcessingParameterRasterLayer("RASTER", label), help_text),
            explained(band, tr("The band that holds the values. Empty: the first.")),
        ]

    def in_main_thread(self, given: ParameterValues) -> None:
        layer: Any = self.parameterAsRasterLayer(given.parameters, "RASTER", given.context)
        self._raster = None if layer is None else (layer.dataProvider().clone(), layer.crs())
        super().in_main_thread(given)

    def band(self, given: ParameterValues) -> "RasterBand":
        from .layers.rasters import RasterBand

        if self._raster is None:
            raise InputError(self.invalidRasterError(given.parameters, "RASTER"))
        return RasterBand(*self._raster, given.choice("BAND"))
