"""Stores a layer's style inside a GeoPackage, where QGIS finds it on opening the table."""

from typing import Any

from osgeo import ogr
from qgis.core import QgsFields, QgsMemoryProviderUtils
from qgis.PyQt.QtXml import QDomDocument

from ...host.gdal_calls import STYLE_TABLE
from .symbols import Style

# The description by which the plugin's styles are told from the user's.
_DESCRIPTION = "Made by NPACO"


def store_style(
    package: Any, table: Any, fields: QgsFields, wkb_type: Any, style: Style | None
) -> None:
    """Makes a style the default of a table in an open GeoPackage, within its transaction.

    The plugin's earlier style of that table is removed, even if there is no new one. The user's
    styles stay. QGIS's function to save a style is not used: it opens a dialog if there is one
    already, and cannot be undone.
    """
    if package.GetDriver().ShortName != "GPKG":
        return
    names = [package.GetLayer(index).GetName() for index in range(package.GetLayerCount())]
    if STYLE_TABLE in names:
        styles = package.GetLayer(STYLE_TABLE)
    elif style is not None:
        styles = _create_style_table(package)
    else:
        return
    earlier_rows = [row for row in styles if row["f_table_name"] == table.GetName()]
    for row in earlier_rows:
        if row["description"] == _DESCRIPTION:
            styles.DeleteFeature(row.GetFID())
        elif style is not None:
            row["useAsDefault"] = 0
            styles.SetFeature(row)
    if style is not None:
        _add_default_style(styles, table, _qml(fields, wkb_type, style))


def _add_default_style(styles: Any, table: Any, qml: str) -> None:
    row = ogr.Feature(styles.GetLayerDefn())
    row["f_table_catalog"] = ""
    row["f_table_schema"] = ""
    row["f_table_name"] = table.GetName()
    row["f_geometry_column"] = table.GetGeometryColumn()
    row["styleName"] = "NPACO"
    row["styleQML"] = qml
    row["useAsDefault"] = 1
    row["description"] = _DESCRIPTION
    styles.CreateFeature(row)


def _qml(fields: QgsFields, wkb_type: Any, style: Style) -> str:
    """A style as QML, from applying it to an empty layer."""
    layer: Any = QgsMemoryProviderUtils.createMemoryLayer("style", fields, wkb_type)
    style(layer)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return str(document.toString())


def _create_style_table(package: Any) -> Any:
    """Adds an empty table of styles, with the fields that QGIS gives it."""
    use_as_default = ogr.FieldDefn("useAsDefault", ogr.OFTInteger)
    use_as_default.SetSubType(ogr.OFSTBoolean)
    update_time = ogr.FieldDefn("update_time", ogr.OFTDateTime)
    update_time.SetDefault("CURRENT_TIMESTAMP")
    fields = [
        ogr.FieldDefn("f_table_catalog"),
        ogr.FieldDefn("f_table_schema"),
        ogr.FieldDefn("f_table_name"),
        ogr.FieldDefn("f_geometry_column"),
        ogr.FieldDefn("styleName"),
        ogr.FieldDefn("styleQML"),
        ogr.FieldDefn("styleSLD"),
        use_as_default,
        ogr.FieldDefn("description"),
        ogr.FieldDefn("owner"),
        ogr.FieldDefn("ui"),
        update_time,
    ]
    styles = package.CreateLayer(STYLE_TABLE, None, ogr.wkbNone, ["FID=id"])
    styles.CreateFields(fields)
    return styles
