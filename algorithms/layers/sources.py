"""A feature source, with what only its layer knows."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from qgis.core import (
    QgsFeatureSource,
    QgsFields,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ..host import compat

# GeoJSON would be parsed twice, and GDAL 3.12 garbles a FlatGeobuf that has rows with no geometry.
_STREAMED_FORMATS = ("GPKG", "ESRI Shapefile")


class Invalid(Enum):
    """What to do with an invalid polygon."""

    REPAIR = auto()
    SKIP = auto()
    STOP = auto()


class Origin(NamedTuple):
    provider: str
    uri: str


class PlainFile(NamedTuple):
    """Lines that QGIS passes on as GDAL reads them. Text outside `encoding` is left to QGIS."""

    path: str
    table: str
    encoding: str


@dataclass(frozen=True)
class LayerFacts:
    """Gather these in the layer's own thread.

    `origins` has the layer's own data first, then all that it draws on. `key_fields` is empty
    where the feature id is the key. `text_rows` is how many rows its provider finds in a text file.
    """

    origins: tuple[Origin, ...] = ()
    key_fields: tuple[str, ...] = ()
    text_rows: int | None = None
    plain_file: PlainFile | None = None

    @classmethod
    def of(cls, layer: Any) -> "LayerFacts":
        if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
            return cls(() if layer is None else (Origin(layer.providerType(), layer.source()),))
        has_own_key = layer.providerType() not in ("ogr", "virtual")
        keys = [layer.fields()[index].name() for index in layer.primaryKeyAttributes()]
        origins = tuple(_origins(layer, set()))
        return cls(
            origins=origins,
            key_fields=tuple(keys * has_own_key),
            text_rows=_text_rows(layer),
            plain_file=_plain_file(layer),
        )

    @property
    def counts_exactly(self) -> bool:
        """A server's number of features may be an estimate."""
        return any(
            provider in ("ogr", "postgres", "spatialite") and "estimatedmetadata=true" not in uri
            for provider, uri in self.origins[:1]
        )


@dataclass(frozen=True)
class Source:
    features: QgsFeatureSource
    facts: LayerFacts
    invalid: Invalid = Invalid.REPAIR

    @classmethod
    def of(cls, layer: QgsVectorLayer) -> "Source":
        return cls(layer, LayerFacts.of(layer))

    @property
    def name(self) -> str:
        return self.features.sourceName()


def is_result(fields: QgsFields) -> bool:
    """Whether these are the fields of routes, their segments, or a network's components."""
    names = {name.lower() for name in fields.names()}
    return "length_m" in names and (
        {"route_id", "cost1"} <= names or {"component", "roads"} <= names
    )


def _origins(layer: Any, seen: set[str]) -> list[Origin]:
    if layer is None or layer.id() in seen:
        return []
    seen.add(layer.id())
    found = [Origin(layer.providerType(), layer.source())]
    others = [join.joinLayer() for join in layer.vectorJoins()]
    if layer.providerType() == "virtual":
        project: Any = QgsProject.instance()
        definition = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(layer.source().encode()))
        found += [Origin(part.provider(), part.source()) for part in definition.sourceLayers()]
        others += [project.mapLayer(each.layerId()) for each in layer.dataProvider().dependencies()]
    return found + [origin for other in others for origin in _origins(other, seen)]


def _text_rows(layer: Any) -> int | None:
    if layer.providerType() != "delimitedtext" and layer.storageType() != "CSV":
        return None
    if layer.subsetString():
        layer = layer.clone()
        layer.setSubsetString("")
    return int(layer.dataProvider().featureCount())


def _plain_file(layer: Any) -> PlainFile | None:
    provider = layer.dataProvider()
    if (
        layer.providerType() != "ogr"
        or layer.storageType() not in _STREAMED_FORMATS
        or layer.geometryType() != compat.LINE_GEOMETRY
        or layer.isEditable()
        or layer.subsetString()
        or layer.fields().names() != provider.fields().names()
        or provider.encoding().upper().startswith(("UTF-16", "UTF-32"))
    ):
        return None
    registry: Any = QgsProviderRegistry.instance()
    parts = registry.decodeUri("ogr", layer.source())
    if {name for name, value in parts.items() if compat.plain(value)} - {"path", "layerName"}:
        return None
    is_unicode = provider.encoding().upper() == "UTF-8" and layer.storageType() != "ESRI Shapefile"
    encoding = "utf-8" if is_unicode else "ascii"
    return PlainFile(parts["path"], str(compat.plain(parts.get("layerName")) or ""), encoding)
