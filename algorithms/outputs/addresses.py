"""What the text of a destination means, by the rules of Processing."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorFileWriter
from qgis.PyQt.QtCore import QFileInfo


class Medium(Enum):
    MEMORY = auto()
    FILE = auto()
    DATABASE = auto()
    # GDAL's virtual files, and devices: there is no folder to stage them in.
    STREAM = auto()


@dataclass(frozen=True)
class Address:
    """`uri` is a file's path, or a provider's own text. `table` is empty unless one was named."""

    medium: Medium
    text: str
    provider: str = "ogr"
    uri: str = ""
    table: str = ""
    driver: str = ""

    @classmethod
    def of_layer(cls, text: str) -> "Address":
        if text == "TEMPORARY_OUTPUT" or text.startswith("memory:"):
            return cls(Medium.MEMORY, text, "memory")
        registry, named = (
            QgsProviderRegistry.instance(),
            re.match(r"(\w{3,}):(?://)?(.*)", text, re.S),
        )
        provider, uri = (named[1].replace("postgis", "postgres"), named[2]) if named else ("", "")
        if provider not in (registry.providerList() if registry else []):
            provider, uri = "ogr", text
        if provider != "ogr":
            return cls(
                medium=Medium.DATABASE,
                text=text,
                provider=provider,
                uri=uri,
                table=QgsDataSourceUri(uri).table(),
            )
        if uri.startswith("dbname="):
            path, table = QgsDataSourceUri(uri).database(), QgsDataSourceUri(uri).table()
        else:
            path, table = uri.partition("|")[0], "".join(re.findall(r"\|layername=([^|]*)", uri))
        if not (driver := QgsVectorFileWriter.driverForExtension(Path(path).suffix)):
            path, driver = f"{path}.gpkg", "GPKG"
        return cls(
            medium=_medium(path), text=text, provider=provider, uri=path, table=table, driver=driver
        )

    @classmethod
    def of_page(cls, path: str) -> "Address":
        return cls(_medium(path), path, uri=path)

    @property
    def path(self) -> Path:
        return Path(self.uri)

    @property
    def is_package(self) -> bool:
        """Whether the file is a database, in which one table can be replaced."""
        return self.driver in ("GPKG", "SQLite", "SpatiaLite")

    @property
    def layer_name(self) -> str:
        return self.table or self.path.stem

    @property
    def layer_uri(self) -> str:
        names_table = self.medium is not Medium.DATABASE and self.table
        return f"{self.uri}|layername={self.table}" if names_table else self.uri


def _medium(path: str) -> Medium:
    is_device = QFileInfo(path).exists() and not (Path(path).is_file() or Path(path).is_dir())
    return Medium.STREAM if path.startswith("/vsi") or is_device else Medium.FILE
