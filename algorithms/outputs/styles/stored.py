"""A layer's style inside a GeoPackage, where QGIS finds it on opening the table."""

from collections.abc import Callable
from typing import Any

from osgeo import ogr
from qgis.core import QgsFields, QgsMemoryProviderUtils, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument

_OURS = "Made by NPACO"
_TEXTS = "f_table_catalog f_table_schema f_table_name f_geometry_column styleName styleQML styleSLD"


def store_style(
    package: Any,
    table: Any,
    fields: QgsFields,
    shape: Any,
    style: Callable[[QgsVectorLayer], None] | None,
) -> None:
    """It replaces our earlier style of that table. The user's own stay, but not as the default.

    QGIS's way to save a style opens a dialog if there is one already, and cannot be undone.
    """
    if package.GetDriver().ShortName != "GPKG":
        return
    names = [package.GetLayer(index).GetName() for index in range(package.GetLayerCount())]
    if "layer_styles" not in names and style is None:
        return
    styles = package.GetLayer("layer_styles") if "layer_styles" in names else _style_table(package)
    for row in [row for row in styles if row["f_table_name"] == table.GetName()]:
        if row["description"] == _OURS:
            styles.DeleteFeature(row.GetFID())
        elif style is not None:
            row["useAsDefault"] = 0
            styles.SetFeature(row)
    if style is not None:
        row = ogr.Feature(styles.GetLayerDefn())
        texts = (
            "",
            "",
            table.GetName(),
            table.GetGeometryColumn(),
            "NPACO",
            _qml(fields, shape, style),
        )
        for name, text in zip(_TEXTS.split(), texts, strict=False):
            row[name] = text
        row["useAsDefault"], row["description"] = 1, _OURS
        styles.CreateFeature(row)


def _qml(fields: QgsFields, shape: Any, style: Callable[[QgsVectorLayer], None]) -> str:
    layer: Any = QgsMemoryProviderUtils.createMemoryLayer("style", fields, shape)
    style(layer)
    layer.exportNamedStyle(document := QDomDocument())
    return str(document.toString())


def _style_table(package: Any) -> Any:
    fields = [ogr.FieldDefn(name) for name in _TEXTS.split()]
    fields.append(ogr.FieldDefn("useAsDefault", ogr.OFTInteger))
    fields[-1].SetSubType(ogr.OFSTBoolean)
    fields += [ogr.FieldDefn(name) for name in ("description", "owner", "ui")]
    fields.append(ogr.FieldDefn("update_time", ogr.OFTDateTime))
    fields[-1].SetDefault("CURRENT_TIMESTAMP")
    styles = package.CreateLayer("layer_styles", None, ogr.wkbNone, ["FID=id"])
    styles.CreateFields(fields)
    return styles
