"""Points as a script gives them: coordinates, shapes, a frame or a file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Floats, Objects
from ..errors import InputError
from ..progress import Feedback
from ..roads.shapes import one_point_each
from ..routing.network import Network
from .cells import is_empty
from .files import as_geodataframe, drawn_from_columns, has_geometry, is_path
from .projections import Conversion

_ADVICE = (
    "Give each point as a Shapely geometry or as two numbers, (x, y), or give a frame or a file "
    "that has geometry or columns such as x and y, or lon and lat."
)


class Points(NamedTuple):
    """Points in the roads' CRS."""

    xy: Floats
    """A row for each, with NaN for one that is missing or empty."""
    ids: Sequence[object]
    """A frame's index, or else the row numbers."""
    frame: Any
    """The frame or series that they came from, or None."""


def as_points(given: Any, name: str, network: Network, crs: Any, feedback: Feedback) -> Points:
    """The points of the argument `name`. `crs` is that of points which declare none."""
    if network.crs is None and crs is not None:
        raise InputError("The roads have no CRS, so the points cannot be converted. Leave out crs.")
    if is_path(given):
        given = as_geodataframe(given, feedback, of_lines=False)
    elif hasattr(given, "columns") and hasattr(given, "iloc") and not has_geometry(given):
        drawn = drawn_from_columns(given)
        given = given if drawn is None else drawn
    shapes = _shapes(getattr(given, "geometry", given))
    source = crs if getattr(given, "crs", None) is None else given.crs
    if network.crs is not None and source is not None and not _is_same(source, network.crs):
        shapes = shapely.transform(shapes, Conversion.between(source, network.crs))
    xy = one_point_each(shapes, network.lines.geodesy, name, feedback)
    if not hasattr(given, "iloc"):
        return Points(xy, range(len(xy)), None)
    ids = given.index.tolist() if len(given) == len(xy) else range(len(xy))
    return Points(xy, [None if is_empty(label) else label for label in ids], given)


def as_point(given: Any, name: str, network: Network, crs: Any, feedback: Feedback) -> Floats:
    """One (x, y) in the roads' CRS. It may be given as a frame's row, or a frame of one row."""
    is_table = has_geometry(given) or hasattr(given, "columns") or is_path(given)
    if not is_table and hasattr(given, "to_frame"):
        given = given.to_frame().T
    elif not is_table:
        given = [getattr(given, "geometry", given)]
    xy = as_points(given, name, network, crs, feedback).xy
    if len(xy) != 1:
        raise InputError(f"Give one point, not {len(xy):,}. For many, use study or route_pairs.")
    return np.asarray(xy[0])


def _is_same(source: Any, target: Any) -> bool:
    return isinstance(source, type(target)) and bool(source == target)


def _shapes(points: Any) -> Objects:
    """A Shapely geometry for each of the points, or None."""
    try:
        rows = points if isinstance(points, list | tuple) else np.atleast_1d(np.asarray(points))
        if len(rows) == 2 and all(np.isscalar(value) for value in rows):
            rows = [rows]
        shapes = np.empty(len(rows), dtype=object)
        is_shape = np.array(
            [row is None or isinstance(row, shapely.Geometry) for row in rows], bool
        )
        for number in np.flatnonzero(is_shape):
            shapes[number] = rows[number]
        xy = np.array([rows[number] for number in np.flatnonzero(~is_shape)], dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(_ADVICE) from None
    if len(xy):
        if xy.ndim != 2 or xy.shape[1] != 2:
            raise InputError(_ADVICE)
        shapes[~is_shape] = shapely.points(xy)
    return shapes
