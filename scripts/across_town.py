"""Prints the ends of a trip across the middle of a road layer: across_town ROADS"""

import sys

import numpy as np
from osgeo import ogr

_FURTHEST_DEGREES = 0.03


def main(path: str) -> None:
    ogr.UseExceptions()
    package = ogr.Open(path)
    places = np.array([road.GetGeometryRef().GetPoint_2D(0) for road in package.GetLayer(0)])
    middle = np.median(places, axis=0)
    low, high = np.percentile(places - middle, [20, 80], axis=0)
    for offset in np.clip([low, high], -_FURTHEST_DEGREES, _FURTHEST_DEGREES):
        nearest = places[np.linalg.norm(places - middle - offset, axis=1).argmin()]
        print("{:.7f},{:.7f}".format(*nearest), end=" ")
    print()


if __name__ == "__main__":
    main(*sys.argv[1:])
