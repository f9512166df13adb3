"""The draft of a table in a GeoPackage or SQLite file, whose other tables stay as they are."""

from contextlib import suppress
from typing import Any

from osgeo import gdal, ogr

from ...host.gdal_calls import build_spatial_index, data_layers, open_dataset, raising_gdal_errors
from ...host.translation import tr
from ..styles.stored import store_style
from .draft import require_rows
from .files import FileDraft
from .tally import Tally

_UPDATE = gdal.OF_VECTOR | gdal.OF_UPDATE


class PackageDraft(FileDraft):
    """A table that is drafted in a file of its own, and then copied into the destination.

    A file that exists may be open elsewhere, so it is changed in one transaction, not replaced. If
    there is no such file, the draft itself is moved there. Of several outputs in one file, the
    first is the `leader`, and does this for all its `followers`.
    """

    leader: "PackageDraft | None" = None
    followers: tuple["PackageDraft", ...] = ()
    # The GDAL dataset, while its transaction is open.
    _package: Any = None

    @property
    def indexes_later(self) -> bool:
        return self.address.driver == "GPKG"

    def follow(self, leader: "PackageDraft") -> None:
        """Leaves it to an earlier output in the same file to put this table there."""
        self.leader = leader
        leader.followers = (*leader.followers, self)

    def check_destination(self) -> None:
        super().check_destination()
        if self._destination_exists() and open_dataset(self.destination, _UPDATE) is None:
            raise OSError(tr("it is locked, damaged or not in this format"))

    def verify(self, tally: Tally) -> None:
        super().verify(tally)
        if self.indexes_later:
            # Also if the table will be copied. A full disk then shows before the file is touched.
            with raising_gdal_errors():
                self._package = gdal.OpenEx(self.draft_path, _UPDATE)
                self._package.StartTransaction()
                self._index(self._package, self._drafted_table())
            self._end_transaction()

    def prepare(self) -> None:
        if self.leader is not None:
            return
        in_place = self.is_written_aside and self._destination_exists()
        path = str(self.destination) if in_place else self.draft_path
        with raising_gdal_errors():
            self._package = gdal.OpenEx(path, _UPDATE)
            self._package.StartTransaction()
            table = self._copy_into(self._package) if in_place else self._drafted_table()
            self._finish_table(self._package, table)
            for follower in self.followers:
                follower._finish_table(self._package, follower._copy_into(self._package))
        if not in_place:
            self._end_transaction()
            super().prepare()
        elif not self.address.table and self.result != self.address.uri:
            message = tr("{name} is the table {table}. The file's other tables were kept.")
            self.feedback.info(message.format(name=self.name, table=self.address.layer_name))

    def commit(self) -> None:
        self._end_transaction()

    def clean_up(self) -> None:
        if self._package is not None:
            with suppress(OSError), raising_gdal_errors():
                package = self._package
                self._package = None
                package.RollbackTransaction()
                # GDAL closes the file when its last reference goes, and may report errors then.
                del package
        super().clean_up()

    def _destination_exists(self) -> bool:
        """Whether a file with contents is there. An empty placeholder is simply replaced."""
        return self.destination.is_file() and self.destination.stat().st_size > 0

    def _drafted_table(self) -> Any:
        """This output's table, when the open package is the draft itself."""
        table = self._package.GetLayerByName(self.address.layer_name)
        return data_layers(self._package)[0] if table is None else table

    def _index(self, package: Any, table: Any) -> None:
        if self.indexes_later and table.GetGeometryColumn():
            build_spatial_index(package, table, self.feedback)

    def _finish_table(self, package: Any, table: Any) -> None:
        """Stores the table's style, and names the table in `result` if the path is not enough."""
        store_style(package, table, self.schema.fields, self.schema.wkb_type, self.schema.style)
        if self.address.table or len(data_layers(package)) > 1:
            self.result = f"{self.address.uri}|layername={table.GetName()}"

    def _end_transaction(self) -> None:
        """Commits, and closes the file."""
        if self._package is not None:
            with raising_gdal_errors():
                self._package.CommitTransaction()
            with raising_gdal_errors():
                self._package = None

    def _copy_into(self, package: Any) -> Any:
        """Copies the drafted table into a package, over any of its name. Returns the copy."""
        draft = open_dataset(self.draft_path)
        (rows,) = data_layers(draft)
        for index in reversed(range(package.GetLayerCount())):
            if package.GetLayer(index).GetName().lower() == rows.GetName().lower():
                package.DeleteLayer(index)
        options = [
            f"GEOMETRY_NAME={rows.GetGeometryColumn() or 'geom'}",
            f"FID={rows.GetFIDColumn()}",
        ]
        if self.indexes_later:
            options.append("SPATIAL_INDEX=NO")
        table = package.CreateLayer(
            rows.GetName(), rows.GetSpatialRef(), rows.GetGeomType(), options
        )
        table.CreateFields(rows.schema)
        definition = table.GetLayerDefn()
        for row in rows:
            self.feedback.check()
            copy = ogr.Feature(definition)
            copy.SetFrom(row)
            if table.CreateFeature(copy) != ogr.OGRERR_NONE:
                raise OSError(gdal.GetLastErrorMsg())
        table.SyncToDisk()
        require_rows(table.GetFeatureCount(), rows.GetFeatureCount())
        self._index(package, table)
        return table
