"""Outputs as pandas and GeoPandas frames, with types that do not depend on the rows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..queries.fields import OutputField, RoadKey
from .extras import library
from .types import DataFrame, GeoDataFrame

_DTYPES: dict[type, str] = {bool: "bool", int: "int64", float: "float64", str: "string"}


def frame_of_columns(
    fields: Sequence[OutputField[Any]],
    columns: Iterable[Sequence[object]],
    ids: Mapping[str, Sequence[object]] | None = None,
) -> DataFrame:
    """A frame with a column for each field, after those of `ids`. Ids and keys keep their types."""
    pandas = library("pandas")
    series = {name: _series_of_ids(values) for name, values in (ids or {}).items()}
    for field, values in zip(fields, columns, strict=True):
        if field.kind is RoadKey:
            series[field.name] = _series_of_ids(values)
        else:
            series[field.name] = pandas.Series(list(values), dtype=_DTYPES[field.kind])
    frame: DataFrame = pandas.DataFrame(series)
    return frame


def frame_of_rows(
    fields: Sequence[OutputField[Any]],
    rows: Sequence[Sequence[object]],
    ids: Mapping[str, Sequence[object]] | None = None,
) -> DataFrame:
    columns = [[row[position] for row in rows] for position in range(len(fields))]
    return frame_of_columns(fields, columns, ids)


def with_geometry(frame: DataFrame, shapes: Iterable[Any], crs: object) -> GeoDataFrame:
    geopandas = library("geopandas")
    return geopandas.GeoDataFrame(frame, geometry=geopandas.GeoSeries(list(shapes), crs=crs))


def line_or_none(xy: Floats) -> Any:
    """A Shapely line, or as in a layer None for one of no length."""
    return shapely.linestrings(xy) if np.ptp(xy, axis=0).any() else None


def integer_type_of(ids: Iterable[Any]) -> str | None:
    """The pandas type of whole numbers that holds these ids and empty ones, if there is one."""
    numbers = [value for value in ids if value is not None]
    if not all(issubclass(kind, int | np.integer) for kind in set(map(type, numbers))):
        return None
    for name in ("Int64", "UInt64"):
        limits = np.iinfo(np.dtype(name.lower()))
        if limits.min <= min(numbers, default=0) and max(numbers, default=0) <= limits.max:
            return name
    return None


def _series_of_ids(ids: Sequence[object]) -> Any:
    """The ids as they are. Left to pandas, whole numbers beside an empty id would become floats."""
    pandas = library("pandas")
    kinds = set(map(type, ids))
    if len(kinds) == 1 and ids[0] is not None:
        return pandas.Series(list(ids))
    if bool not in kinds and (dtype := integer_type_of(ids)):
        return pandas.Series(pandas.array(list(ids), dtype=dtype))
    return pandas.Series(list(ids), dtype=object)
