"""The Python API, which needs no QGIS. What `__all__` lists is stable; see docs/python.md."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .arrays import Floats
from .errors import InputError, NoRouteError, NpacoError
from .graph.multigraph import MAX_COST, Graph
from .graph.problem import Problem
from .progress import UNWATCHED, Notes, Watch
from .queries.pairing import Pairing, batches
from .queries.pairs import Batch, Outcome, route_chunks
from .queries.routes import Result, Route, route, trip_between
from .roads.ground import PLANE, WGS84
from .roads.lines import Lines
from .roads.network import Joining, Network
from .settings import Restriction, Settings, Simplification, Snapping, Solver, Visibility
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
    tolerance: float = 0.0,
) -> Network:
    """Join lines (Shapely geometries or lists of coordinates) at their shared vertices.

    The first cost is length. `costs` has a total, or a row of totals, for each line.
    `geographic` coordinates are WGS 84 longitude and latitude, and lengths are then metres.
    """
    shapes = np.empty(len(lines), dtype=object)
    try:
        shapes[:] = [
            line if line is None or isinstance(line, shapely.Geometry) else shapely.LineString(line)
            for line in lines
        ]
        totals = np.column_stack([np.ones(len(shapes)), np.asarray(costs, dtype=float)])
        closed_against = np.broadcast_to(np.asarray(one_way), len(shapes))
    except (TypeError, ValueError, shapely.GEOSException) as error:
        raise InputError(
            "Give lines of two or more points, with costs and one_way for each line."
        ) from error
    if closed_against.dtype.kind not in "biuf" or not np.isin(closed_against, (0, 1)).all():
        raise InputError("one_way must be True or False. Reverse a line that runs backward.")
    if len(bad := np.flatnonzero(~((totals >= 0) & (totals <= MAX_COST)).all(axis=1))):
        raise InputError(
            f"Line {bad[0]} costs {totals[bad[0], 1:].tolist()}. "
            "Costs must be finite and not negative: correct the line or leave it out."
        )
    values = np.stack([totals, totals], axis=1)
    values[closed_against == 1, 1] = np.nan
    return Network.build(
        Lines.from_shapes(shapes, WGS84 if geographic else PLANE),
        RoadCosts(values, np.arange(totals.shape[1]) == 0),
        Joining(tolerance),
    )


def pareto_routes(
    network: Network, start: ArrayLike, end: ArrayLike, settings: Settings | None = None
) -> Result:
    """The Pareto routes between two (x, y) points, each tied to its nearest road."""
    notes, (here, there) = Notes(), _points([start, end])
    trip = trip_between(network, here, there, Snapping(), Watch(notes))
    return replace(route(trip, settings or Settings(), Watch(notes)), warnings=notes.warnings)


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
    exact = Settings(solver=Solver.EXACT)
    batch = Batch(network, _points(starts), _points(ends), settings or exact, Snapping())
    if pairs is not None:
        return route_chunks(batch, batches(_checked(pairs, batch), batch.side), executor)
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


def _checked(pairs: Iterable[tuple[int, int]], batch: Batch) -> Iterator[tuple[int, int]]:
    for start, end in pairs:
        if start not in range(len(batch.starts)) or end not in range(len(batch.ends)):
            raise InputError(f"The pair ({start}, {end}) is not a row of starts and a row of ends.")
        yield int(start), int(end)


def _points(points: Any) -> Floats:
    try:
        xy = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        xy = np.zeros(1)
    if xy.size and (xy.ndim != 2 or xy.shape[1] != 2):
        raise InputError("Give each point as two numbers, (x, y).")
    return xy.reshape(-1, 2)
