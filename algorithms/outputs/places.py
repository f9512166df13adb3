"""Where an input or an output really is, so that one can never overwrite another."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ..host.gdal_calls import data_layers, open_dataset
from ..layers.sources import DataSource
from . import postgres
from .addresses import Address, Medium

_COMPANIONS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qix", ".qpj", ".sbn", ".sbx"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".csv": (".csvt",),
}
_PACKAGES = ("GPKG", "SQLite")


class Place(NamedTuple):
    """A table in a file or database, or with no table, all of it."""

    container: object
    table: str = ""

    def overlaps(self, other: "Place") -> bool:
        is_same_table = self.table == other.table or not self.table or not other.table
        return self.container == other.container and is_same_table


def files_of(path: Path) -> list[Path]:
    """A dataset's main file, and those that would be misread as part of a new one."""
    endings = _COMPANIONS.get(path.suffix.lower(), ())
    spelled = str.upper if path.suffix.isupper() else str.lower
    companions = [
        path.with_suffix(case(ending)) for ending in endings for case in {spelled, str.lower}
    ]
    return [path, *companions, *(Path(f"{path}-{log}") for log in ("wal", "shm", "journal"))]


def written_by(address: Address, *, as_named: bool) -> list[Place]:
    """`as_named`: a GeoPackage that is given without a table counts as a whole."""
    if address.medium is Medium.DATABASE:
        return list(_in_database(DataSource(address.provider, address.uri)))
    if address.medium is Medium.MEMORY:
        return []
    if address.is_package:
        return [file_place(address.uri, address.table if as_named else address.layer_name)]
    return [file_place(path) for path in files_of(Path(os.path.realpath(address.uri)))]


def read_by(origin: DataSource) -> Iterator[Place]:
    registry: Any = QgsProviderRegistry.instance()
    parts = registry.decodeUri(*origin) if origin.provider in registry.providerList() else {}
    if origin.uri.startswith("PG:"):
        table = QgsDataSourceUri(origin.uri[3:].partition("|")[0])
        schema, _, name = str(parts.get("layerName") or "").rpartition(".")
        table.setDataSource(schema, name.partition("(")[0], "")
        yield from _in_database(DataSource("postgres", table.uri(False)))
    elif origin.provider in ("ogr", "gdal"):
        yield from _in_dataset(origin, parts)
    elif origin.provider == "delimitedtext":
        yield file_place(parts["path"])
    elif origin.provider not in ("memory", "virtual", ""):
        yield from _in_database(origin)


def file_place(path: object, table: str = "") -> Place:
    # Inside an archive, what counts is the archive.
    inside = re.fullmatch(r"/vsi(?:zip|gzip|tar)/\{?(.*?\.(?:zip|gz|tgz|tar))\b.*", str(path), re.I)
    real = Path(os.path.realpath(inside[1] if inside else str(path)))
    try:
        status = real.stat()
    except OSError:
        return Place(os.path.normcase(real), table.lower())
    # Some network drives give every file the number 0.
    identity = (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)
    return Place(identity, table.lower())


def _in_dataset(origin: DataSource, parts: dict[str, Any]) -> Iterator[Place]:
    path = str(parts.get("path") or origin.uri)
    is_raster = origin.provider == "gdal"
    dataset = open_dataset(origin.uri, gdal.OF_RASTER) if is_raster else open_dataset(path)
    if dataset is None or dataset.GetDriver().ShortName not in _PACKAGES:
        yield from map(file_place, [path, *((dataset and dataset.GetFileList()) or [])])
        return
    if is_raster:
        yield file_place(
            path, parts.get("layerName") or dataset.GetMetadataItem("IDENTIFIER") or ""
        )
        return
    names = [layer.GetName() for layer in data_layers(dataset)]
    own = parts.get("layerName") or dataset.GetLayer(int(parts.get("layerId") or 0)).GetName()
    views = dataset.ExecuteSQL("SELECT name, sql FROM sqlite_master WHERE type = 'view'")
    definitions = {view.GetField(0).lower(): view.GetField(1) for view in views}
    dataset.ReleaseResultSet(views)
    # A filter or a view may draw on any table that it names.
    tables, text = [own], str(parts.get("subset") or "")
    for table in tables:
        text += " " + definitions.get(table.lower(), "")
        tables += [name for name in {*names, *definitions} - {*tables} if _mentions(text, name)]
    yield from (file_place(path, table) for table in tables)


def _mentions(sql: str, table: str) -> bool:
    return bool(re.search(rf"(from|join|,)\W+{re.escape(table)}(?!\w)", sql, re.I))


def _in_database(origin: DataSource) -> Iterator[Place]:
    uri = QgsDataSourceUri(origin.uri)
    if origin.provider.startswith("postgres"):
        yield from (Place(*table) for table in postgres.tables_behind(uri))
    elif origin.provider == "spatialite":
        yield file_place(uri.database(), uri.table())
    else:
        server = origin.provider, uri.service(), uri.host().lower(), uri.port(), uri.database()
        yield Place(server, f"{uri.schema()}.{uri.table()}".lower())
