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
    """An algorithm with the parameters RASTER and BAND."""

    # A clone of the raster's data provider, and its CRS, both taken in the main thread.
    _raster: tuple[Any, Any] | None = None

    def raster_parameters(self, label: str, help_text: str) -> list[Any]:
        """The definitions of RASTER, with this label and help, and of BAND."""
        # Optional, as QGIS 3.22 overlooks the default of a band that is not.
        band = QgsProcessingParameterBand(
            "BAND", tr("Band"), defaultValue=1, parentLayerParameterName="RASTER", optional=True
        )
        return [
            explained(QgsProcessingParameterRasterLayer("RASTER", label), help_text),
            explained(band, tr("The band that holds the values. Empty: the first.")),
        ]

    def in_main_thread(self, values: ParameterValues) -> None:
        layer: Any = self.parameterAsRasterLayer(values.parameters, "RASTER", values.context)
        self._raster = None
        if layer is not None:
            self._raster = layer.dataProvider().clone(), layer.crs()
        super().in_main_thread(values)

    def band(self, values: ParameterValues) -> "RasterBand":
        """The chosen band, which a worker thread may read."""
        from .layers.rasters import RasterBand

        if self._raster is None:
            raise InputError(self.invalidRasterError(values.parameters, "RASTER"))
        provider, crs = self._raster
        return RasterBand(provider=provider, crs=crs, number=values.choice("BAND"))
