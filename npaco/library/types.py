"""The types of the library's arguments and results. Naming them imports no optional package."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

import shapely

from ..arrays import Floats

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame, Series
    from pyproj import CRS
else:
    # Stand-ins, so that `help` shows the names.
    GeoDataFrame, GeoSeries, DataFrame, Series, Axes, Figure, CRS = (
        type(name, (), {"__module__": package})
        for package, name in (
            ("geopandas", "GeoDataFrame"),
            ("geopandas", "GeoSeries"),
            ("pandas", "DataFrame"),
            ("pandas", "Series"),
            ("matplotlib.axes", "Axes"),
            ("matplotlib.figure", "Figure"),
            ("pyproj", "CRS"),
        )
    )

__all__ = [
    "Axes",
    "Crs",
    "DataFrame",
    "Figure",
    "FilePath",
    "GeoDataFrame",
    "GeoSeries",
    "LineLike",
    "PairChoice",
    "PointLike",
    "PointsLike",
    "Weights",
    "WorkerPool",
]


class DaskClient(Protocol):
    """As much of `distributed.Client` as tells it from an executor."""

    def get_executor(self, **options: Any) -> Executor: ...


FilePath: TypeAlias = str | PathLike[str]
Crs: TypeAlias = str | int | CRS
PointLike: TypeAlias = (
    Sequence[float] | Floats | shapely.Geometry | Series | GeoSeries | GeoDataFrame
)
PointsLike: TypeAlias = (
    Sequence[Sequence[float] | shapely.Geometry] | Floats | GeoSeries | DataFrame | FilePath
)
LineLike: TypeAlias = shapely.LineString | shapely.MultiLineString | Sequence[Sequence[float]]
PairChoice: TypeAlias = Iterable[tuple[int, int]] | DataFrame | Literal["nearest"] | None
Weights: TypeAlias = str | Sequence[float] | Floats | Series | None
WorkerPool: TypeAlias = Executor | DaskClient
