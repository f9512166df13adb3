"""The Python API, which needs no QGIS. What `__all__` lists is stable; see docs/python.md."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, NoRouteError, NpacoError
from .graph.multigraph import Graph
from .graph.problem import Problem
from .library.arguments import (
    as_costs,
    as_lines,
    as_pairs,
    as_point,
    as_points,
    as_ways,
    checked,
    geodesy_for,
    labels_of,
)
from .library.extras import library
from .library.parquet import write_parts
from .library.progress_bar import library_feedback
from .library.reaches import Reach, reach_of
from .library.reading import osm_network, table_network
from .library.result import Result
from .library.studies import Study, all_outcomes, batch_of, pairs_of, plan_of, whole_study
from .progress import NO_FEEDBACK
from .queries.reach.budgets import Budgets
from .queries.reach.catchments import catchments
from .queries.studies.pairs import Outcome
from .queries.trips.journey import route_through
from .queries.trips.results import Route
from .roads.lines import Lines
from .routing.network import Joining, Network
from .settings import (
    Restriction,
    Settings,
    Simplification,
    Snapping,
    Solver,
    Visibility,
    require_in_range,
)
from .solvers.solve import Front, Stopwatch, solve
from .values.costs import RoadCosts

__all__ = [
    "Front",
    "Graph",
    "InputError",
    "Network",
    "NoRouteError",
    "NpacoError",
    "Outcome",
    "Reach",
    "Restriction",
    "Result",
    "Route",
    "Settings",
    "Simplification",
    "Solver",
    "Study",
    "Visibility",
    "pareto_front",
    "pareto_routes",
    "reach",
    "read_osm",
    "read_roads",
    "road_network",
    "route_pairs",
    "study",
    "write_study",
]
_Pairs = Iterable[tuple[int, int]] | str | None


def read_osm(
    path: str | PathLike[str],
    mode: str | int = "car",
    second_cost: str = "minutes",
    *,
    progress: bool = False,
    **parameters: Any,
) -> Network:
    """The roads of an OpenStreetMap file for "car", "bicycle" or "foot", with all their rules."""
    with library_feedback(progress) as feedback:
        return osm_network(path, mode, parameters | {"second_cost": second_cost}, feedback)


def read_roads(
    source: Any,
    second_cost: str = "",
    *,
    layer: str | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Network:
    """From a GeoDataFrame or a file. The parameters are the algorithms', in lower case."""
    with library_feedback(progress) as feedback:
        return table_network(source, layer, parameters | {"second_cost": second_cost}, feedback)


def road_network(
    lines: Sequence[Any],
    costs: ArrayLike,
    *,
    one_way: ArrayLike = False,
    geographic: bool = False,
    tolerance: float | None = 0.0,
) -> Network:
    """Join lines (Shapely geometries or lists of coordinates) at their shared vertices.

    The first cost is length. `costs` has a total, or a row of totals, for each line.
    `geographic` coordinates are WGS 84 longitude and latitude, and lengths are then metres.
    So they are for lines whose `crs` is in degrees.
    """
    shapes, crs = as_lines(lines), getattr(lines, "crs", None)
    totals = np.column_stack([np.ones(len(shapes)), as_costs(costs, len(shapes))])
    values = np.where(as_ways(one_way, len(shapes))[:, :, None], totals[:, None], np.nan)
    with library_feedback(False) as feedback:
        network = Network.build(
            Lines.from_shapes(shapes, geodesy_for(crs, geographic)),
            RoadCosts(values, np.arange(totals.shape[1]) == 0),
            Joining(0.0 if tolerance is None else tolerance),
            feedback,
        )
    return replace(network, crs="EPSG:4326" if crs is None and geographic else crs)


def pareto_routes(
    network: Network,
    start: Any,
    end: Any,
    settings: Settings | None = None,
    *,
    via: Any = None,
    crs: Any = None,
    point_tolerance: float | None = None,
    snap_to_connected: bool = False,
    progress: bool = False,
) -> Result:
    """The Pareto routes between two points, through the stops `via`. Each is tied to a road."""
    settings = checked(network, settings)
    here, there = (as_point(point, network.crs, crs) for point in (start, end))
    points, snapping = (
        [here, *as_points(() if via is None else via, network.crs, crs), there],
        Snapping(point_tolerance, snap_to_connected),
    )
    warnings: list[str] = []
    with library_feedback(progress, warnings) as feedback:
        result = route_through(network, points, snapping, settings, feedback)
    return Result.of(replace(result, warnings=warnings), network)


def route_pairs(
    network: Network,
    starts: Any,
    ends: Any,
    settings: Settings | None = None,
    *,
    pairs: Iterable[tuple[int, int]] | None = None,
    executor: Any = None,
    crs: Any = None,
    point_tolerance: float | None = None,
    snap_to_connected: bool = False,
    progress: bool = False,
) -> Iterator[Outcome]:
    """An outcome for every start with every end, or for the `pairs` of their row numbers."""
    batch = batch_of(
        network, starts, ends, settings, Snapping(point_tolerance, snap_to_connected), crs
    )
    if isinstance(pairs, str):
        raise InputError('Give pairs of row numbers. For "nearest", use study.')
    chosen = pairs_of(batch, pairs, NO_FEEDBACK)

    def found() -> Iterator[Outcome]:
        with library_feedback(progress) as feedback:
            for each in all_outcomes(batch, chosen, executor, feedback):
                yield replace(each, result=each.result and Result.of(each.result, network))

    return found()


def study(
    network: Network,
    starts: Any,
    ends: Any,
    settings: Settings | None = None,
    *,
    pairs: _Pairs = None,
    weights: Any = None,
    tables: Iterable[str] = ("summary", "use", "routes"),
    executor: Any = None,
    crs: Any = None,
    point_tolerance: float | None = None,
    snap_to_connected: bool = False,
    progress: bool = False,
) -> Study:
    """Many pairs as frames: a summary of each, the use of the roads, and the routes."""
    library("geopandas")
    batch = batch_of(
        network, starts, ends, settings, Snapping(point_tolerance, snap_to_connected), crs
    )
    plan = plan_of(batch, starts, ends, weights, tables)
    with library_feedback(progress) as feedback:
        return whole_study(plan, pairs, executor, feedback)


def write_study(
    network: Network,
    starts: Any,
    ends: Any,
    folder: str | PathLike[str],
    settings: Settings | None = None,
    *,
    pairs: _Pairs = None,
    weights: Any = None,
    tables: Iterable[str] = ("summary",),
    executor: Any = None,
    crs: Any = None,
    point_tolerance: float | None = None,
    snap_to_connected: bool = False,
    progress: bool = False,
) -> int:
    """As `study`, but the workers write Parquet. It does, and counts, only the missing parts."""
    batch = batch_of(
        network, starts, ends, settings, Snapping(point_tolerance, snap_to_connected), crs
    )
    plan = plan_of(batch, starts, ends, weights, tables)
    listed: Any = pairs
    if pairs is not None and not isinstance(pairs, str):
        listed = np.fromiter(
            chain.from_iterable(as_pairs(pairs, len(batch.starts), len(batch.ends))), np.int64
        ).reshape(-1, 2)
    with library_feedback(progress) as feedback:
        return write_parts(
            plan,
            pairs_of(batch, listed, feedback.without_progress(), limited=False),
            listed,
            Path(folder),
            executor,
            feedback,
        )


def reach(
    network: Network,
    points: Any,
    first_budget: float,
    second_budget: float | None = None,
    *,
    to_points: bool = False,
    area_distance: float | None = None,
    crs: Any = None,
    point_tolerance: float | None = None,
    snap_to_connected: bool = False,
    progress: bool = False,
) -> Reach:
    """The roads that one route can reach from each point, or reach it from, within both budgets."""
    library("geopandas")
    checked(network, None)
    xy, budgets = as_points(points, network.crs, crs), Budgets(first_budget, second_budget)
    if area_distance is not None:
        require_in_range("area_distance", area_distance)
    snapping = Snapping(point_tolerance, snap_to_connected)
    with library_feedback(progress) as feedback:
        found = catchments(
            network, xy, budgets, snapping, feedback, inward=to_points, area_distance=area_distance
        )
        return reach_of(
            network, labels_of(points, len(xy)), found, feedback, with_areas=bool(area_distance)
        )


def pareto_front(graph: Graph, start: int, end: int, settings: Settings | None = None) -> Front:
    """The Pareto paths between two nodes, as positions in the arrays given to `from_arcs`."""
    settings = settings or Settings()
    if settings.restriction.is_area or settings.max_routes:
        raise InputError("Search areas and MAX_ROUTES need geometry: use pareto_routes.")
    for name, node in (("start", start), ("end", end)):
        if not isinstance(node, int | np.integer) or not 0 <= node < graph.node_count:
            raise InputError(
                f"The {name} is {node!r}; give a node from 0 to {graph.node_count - 1}."
            )
    front = solve(Problem(graph, int(start), int(end)), settings, Stopwatch(NO_FEEDBACK))
    if graph.input_position is None:
        return front
    return replace(front, paths=[graph.input_position[path] for path in front.paths])
