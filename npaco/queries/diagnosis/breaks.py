"""Where the parts of a network come closest, and what would join them."""

from typing import NamedTuple, cast

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ...arrays import Floats, Ints, Mask, best_of_each, pair_keys
from ...graph.multigraph import spanning_forest
from ...progress import Feedback
from ...routing.network import Network
from ...wording import coordinates_text, distance_text

_CLOSE = 50.0


class Cause(NamedTuple):
    """Why there is no route: in words, on the map, and as the parameters that would mend it."""

    text: str
    place: Floats | None = None
    remedy: dict[str, object] | None = None


class Breaks(NamedTuple):
    """Places where two components come close. A width of 0 is a crossing with no junction."""

    sides: Ints
    width: Floats
    xy: Floats
    same_level: Mask


def narrowest_break(network: Network, here: int, there: int, feedback: Feedback) -> Cause:
    if "breaks" not in network.memo:
        network.memo["breaks"] = _breaks(network, feedback)
    breaks = cast(Breaks, network.memo["breaks"])
    size = int(network.component.max()) + 1
    numbered = csr_matrix((np.arange(len(breaks.width)) + 1.0, breaks.sides.T), shape=(size, size))
    numbered += numbered.T
    parent = csgraph.breadth_first_order(numbered, here)[1]
    chain = []
    while parent[there] >= 0:
        chain.append(int(numbered[parent[there], there]) - 1)
        there = parent[there]
    if not chain:
        return Cause(
            f"The two sides are nowhere within {distance_text(_reach(network))} of each other."
        )
    # The forest lists its breaks narrowest first, so the last is the one that decides.
    width, xy = breaks.width[max(chain)], breaks.xy[max(chain)]
    if not breaks.same_level[chain].all():
        xy = breaks.xy[chain[breaks.same_level[chain].argmin()]]
        text = f"The two sides meet at {coordinates_text(xy)}, but on different levels: check the level fields."
        return Cause(text, xy)
    remedy: dict[str, object] = {} if breaks.width[chain].all() else {"JOIN_CROSSINGS": True}
    if not width:
        text = f"Roads cross with no junction at {coordinates_text(xy)}: JOIN_CROSSINGS would join them."
        return Cause(text, xy, remedy)
    unit = 10 ** np.floor(np.log10(width) - 1)
    tolerance = f"{(np.floor(width / unit * 1.001) + 1) * unit:.3g}"
    gap = "The narrowest gap" if len(chain) == 1 else f"Of {len(chain)} gaps to cross, the widest"
    text = (
        f"{gap} is {distance_text(width)}, at {coordinates_text(xy)}: a TOLERANCE of {tolerance} m"
        f"{', with JOIN_CROSSINGS,' * bool(remedy)} would close it."
    )
    return Cause(text, xy, {"TOLERANCE": float(tolerance)} | remedy)


def _breaks(network: Network, feedback: Feedback) -> Breaks:
    """A minimum spanning forest of the near misses and crossings between components."""
    lines, noded, feedback = network.lines, network.noded, feedback.without_progress()
    of_edge = np.where(network.is_open_road, network.component[network.edges.tail], -1)
    side = of_edge[network.edge_of_segment]
    main = np.bincount(of_edge[network.is_open_road]).argmax()
    ends = np.flatnonzero((lines.is_first | lines.is_last) & (side >= 0))
    ends = ends[np.unique(pair_keys(noded.node[ends], side[ends], len(side)), return_index=True)[1]]
    found = [noded.unjoined_crossings(feedback)]
    widths: list[Floats] = [np.zeros(len(found[0]))]
    # Ends of islands against the main network, then all ends against islands.
    minor = network.is_open_road & (of_edge != main)
    for tips, roads in ((ends[side[ends] != main], of_edge == main), (ends, minor)):
        index = network.index_of(roads)
        for block in np.array_split(tips, len(tips) // 20_000 + 1):
            hits = index.within(lines.space[block], _reach(network), feedback)
            hits = hits.take(side[block[hits.point]] != side[hits.segment])
            found.append(np.column_stack([block[hits.point], hits.spot]))
            widths.append(hits.distance)
    spots, width = np.concatenate(found), np.concatenate(widths)
    width[width < lines.geodesy.resolution] = 0
    vertex = spots.astype(np.intp)
    sides, same_level = side[vertex], np.ptp(noded.level_at(spots), axis=1) == 0
    rows = np.flatnonzero((sides >= 0).all(axis=1) & (sides[:, 0] != sides[:, 1]))
    rows = rows[
        best_of_each(
            pair_keys(sides[rows, 0], sides[rows, 1], len(side)), ~same_level[rows], width[rows]
        )
    ]
    rows = rows[np.lexsort((width[rows], ~same_level[rows]))]
    rows = rows[spanning_forest(int(side.max()) + 1, sides[rows, 0], sides[rows, 1])]
    xy = lines.position(vertex[rows, 0], spots[rows, 0] - vertex[rows, 0])
    return Breaks(sides=sides[rows], width=width[rows], xy=xy, same_level=same_level[rows])


def _reach(network: Network) -> float:
    """A layer with no CRS may be in any unit, so its own roads give the scale."""
    return _CLOSE if network.lines.geodesy.axes else float(np.median(network.edges.length))
