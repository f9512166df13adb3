"""The stages without the search: which roads a trip still needs."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Floats, Mask
from ..progress import Watch
from ..roads.subsets import self_contained
from ..roads.trip import Trip
from ..settings import Restriction, Settings, Simplification
from ..solvers.solve import Stages, shrink
from .routes import within_area


@dataclass(frozen=True, eq=False)
class Reduced:
    """The roads still needed, the junctions on their needed parts, and a ring around them."""

    roads: Mask
    node_count: int
    outline: Floats


def reduce_network(trip: Trip, settings: Settings, watch: Watch) -> Reduced:
    network, edges, lines = trip.network, trip.network.edges, trip.network.drawn
    stages = Stages(watch)
    problem, outline = within_area(trip, settings, stages)
    simplifies = settings.simplification is not Simplification.NONE
    if not simplifies and settings.restriction is Restriction.NONE:
        used = np.arange(len(edges.first))
    elif problem.start == problem.end:
        used = trip.start.edges
    else:
        if simplifies or not settings.restriction.is_area:
            problem = shrink(problem, settings, stages, watch)
        used = trip.pieces(problem.original_arcs(np.arange(problem.graph.arc_count))).edge
    # The points must tie to the same places when they are tied to these roads alone.
    for tied in (trip.start, trip.end):
        if not np.isin(tied.edges, used).any():
            used = np.r_[used, tied.edges[:1]]
    roads = self_contained(network, used, watch.part(1, 1))
    if outline is None:
        hull = shapely.convex_hull(shapely.linestrings(lines.flat[roads[lines.road]]))
        outline = shapely.get_coordinates(hull)
        outline = outline if len(outline) > 3 else outline[[0, -1, -1, 0]]
    return Reduced(roads, len(np.union1d(edges.tail[used], edges.head[used])), outline)
