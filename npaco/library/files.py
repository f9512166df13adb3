"""Reading a file of geometries as a GeoDataFrame."""

import os
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..values.columns import quoted
from .extras import library
from .types import GeoDataFrame


def as_geodataframe(source: Any, layer: str | None = None) -> GeoDataFrame:
    """A frame, a series or a file as a frame. Of several layers, the only one of lines is read."""
    if isinstance(source, str | os.PathLike):
        return _read(source, layer)
    if not hasattr(source, "geometry") or not hasattr(source, "crs"):
        raise InputError(
            f"Give a GeoDataFrame or a file's path, not a {type(source).__name__}. Of an OSMnx "
            "graph, take graph_to_gdfs(graph, nodes=False)."
        )
    if hasattr(source, "columns"):
        return source
    return source.to_frame("geometry").set_geometry("geometry")


def _read(path: str | os.PathLike[str], layer: str | None) -> GeoDataFrame:
    geopandas = library("geopandas")
    ending = Path(path).suffix.lower()
    if ending in (".pbf", ".osm"):
        raise InputError(
            "For an OpenStreetMap file use read_osm, which keeps its access and turn rules."
        )
    try:
        if ending == ".feather":
            return geopandas.read_feather(path)
        if ending in (".parquet", ".geoparquet"):
            return geopandas.read_parquet(path)
        layer = layer or _only_layer_of_lines(geopandas.list_layers(path))
        frame = geopandas.read_file(path, layer=layer, fid_as_index=True)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if not hasattr(frame, "crs"):
        raise InputError(f"{path} has no geometry. Make a GeoDataFrame of it first.")
    return frame


def _only_layer_of_lines(layers: Any) -> str:
    with_geometry = layers[layers["geometry_type"].notna()]
    with_lines = with_geometry[with_geometry["geometry_type"].str.contains("Line|Curve")]
    for candidates in (with_lines, with_geometry, layers):
        if len(candidates) == 1:
            return str(candidates["name"].iloc[0])
    names = ", ".join(map(quoted, layers["name"]))
    raise InputError(f"The file has several layers: {names}. Name one with layer=.")
