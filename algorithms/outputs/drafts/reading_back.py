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
    """Reads a file, and returns a sentence for each thing that its format could not hold.

    Missing rows are an OSError, unless they are just those with no geometry.
    """
    if not written.rows or not _can_be_read(path, address.driver):
        return []
    dataset = open_dataset(path, open_options=_OPEN_OPTIONS.get(address.driver, []))
    layers = [] if dataset is None else data_layers(dataset)
    read = Tally(schema.fields, with_values=written.has_values)
    columns: list[int] = []
    with raising_gdal_errors():
        layer = _written_layer(layers, address.table)
        if layer is not None and written.has_values:
            columns = _field_indices(layer, schema)
            for row in layer:
                feedback.check()
                read.add([row.GetField(index) if index >= 0 else None for index in columns])
        elif layer is not None:
            read.rows = layer.GetFeatureCount()
    without_geometry = written.rows_without_geometry
    if without_geometry and read.rows == written.rows - without_geometry:
        loss = tr("Rows with no geometry were left out: {count:,}.")
        return [loss.format(count=without_geometry)]
    require_rows(read.rows, written.rows)
    changed = written.differences(read)
    return [*_field_losses(layer, schema, columns, changed), *_crs_losses(layer, schema)]


def _can_be_read(path: str, driver_name: str) -> bool:
    """False for standard output, and for a format that GDAL can only write."""
    if path.startswith("/vsistd"):
        return False
    driver = gdal.GetDriverByName(driver_name)
    return driver is None or bool(driver.GetMetadataItem("DCAP_OPEN"))


def _written_layer(layers: list[Any], table: str) -> Any:
    """The layer that was written: that of this name, the only one, or else the first with rows."""
    candidates = [layer for layer in layers if layer.GetName() == table] or layers
    if len(candidates) == 1:
        return candidates[0]
    return next((layer for layer in candidates if layer.GetFeatureCount()), None)


def _field_indices(layer: Any, schema: Schema) -> list[int]:
    """The index in the file of each field of the schema, or -1."""
    definition = layer.GetLayerDefn()
    names = schema.fields.names()
    # A format may change the names, so they are used only if it added or dropped a field.
    if definition.GetFieldCount() == len(names):
        return list(range(len(names)))
    return [definition.GetFieldIndex(name) for name in names]


def _field_losses(
    layer: Any, schema: Schema, columns: list[int], changed: list[int]
) -> Iterator[str]:
    """Sentences on the names that were cut short, and on the fields whose values `changed`."""
    names = schema.fields.names()
    names_in_file = [field.name.lower() for field in layer.schema]
    shortened = [
        name
        for name, index in zip(names, columns, strict=False)
        if index >= 0 and len(names_in_file[index]) < len(name)
    ]
    if shortened:
        listed = ", ".join(shortened)
        yield tr("The format cuts these field names short: {names}.").format(names=listed)
    if changed:
        listed = ", ".join(names[index] for index in changed)
        yield tr("The format rounds, cuts or drops values of: {names}.").format(names=listed)


def _crs_losses(layer: Any, schema: Schema) -> Iterator[str]:
    """A sentence if the format forgot the CRS, or invented one."""
    system = layer.GetSpatialRef()
    if schema.crs.isValid():
        if system is None and layer.GetGeomType() != ogr.wkbNone:
            yield tr("The format does not keep the CRS.")
    elif system is not None and "WGS 84" in (system.GetName() or ""):
        yield tr("The roads have no CRS, but this format is read as WGS 84.")
