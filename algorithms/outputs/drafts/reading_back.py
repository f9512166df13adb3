"""Compares a file with what was written to it. GDAL reads it, as QGIS would keep it open."""

from collections.abc import Iterator
from typing import Any

from osgeo import gdal, ogr

from ....npaco.progress import Feedback
from ...host.gdal_calls import data_layers, open_dataset, raising_gdal_errors
from ...host.translation import tr
from ..addresses import Address
from .draft import Schema, require_rows
from .tally import Tally

_OPEN_OPTIONS = {"GeoJSON": ["DATE_AS_STRING=YES"], "CSV": ["HEADERS=YES"]}


def read_back(
    path: str, address: Address, schema: Schema, written: Tally, feedback: Feedback
) -> list[str]:
    """What the format could not hold. Rows that are missing are an error."""
    driver = gdal.GetDriverByName(address.driver)
    if (
        not written.rows
        or path.startswith("/vsistd")
        or (driver and not driver.GetMetadataItem("DCAP_OPEN"))
    ):
        return []
    dataset = open_dataset(path, open_options=_OPEN_OPTIONS.get(address.driver, []))
    layers = [] if dataset is None else data_layers(dataset)
    with raising_gdal_errors():
        layers = [layer for layer in layers if layer.GetName() == address.table] or layers
        layer = next((each for each in layers if len(layers) == 1 or each.GetFeatureCount()), None)
        found = Tally(schema.fields, with_values=bool(written.kinds))
        columns = [] if layer is None else _columns(layer, schema)[: len(written.kinds)]
        if layer is not None and not columns:
            found.rows = layer.GetFeatureCount()
        for row in layer if layer is not None and columns else ():
            feedback.check()
            found.add([row.GetField(index) if index >= 0 else None for index in columns])
    if written.undrawn and found.rows == written.rows - written.undrawn:
        loss = tr("Rows with no geometry were left out: {count:,}.")
        return [loss.format(count=written.undrawn)]
    require_rows(found.rows, written.rows)
    return list(_losses(layer, schema, columns, written.differences(found)))


def _columns(layer: Any, schema: Schema) -> list[int]:
    """Where the file has each field, or -1."""
    definition, names = layer.GetLayerDefn(), schema.fields.names()
    if definition.GetFieldCount() == len(names):
        return list(range(len(names)))
    return [definition.GetFieldIndex(name) for name in names]


def _losses(layer: Any, schema: Schema, columns: list[int], changed: list[int]) -> Iterator[str]:
    names, kept = schema.fields.names(), [field.name.lower() for field in layer.schema]
    pairs = zip(names, columns, strict=False)
    if cut := [name for name, index in pairs if index >= 0 and len(kept[index]) < len(name)]:
        yield tr("The format cuts these field names short: {names}.").format(names=", ".join(cut))
    if changed:
        listed = ", ".join(names[index] for index in changed)
        yield tr("The format rounds, cuts or drops values of: {names}.").format(names=listed)
    system, has_crs = layer.GetSpatialRef(), schema.crs.isValid()
    declared = "" if system is None else system.GetName() or ""
    if has_crs and system is None and layer.GetGeomType() != ogr.wkbNone:
        yield tr("The format does not keep the CRS.")
    elif not has_crs and "WGS 84" in declared:
        yield tr("The roads have no CRS, but this format is read as WGS 84.")
