"""Rows as pandas and GeoPandas frames, with types that do not depend on the rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..queries.fields import Columns
from .extras import library

_TYPES = {int: "int64", float: "float64", str: "string"}


def frame(columns: Columns, rows: Sequence[Sequence[object]], **names: Sequence[object]) -> Any:
    """The `names` come first, with the types that they have."""
    pandas = library("pandas")
    table = pandas.DataFrame(list(rows), columns=[name for name, _ in columns])
    table = table.astype({name: _TYPES[kind] for name, kind in columns})
    for position, (name, values) in enumerate(names.items()):
        table.insert(position, name, pandas.Series(list(values)))
    return table


def drawn(table: Any, shapes: Any, crs: Any) -> Any:
    geopandas = library("geopandas")
    return geopandas.GeoDataFrame(table, geometry=geopandas.GeoSeries(list(shapes), crs=crs))


def line(xy: Floats) -> Any:
    """None for a line of no length, as in a layer."""
    return shapely.linestrings(xy) if np.ptp(xy, axis=0).any() else None
