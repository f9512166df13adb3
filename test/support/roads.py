"""Small road geometry from WKT, for the unit tests of `npaco.roads`."""

import numpy as np
import shapely

from npaco.npaco.roads.geodesy import PLANE
from npaco.npaco.roads.lines import Lines
from npaco.npaco.roads.topology import NodedLines


def from_wkt(*roads, geodesy=PLANE):
    return Lines.from_shapes(shapely.from_wkt(roads), geodesy)


def noded_from_wkt(*roads, levels=None):
    """Lines on a plane, joined at their shared vertices. `levels` has a row for each road."""
    if levels is not None:
        levels = np.array(levels)
    return NodedLines.at_shared_vertices(from_wkt(*roads), levels)
