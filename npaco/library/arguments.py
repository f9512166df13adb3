"""What a notebook holds, as the arrays that the core takes. No library is imported to do so."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from os import PathLike
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats, Mask, Objects
from ..errors import InputError
from ..graph.multigraph import rows_with_unusable_costs
from ..progress import NO_FEEDBACK
from ..roads.geodesy import PLANE, WGS84, Geodesy
from ..roads.lines import by_position
from ..routing.network import Network
from ..settings import Settings
from ..values.columns import Column, quoted
from ..values.directions import DirectionRules, open_directions_of, read_directions
from ..values.numbers import read_numbers
from .projections import Conversion

_SHAPE = "Give lines of two or more points, with costs and one_way for each line."


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise InputError(
            f"The roads are a {type(network).__name__}. Make a network of them with read_roads."
        )


def as_settings(settings: object) -> Settings:
    settings = settings or Settings()
    if not isinstance(settings, Settings):
        raise InputError(f"The settings are {settings!r}. Give Settings(solver=...).")
    return settings


def as_lines(lines: Any) -> Objects:
    """Shapely lines, or None for one that is missing."""
    lines = list(getattr(lines, "geometry", lines))
    shapes = np.empty(len(lines), dtype=object)
    try:
        shapes[:] = [
            line if line is None or isinstance(line, shapely.Geometry) else shapely.LineString(line)
            for line in lines
        ]
    except (TypeError, ValueError, shapely.GEOSException) as error:
        raise InputError(_SHAPE) from error
    return shapes


def geodesy_for(crs: Any, geographic: bool) -> Geodesy:
    """How to measure plain lines. `crs` is the pyproj CRS that they declare, if they do."""
    if getattr(crs, "is_geographic", False):
        shape = crs.ellipsoid
        return Geodesy((shape.semi_major_metre, shape.semi_minor_metre), period=360.0)
    if geographic and getattr(crs, "is_projected", False):
        raise InputError(f"The lines are in {crs.name}, not in degrees. Leave out geographic=True.")
    return WGS84 if geographic else PLANE


def as_costs(costs: Any, count: int) -> Floats:
    """The totals of plain lines, as lines × costs."""
    try:
        table = np.asarray(costs)
    except ValueError as error:
        raise InputError(_SHAPE) from error
    if table.ndim not in (1, 2) or len(table) != count:
        raise InputError(_SHAPE)
    table = table[:, None] if table.ndim == 1 else table
    totals = np.empty(table.shape)
    for cost, cells in enumerate(table.T):
        totals[:, cost] = read_numbers(as_column("costs", cells), NO_FEEDBACK)[0]
    bad = rows_with_unusable_costs(totals)
    if len(bad):
        raise InputError(
            f"Line {bad[0]} costs {table[bad[0]].tolist()}. "
            "Costs must be finite numbers, and not negative: correct the line or leave it out."
        )
    return totals


def as_open_directions(one_way: Any, count: int) -> Mask:
    """Which directions are open, as lines × (along, against). An empty value is two-way."""
    try:
        column = as_column("one_way", np.broadcast_to(np.asarray(one_way), count))
    except ValueError as error:
        raise InputError(_SHAPE) from error
    directions, stray = read_directions(column, DirectionRules(), NO_FEEDBACK, lenient=True)
    if stray.any():
        raise InputError(
            f"one_way is {quoted(column.values[int(stray.argmax())])} for line {stray.argmax()}. "
            "Give True or False, or -1 for a line that runs backward."
        )
    return open_directions_of(directions)


def as_points(points: Any, target: Any, crs: Any = None) -> Floats:
    """Rows of (x, y) in the `target` CRS, with NaN for a Shapely point that is missing or empty.

    `crs` is that of points which declare none.
    """
    if isinstance(points, str | PathLike):
        raise InputError(
            f"The points are the path {points}. Read it first, by geopandas.read_file."
        )
    xy = _coordinates(getattr(points, "geometry", points))
    if target is None and crs is not None:
        raise InputError("The roads have no CRS, so the points cannot be converted. Leave out crs.")
    source = crs if getattr(points, "crs", None) is None else points.crs
    if target is None or source is None or source == target or not len(xy):
        return xy
    return Conversion.between(source, target)(xy)


def _coordinates(points: Any) -> Floats:
    advice = (
        "Give each point as a Shapely point, or as two numbers, (x, y). Of zones or lines, take "
        "the representative_point()."
    )
    try:
        rows = points if isinstance(points, list | tuple) else np.atleast_1d(np.asarray(points))
        xy = np.array([_xy(point) for point in rows], dtype=float)
    except (TypeError, ValueError):
        raise InputError(advice) from None
    is_one_point = xy.shape == (2,)
    if xy.size and not is_one_point and (xy.ndim != 2 or xy.shape[1] != 2):
        raise InputError(advice)
    return xy.reshape(-1, 2)


def as_point(point: Any, target: Any, crs: Any) -> Floats:
    """One (x, y) in the `target` CRS. It may be given as a frame's row, or a frame of one row."""
    is_frame = hasattr(point, "crs")
    xy = as_points(point if is_frame else [getattr(point, "geometry", point)], target, crs)
    if len(xy) != 1:
        raise InputError(f"Give one point, not {len(xy):,}. For many, use study or route_pairs.")
    return np.asarray(xy[0])


def labels_of(points: Any, count: int) -> Sequence[object]:
    """A frame's index, or else the row numbers."""
    return points.index.tolist() if hasattr(points, "iloc") else range(count)


def as_pairs(pairs: Iterable[Any], starts: int, ends: int) -> Iterator[tuple[int, int]]:
    """Pairs of row numbers, each checked as it is read against these counts of starts and ends."""
    for pair in np.asarray(pairs) if hasattr(pairs, "columns") else pairs:
        try:
            start, end = pair
            known = 0 <= start < starts and 0 <= end < ends and not (start % 1 or end % 1)
        except (TypeError, ValueError):
            known = False
        if not known:
            raise InputError(f"The pair {pair} is not a row of starts and a row of ends.")
        yield int(start), int(end)


def _xy(point: Any) -> Any:
    if point is None or isinstance(point, shapely.Point):
        return (point.x, point.y) if point else (np.nan, np.nan)
    return point


def as_column(name: str, cells: Objects) -> Column:
    """An array as a column of plain values, with None for NaN."""
    values = cells.tolist()
    if cells.dtype.kind not in "biuf" and not set(map(type, values)) <= {str, type(None)}:
        values = list(map(_plain, values))
    if cells.dtype.kind == "f" and np.isnan(cells).any():
        values = [None if value != value else value for value in values]
    return Column(name, values, by_position)


def _plain(value: Any) -> object:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, Decimal):
        return float(value)
    # The empty values of pandas print as words that mean empty.
    return value if value is None or isinstance(value, int | float) else str(value)
