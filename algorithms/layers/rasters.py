"""A QGIS raster band as the core's `Grid`."""

import re
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsUnitTypes

from ...npaco.arrays import Floats
from ...npaco.costs.grid import Grid
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ..host import compat
from ..host.translation import tr
from .bands import cells_of
from .context import LayerContext
from .coordinates import geodesy_of, is_on_earth, transform_between

# Many files mark their voids with -9999 or -32768 and do not say so.
_VOID = -9999
_FOOT = 0.3048
_UNITS = {
    r"f(oo|ee)t|\bft": _FOOT,
    "^(cm$|centimet)": 0.01,
    "^(dm$|decimet)": 0.1,
    "^(mm$|millimet)": 0.001,
    r"^m\b|met(er|re)": 1.0,
}


class HeightUnit(IntEnum):
    DECLARED = 0
    METRES = 1
    FEET = 2


class RasterBand(NamedTuple):
    """The provider is a copy of our own, as the map may be drawing the layer meanwhile."""

    provider: Any
    crs: QgsCoordinateReferenceSystem
    number: int


def read_grid(
    raster: RasterBand,
    crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
    heights: HeightUnit | None = None,
) -> Grid:
    """`crs` is that of the roads. If the cells hold `heights`, they are read as metres."""
    provider, raster_crs, band = raster
    if not 1 <= band <= provider.bandCount():
        raise InputError(
            tr("BAND is {band}, but the raster's last band is {count}. Choose another.").format(
                band=band, count=provider.bandCount()
            )
        )
    cells = cells_of(provider, band)
    if is_on_earth(raster_crs) != is_on_earth(crs):
        feedback.warn(tr("The roads or the raster have no CRS; they are taken to share one."))
    transform = transform_between(crs, raster_crs, context.transforms)
    geodesy, inverse = geodesy_of(raster_crs), np.linalg.inv(cells.axes)
    centre = cells.origin + np.array([cells.width, cells.height]) / 2 @ cells.axes
    factor = 1.0 if heights is None else _metres_in(heights, cells.unit, raster_crs, feedback)
    warned = False

    def to_cells(xy: Floats) -> Floats:
        placed = transform(xy)
        if geodesy.period:
            # Climate and ocean grids often run from 0 to 360.
            placed = centre + geodesy.wrapped(placed - centre)
        return np.asarray(np.einsum("ij,jk->ik", placed - cells.origin, inverse))

    def read(*window: int) -> Floats:
        nonlocal warned
        values = cells.read(*window)
        values[~np.isfinite(values)] = np.nan
        for excluded in provider.userNoDataValues(band):
            low, high = (float(end) for end in (excluded.min(), excluded.max()))
            values[~(values < low - abs(low) * 1e-7) & ~(values > high + abs(high) * 1e-7)] = np.nan
        if (void := values <= _VOID).any() and not warned:
            warned = True
            feedback.warn(
                tr("The raster has values such as {value:g}, which are taken for NoData.").format(
                    value=values[void][0]
                )
            )
        values[void] = np.nan
        return values * factor

    turn = 0.0 if inverse[0, 1] else abs(geodesy.period * inverse[0, 0])
    return Grid(width=cells.width, height=cells.height, to_cells=to_cells, read=read, turn=turn)


def _metres_in(
    chosen: HeightUnit, declared: str, crs: QgsCoordinateReferenceSystem, feedback: Feedback
) -> float:
    if chosen is not HeightUnit.DECLARED:
        return _FOOT if chosen is HeightUnit.FEET else 1.0
    unit = declared.strip().lower()
    for pattern, metres in _UNITS.items():
        if re.search(pattern, unit):
            feedback.info(
                tr('The heights are in "{unit}", {metres:g} m.').format(
                    unit=declared, metres=metres
                )
            )
            return metres
    in_feet = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES) < 0.5
    if unit not in ("", "unknown") or (in_feet and is_on_earth(crs)):
        feedback.warn(
            tr(
                "The elevation model does not state a known unit, so its heights are taken as "
                "metres. If they are feet, set HEIGHT_UNIT."
            )
        )
    return 1.0
