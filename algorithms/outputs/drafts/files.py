"""A layer in a file of any of GDAL's formats."""

import shutil
from contextlib import suppress
from typing import Any, cast

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingContext,
    QgsVectorFileWriter,
)
from qgis.PyQt import sip

from ....npaco.progress import Feedback
from ...host import compat
from ...host.gdal_calls import data_layers, open_dataset, raising_gdal_errors
from ...host.translation import tr
from ..addresses import Address
from .draft import Schema
from .folder import FolderDraft
from .reading_back import read_back
from .tally import Tally

_SHAPEFILE = "ESRI Shapefile"


class FileDraft(FolderDraft):
    def __init__(
        self,
        name: str,
        address: Address,
        feedback: Feedback,
        context: QgsProcessingContext,
        options: dict[str, Any],
    ) -> None:
        self._context, self._options = context, options
        self._writer: Any = None
        self.compares_values = address.driver != "GPKG"
        super().__init__(name, address, feedback)

    def check_destination(self) -> None:
        super().check_destination()
        if (
            self.address.table
            or self.address.is_package
            or not (old := open_dataset(self.destination))
        ):
            return
        if len(layers := data_layers(old)) > 1:
            names = [layer.GetName() for layer in layers if layer.GetFeatureCount()]
            if len(names) > 1 and self.address.driver != "GPX":
                raise OSError(
                    tr("its layers would be lost: {names}").format(names=", ".join(names))
                )

    def open(self, schema: Schema) -> QgsFeatureSink:
        self.schema, driver = schema, self.address.driver
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = driver
        options.layerName = (
            self.address.table or self._options.get("layerName") or self.address.layer_name
        )
        options.fileEncoding = self._options.get("fileEncoding") or "UTF-8"
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
        # FlatGeobuf's index would shuffle the rows, and refuses one with no geometry.
        own = ["SPATIAL_INDEX=NO"] * (driver == "FlatGeobuf")
        # QGIS's empty "SRID=" would cost an SQLite file its CRS.
        usual = [
            each for each in QgsVectorFileWriter.defaultLayerOptions(driver) if each != "SRID="
        ]
        options.layerOptions = own + usual
        if self._starts_from_old_file():
            options.actionOnExistingFile = compat.REPLACE_LAYER
        self._writer = QgsVectorFileWriter.create(
            self.draft,
            self._fields(),
            schema.shape,
            self._crs(),
            self._context.transformContext(),
            options,
        )
        if error := self._writer.errorMessage():
            raise OSError(error)
        return cast(QgsFeatureSink, self._writer)

    def verify(self, tally: Tally) -> None:
        self._close()
        for loss in read_back(self.draft, self.address, self.schema, tally, self.feedback):
            advice = tr("A GeoPackage holds everything.")
            self.feedback.warn(f"{self.name}: {loss} {advice}")

    def clean_up(self) -> None:
        with suppress(OSError):
            self._close()
        super().clean_up()

    def _close(self) -> None:
        writer, self._writer = self._writer, None
        if writer is not None:
            with raising_gdal_errors():
                sip.delete(writer)

    def _starts_from_old_file(self) -> bool:
        """One layer of a workbook or a geodatabase is replaced in a copy of the whole."""
        if not self.address.table or open_dataset(self.address.uri) is None:
            return False
        if not self.is_staged:
            return True
        if self.address.is_package or self.address.driver == _SHAPEFILE:
            return False
        (shutil.copytree if self.destination.is_dir() else shutil.copy)(
            self.destination, self.draft
        )
        return True

    def _fields(self) -> QgsFields:
        fields = QgsFields()
        for field in map(QgsField, self.schema.fields.toList()):
            # With QGIS's width of 20, whole numbers would be read back as rounded reals.
            is_wide = compat.python_type(field) is int and not 0 < field.length() <= 18
            if self.address.driver == _SHAPEFILE and is_wide:
                field.setLength(18)
            fields.append(field)
        return fields

    def _crs(self) -> QgsCoordinateReferenceSystem:
        crs = self.schema.crs
        is_custom = crs.isValid() and not crs.authid().startswith(("EPSG:", "OGC:"))
        if self.address.driver != "GeoJSON" or not is_custom:
            return crs
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        self.transform = QgsCoordinateTransform(crs, degrees, self._context.transformContext())
        self.feedback.warn(
            tr("{name} is in WGS 84, as GeoJSON cannot name the roads' CRS.").format(name=self.name)
        )
        return degrees
