"""Where the components of a network come closest, and what would join them."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ...arrays import Floats, Ints, Mask, best_of_each, marked, pair_keys
from ...graph.multigraph import spanning_forest
from ...progress import Feedback
from ...roads.proximity import SegmentIndex
from ...roads.road_graph import RoadGraph
from ...wording import coordinates_text, distance_text

_SEARCH_RADIUS_IN_METRES = 50.0
_ENDS_AT_ONCE = 20_000


class Cause(NamedTuple):
    """Why there is no route: in words, on the map, and as the parameters that would mend it."""

    text: str
    place: Floats | None = None
    remedy: dict[str, object] | None = None


class _Breaks(NamedTuple):
    """Places where two components come close. A width of 0 is a crossing with no junction."""

    components: Ints
    width: Floats
    xy: Floats
    is_same_level: Mask


_breaks_of: "WeakKeyDictionary[RoadGraph, _Breaks]" = WeakKeyDictionary()


def narrowest_break(roads: RoadGraph, start_side: int, end_side: int, feedback: Feedback) -> Cause:
    """The widest break on the way between two components that has the narrowest such break."""
    if roads not in _breaks_of:
        _breaks_of[roads] = _spanning_breaks(roads, feedback.without_progress())
    breaks = _breaks_of[roads]
    rows = _rows_between(breaks, start_side, end_side, int(roads.component.max()) + 1)
    if not rows:
        radius = distance_text(_search_radius(roads))
        return Cause(f"The two sides are nowhere within {radius} of each other.")
    if not breaks.is_same_level[rows].all():
        xy = breaks.xy[rows[breaks.is_same_level[rows].argmin()]]
        return Cause(
            f"The two sides meet at {coordinates_text(xy)}, but on different levels: check the "
            "level fields.",
            xy,
        )

    # The breaks are listed narrowest first, so the last is the one that decides.
    width = breaks.width[max(rows)]
    xy = breaks.xy[max(rows)]
    place = coordinates_text(xy)
    if width == 0:
        text = f"Roads cross with no junction at {place}: JOIN_CROSSINGS would join them."
        return Cause(text, xy, {"JOIN_CROSSINGS": True})
    tolerance = _tolerance_for(width)
    remedy: dict[str, object] = {"TOLERANCE": tolerance}
    advice = f"a TOLERANCE of {tolerance:.3g} m"
    if (breaks.width[rows] == 0).any():
        remedy["JOIN_CROSSINGS"] = True
        advice += ", with JOIN_CROSSINGS,"
    gap = "The narrowest gap" if len(rows) == 1 else f"Of {len(rows)} gaps to cross, the widest"
    return Cause(
        f"{gap} is {distance_text(width)}, at {place}: {advice} would close it.", xy, remedy
    )


def _tolerance_for(width: float) -> float:
    """A number of two digits that is safely above the width."""
    unit = 10 ** np.floor(np.log10(width) - 1)
    return float(f"{(np.floor(width / unit * 1.001) + 1) * unit:.3g}")


def _rows_between(breaks: _Breaks, first: int, last: int, component_count: int) -> list[int]:
    """The rows of the breaks on the forest's path between two components, if there is one."""
    # Rows count from 1 here, as a sparse matrix takes 0 for no entry.
    numbers = np.arange(len(breaks.width)) + 1.0
    forest = csr_matrix((numbers, breaks.components.T), shape=(component_count, component_count))
    forest += forest.T
    parent = csgraph.breadth_first_order(forest, first)[1]
    rows = []
    while parent[last] >= 0:
        rows.append(int(forest[parent[last], last]) - 1)
        last = parent[last]
    return rows


def _spanning_breaks(roads: RoadGraph, feedback: Feedback) -> _Breaks:
    """A minimum spanning forest of the near misses and crossings between components."""
    lines = roads.lines
    component_of_edge = np.where(roads.is_open_road, roads.component[roads.edges.tail], -1)
    component = component_of_edge[roads.edge_of_segment]
    main = np.bincount(component_of_edge[roads.is_open_road]).argmax()
    # Every break has an island on one side, so most of the main network can be left out.
    is_main = component[lines.segments] == main
    islands = lines.segments[~is_main & (component[lines.segments] >= 0)]
    on_main = lines.segments[is_main]
    radius = _search_radius(roads)
    shore = on_main[SegmentIndex(lines, islands).may_come_within(on_main, radius, feedback)]
    crossings = roads.noded.unjoined_crossings(feedback, np.union1d(islands, shore))
    misses, miss_widths = _near_misses(roads, component, islands, shore, feedback)
    spots = np.concatenate([crossings, *misses])
    width = np.concatenate([np.zeros(len(crossings)), *miss_widths])
    width[width < lines.geodesy.resolution] = 0

    segments = spots.astype(np.intp)
    sides = component_of_edge[roads.edge_of_segment[segments]]
    is_other_level = np.ptp(roads.noded.level_at(spots), axis=1) != 0
    rows = np.flatnonzero((sides >= 0).all(axis=1) & (sides[:, 0] != sides[:, 1]))
    pair = pair_keys(sides[rows, 0], sides[rows, 1], len(lines.xy))
    rows = rows[best_of_each(pair, is_other_level[rows], width[rows])]
    rows = rows[np.lexsort((width[rows], is_other_level[rows]))]
    rows = rows[spanning_forest(int(component_of_edge.max()) + 1, sides[rows, 0], sides[rows, 1])]
    return _Breaks(
        components=sides[rows],
        width=width[rows],
        xy=lines.position(segments[rows, 0], spots[rows, 0] - segments[rows, 0]),
        is_same_level=~is_other_level[rows],
    )


def _near_misses(
    roads: RoadGraph, component: Ints, islands: Ints, shore: Ints, feedback: Feedback
) -> tuple[list[Floats], list[Floats]]:
    """Pairs of a road's end and a near spot of another component, and their widths, in blocks.

    `component` is by vertex. The `shore` is the main network's segments near the `islands`.
    """
    lines = roads.lines
    is_on_island = marked(np.r_[islands, islands + 1], len(component))
    is_on_shore = marked(np.r_[shore, shore + 1], len(component))
    ends = np.flatnonzero(lines.is_end & (is_on_island | is_on_shore))
    keys = pair_keys(roads.noded.node[ends], component[ends], len(component))
    ends = ends[np.unique(keys, return_index=True)[1]]
    spots: list[Floats] = []
    widths = []
    # The ends of islands against the main network, and then all ends against the islands.
    for vertices, segments in ((ends[is_on_island[ends]], shore), (ends, islands)):
        index = SegmentIndex(lines, segments)
        for block in np.array_split(vertices, len(vertices) // _ENDS_AT_ONCE + 1):
            hits = index.within(lines.space[block], _search_radius(roads), feedback)
            hits = hits.take(component[block[hits.point]] != component[hits.segment])
            spots.append(np.column_stack([block[hits.point], hits.spot]))
            widths.append(hits.distance)
    return spots, widths


def _search_radius(roads: RoadGraph) -> float:
    """How far to look for a break. A layer with no CRS may be in any unit, so its roads decide."""
    if roads.lines.geodesy.axes is None:
        return float(np.median(roads.edges.length))
    return _SEARCH_RADIUS_IN_METRES
