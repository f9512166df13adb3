"""The paper's three search areas (section III-B, Fig. 2), in metres on a local plane."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask, chunks, norms
from ..graph.problem import Problem
from ..progress import Feedback
from ..routing.query_graph import Trip
from ..settings import Restriction

_WIDENING = 1.25
_EDGE = 1 + 1e-9


@dataclass(frozen=True)
class Ellipse:
    """Foci at -focus and +focus, and a major axis of `ratio` times their distance."""

    focus: Floats
    ratio: float

    @property
    def semi_axes(self) -> Floats:
        """a and b of eq. 2."""
        return np.asarray(
            float(norms(self.focus)) * np.array([self.ratio, np.sqrt(self.ratio**2 - 1)])
        )

    @property
    def rotation(self) -> Floats:
        """Rows: the directions of the major and minor axes."""
        cos, sin = self.focus / norms(self.focus)
        return np.array([[cos, sin], [-sin, cos]])

    @property
    def half_extent(self) -> Floats:
        """Eq. 4 and 5: how far the ellipse reaches along x and y."""
        return norms(self.rotation.T * self.semi_axes)


def in_ellipse(points: Floats, ellipse: Ellipse) -> Mask:
    """Eq. 2, as |SN| + |NT| ≤ 2a."""
    around = norms(points + ellipse.focus) + norms(points - ellipse.focus)
    return np.asarray(around <= 2 * ellipse.semi_axes[0] * _EDGE)


def in_bounding_rectangle(points: Floats, ellipse: Ellipse) -> Mask:
    """Eq. 3, in the ellipse's own frame, where it also holds for a north-south pair."""
    return _in_box(np.einsum("ij,kj->ik", points, ellipse.rotation), ellipse.semi_axes)


def in_axis_rectangle(points: Floats, ellipse: Ellipse) -> Mask:
    """Eq. 4 and 5."""
    return _in_box(points, ellipse.half_extent)


_TESTS = {
    Restriction.ELLIPSE: in_ellipse,
    Restriction.BOUNDING_RECTANGLE: in_bounding_rectangle,
    Restriction.AXIS_RECTANGLE: in_axis_rectangle,
}


def outline(shape: Restriction, ellipse: Ellipse) -> Floats:
    if shape is Restriction.ELLIPSE:
        angle = np.linspace(0, 2 * np.pi, 181)
        ring = np.column_stack([np.cos(angle), np.sin(angle)])
    else:
        corners = [-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j]
        sides = np.interp(np.linspace(0, 4, 65), np.arange(5), corners)
        ring = np.column_stack([sides.real, sides.imag])
    if shape is Restriction.AXIS_RECTANGLE:
        return np.asarray(ring * ellipse.half_extent)
    return np.asarray(ring * ellipse.semi_axes @ ellipse.rotation)


def restrict_to_area(
    trip: Trip, shape: Restriction, ratio: float, feedback: Feedback
) -> tuple[Problem, Floats]:
    """The arcs between junctions in the area, and its outline. It widens until it holds a route."""
    network, geodesy, whole = trip.network, trip.network.lines.geodesy, trip.problem
    whole.trimmed()
    ends = np.array([trip.start.lonlat, trip.end.lonlat])
    centre = geodesy.from_plane(geodesy.to_plane(ends, ends[0]) / 2, ends[0])[1]
    # "Axis-parallel" means the axes of the layer's CRS, which may be turned from true north.
    grid = geodesy.from_lonlat(centre[None]) + np.array([[0, 0], [0, 1e-4]])
    east, north = np.diff(geodesy.to_plane(geodesy.to_lonlat(grid), centre), axis=0)[0]
    turn = np.array([[north, east], [-east, north]]) / np.hypot(east, north)
    lonlat = np.r_[network.lines.lonlat[network.node_vertex], ends]
    blocks = chunks(len(lonlat), 100_000, feedback)
    points = np.concatenate([geodesy.to_plane(lonlat[block], centre) @ turn for block in blocks])
    ellipse = Ellipse(points[-1], ratio)
    while True:
        feedback.check()
        inside = np.r_[_TESTS[shape](points, ellipse)[network.travel.junction], True, True]
        problem = whole.keep(inside[whole.graph.tail] & inside[whole.graph.head])
        if problem.has_route:
            break
        ellipse = Ellipse(ellipse.focus, ellipse.ratio * _WIDENING)
    if ellipse.ratio > ratio:
        feedback.warn(
            f"The search area held no route at a detour ratio of {ratio:.3f}, so it was widened "
            f"to {ellipse.ratio:.3f}. Restriction by cost bounds never loses a route."
        )
    ring = geodesy.from_lonlat(geodesy.from_plane(outline(shape, ellipse) @ turn.T, centre))
    return problem, geodesy.continuous(ring)


def _in_box(points: Floats, half: Floats) -> Mask:
    return np.asarray((np.abs(points) <= half + half.max() * (_EDGE - 1)).all(axis=1))
