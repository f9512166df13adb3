"""The draft of a layer in a file of any of GDAL's formats."""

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
from .formulas import FormulaGuard
from .reading_back import read_back
from .tally import Tally

_SHAPEFILE = "ESRI Shapefile"
# In a wider field of a Shapefile, such as QGIS's 20 digits, whole numbers read as rounded reals.
_WIDEST_SHAPEFILE_INTEGER = 18


class FileDraft(FolderDraft):
    """A layer that QGIS writes to a file, and that is read back to see what the format lost.

    `options` are the `createOptions` of the output's definition.
    """

    def __init__(
        self,
        name: str,
        address: Address,
        feedback: Feedback,
        context: QgsProcessingContext,
        options: dict[str, Any],
    ) -> None:
        self._context = context
        self._options = options
        self._writer: Any = None
        self.compares_values = address.driver != "GPKG"
        self.guard = FormulaGuard.for_driver(address.driver)
        super().__init__(name, address, feedback)

    @property
    def indexes_later(self) -> bool:
        """Whether the spatial index is left for later, as closing a writer cannot be cancelled."""
        return False

    def check_destination(self) -> None:
        super().check_destination()
        replaces_whole_file = not self.address.table and not self.address.is_package
        # A GPX file shows one set of tracks as several layers.
        if not replaces_whole_file or self.address.driver == "GPX":
            return
        old_dataset = open_dataset(self.destination)
        layers = [] if old_dataset is None else data_layers(old_dataset)
        if len(layers) > 1:
            names = [layer.GetName() for layer in layers if layer.GetFeatureCount()]
            if len(names) > 1:
                raise OSError(
                    tr("its layers would be lost: {names}").format(names=", ".join(names))
                )

    def open(self, schema: Schema) -> QgsFeatureSink:
        self.schema = schema
        options = self._writer_options()
        if self._start_from_old_file():
            options.actionOnExistingFile = compat.REPLACE_LAYER
        self._writer = QgsVectorFileWriter.create(
            self.draft_path,
            self._fields() if self.guard is None else self.guard.fields(self._fields()),
            schema.wkb_type,
            self._choose_crs(),
            self._context.transformContext(),
            options,
        )
        if error := self._writer.errorMessage():
            raise OSError(error)
        return cast(QgsFeatureSink, self._writer)

    def verify(self, tally: Tally) -> None:
        self._close()
        losses = read_back(self.draft_path, self.address, self.schema, tally, self.feedback)
        if self.guard is not None and self.guard.count:
            guarded = tr("Texts that would be formulas, and got an apostrophe first: {count:,}.")
            losses.append(guarded.format(count=self.guard.count))
        for loss in losses:
            advice = tr("A GeoPackage holds everything.")
            self.feedback.warn(f"{self.name}: {loss} {advice}")

    def clean_up(self) -> None:
        with suppress(OSError):
            self._close()
        super().clean_up()

    def _close(self) -> None:
        """Deletes the writer, which has no other way to be closed."""
        writer = self._writer
        self._writer = None
        if writer is not None:
            with raising_gdal_errors():
                sip.delete(writer)

    def _writer_options(self) -> QgsVectorFileWriter.SaveVectorOptions:
        driver = self.address.driver
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = driver
        options.layerName = (
            self.address.table or self._options.get("layerName") or self.address.layer_name
        )
        options.fileEncoding = self._options.get("fileEncoding") or "UTF-8"
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
        defaults = QgsVectorFileWriter.defaultLayerOptions(driver)
        # QGIS's empty "SRID=" would cost an SQLite file its CRS.
        layer_options = [option for option in defaults if option != "SRID="]
        if driver == "FlatGeobuf" or self.indexes_later:
            # A FlatGeobuf's index would shuffle the rows, and refuses one with no geometry.
            layer_options.insert(0, "SPATIAL_INDEX=NO")
        options.layerOptions = layer_options
        return options

    def _start_from_old_file(self) -> bool:
        """Copies the old file to the draft, if only one of its layers is to be replaced.

        That is how the other layers of a workbook or a geodatabase are kept. Returns whether there
        is a dataset at the draft's path that the writer must add to.
        """
        if not self.address.table or open_dataset(self.address.uri) is None:
            return False
        if not self.is_written_aside:
            return True
        if self.address.is_package or self.address.driver == _SHAPEFILE:
            return False
        if self.destination.is_dir():
            shutil.copytree(self.destination, self.draft_path)
        else:
            shutil.copy(self.destination, self.draft_path)
        return True

    def _fields(self) -> QgsFields:
        """The schema's fields, with whole numbers narrowed to what a Shapefile can hold."""
        fields = QgsFields()
        for field in map(QgsField, self.schema.fields.toList()):
            is_integer = compat.python_type(field) is int
            fits = 0 < field.length() <= _WIDEST_SHAPEFILE_INTEGER
            if self.address.driver == _SHAPEFILE and is_integer and not fits:
                field.setLength(_WIDEST_SHAPEFILE_INTEGER)
            fields.append(field)
        return fields

    def _choose_crs(self) -> QgsCoordinateReferenceSystem:
        """The CRS of the file. If the format cannot hold the schema's, this sets `transform`."""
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
