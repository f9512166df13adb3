"""Many pairs on one network, in chunks whose points share their shortest-path trees."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Mask
from ...errors import InputError, NoRouteError
from ...graph.dominance import ROUNDING
from ...progress import Feedback, WarningCollector
from ...routing.network import Network
from ...routing.query_graph import Trip
from ...routing.snapping import SnappedPoint
from ...routing.virtual_arcs import connectors, piece_costs, pieces_of, places_of, with_connectors
from ...settings import Restriction, Settings, Simplification, Snapping
from ...solvers.exact import HEAP_ARCS
from ..trips.results import Detail, TripResult
from ..trips.routes import routable_trip, route, tied
from .pairing import Chunk

_TREE_BYTES = 200_000_000


@dataclass(frozen=True, eq=False)
class Outcome:
    """`start` and `end` are rows of the points. A pair has a `result` or a `reason` for none."""

    start: int
    end: int
    result: TripResult | None
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Batch:
    network: Network
    starts: Floats
    ends: Floats
    settings: Settings
    snapping: Snapping
    detail: Detail = Detail.ROUTES

    @property
    def side(self) -> int:
        """How many starts, and how many ends, a chunk may have for their trees to fit in memory."""
        return int(np.clip(_TREE_BYTES // (48 * self.network.travel.graph.node_count), 1, 24))


@dataclass(frozen=True, eq=False)
class _Place:
    """A tied point with its two shortest-path trees, as costs × nodes.

    For an end, `other` holds the other cost of each tree's paths.
    """

    tie: SnappedPoint
    warnings: list[str]
    lowest: Floats | None = None
    other: Floats | None = None


def outcomes(batch: Batch, chunk: Chunk, feedback: Feedback) -> Iterator[Outcome]:
    settings, network = batch.settings, batch.network
    # A colony must see exactly the graph that it would see alone, or its random choices differ.
    shares = (
        settings.accuracy_for(2) == 0
        and settings.restriction is Restriction.COST_BOUNDS
        and settings.lossless
        and network.graph.objectives == 2
    )
    unstaged = replace(settings, restriction=Restriction.NONE, simplification=Simplification.NONE)
    uses = Counter(key for start, end in chunk for key in ((True, start), (False, end)))
    places: dict[tuple[bool, int], _Place] = {}
    for start, end in chunk:
        feedback.check()
        notes = WarningCollector(feedback)
        try:
            for key in ((True, start), (False, end)):
                if key not in places:
                    # Trees pay only if several pairs use them, and a start's need the end's.
                    is_shared = uses[key] > 1 and uses[False, end] > 1
                    places[key] = _place(batch, *key, shares and is_shared, feedback)
            here, there = places[True, start], places[False, end]
            if (corridor := _corridor(network, here, there)) is None:
                trip = routable_trip(network, here.tie, there.tie, batch.snapping, Feedback(notes))
            else:
                trip = Trip.between(network, here.tie, there.tie, corridor)
            is_narrow = corridor is not None and np.count_nonzero(corridor) < HEAP_ARCS
            result = route(
                trip, unstaged if is_narrow else settings, Feedback(notes), detail=batch.detail
            )
        except (InputError, NoRouteError) as error:
            yield Outcome(start=start, end=end, result=None, reason=str(error))
        else:
            warnings = here.warnings + there.warnings + notes.warnings
            yield Outcome(start, end, replace(result, warnings=warnings))


def _place(batch: Batch, is_start: bool, row: int, with_trees: bool, feedback: Feedback) -> _Place:
    network, notes = batch.network, WarningCollector(feedback)
    point, name = (batch.starts[row], "start point") if is_start else (batch.ends[row], "end point")
    place = tied(network, point, name, batch.snapping, Feedback(notes))
    if not with_trees:
        return _Place(place, notes.warnings)
    origin, usual = network.travel.graph.node_count, ~network.travel.last_resort
    if is_start:
        graph = with_connectors(network, connectors(network, place, None), usual)[0]
        lowest = [graph.distances(graph.weighted(axis), origin) for axis in np.eye(2)]
        return _Place(place, notes.warnings, np.array(lowest))
    last = [arc for arc in connectors(network, None, place) if not arc.last_resort]
    graph = with_connectors(network, last, usual)[0].reverse
    trees = [graph.tree(graph.weighted(axis), origin + 1) for axis in np.eye(2)]
    feedback.check()
    other = [
        trees[0].summed(graph.costs[:, 1]),
        trees[1].with_ties_broken(origin + 1).summed(graph.costs[:, 0]),
    ]
    return _Place(
        tie=place,
        warnings=notes.warnings,
        lowest=np.array([tree.distance for tree in trees]),
        other=np.array(other),
    )


def _corridor(network: Network, start: _Place, end: _Place) -> Mask | None:
    """The arcs on which a route can be no longer than the cheapest nor dearer than the shortest."""
    if end.lowest is None or end.other is None:
        return None
    here, there = ({edge for edge, _ in places_of(network, place.tie)} for place in (start, end))
    if here & there or not (first := connectors(network, start.tie, None)):
        return None
    nodes, first_costs = [arc.head for arc in first], piece_costs(network, pieces_of(first)).T
    totals = end.lowest[:, nodes] + first_costs
    if np.isinf(totals).all():
        return None
    by_first, by_second = totals.argmin(axis=1)
    longest = end.other[1, nodes[by_second]] + first_costs[0, by_second]
    dearest = end.other[0, nodes[by_first]] + first_costs[1, by_first]
    through = end.lowest if start.lowest is None else start.lowest + end.lowest
    inside = (through[0] <= longest * (1 + ROUNDING)) & (through[1] <= dearest * (1 + ROUNDING))
    corridor: Mask = inside[network.travel.graph.tail] & inside[network.travel.graph.head]
    return corridor
