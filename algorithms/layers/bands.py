"""The cells of a raster band: from GDAL as the file has them, or else from QGIS's provider."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import QgsRectangle

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ..host import compat
from ..host.gdal_calls import GdalError, checked, opened
from ..host.translation import tr


class Cells(NamedTuple):
    """A cell's corner lies at `origin + (column, row) @ axes`. `read` is as in `Grid`."""

    width: int
    height: int
    origin: Floats
    axes: Floats
    read: Callable[[int, int, int, int], Floats]
    unit: str = ""


def cells_of(provider: Any, band: int) -> Cells:
    """QGIS warps a raster that is not north-up, and overlooks masks and some scaled NoData."""
    dataset = (
        opened(provider.dataSourceUri(), gdal.OF_RASTER) if provider.name() == "gdal" else None
    )
    if dataset is None or dataset.GetGeoTransform(can_return_null=True) is None:
        return _from_provider(provider, band)
    return _from_file(dataset, band, provider.useSourceNoDataValue(band))


def _from_file(dataset: Any, number: int, uses_no_data: bool) -> Cells:
    band, frame = dataset.GetRasterBand(number), np.reshape(dataset.GetGeoTransform(), (2, 3))
    flags, void = band.GetMaskFlags(), band.GetNoDataValue() if uses_no_data else None
    others = [dataset.GetRasterBand(n + 1) for n in range(dataset.RasterCount) if n + 1 != number]
    masks = [each for each in others if each.GetColorInterpretation() == gdal.GCI_AlphaBand]
    masks += [] if flags & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA) else [band.GetMaskBand()]

    def read(*window: int) -> Floats:
        try:
            with checked():
                # The dataset must outlive its bands.
                stored, *shown = (
                    _window(each, window) for each in (dataset.GetRasterBand(number), *masks)
                )
        except GdalError:
            raise _unreadable() from None
        values = np.asarray(stored * (band.GetScale() or 1) + (band.GetOffset() or 0), float)
        for hidden in [_is_void(stored, void), *(mask == 0 for mask in shown)]:
            values[hidden] = np.nan
        return values

    size, system = (dataset.RasterXSize, dataset.RasterYSize), dataset.GetSpatialRef()
    is_vertical = system is not None and system.IsCompound()
    unit = band.GetUnitType() or (system.GetAttrValue("VERT_CS|UNIT") if is_vertical else "")
    return Cells(*size, frame[:, 0], frame[:, 1:].T, read, unit or "")


def _window(band: Any, window: tuple[int, ...]) -> Floats:
    data = band.ReadRaster(*window, buf_type=gdal.GDT_Float64)
    return np.frombuffer(data, np.float64).reshape(window[3], window[2])


def _from_provider(provider: Any, band: int) -> Cells:
    width, height, extent = provider.xSize(), provider.ySize(), provider.extent()
    if not width or not height:
        raise InputError(tr("RASTER has no cells to read. Save it as a GeoTIFF first."))
    origin = np.array([extent.xMinimum(), extent.yMaximum()])
    cell = np.array([extent.width() / width, -extent.height() / height])

    def read(column: int, row: int, columns: int, rows: int) -> Floats:
        left, top = origin + cell * [column, row]
        right, bottom = origin + cell * [column + columns, row + rows]
        block = provider.block(band, QgsRectangle(left, bottom, right, top), columns, rows)
        if not block.isValid() or block.isEmpty() or not block.convert(compat.FLOAT64):
            raise _unreadable()
        values = np.frombuffer(block.data().data(), np.float64).reshape(rows, columns)
        void = block.noDataValue() if block.hasNoDataValue() else None
        return np.where(_is_void(values, void), np.nan, values)

    return Cells(width=width, height=height, origin=origin, axes=np.diag(cell), read=read)


def _is_void(values: Floats, void: float | None) -> Any:
    # A file of 32-bit cells often states its NoData with other digits.
    return np.isclose(values, np.nan if void is None else void, rtol=1e-7, atol=0)


def _unreadable() -> InputError:
    return InputError(tr("Part of the raster cannot be read. Check that its file is whole."))
