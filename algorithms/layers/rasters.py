"""A QGIS raster band as the core's `Grid`."""

from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ...npaco.arrays import Floats
from ...npaco.costs.grid import Grid
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .coordinates import is_on_earth, transform_between

# Many files mark their voids with -9999 or -32768 and do not say so.
_VOID = -9999


class RasterBand(NamedTuple):
    """The provider is a copy of our own, as the map may be drawing the layer meanwhile."""

    provider: Any
    crs: QgsCoordinateReferenceSystem
    number: int


def read_grid(
    raster: RasterBand, crs: QgsCoordinateReferenceSystem, context: LayerContext, watch: Watch
) -> Grid:
    """`crs` is that of the roads."""
    provider, raster_crs, band = raster
    width, height, extent = provider.xSize(), provider.ySize(), provider.extent()
    if not width or not height:
        raise InputError(tr("RASTER has no cells to read. Save it as a GeoTIFF first."))
    if not 1 <= band <= provider.bandCount():
        raise InputError(
            tr("BAND is {band}, but the raster's last band is {count}. Choose another.").format(
                band=band, count=provider.bandCount()
            )
        )
    if is_on_earth(raster_crs) != is_on_earth(crs):
        watch.warn(tr("The roads or the raster have no CRS; they are taken to share one."))
    transform = transform_between(crs, raster_crs, context.transforms)
    corner = np.array([extent.xMinimum(), extent.yMaximum()])
    cell = np.array([extent.width() / width, -extent.height() / height])
    bands = range(1, provider.bandCount() + 1)
    masks = [n for n in bands if n != band and provider.colorInterpretation(n) == compat.ALPHA_BAND]

    warned = False

    def to_cells(xy: Floats) -> Floats:
        placed = transform(xy)
        if raster_crs.isGeographic() and is_on_earth(raster_crs):
            # Climate and ocean grids often run from 0 to 360.
            placed = placed - np.round((placed[:, :1] - extent.center().x()) / 360) * [360, 0]
        cells: Floats = (placed - corner) / cell
        return cells

    def read(column: int, row: int, columns: int, rows: int) -> Floats:
        nonlocal warned
        left, top = corner + cell * [column, row]
        right, bottom = corner + cell * [column + columns, row + rows]
        window = QgsRectangle(left, bottom, right, top), columns, rows
        values = _block(provider, band, *window)
        if (void := values <= _VOID).any() and not warned:
            warned = True
            watch.warn(
                tr("The raster has values such as {value:g}, which are taken for NoData.").format(
                    value=values[void][0]
                )
            )
        values[void] = np.nan
        for mask in masks:
            values[_block(provider, mask, *window) == 0] = np.nan
        return values

    return Grid(width, height, to_cells, read)


def _block(provider: Any, band: int, window: QgsRectangle, columns: int, rows: int) -> Floats:
    block = provider.block(band, window, columns, rows)
    if not block.isValid() or block.isEmpty() or not block.convert(compat.FLOAT64):
        raise InputError(tr("Part of the raster cannot be read. Check that its file is whole."))
    values = np.frombuffer(block.data().data(), np.float64).reshape(rows, columns).copy()
    values[~np.isfinite(values)] = np.nan
    if block.hasNoDataValue():
        values[np.isclose(values, block.noDataValue(), rtol=1e-7, atol=0)] = np.nan
    for excluded in provider.userNoDataValues(band):
        values[~(values < excluded.min()) & ~(values > excluded.max())] = np.nan
    return values
