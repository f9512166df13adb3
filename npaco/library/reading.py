"""Networks from an OpenStreetMap file, a GeoDataFrame or a file of roads."""

import difflib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from ..arrays import Objects
from ..errors import InputError
from ..osm import stored
from ..osm.imported_layer import with_own_fields
from ..osm.importing import import_roads
from ..progress import Feedback
from ..reading.building import build_roads
from ..reading.hints import layer_hints
from ..roads.lines import Lines
from ..routing.network import Network
from ..settings import Direction, Mode
from ..values.columns import Column, quoted
from ..values.guesses import Sample
from ..values.spec import RoadSpec
from ..values.turns import turn_fields
from .arguments import as_choice, as_column
from .extras import library
from .projections import geodesy_of

_PARAMETERS = {entry.name for entry in fields(RoadSpec)} - {"one_cost", "own_fields"}


def osm_network(path: Any, mode: Any, parameters: dict[str, Any], feedback: Feedback) -> Network:
    found = import_roads(Path(path), as_choice("mode", mode, Mode), None, feedback.part(0, 0.8))
    table = {name: field.values for name, field in found.fields.items()}
    if (cost := parameters["second_cost"]) and cost not in table:
        costs = ", ".join(name for name in stored.TOTALS if name in table)
        raise InputError(
            f"second_cost is {quoted(cost)}. Choose from {costs}; stress_m is for bicycles."
        )
    shapes, keys = found.shapes(np.arange(len(table["osm_id"]))), table["osm_id"].tolist()
    return _network(table, shapes, pyproj.CRS(4326), keys, parameters, feedback.part(0.8, 1))


def table_network(
    source: Any, layer: str | None, parameters: dict[str, Any], feedback: Feedback
) -> Network:
    frame = frame_of(source, layer)
    table = {str(name): frame[name].array for name in frame.columns if name != frame.geometry.name}
    names = {*table, *frame.index.names}
    if {"u", "v", "key", "osmid"} <= names and not {"direction_field", "default_direction"} & {
        *parameters
    }:
        # OSMnx has a row for each direction, unless it was made undirected, with from and to.
        is_undirected = {"from", "to", "oneway"} <= names
        own = (
            {"direction_field": "oneway"}
            if is_undirected
            else {"default_direction": Direction.FORWARD}
        )
        parameters = parameters | own
    shapes = np.asarray(frame.geometry.array, dtype=object)
    return _network(table, shapes, frame.crs, frame.index.tolist(), parameters, feedback)


def frame_of(source: Any, layer: str | None = None) -> Any:
    """A GeoDataFrame. Of a file with several layers, the only one of lines is read."""
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "geometry") or not hasattr(source, "crs"):
            raise InputError(
                f"Give a GeoDataFrame or a file's path, not a {type(source).__name__}. Of an OSMnx "
                "graph, take graph_to_gdfs(graph, nodes=False)."
            )
        return (
            source
            if hasattr(source, "columns")
            else source.to_frame("geometry").set_geometry("geometry")
        )
    geopandas, ending = library("geopandas"), Path(source).suffix.lower()
    if ending in (".pbf", ".osm"):
        raise InputError(
            "For an OpenStreetMap file use read_osm, which keeps its access and turn rules."
        )
    try:
        if ending in (".parquet", ".geoparquet", ".feather"):
            return (geopandas.read_feather if ending == ".feather" else geopandas.read_parquet)(
                source
            )
        frame = geopandas.read_file(
            source, layer=layer or _only_lines(geopandas.list_layers(source)), fid_as_index=True
        )
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{source} cannot be read: {error}") from None
    if not hasattr(frame, "crs"):
        raise InputError(f"{source} has no geometry. Make a GeoDataFrame of it first.")
    return frame


def _only_lines(layers: Any) -> str:
    drawn = layers[layers["geometry_type"].notna()]
    lines = drawn[drawn["geometry_type"].str.contains("Line|Curve")]
    for options in (lines, drawn, layers):
        if len(options) == 1:
            return str(options["name"].iloc[0])
    raise InputError(
        f"The file has several layers: {', '.join(layers['name'])}. Name one with layer=."
    )


def _network(
    table: Mapping[str, Any],
    shapes: Objects,
    crs: Any,
    keys: Sequence[object],
    parameters: dict[str, Any],
    feedback: Feedback,
) -> Network:
    def describe(row: int) -> str:
        return f"row {keys[row]}"

    parameters = {name: value for name, value in parameters.items() if value is not None}
    barriers, turns = parameters.pop("barriers", None), parameters.pop("turns", None)
    spec = with_own_fields(_spec(parameters), list(table), feedback)
    columns = {name: _column(table, name, text, describe) for name, text in spec.columns.items()}
    lines = Lines.from_shapes(shapes, geodesy_of(crs), feedback.part(0, 0.3), describe)
    if lines.geodesy.axes is None:
        feedback.warn("The roads have no CRS on Earth, so their own units are taken as metres.")
    if len(lines.xy) and len(skipped := np.flatnonzero(lines.road_length == 0)):
        feedback.warn(
            f"Skipped {len(skipped):,} rows of no length. The first is {describe(skipped[0])}."
        )
    roads = build_roads(
        spec,
        lines,
        {"ROAD_ID_FIELD": Column("index", keys, describe)} | columns,
        None if barriers is None else _barriers(barriers, crs),
        feedback.part(0.3, 1),
        turns=None if turns is None else _turns(turns),
    )

    def sample() -> Sample:
        return {
            name: as_column(name, np.asarray(cells[:1000])).values for name, cells in table.items()
        }

    for hint in layer_hints(roads.network, spec, list(table), sample):
        feedback.warn(hint)
    return replace(roads.network, crs=crs, cost_names=roads.cost_names, keys=keys)


def _spec(parameters: dict[str, Any]) -> RoadSpec:
    if unknown := sorted(parameters.keys() - _PARAMETERS):
        likeliest = difflib.get_close_matches(unknown[0], [*_PARAMETERS, "barriers", "turns"], 3, 0)
        raise InputError(
            f"{unknown[0]} is not a parameter of the roads. Did you mean {', '.join(likeliest)}?"
        )
    values = dict(parameters)
    for name, value in parameters.items():
        if isinstance(default := getattr(RoadSpec, name), IntEnum):
            values[name] = as_choice(name, value, type(default))
        elif name == "extra_costs":
            values[name] = (value,) if isinstance(value, str) else tuple(value)
        elif name.startswith("value_"):
            values[name] = ",".join(
                map(str, value if isinstance(value, list | tuple | set) else [value])
            )
        elif isinstance(default, str) and not isinstance(value, str):
            raise InputError(f"{name} must be the name of a column. Add yours to the table first.")
    return RoadSpec(**values)


def _column(
    table: Mapping[str, Any], parameter: str, text: str, describe: Callable[[int], str]
) -> Column:
    name = (
        text
        if text in table
        else next((each for each in table if each.lower() == text.lower()), None)
    )
    if name is None:
        listed = ", ".join(difflib.get_close_matches(text, list(table), 20, 0)) or "none"
        raise InputError(
            f"In {parameter.lower()}, {quoted(text)} is not a column. The columns are: {listed}."
        )
    return replace(as_column(quoted(name), np.asarray(table[name])), describe=describe)


def _barriers(barriers: Any, crs: Any) -> Objects:
    if isinstance(barriers, str | os.PathLike):
        barriers = frame_of(barriers)
    if crs is not None and getattr(barriers, "crs", None) not in (None, crs):
        barriers = barriers.to_crs(crs)
    barriers = getattr(barriers, "geometry", barriers)
    shapes = np.array(
        [barriers] if isinstance(barriers, shapely.Geometry) else list(barriers), dtype=object
    )
    if not shapely.is_valid_input(shapes).all():
        raise InputError("Give barriers as a GeoDataFrame, a file, or Shapely geometries.")
    usable: Objects = shapely.make_valid(shapes[shapely.get_num_coordinates(shapes) > 0])
    return usable


def _turns(turns: Any) -> dict[str, Column]:
    if isinstance(turns, str | os.PathLike):
        turns = library("geopandas").read_file(turns)
    table = {str(name).lower(): cells for name, cells in library("pandas").DataFrame(turns).items()}
    return {
        name: _column(table, "turns", name, lambda row: f"row {row}")
        for name in turn_fields(list(table))
    }
