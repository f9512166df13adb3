"""Many pairs on one network, in chunks that any `concurrent.futures.Executor` can run."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError, NoRouteError
from ..graph.dominance import ROUNDING
from ..progress import UNWATCHED, Notes, Watch
from ..roads.connectors import connectors, piece_costs, pieces_of, places_of, with_connectors
from ..roads.network import Network
from ..roads.snapping import Tie
from ..roads.trip import Trip
from ..settings import Restriction, Settings, Simplification, Snapping
from ..solvers.exact import HEAP_ARCS
from .pairing import Chunk
from .results import Result
from .routes import routable_trip, route, tied

_TREE_BYTES = 200_000_000


@dataclass(frozen=True, eq=False)
class Outcome:
    """`start` and `end` are rows of the points. A pair has a `result` or a `reason` for none."""

    start: int
    end: int
    result: Result | None
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Batch:
    network: Network
    starts: Floats
    ends: Floats
    settings: Settings
    snapping: Snapping

    @property
    def side(self) -> int:
        """How many starts, and how many ends, a chunk may have for their trees to fit in memory."""
        return int(np.clip(_TREE_BYTES // (48 * self.network.travel.graph.node_count), 1, 24))


def route_chunks(
    batch: Batch,
    chunks: Iterable[Chunk],
    executor: Executor | None = None,
    watch: Watch = UNWATCHED,
) -> Iterator[Outcome]:
    """Outcomes in the order of the chunks, with only a few chunks in flight at a time."""
    if executor is None:
        for chunk in chunks:
            yield from _outcomes(batch, chunk, watch)
        return
    pending: deque[Future[list[Outcome]]] = deque()
    # Workers get a network without the caches that this process may still be filling.
    batch = replace(batch, network=replace(batch.network, memo={}))
    try:
        for chunk in chunks:
            watch.check()
            pending.append(executor.submit(route_chunk, batch, chunk))
            if len(pending) >= max(64, 2 * (os.cpu_count() or 1)):
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def route_chunk(batch: Batch, chunk: Chunk) -> list[Outcome]:
    return list(_outcomes(batch, chunk, UNWATCHED))


@dataclass(frozen=True, eq=False)
class _Place:
    """A tied point with its two shortest-path trees, as costs × nodes.

    For a start, `other` holds the other cost of each tree's paths.
    """

    tie: Tie
    warnings: list[str]
    lowest: Floats | None = None
    other: Floats | None = None


def _outcomes(batch: Batch, chunk: Chunk, watch: Watch) -> Iterator[Outcome]:
    settings, network = batch.settings, batch.network
    # A colony must see exactly the graph that it would see alone, or its random choices differ.
    shares = (
        settings.accuracy_for(2) == 0
        and settings.restriction is Restriction.COST_BOUNDS
        and settings.lossless
        and network.graph.objectives == 2
    )
    unstaged = replace(settings, restriction=Restriction.NONE, simplification=Simplification.NONE)
    places: dict[tuple[bool, int], _Place] = {}
    for start, end in chunk:
        watch.check()
        notes = Notes(watch)
        try:
            for key in ((True, start), (False, end)):
                if key not in places:
                    places[key] = _place(batch, *key, shares, watch)
            here, there = places[True, start], places[False, end]
            if (corridor := _corridor(network, here, there)) is None:
                trip = routable_trip(network, here.tie, there.tie, batch.snapping, Watch(notes))
            else:
                trip = Trip.between(network, here.tie, there.tie, corridor)
            is_narrow = corridor is not None and np.count_nonzero(corridor) < HEAP_ARCS
            result = route(trip, unstaged if is_narrow else settings, Watch(notes))
        except (InputError, NoRouteError) as error:
            yield Outcome(start, end, None, str(error))
        else:
            warnings = here.warnings + there.warnings + notes.warnings
            yield Outcome(start, end, replace(result, warnings=warnings))


def _place(batch: Batch, is_start: bool, row: int, with_trees: bool, watch: Watch) -> _Place:
    network, notes = batch.network, Notes(watch)
    point, name = (batch.starts[row], "start point") if is_start else (batch.ends[row], "end point")
    if np.isnan(point).any():
        raise InputError(f"The {name} has no geometry, or none that can be transformed. Move it.")
    place = tied(network, point, name, batch.snapping, Watch(notes))
    if not with_trees:
        return _Place(place, notes.warnings)
    origin, usual = network.travel.graph.node_count, ~network.travel.last_resort
    if not is_start:
        last = [arc for arc in connectors(network, None, place) if not arc.last_resort]
        graph = with_connectors(network, last, usual)[0].reverse
        lowest = [graph.distances(graph.weighted(axis), origin + 1) for axis in np.eye(2)]
        return _Place(place, notes.warnings, np.array(lowest))
    graph = with_connectors(network, connectors(network, place, None), usual)[0]
    trees = [graph.tree(graph.weighted(axis), origin) for axis in np.eye(2)]
    watch.check()
    other = [tree.summed(graph.costs[:, 1 - cost]) for cost, tree in enumerate(trees)]
    return _Place(
        place, notes.warnings, np.array([tree.distance for tree in trees]), np.array(other)
    )


def _corridor(network: Network, start: _Place, end: _Place) -> Mask | None:
    """The arcs on which a route can be no longer than the cheapest nor dearer than the shortest."""
    if start.lowest is None or start.other is None or end.lowest is None:
        return None
    here, there = ({edge for edge, _ in places_of(network, place.tie)} for place in (start, end))
    last = [arc for arc in connectors(network, None, end.tie) if not arc.last_resort]
    if here & there or not last:
        return None
    nodes = [arc.tail for arc in last]
    last_costs = piece_costs(network, pieces_of(last)).T
    totals = start.lowest[:, nodes] + last_costs
    if np.isinf(totals).all():
        return None
    by_first, by_second = totals.argmin(axis=1)
    longest = start.other[1, nodes[by_second]] + last_costs[0, by_second]
    dearest = start.other[0, nodes[by_first]] + last_costs[1, by_first]
    through = start.lowest + end.lowest
    inside = (through[0] <= longest * (1 + ROUNDING)) & (through[1] <= dearest * (1 + ROUNDING))
    corridor: Mask = inside[network.travel.graph.tail] & inside[network.travel.graph.head]
    return corridor
