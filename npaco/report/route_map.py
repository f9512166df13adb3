"""A small SVG map of routes over the roads around them, north up."""

import numpy as np
import shapely

from ..arrays import Floats, chunks, norms
from ..progress import Feedback
from ..routing.network import Network
from ..wording import distance_text
from .chart import HEIGHT, WIDTH, path_data, picture
from .markup import Markup, tag

_SIZE = np.array([WIDTH, HEIGHT])
# How much of the picture's width or height the routes take.
_FILLED_SHARE = 0.86
# About this many vertices of each route decide the extent.
_VERTICES_FOR_EXTENT = 200
_SIMPLIFICATION_PIXELS = 0.3
_MAX_SCALE_BAR_PIXELS = 150
_MAX_EDGES = 12_000
_NODES_PER_CHUNK = 50_000


class RouteMap:
    """A map that fits some routes, in an equidistant projection centred on their start."""

    def __init__(self, network: Network, routes: list[Floats]) -> None:
        self._network = network
        self._geodesy = network.lines.geodesy
        first_route = routes[0]
        self._origin = self._geodesy.to_lonlat(first_route[:1])[0]
        thinned = [xy[:: len(xy) // _VERTICES_FOR_EXTENT + 1] for xy in routes]
        metres = self._in_metres(np.concatenate(thinned))
        self._centre = (metres.min(axis=0) + metres.max(axis=0)) / 2
        metres_per_pixel = float((np.ptp(metres, axis=0) / _SIZE).max()) or 1.0
        self._pixels_per_metre = _FILLED_SHARE / metres_per_pixel
        self._end_pixels = self._in_pixels(self._in_metres(first_route[[0, -1]]))

    def path(self, xy: Floats) -> str:
        """The SVG path data of a line in the layer's CRS, without detail too fine to see."""
        line = shapely.linestrings(self._in_pixels(self._in_metres(xy)))
        simplified = shapely.simplify(line, _SIMPLIFICATION_PIXELS, preserve_topology=False)
        return path_data(shapely.get_coordinates(simplified))

    def svg(self, feedback: Feedback, *marks: Markup) -> Markup:
        """The picture: the roads, then the marks, the trip's two ends and a scale bar."""
        roads = tag("path", d=self._roads_path(feedback), class_="roads")
        return picture(
            "map", "Map of the routes", roads, *marks, *self._end_markers(), *self._scale_bar()
        )

    def _end_markers(self) -> list[Markup]:
        elements = []
        for (x, y), name in zip(self._end_pixels.round(1).tolist(), ("Start", "End"), strict=True):
            elements.append(tag("circle", cx=x, cy=y, r=5, class_="end"))
            elements.append(tag("text", name, x=x, y=y - 10, class_="title halo"))
        return elements

    def _scale_bar(self) -> list[Markup]:
        """A bar for the greatest power of ten that fits, and its label."""
        metres = 10 ** np.floor(np.log10(_MAX_SCALE_BAR_PIXELS / self._pixels_per_metre))
        pixels = metres * self._pixels_per_metre
        return [
            tag("path", d=f"M14 {HEIGHT - 12}h{pixels:.1f}", stroke="#333"),
            tag("text", distance_text(metres), x=14, y=HEIGHT - 18, class_="halo"),
        ]

    def _roads_path(self, feedback: Feedback) -> str:
        """The SVG path data of the longest edges in view, as straight lines."""
        edges = self._network.roads.edges
        nodes = self._node_pixels(feedback)
        is_in_view = ((nodes >= 0) & (nodes <= _SIZE)).all(axis=1)
        visible = np.flatnonzero(is_in_view[edges.tail] | is_in_view[edges.head])
        tails = nodes[edges.tail[visible]]
        heads = nodes[edges.head[visible]]
        longest = np.argsort(-norms(tails - heads))[:_MAX_EDGES]
        return "".join(map(path_data, np.stack([tails[longest], heads[longest]], axis=1)))

    def _node_pixels(self, feedback: Feedback) -> Floats:
        lonlat = self._network.lines.lonlat[self._network.roads.node_vertex]
        blocks = chunks(len(lonlat), _NODES_PER_CHUNK, feedback.without_progress())
        metres = [self._geodesy.to_plane(lonlat[block], self._origin) for block in blocks]
        return self._in_pixels(np.concatenate(metres))

    def _in_metres(self, xy: Floats) -> Floats:
        return self._geodesy.to_plane(self._geodesy.to_lonlat(xy), self._origin)

    def _in_pixels(self, metres: Floats) -> Floats:
        # In SVG, y points down.
        offset = (metres - self._centre) * self._pixels_per_metre * np.array([1, -1])
        pixels: Floats = _SIZE / 2 + offset
        return pixels
