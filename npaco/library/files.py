"""Reading the files and the frames that a script gives: of geometries, or plain tables."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from ..arrays import Objects
from ..errors import InputError
from ..progress import Feedback
from ..settings import CSV_ENDINGS
from ..values.columns import quoted
from ..values.csv_files import CsvFile
from ..values.geometry_fields import (
    CELLS_LOOKED_AT,
    FIELDS_WANTED,
    coordinate_of,
    geometry_fields,
    split_wkt,
)
from ..wording import listed
from .extras import library
from .types import DataFrame, GeoDataFrame


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def as_path(value: Any, name: str) -> Path:
    """An argument as a path, in which ~ is the home folder."""
    if not is_path(value) or "\0" in str(value):
        raise InputError(f"{name} is {quoted(value)}. Give a path.")
    return Path(os.path.expanduser(value))  # noqa: PTH111 Path's own raises for an unknown user.


def as_geodataframe(
    source: Any, feedback: Feedback, layer: str | None = None, *, of_lines: bool = True
) -> GeoDataFrame:
    """A frame, a series or a file as a GeoDataFrame. A plain table is drawn from its columns."""
    name = str(source) if is_path(source) else "The frame"
    frame = read_file(source, feedback, layer, of_lines=of_lines) if is_path(source) else source
    if has_geometry(frame):
        if hasattr(frame, "columns"):
            return frame
        return frame.to_frame("geometry").set_geometry("geometry")
    if not hasattr(frame, "columns") or not hasattr(frame, "iloc"):
        raise InputError(
            f"Give a GeoDataFrame or a file's path, not a {type(source).__name__}. Of an OSMnx "
            "graph, take graph_to_gdfs(graph, nodes=False)."
        )
    drawn = drawn_from_columns(frame)
    if drawn is None:
        raise InputError(
            f"{name} has no geometry, and no columns such as {FIELDS_WANTED}, or several that "
            f"could be meant. Its columns are: {listed(list(frame.columns))}."
        )
    return drawn


def has_geometry(frame: Any) -> bool:
    """Whether it is a GeoSeries, or a GeoDataFrame that knows its geometry."""
    return hasattr(getattr(frame, "geometry", None), "to_crs")


def drawn_from_columns(frame: DataFrame) -> GeoDataFrame | None:
    """The table with the geometry of its WKT or its coordinates, or None if it has neither."""
    if not frame.columns.is_unique:
        return None
    names = [name for name in frame.columns if isinstance(name, str)]
    fields = geometry_fields(names, lambda name: frame[name].head(CELLS_LOOKED_AT))
    if fields is None:
        return None
    crs = "EPSG:4326" if fields.are_degrees else frame.attrs.get("crs")
    if len(fields.names) == 1:
        shapes, own_crs = _from_wkt(frame[fields.names[0]].tolist())
        crs = own_crs or crs
    else:
        xy = np.array([list(map(coordinate_of, frame[name])) for name in fields.names], dtype=float)
        shapes = shapely.points(*xy)
        shapes[np.isnan(xy).any(axis=0)] = None
    geopandas = library("geopandas")
    table = library("pandas").DataFrame(frame).drop(columns="geometry", errors="ignore")
    return geopandas.GeoDataFrame(table, geometry=geopandas.array.from_shapely(shapes, crs))


def read_file(
    source: Any, feedback: Feedback, layer: str | None = None, *, of_lines: bool = False
) -> DataFrame:
    """A file as a frame, with or without geometry. Its index is the feature ids."""
    geopandas = library("geopandas")
    # GDAL also reads addresses, such as zip://roads.zip, which a Path would spoil.
    is_address = isinstance(source, str) and re.match(r"/vsi|[\w+]{2,}://", source)
    path = source if is_address else as_path(source, "The file")
    ending = Path(path).suffix.lower()
    if ending in (".pbf", ".osm"):
        raise InputError(
            "For an OpenStreetMap file use read_osm, which keeps its access and turn rules."
        )
    try:
        if ending in CSV_ENDINGS and not is_address:
            return _read_csv(path, feedback)
        if ending in (".feather", ".parquet", ".geoparquet"):
            return _read_arrow(path, "feather" if ending == ".feather" else "parquet")
        layer = layer or _only_layer(geopandas.list_layers(path), of_lines)
        return geopandas.read_file(path, layer=layer, fid_as_index=True)
    except InputError:
        raise
    except (OSError, RuntimeError, TypeError, ValueError, shapely.GEOSException) as error:
        raise InputError(f"{path} cannot be read: {error}") from None


def _read_csv(path: Path, feedback: Feedback) -> DataFrame:
    """The rows as text, numbered from 1 as QGIS does. A .prj file beside it gives the CRS."""
    rows = CsvFile.of(path).rows(feedback)
    names = next(rows)
    frame: DataFrame = library("pandas").DataFrame(list(rows), columns=names, dtype=object)
    frame.index += 1
    if path.with_suffix(".prj").is_file():
        frame.attrs["crs"] = pyproj.CRS(path.with_suffix(".prj").read_text("utf-8-sig"))
    return frame


def _read_arrow(path: Path, kind: str) -> DataFrame:
    library("pyarrow")
    try:
        return getattr(library("geopandas"), f"read_{kind}")(path)
    except ValueError:
        # It has no geometry, or is no such file. In that case this fails too.
        return getattr(library("pandas"), f"read_{kind}")(path)


def _from_wkt(cells: list[Any]) -> tuple[Objects, Any]:
    """The shapes of cells of WKT, with None for an unreadable one, and the CRS that they name."""
    shapes = np.empty(len(cells), dtype=object)
    crs = None
    for row, cell in enumerate(cells):
        if isinstance(cell, shapely.Geometry):
            shapes[row] = cell
        elif isinstance(cell, str):
            wkt, own_crs = split_wkt(cell)
            shapes[row] = _shape_of(wkt)
            crs = crs or own_crs
    try:
        return shapes, None if crs is None else pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"The WKT names the unknown CRS {crs}. Correct it.") from None


def _shape_of(wkt: str) -> Any:
    try:
        with np.errstate(invalid="ignore"):
            return shapely.from_wkt(wkt, on_invalid="ignore")
    except NotImplementedError:
        # Shapely has no curves. The row is warned of as one with no geometry.
        return None


def _only_layer(layers: Any, of_lines: bool) -> str:
    """The name of the file's only layer, or of its only one of the kind that is wanted."""
    with_geometry = layers[layers["geometry_type"].notna()]
    with_lines = with_geometry[with_geometry["geometry_type"].str.contains("Line|Curve")]
    for candidates in (with_lines, with_geometry, layers) if of_lines else (with_geometry, layers):
        if len(candidates) == 1:
            return str(candidates["name"].iloc[0])
    names = ", ".join(map(quoted, layers["name"]))
    remedy = "Name one with layer=" if of_lines else "Read the right one with geopandas.read_file"
    raise InputError(f"The file has several layers: {names}. {remedy}.")
