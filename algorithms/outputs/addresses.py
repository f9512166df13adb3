"""Parses the text of an output's destination, by the rules of Processing."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorFileWriter
from qgis.PyQt.QtCore import QFileInfo

# A provider's key has three letters or more, unlike the drive in a Windows path.
_PROVIDER_PREFIX = re.compile(r"(?P<provider>\w{3,}):(?://)?(?P<uri>.*)", re.S)


class Medium(Enum):
    """The kind of place that an output is written to."""

    MEMORY = auto()
    FILE = auto()
    DATABASE = auto()
    # GDAL's virtual files, and devices: there is no folder for a draft beside them.
    STREAM = auto()


@dataclass(frozen=True)
class Address:
    """A parsed destination.

    `text` is what the user wrote. `uri` is a file's path, or a database provider's URI. `table` is
    empty unless one was named. `driver` is GDAL's name for the format of a layer's file.
    """

    medium: Medium
    text: str
    provider: str = "ogr"
    uri: str = ""
    table: str = ""
    driver: str = ""

    @classmethod
    def of_layer(cls, text: str) -> "Address":
        """The address of an output layer. A file with no known extension is a GeoPackage."""
        if text == "TEMPORARY_OUTPUT" or text.startswith("memory:"):
            return cls(medium=Medium.MEMORY, text=text, provider="memory")
        provider, uri = _split_provider(text)
        if provider != "ogr":
            table = QgsDataSourceUri(uri).table()
            return cls(medium=Medium.DATABASE, text=text, provider=provider, uri=uri, table=table)
        path, table = _split_table(uri)
        driver = QgsVectorFileWriter.driverForExtension(Path(path).suffix)
        if not driver:
            path = f"{path}.gpkg"
            driver = "GPKG"
        return cls(medium=_medium(path), text=text, uri=path, table=table, driver=driver)

    @classmethod
    def of_page(cls, path: str) -> "Address":
        """The address of an HTML report."""
        return cls(medium=_medium(path), text=path, uri=path)

    @property
    def path(self) -> Path:
        return Path(self.uri)

    @property
    def is_package(self) -> bool:
        """Whether the file is a database, in which one table can be replaced."""
        return self.driver in ("GPKG", "SQLite", "SpatiaLite")

    @property
    def layer_name(self) -> str:
        """The table that was named, or else the name of the file."""
        return self.table or self.path.stem

    @property
    def layer_uri(self) -> str:
        """The URI by which the provider opens the layer."""
        if self.table and self.medium is not Medium.DATABASE:
            return f"{self.uri}|layername={self.table}"
        return self.uri


def _split_provider(text: str) -> tuple[str, str]:
    """The provider that a destination begins with, or else "ogr", and the rest of the text."""
    match = _PROVIDER_PREFIX.match(text)
    registry = QgsProviderRegistry.instance()
    if match and registry:
        provider = match["provider"].replace("postgis", "postgres")
        if provider in registry.providerList():
            return provider, match["uri"]
    return "ogr", text


def _split_table(uri: str) -> tuple[str, str]:
    """The path and the table in `dbname='path' table="name"` or in `path|layername=name`."""
    if uri.startswith("dbname="):
        parsed = QgsDataSourceUri(uri)
        return parsed.database(), parsed.table()
    path = uri.partition("|")[0]
    table = "".join(re.findall(r"\|layername=([^|]*)", uri))
    return path, table


def _medium(path: str) -> Medium:
    is_device = QFileInfo(path).exists() and not (Path(path).is_file() or Path(path).is_dir())
    return Medium.STREAM if path.startswith("/vsi") or is_device else Medium.FILE
