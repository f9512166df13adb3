"""Where an input or an output really is, so that one can never overwrite another."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ..host.gdal_calls import data_layers, open_dataset
from ..layers.sources import DataSource
from . import postgres
from .addresses import Address, Medium

_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qix", ".qpj", ".sbn", ".sbx"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".csv": (".csvt",),
}
_SQLITE_JOURNALS = ("-wal", "-shm", "-journal")
_PACKAGE_DRIVERS = ("GPKG", "SQLite")
_PATH_IN_ARCHIVE = re.compile(
    r"/vsi(?:zip|gzip|tar)/\{?(?P<archive>.*?\.(?:zip|gz|tgz|tar))\b.*", re.I
)


class Place(NamedTuple):
    """A table in a file or a database, or with no `table`, all of that file or database.

    `container` is equal for the same file or database, by whatever path or name it is addressed.
    """

    container: object
    table: str = ""

    def overlaps(self, other: "Place") -> bool:
        """Whether writing one of the two places would change the other."""
        is_same_table = self.table == other.table or not self.table or not other.table
        return self.container == other.container and is_same_table


def dataset_files(path: Path) -> list[Path]:
    """A dataset's main file, and the sidecars that would be misread as part of a new one."""
    files = [path]
    for suffix in _SIDECARS.get(path.suffix.lower(), ()):
        files.append(path.with_suffix(suffix))
        if path.suffix.isupper():
            files.append(path.with_suffix(suffix.upper()))
    return files + [Path(f"{path}{journal}") for journal in _SQLITE_JOURNALS]


def written_by(address: Address, *, as_named: bool) -> list[Place]:
    """The places that an output changes.

    For a GeoPackage that is addressed without a table, that is the table named after the file, but
    `as_named` it is the whole file.
    """
    if address.medium is Medium.DATABASE:
        return _database_places(DataSource(address.provider, address.uri))
    if address.medium is Medium.MEMORY:
        return []
    if address.is_package:
        return [file_place(address.uri, address.table if as_named else address.layer_name)]
    return [file_place(path) for path in dataset_files(Path(os.path.realpath(address.uri)))]


def read_by(source: DataSource) -> list[Place]:
    """The places that a layer's data comes from."""
    registry: Any = QgsProviderRegistry.instance()
    uri_parts = {}
    if source.provider in registry.providerList():
        uri_parts = registry.decodeUri(source.provider, source.uri)
    if source.uri.startswith("PG:"):
        return _database_places(_as_postgres(source.uri, str(uri_parts.get("layerName") or "")))
    if source.provider in ("ogr", "gdal"):
        return _dataset_places(source, uri_parts)
    if source.provider == "delimitedtext":
        return [file_place(uri_parts["path"])]
    if source.provider in ("memory", "virtual", ""):
        return []
    return _database_places(source)


def file_place(path: object, table: str = "") -> Place:
    """The place of a file, or of a table in it. For a file in an archive, that of the archive."""
    match = _PATH_IN_ARCHIVE.fullmatch(str(path))
    real_path = Path(os.path.realpath(match["archive"] if match else str(path)))
    return Place(_file_identity(real_path), table.lower())


def _file_identity(path: Path) -> object:
    """The device and inode of a file, which its hard links share, or else its path."""
    try:
        status = path.stat()
    except OSError:
        return os.path.normcase(path)
    # Some network drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path)


def _as_postgres(ogr_uri: str, layer_name: str) -> DataSource:
    """A table that is opened by GDAL's PostgreSQL driver, as QGIS's provider would address it.

    GDAL names its layers "schema.table(geometry column)".
    """
    connection = ogr_uri.removeprefix("PG:").partition("|")[0]
    schema, _, table = layer_name.rpartition(".")
    uri = QgsDataSourceUri(connection)
    uri.setDataSource(schema, table.partition("(")[0], "")
    return DataSource("postgres", uri.uri(False))


def _dataset_places(source: DataSource, uri_parts: dict[str, Any]) -> list[Place]:
    """The files of a dataset of GDAL's, or in a GeoPackage, only the tables that are read."""
    path = str(uri_parts.get("path") or source.uri)
    is_raster = source.provider == "gdal"
    dataset = open_dataset(source.uri, gdal.OF_RASTER) if is_raster else open_dataset(path)
    if dataset is None:
        return [file_place(path)]
    if dataset.GetDriver().ShortName not in _PACKAGE_DRIVERS:
        return [file_place(file) for file in [path, *(dataset.GetFileList() or [])]]
    table = uri_parts.get("layerName")
    if is_raster:
        return [file_place(path, table or dataset.GetMetadataItem("IDENTIFIER") or "")]
    if not table:
        table = dataset.GetLayer(int(uri_parts.get("layerId") or 0)).GetName()
    tables = _tables_read(dataset, table, str(uri_parts.get("subset") or ""))
    return [file_place(path, name) for name in tables]


def _tables_read(package: Any, table: str, subset: str) -> list[str]:
    """A table of a GeoPackage, and every table that its filter or a view may draw on."""
    layer_names = [layer.GetName() for layer in data_layers(package)]
    views = package.ExecuteSQL("SELECT name, sql FROM sqlite_master WHERE type = 'view'")
    sql_of_view = {view.GetField("name").lower(): view.GetField("sql") for view in views}
    package.ReleaseResultSet(views)
    all_names = {*layer_names, *sql_of_view}
    tables = [table]
    sql = subset
    # The list grows while it is walked, as a view may name other views.
    for name in tables:
        sql += " " + sql_of_view.get(name.lower(), "")
        tables += [other for other in all_names - set(tables) if _mentions(sql, other)]
    return tables


def _mentions(sql: str, table: str) -> bool:
    """Whether some SQL may read a table. It errs on the side of yes."""
    return bool(re.search(rf"(from|join|,)\W+{re.escape(table)}(?!\w)", sql, re.I))


def _database_places(source: DataSource) -> list[Place]:
    """The table of a database layer, and in PostgreSQL also the tables that it reads."""
    uri = QgsDataSourceUri(source.uri)
    if source.provider.startswith("postgres"):
        return [Place(database, table) for database, table in postgres.tables_behind(uri)]
    if source.provider == "spatialite":
        return [file_place(uri.database(), uri.table())]
    database = source.provider, uri.service(), uri.host().lower(), uri.port(), uri.database()
    return [Place(database, f"{uri.schema()}.{uri.table()}".lower())]
