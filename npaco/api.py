"""The Python API, which needs no QGIS. What `__all__` lists is stable; see docs/python.md."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, NoRouteError, NpacoError
from .graph.multigraph import Graph
from .graph.problem import Problem
from .progress import UNWATCHED, Notes, Watch
from .queries.arguments import as_costs, as_lines, as_pairs, as_points, as_ways, ground_for
from .queries.journey import route_through
from .queries.pairing import Pairing, batches
from .queries.pairs import Batch, Outcome, route_chunks
from .queries.results import Result, Route
from .roads.lines import Lines
from .roads.network import Joining, Network
from .settings import Restriction, Settings, Simplification, Snapping, Solver, Unnamed, Visibility
from .solvers.solve import Front, Stages, solve
from .values.costs import RoadCosts

__all__ = [
    "Front",
    "Graph",
    "InputError",
    "NoRouteError",
    "NpacoError",
    "Outcome",
    "Restriction",
    "Result",
    "Route",
    "Settings",
    "Simplification",
    "Solver",
    "Visibility",
    "pareto_front",
    "pareto_routes",
    "road_network",
    "route_pairs",
]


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
    notes = Notes()
    network = Network.build(
        Lines.from_shapes(shapes, ground_for(crs, geographic)),
        RoadCosts(values, np.arange(totals.shape[1]) == 0),
        Joining(0.0 if tolerance is None else tolerance),
        Watch(notes),
    )
    for text in notes.warnings:
        warnings.warn(text, stacklevel=2)
    return replace(network, crs=crs)


def pareto_routes(
    network: Network,
    start: ArrayLike,
    end: ArrayLike,
    settings: Settings | None = None,
    *,
    via: ArrayLike = (),
) -> Result:
    """The Pareto routes between two points, through the stops `via`. Each is tied to a road."""
    notes, (here, there) = Notes(), as_points([start, end], None)
    points = [here, *as_points(via, network.crs), there]
    result = route_through(network, points, Snapping(), settings or Settings(), Watch(notes))
    return replace(result, warnings=notes.warnings)


def route_pairs(
    network: Network,
    starts: ArrayLike,
    ends: ArrayLike,
    settings: Settings | None = None,
    *,
    pairs: Iterable[tuple[int, int]] | None = None,
    executor: Executor | None = None,
) -> Iterator[Outcome]:
    """An outcome for every start with every end, or for the `pairs` of their row numbers."""
    if isinstance((settings := settings or Settings()).solver, Unnamed):
        settings = replace(settings, solver=Solver.EXACT)
    points = as_points(starts, network.crs), as_points(ends, network.crs)
    batch = Batch(network, *points, settings, Snapping())
    if pairs is not None:
        checked = as_pairs(pairs, len(batch.starts), len(batch.ends))
        return route_chunks(batch, batches(checked, batch.side), executor)
    pairing = Pairing([(range(len(batch.starts)), range(len(batch.ends)))])
    return route_chunks(batch, pairing.chunks(batch.side), executor)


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
    front = solve(Problem(graph, int(start), int(end)), settings, Stages(UNWATCHED))
    if graph.input_position is None:
        return front
    return replace(front, paths=[graph.input_position[path] for path in front.paths])
