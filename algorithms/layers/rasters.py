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
from .bands import NO_DATA_TOLERANCE, cells_of
from .context import LayerContext
from .coordinates import geodesy_of_crs, is_on_earth, transform_between

# Many files mark NoData with -9999 or -32768 and do not say so.
_HIGHEST_UNDECLARED_NO_DATA = -9999
_FOOT = 0.3048
# By a pattern for the unit's name.
_METRES_PER_UNIT = {
    r"f(oo|ee)t|\bft": _FOOT,
    "^(cm$|centimet)": 0.01,
    "^(dm$|decimet)": 0.1,
    "^(mm$|millimet)": 0.001,
    r"^m\b|met(er|re)": 1.0,
}


class HeightUnit(IntEnum):
    """The choices of HEIGHT_UNIT. DECLARED is the unit that the file states."""

    DECLARED = 0
    METRES = 1
    FEET = 2


class RasterBand(NamedTuple):
    """One band of a raster layer.

    The provider is a clone, as the map may be drawing the layer in another thread.
    """

    provider: Any
    crs: QgsCoordinateReferenceSystem
    number: int


def read_grid(
    band: RasterBand,
    road_crs: QgsCoordinateReferenceSystem,
    context: LayerContext,
    feedback: Feedback,
    height_unit: HeightUnit | None = None,
) -> Grid:
    """A band as a grid that is sampled in the roads' CRS. Its cells are read on demand.

    With a `height_unit`, the values are heights, and are converted to metres.
    """
    provider = band.provider
    if not 1 <= band.number <= provider.bandCount():
        raise InputError(
            tr("BAND is {band}, but the raster's last band is {count}. Choose another.").format(
                band=band.number, count=provider.bandCount()
            )
        )
    cells = cells_of(provider, band.number)
    if is_on_earth(band.crs) != is_on_earth(road_crs):
        feedback.warn(tr("The roads or the raster have no CRS; they are taken to share one."))
    transform = transform_between(road_crs, band.crs, context.transforms)
    geodesy = geodesy_of_crs(band.crs)
    inverse_axes = np.linalg.inv(cells.axes)
    centre = cells.origin + np.array([cells.width, cells.height]) / 2 @ cells.axes
    factor = 1.0
    if height_unit is not None:
        factor = _metres_per_unit(height_unit, cells.unit, band.crs, feedback)
    warned = False

    def to_cells(road_xy: Floats) -> Floats:
        xy = transform(road_xy)
        if geodesy.period:
            # Climate and ocean grids often run from 0 to 360.
            xy = centre + geodesy.wrapped(xy - centre)
        return np.asarray(np.einsum("ij,jk->ik", xy - cells.origin, inverse_axes))

    def read(*window: int) -> Floats:
        nonlocal warned
        values = cells.read(*window)
        values[~np.isfinite(values)] = np.nan
        _blank_user_no_data(values, band)
        is_undeclared = values <= _HIGHEST_UNDECLARED_NO_DATA
        if is_undeclared.any() and not warned:
            warned = True
            feedback.warn(
                tr("The raster has values such as {value:g}, which are taken for NoData.").format(
                    value=values[is_undeclared][0]
                )
            )
        values[is_undeclared] = np.nan
        return values * factor

    is_rotated = inverse_axes[0, 1] != 0
    columns_round_the_world = 0.0 if is_rotated else abs(geodesy.period * inverse_axes[0, 0])
    return Grid(
        width=cells.width,
        height=cells.height,
        to_cells=to_cells,
        read=read,
        turn=columns_round_the_world,
    )


def _blank_user_no_data(values: Floats, band: RasterBand) -> None:
    """Sets to NaN the values that the layer's properties list as additional NoData."""
    for excluded in band.provider.userNoDataValues(band.number):
        low, high = float(excluded.min()), float(excluded.max())
        # An open end of a range is NaN, so that no value is beyond it.
        is_below = values < low - abs(low) * NO_DATA_TOLERANCE
        is_above = values > high + abs(high) * NO_DATA_TOLERANCE
        values[~is_below & ~is_above] = np.nan


def _metres_per_unit(
    chosen: HeightUnit, declared: str, crs: QgsCoordinateReferenceSystem, feedback: Feedback
) -> float:
    """The metres in a unit of height: the one that the user chose, or that the file declares."""
    if chosen is not HeightUnit.DECLARED:
        return _FOOT if chosen is HeightUnit.FEET else 1.0
    unit = declared.strip().lower()
    for pattern, metres in _METRES_PER_UNIT.items():
        if re.search(pattern, unit):
            feedback.info(
                tr('The heights are in "{unit}", {metres:g} m.').format(
                    unit=declared, metres=metres
                )
            )
            return metres
    # There are several kinds of foot, all under half a metre.
    crs_is_in_feet = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES) < 0.5
    if unit not in ("", "unknown") or (crs_is_in_feet and is_on_earth(crs)):
        feedback.warn(
            tr(
                "The elevation model does not state a known unit, so its heights are taken as "
                "metres. If they are feet, set HEIGHT_UNIT."
            )
        )
    return 1.0
