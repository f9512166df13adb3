"""A small SVG map of routes over the roads around them, north up."""

import numpy as np
import shapely

from ..arrays import Floats, chunks, norms
from ..progress import Feedback
from ..routing.network import Network
from ..wording import distance_text
from .chart import HEIGHT, WIDTH, path_data, picture
from .markup import Markup, tag

_MOST_ROADS = 12_000
_SIZE = np.array([WIDTH, HEIGHT])


class RouteMap:
    def __init__(self, network: Network, routes: list[Floats]) -> None:
        self._network, self._geodesy = network, network.lines.geodesy
        self._origin = self._geodesy.to_lonlat(routes[0][:1])[0]
        outline = self._in_metres(np.concatenate([xy[:: len(xy) // 200 + 1] for xy in routes]))
        self._centre = (outline.min(axis=0) + outline.max(axis=0)) / 2
        self._scale = 0.86 / (float((np.ptp(outline, axis=0) / _SIZE).max()) or 1.0)
        self._ends = self._place(self._in_metres(routes[0][[0, -1]]))

    def path(self, xy: Floats) -> str:
        line = shapely.linestrings(self._place(self._in_metres(xy)))
        return path_data(
            shapely.get_coordinates(shapely.simplify(line, 0.3, preserve_topology=False))
        )

    def svg(self, feedback: Feedback, *marks: Markup) -> Markup:
        ends = []
        for (x, y), name in zip(self._ends.round(1).tolist(), ("Start", "End"), strict=True):
            ends.append(tag("circle", cx=x, cy=y, r=5, class_="end"))
            ends.append(tag("text", name, x=x, y=y - 10, class_="title halo"))
        bar = 10 ** np.floor(np.log10(150 / self._scale))
        return picture(
            "map",
            "Map of the routes",
            tag("path", d=self._roads(feedback), class_="roads"),
            *marks,
            *ends,
            tag("path", d=f"M14 {HEIGHT - 12}h{bar * self._scale:.1f}", stroke="#333"),
            tag("text", distance_text(bar), x=14, y=HEIGHT - 18, class_="halo"),
        )

    def _roads(self, feedback: Feedback) -> str:
        """The longest edges in view, as straight lines."""
        edges, lonlat = self._network.edges, self._network.lines.lonlat
        junctions = lonlat[self._network.node_vertex]
        blocks = chunks(len(junctions), 50_000, feedback.without_progress())
        nodes = self._place(
            np.concatenate([self._geodesy.to_plane(junctions[b], self._origin) for b in blocks])
        )
        in_view = ((nodes >= 0) & (nodes <= _SIZE)).all(axis=1)
        shown = np.flatnonzero(in_view[edges.tail] | in_view[edges.head])
        length = norms(nodes[edges.tail[shown]] - nodes[edges.head[shown]])
        shown = shown[np.argsort(-length)[:_MOST_ROADS]]
        return "".join(
            map(path_data, np.stack([nodes[edges.tail[shown]], nodes[edges.head[shown]]], 1))
        )

    def _in_metres(self, xy: Floats) -> Floats:
        return self._geodesy.to_plane(self._geodesy.to_lonlat(xy), self._origin)

    def _place(self, flat: Floats) -> Floats:
        placed: Floats = _SIZE / 2 + (flat - self._centre) * self._scale * np.array([1, -1])
        return placed
