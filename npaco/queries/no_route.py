"""Why there is no route."""

from typing import NamedTuple, cast

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ..arrays import Floats, Ints, Mask, best_of_each, norms, pair_keys
from ..graph.multigraph import components, spanning_forest
from ..progress import Watch
from ..roads.network import Network
from ..roads.snapping import Tie, metres
from ..roads.trip import connectors

_CLOSE = 50.0


class Breaks(NamedTuple):
    """Places where two components come close. A width of 0 is a crossing with no junction."""

    sides: Ints
    width: Floats
    xy: Floats
    same_level: Mask


def explain_no_route(network: Network, start: Tie, end: Tie, watch: Watch) -> str:
    edges, mesh = network.edges, network.mesh
    here, there = (int(network.component[edges.tail[tied.edges[0]]]) for tied in (start, end))
    if here == there:
        return _against_one_way(network, start, end)
    tail, head = mesh.node[edges.first], mesh.node[edges.last]
    has_cost = ~np.isnan(network.edge_costs).any(axis=2).all(axis=1)
    for usable, cause in (
        (has_cost, "barriers block every way. Remove or move one of the BARRIERS."),
        (
            np.ones_like(has_cost),
            "every way uses a road that is closed or left out. Check the direction values, "
            "MISSING_COST and NEGATIVE_IS_CLOSED.",
        ),
    ):
        joined = components(mesh.node_count, tail[usable], head[usable])
        if joined[tail[start.edges[0]]] == joined[tail[end.edges[0]]]:
            return f"No route: {cause}"
    return " ".join(
        [
            f"No route: {_islands(network, here, there)}.",
            _narrowest_break(network, here, there, watch),
            "SNAP_TO_CONNECTED moves a point to the nearest road that has a route, and "
            '"Check road network" maps every such fault.',
        ]
    )


def place(xy: Floats) -> str:
    return f"({xy[0]:.10g}, {xy[1]:.10g})"


def _reach(network: Network) -> float:
    """A layer with no CRS may be in any unit, so its own roads give the scale."""
    return _CLOSE if network.lines.ground.axes else float(np.median(network.edges.length))


def _ahead_of(network: Network, start: Tie) -> Mask:
    return network.graph.reachable(np.array([arc.head for arc in connectors(network, start, None)]))


def _behind(network: Network, end: Tie) -> Mask:
    return network.graph.reverse.reachable(
        np.array([arc.tail for arc in connectors(network, None, end)])
    )


def _against_one_way(network: Network, start: Tie, end: Tie) -> str:
    ahead, behind = _ahead_of(network, start), _behind(network, end)
    name, tied, pocket = (
        ("start", start, ahead) if ahead.sum() <= behind.sum() else ("end", end, behind)
    )
    edges = network.edges
    rim = edges.first[(pocket[edges.tail] != pocket[edges.head]) & network.is_open.any(axis=1)]
    gates = network.lines.position(rim, np.full(len(rim), 0.5)) if len(rim) else tied.xy[None]
    return (
        f"No route: one-way roads block it. The {name} is in a pocket of {pocket.sum():,} "
        f"junction{'s' * int(pocket.sum() > 1)} with no way "
        f"{'out' if name == 'start' else 'in'}; see the one-way road at "
        f"{place(gates[norms(gates - tied.xy).argmin()])}. Check the direction values there, move "
        "the point, or set SNAP_TO_CONNECTED."
    )


def _islands(network: Network, here: int, there: int) -> str:
    roads = network.is_open_road
    component = network.component[network.edges.tail]
    lengths = np.bincount(component[roads], network.edges.length[roads])
    sizes = {}
    for name, island in (("start", here), ("end", there)):
        if lengths[island] < lengths.max() or lengths[here] == lengths[there]:
            count = len(np.unique(network.edge_road[roads & (component == island)]))
            sizes[name] = f"{count:,} road{'s' * (count > 1)} ({metres(lengths[island])})"
    return " and ".join(f"the {name} is on an island of {size}" for name, size in sizes.items())


def _narrowest_break(network: Network, here: int, there: int, watch: Watch) -> str:
    if "breaks" not in network.memo:
        network.memo["breaks"] = _breaks(network, watch)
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
        return f"The two sides are nowhere within {metres(_reach(network))} of each other."
    # The forest lists its breaks narrowest first, so the last is the one that decides.
    widest = max(chain)
    width, where = breaks.width[widest], place(breaks.xy[widest])
    if not breaks.same_level[chain].all():
        where = place(breaks.xy[chain[breaks.same_level[chain].argmin()]])
        return f"The two sides meet at {where}, but on different levels: check the level fields."
    if not width:
        return f"Roads cross with no junction at {where}: JOIN_CROSSINGS would join them."
    unit = 10 ** np.floor(np.log10(width) - 1)
    also = "" if breaks.width[chain].all() else ", with JOIN_CROSSINGS,"
    gap = "The narrowest gap" if len(chain) == 1 else f"Of {len(chain)} gaps to cross, the widest"
    return (
        f"{gap} is {metres(width)}, at {where}: a TOLERANCE of "
        f"{(np.floor(width / unit * 1.001) + 1) * unit:.3g} m{also} would close it."
    )


def _breaks(network: Network, watch: Watch) -> Breaks:
    """A minimum spanning forest of the near misses and crossings between components."""
    lines, mesh, watch = network.lines, network.mesh, watch.part(1, 1)
    of_edge = np.where(network.is_open_road, network.component[network.edges.tail], -1)
    side = of_edge[network.edge_of_segment]
    main = np.bincount(of_edge[network.is_open_road]).argmax()
    ends = np.flatnonzero((lines.is_first | lines.is_last) & (side >= 0))
    ends = ends[np.unique(pair_keys(mesh.node[ends], side[ends], len(side)), return_index=True)[1]]
    found = [mesh.unjoined_crossings(watch)]
    widths = [np.zeros(len(found[0]))]
    # Ends of islands against the main network, then all ends against islands.
    minor = network.is_open_road & (of_edge != main)
    for tips, roads in ((ends[side[ends] != main], of_edge == main), (ends, minor)):
        index = network.index_of(roads)
        for block in np.array_split(tips, len(tips) // 20_000 + 1):
            hits = index.within(lines.space[block], _reach(network), watch)
            hits = hits.take(side[block[hits.point]] != side[hits.segment])
            found.append(np.column_stack([block[hits.point], hits.spot]))
            widths.append(hits.distance)
    spots, width = np.concatenate(found), np.concatenate(widths)
    width[width < lines.ground.resolution] = 0
    vertex = spots.astype(np.intp)
    sides, same_level = side[vertex], np.ptp(mesh.level_at(spots), axis=1) == 0
    rows = np.flatnonzero((sides >= 0).all(axis=1) & (sides[:, 0] != sides[:, 1]))
    rows = rows[
        best_of_each(
            pair_keys(sides[rows, 0], sides[rows, 1], len(side)), ~same_level[rows], width[rows]
        )
    ]
    rows = rows[np.lexsort((width[rows], ~same_level[rows]))]
    rows = rows[spanning_forest(int(side.max()) + 1, sides[rows, 0], sides[rows, 1])]
    xy = lines.position(vertex[rows, 0], spots[rows, 0] - vertex[rows, 0])
    return Breaks(sides[rows], width[rows], xy, same_level[rows])
