"""Outputs as pandas and GeoPandas frames, with types that do not depend on the rows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..queries.fields import OutputField
from .extras import library
from .types import DataFrame, GeoDataFrame

_DTYPES: dict[type, str] = {int: "int64", float: "float64", str: "string"}


def frame_of_columns(
    fields: Sequence[OutputField[Any]],
    columns: Iterable[Sequence[object]],
    ids: Mapping[str, Sequence[object]] | None = None,
) -> DataFrame:
    """A frame with a column for each field, after those of `ids`. Ids and keys keep their types."""
    pandas = library("pandas")
    series = {name: pandas.Series(list(values)) for name, values in (ids or {}).items()}
    for field, values in zip(fields, columns, strict=True):
        series[field.name] = pandas.Series(list(values), dtype=_DTYPES.get(field.kind))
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
