"""A table in a GeoPackage or SQLite file. The file's other tables stay as they are."""

from contextlib import suppress
from typing import Any

from osgeo import gdal, ogr

from ...host.gdal_calls import data_layers, open_dataset, raising_gdal_errors
from ...host.translation import tr
from ..styles.stored import store_style
from .draft import require_rows
from .files import FileDraft

_UPDATE = gdal.OF_VECTOR | gdal.OF_UPDATE


class PackageDraft(FileDraft):
    """A file that exists may be open elsewhere, so it is changed in one transaction, not replaced.

    Of several outputs in one file, the first is the `host`, and does that for all its `guests`.
    """

    host: "PackageDraft | None" = None
    guests: tuple["PackageDraft", ...] = ()
    _package: Any = None

    def check_destination(self) -> None:
        super().check_destination()
        if self._is_database() and open_dataset(self.destination, _UPDATE) is None:
            raise OSError(tr("it is locked, damaged or not in this format"))

    def prepare(self) -> None:
        if self.host is not None:
            return
        in_place, stages = self.is_staged and self._is_database(), (self, *self.guests)
        with raising_gdal_errors():
            self._package = gdal.OpenEx(str(self.destination) if in_place else self.draft, _UPDATE)
            self._package.StartTransaction()
            for stage in stages:
                table = (
                    stage._copy_into(self._package)
                    if in_place or stage is not self
                    else self._own_table()
                )
                store_style(
                    self._package,
                    table,
                    stage.schema.fields,
                    stage.schema.shape,
                    stage.schema.style,
                )
                if stage.address.table or len(data_layers(self._package)) > 1:
                    stage.result = f"{stage.address.uri}|layername={table.GetName()}"
        if not in_place:
            self._end_transaction()
            super().prepare()
        elif not self.address.table and self.result != self.address.uri:
            kept = tr("{name} is the table {table}. The file's other tables were kept.")
            self.feedback.info(kept.format(name=self.name, table=self.address.layer_name))

    def commit(self) -> None:
        self._end_transaction()

    def clean_up(self) -> None:
        if self._package is not None:
            with suppress(OSError), raising_gdal_errors():
                package, self._package = self._package, None
                package.RollbackTransaction()
                del package
        super().clean_up()

    def _is_database(self) -> bool:
        """An empty file, such as a script's placeholder, is replaced."""
        return self.destination.is_file() and self.destination.stat().st_size > 0

    def _own_table(self) -> Any:
        return (
            self._package.GetLayerByName(self.address.layer_name) or data_layers(self._package)[0]
        )

    def _end_transaction(self) -> None:
        if self._package is not None:
            with raising_gdal_errors():
                self._package.CommitTransaction()
            with raising_gdal_errors():
                self._package = None

    def _copy_into(self, package: Any) -> Any:
        draft = open_dataset(self.draft)
        (rows,) = data_layers(draft)
        for index in reversed(range(package.GetLayerCount())):
            if package.GetLayer(index).GetName().lower() == rows.GetName().lower():
                package.DeleteLayer(index)
        options = [
            f"GEOMETRY_NAME={rows.GetGeometryColumn() or 'geom'}",
            f"FID={rows.GetFIDColumn()}",
        ]
        table = package.CreateLayer(
            rows.GetName(), rows.GetSpatialRef(), rows.GetGeomType(), options
        )
        table.CreateFields(rows.schema)
        definition = table.GetLayerDefn()
        for row in rows:
            self.feedback.check()
            copy = ogr.Feature(definition)
            copy.SetFrom(row)
            if table.CreateFeature(copy):
                raise OSError(gdal.GetLastErrorMsg())
        table.SyncToDisk()
        require_rows(table.GetFeatureCount(), rows.GetFeatureCount())
        return table
