"""Reads a plain file in bulk, through GDAL's Arrow stream. In any doubt, QGIS reads it instead."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, ogr

from ...npaco.arrays import Objects
from ...npaco.progress import Feedback
from ..host.gdal_calls import GdalError, data_layers, open_dataset, raising_gdal_errors
from .shapes import as_shapes
from .sources import PlainFile

_BATCH = 4_000
# The types and subtypes of field whose values the stream gives as QGIS does. It would round a
# Float32 or an Int16, where QGIS keeps what the file holds, and GDAL 3.6 gives wrong booleans.
_SAME_IN_QGIS = {
    (kind, ogr.OFSTNone) for kind in (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal, ogr.OFTString)
}


class FeatureColumns(NamedTuple):
    """The features of a layer, column by column: their ids, their shapes and some named values."""

    ids: list[int]
    shapes: Objects
    values: dict[str, list[object]]


def read_in_bulk(
    file: PlainFile, fields: set[str], count: int, feedback: Feedback
) -> FeatureColumns | None:
    """The features of a file with these fields, or None unless all `count` read as in QGIS."""
    # Several versions of GDAL lose rows when they read a GeoPackage in threads.
    options = {"OGR_GPKG_NUM_THREADS": "1", "GDAL_NUM_THREADS": "1", "SHAPE_ENCODING": ""}
    try:
        with _gdal_options(options), raising_gdal_errors():
            dataset = open_dataset(file.path)
            if dataset is None:
                return None
            layer = _layer_of(dataset, file)
            if not hasattr(layer, "GetArrowStreamAsNumPy") or not _select_fields(layer, fields):
                return None
            # A GeoPackage's view may have no ids. The stream then numbers its rows unlike QGIS.
            if dataset.GetDriver().ShortName == "GPKG" and not layer.GetFIDColumn():
                return None
            columns = _read_stream(layer, fields, file.encoding, count, feedback)
    except (GdalError, ImportError, KeyError, TypeError, UnicodeError):
        return None
    return columns if len(columns.ids) == count else None


@contextmanager
def _gdal_options(options: dict[str, str]) -> Iterator[None]:
    """Sets configuration options of GDAL in this thread, and restores them on leaving."""
    before = {name: gdal.GetThreadLocalConfigOption(name, None) for name in options}
    try:
        for name, value in options.items():
            gdal.SetThreadLocalConfigOption(name, value)
        yield
    finally:
        for name, value in before.items():
            gdal.SetThreadLocalConfigOption(name, value)


def _layer_of(dataset: Any, file: PlainFile) -> Any:
    """The table that the file names, or its only one. None if it is unclear which is meant."""
    if file.table:
        return dataset.GetLayerByName(file.table)
    tables = data_layers(dataset)
    return tables[0] if len(tables) == 1 else None


def _select_fields(layer: Any, fields: set[str]) -> bool:
    """Makes the layer skip its other fields. False if these cannot be streamed safely."""
    streamable = [
        field.name
        for field in layer.schema
        if (field.GetType(), field.GetSubType()) in _SAME_IN_QGIS and not field.GetDomainName()
    ]
    selected = fields - {layer.GetFIDColumn()}
    if not selected:
        # Before 3.6.3, GDAL garbles a GeoPackage's geometry unless it reads a field too.
        selected = set(streamable[:1])
    if not selected or not selected <= set(streamable):
        return False
    if layer.GetLayerDefn().GetGeomFieldCount() != 1:
        return False
    ignored = [field.name for field in layer.schema if field.name not in selected]
    return bool(layer.SetIgnoredFields(ignored) == ogr.OGRERR_NONE)


def _read_stream(
    layer: Any, fields: set[str], encoding: str, count: int, feedback: Feedback
) -> FeatureColumns:
    """Reads all batches of a layer's stream. The `count` of features serves only for progress."""
    ids: list[int] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {name: [] for name in fields}
    for batch in layer.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={_BATCH}"]):
        ids += batch[layer.GetFIDColumn() or "OGC_FID"].tolist()
        wkbs = batch[layer.GetGeometryColumn() or "wkb_geometry"].tolist()
        shapes.append(as_shapes([b"" if wkb is None else bytes(wkb) for wkb in wkbs]))
        for name, column in values.items():
            column += _python_values(batch[name], encoding)
        feedback.check(len(ids) / max(count, 1))
    return FeatureColumns(ids=ids, shapes=np.concatenate(shapes), values=values)


def _python_values(column: Objects, encoding: str) -> list[object]:
    """A column of the stream as Python's numbers and text. Each distinct text is decoded once."""
    cells: list[Any] = column.tolist()
    if column.dtype.kind in "if":
        return cells
    texts = {cell: cell.decode(encoding) for cell in set(cells) if isinstance(cell, bytes)}
    # This is `texts.get(cell, cell)` for each cell, without the cost of a Python loop.
    return list(map(texts.get, cells, cells))
