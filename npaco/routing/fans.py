"""Fans: the trips between one point, the root, and many others, as one graph.

Outward, they all begin at the root. `inward`, they all end there, and the graph is turned round, so
that a search always begins at the root.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..graph.multigraph import Graph
from ..graph.path_tree import PathTree
from ..progress import Feedback
from .confinement import confinement
from .geometry import LegGeometry, leg_geometries
from .network import Network
from .partial_edges import PartialEdges
from .places import Positions, SnappedPoint, SnappedPoints
from .query_graph import QueryGraph, travelled_by
from .virtual_arcs import ArcTable, arrival_table, arrivals, departure_table, departures
from .windows import Window, windows_around


class FanPaths(NamedTuple):
    """Paths from the root, and their way back to the ground. They need the graph no more."""

    tree: PathTree
    """It lists arcs by their `QueryGraph.arc_origin`."""
    virtual_arcs: ArcTable
    inward: bool

    def last_edges(self, network: Network) -> PartialEdges:
        """What the last arc of each path travels. The empty path is left out."""
        return travelled_by(network, self.virtual_arcs, self.tree.arc[1:])

    def geometries(
        self,
        network: Network,
        start: SnappedPoint,
        end: SnappedPoint,
        paths: Ints,
        last_arcs: ArcTable | None = None,
    ) -> list[LegGeometry]:
        """The lines of some paths between two points, in the direction of travel.

        Paths that end at a state need `last_arcs`, one for each, between there and their point.
        """
        virtual_arcs = self.virtual_arcs
        then = None
        if last_arcs is not None:
            first_origin = network.expanded.graph.arc_count + len(virtual_arcs.edge)
            then = first_origin + np.arange(len(paths))
            virtual_arcs = virtual_arcs.followed_by(last_arcs)
        arcs = self.tree.arcs_of(paths, then, backwards=self.inward)
        travelled = travelled_by(network, virtual_arcs, arcs.items)
        return leg_geometries(network, start, end, travelled, arcs.first)


@dataclass(frozen=True, eq=False, kw_only=True)
class FanGraph:
    """The graph to search. Each of its paths violates local access no more often than it must."""

    graph: Graph
    root: int
    others: Ints
    """The node of each other point. One that has a route may still be left with no path."""
    arc_origin: Ints
    """As in a `QueryGraph`, but for the arcs of this `graph`."""
    virtual_arcs: ArcTable
    inward: bool
    violations: Floats
    """For each node that has paths, how often they violate local access."""

    def paths_of(self, tree: PathTree) -> FanPaths:
        """From paths that list the arcs of `graph`."""
        origin = np.r_[-1, self.arc_origin[tree.arc[1:]]].astype(np.int32)
        return FanPaths(tree._replace(arc=origin), self.virtual_arcs, self.inward)


def are_beside(root: SnappedPoint, others: SnappedPoints, network: Network) -> Mask:
    """A mask of the points whose trips may need no junction. A fan has no paths for such trips."""
    geodesy = network.lines.geodesy
    apart = geodesy.distance(np.broadcast_to(root.lonlat, others.lonlat.shape), others.lonlat)
    edges = np.array([edge for edge, _ in root.positions])
    return others.share_an_edge_with(edges) | (apart <= geodesy.resolution)


def fan_graph(
    network: Network,
    root: SnappedPoint,
    others: SnappedPoints,
    detour_factor: float,
    feedback: Feedback,
    *,
    inward: bool,
) -> FanGraph:
    """The fan in a window that is proven to hold its fronts, or else on the whole network."""
    sides = Positions.of([root]), others.positions
    starts, ends = sides[::-1] if inward else sides
    leaving = departure_table(network, starts)
    arriving = arrival_table(network, ends)
    counts = (len(others), 1) if inward else (1, len(others))
    places = np.r_[root.lonlat[None], others.lonlat]
    for window in windows_around(network, places, np.r_[leaving.state_ahead, arriving.from_state]):
        query = QueryGraph.of_tables(network, leaving, arriving, counts, window)
        verdict = confinement(query, window, detour_factor, feedback, inward=inward)
        if not verdict.needs_more.any():
            # The few points that have no lawful route are left to searches of their own.
            if np.count_nonzero(verdict.has_route) >= len(others) / 2:
                return _from_root(query.lawful(), inward=inward)
            break
    feedback.check()
    query = QueryGraph.of_tables(network, leaving, arriving, counts, Window.whole(network))
    feedback.check()
    return _from_root(query, inward=inward)


def root_graph(network: Network, root: SnappedPoint, window: Window, *, inward: bool) -> FanGraph:
    """The fan with no other points yet. Of a window that is not the whole, only the lawful arcs."""
    if inward:
        query = QueryGraph.build(network, to_target=arrivals(network, root), window=window)
    else:
        query = QueryGraph.build(network, from_source=departures(network, root), window=window)
    return _from_root(query if window.states is None else query.lawful(), inward=inward)


def _from_root(query: QueryGraph, *, inward: bool) -> FanGraph:
    graph = query.graph.reverse if inward else query.graph
    arcs = query.graph.by_head if inward else np.arange(graph.arc_count)
    root = query.target if inward else query.source
    counts = query.violates_local_access[arcs].astype(float)
    fewest: Floats = np.zeros(graph.node_count)
    if counts.any():
        # A path has the fewest violations to its end just if it has the fewest all along.
        fewest = graph.distances(counts, root)
        kept = np.flatnonzero(fewest[graph.tail] + counts == fewest[graph.head])
        graph = graph.with_arcs(kept)
        arcs = arcs[kept]
    return FanGraph(
        graph=graph,
        root=root,
        others=query.sources if inward else query.targets,
        arc_origin=query.arc_origin[arcs],
        virtual_arcs=query.virtual_arcs,
        inward=inward,
        violations=fewest,
    )
