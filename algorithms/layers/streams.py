"""Reads a plain file in bulk, through GDAL's Arrow stream. In any doubt, QGIS reads it instead."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, ogr

from ...npaco.arrays import Objects
from ...npaco.progress import Feedback
from ..host.gdal_calls import GdalError, checked, opened
from .shapes import as_shapes
from .sources import PlainFile

_BATCH = 4_000
# The stream would round a Float32 or an Int16, where QGIS keeps what the file holds, and
# GDAL 3.6 gives wrong booleans.
_SAME_IN_QGIS = {
    (kind, ogr.OFSTNone) for kind in (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal, ogr.OFTString)
}


class Rows(NamedTuple):
    ids: list[int]
    shapes: Objects
    values: dict[str, list[object]]


def streamed(file: PlainFile, fields: set[str], count: int, feedback: Feedback) -> Rows | None:
    """None unless it gives all `count` rows, as QGIS would."""
    try:
        # Several versions of GDAL lose rows when they read a GeoPackage in threads.
        with _options(OGR_GPKG_NUM_THREADS="1", GDAL_NUM_THREADS="1", SHAPE_ENCODING=""), checked():
            dataset = opened(file.path)
            layer = dataset and _layer_of(dataset, file)
            if not hasattr(layer, "GetArrowStreamAsNumPy") or not _keep_only(layer, fields):
                return None
            rows = _read(layer, fields, file.encoding, count, feedback)
    except (GdalError, ImportError, KeyError, TypeError, UnicodeError):
        return None
    return rows if len(rows.ids) == count else None


@contextmanager
def _options(**options: str) -> Iterator[None]:
    before = {name: gdal.GetThreadLocalConfigOption(name, None) for name in options}
    try:
        for name, value in options.items():
            gdal.SetThreadLocalConfigOption(name, value)
        yield
    finally:
        for name, value in before.items():
            gdal.SetThreadLocalConfigOption(name, value)


def _layer_of(dataset: Any, file: PlainFile) -> Any:
    if file.table:
        return dataset.GetLayerByName(file.table)
    return dataset.GetLayer(0) if dataset.GetLayerCount() == 1 else None


def _keep_only(layer: Any, fields: set[str]) -> bool:
    plain = [
        field.name
        for field in layer.schema
        if (field.GetType(), field.GetSubType()) in _SAME_IN_QGIS and not field.GetDomainName()
    ]
    # Before 3.6.3, GDAL garbles a GeoPackage's geometry unless it reads a field too.
    kept = (fields - {layer.GetFIDColumn()}) or set(plain[:1])
    if not kept or not kept <= set(plain) or layer.GetLayerDefn().GetGeomFieldCount() != 1:
        return False
    return not layer.SetIgnoredFields([f.name for f in layer.schema if f.name not in kept])


def _read(layer: Any, fields: set[str], encoding: str, count: int, feedback: Feedback) -> Rows:
    ids: list[int] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {name: [] for name in fields}
    for batch in layer.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={_BATCH}"]):
        ids += batch[layer.GetFIDColumn() or "OGC_FID"].tolist()
        wkbs = batch[layer.GetGeometryColumn() or "wkb_geometry"].tolist()
        shapes.append(as_shapes([b"" if wkb is None else bytes(wkb) for wkb in wkbs]))
        for name, column in values.items():
            column += _cells(batch[name], encoding)
        feedback.check(len(ids) / max(count, 1))
    return Rows(ids, np.concatenate(shapes), values)


def _cells(column: Objects, encoding: str) -> list[object]:
    cells: list[Any] = column.tolist()
    if column.dtype.kind in "if":
        return cells
    texts = {cell: cell.decode(encoding) for cell in set(cells) if isinstance(cell, bytes)}
    return list(map(texts.get, cells, cells))
