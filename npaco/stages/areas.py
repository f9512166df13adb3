"""The paper's three search areas (section III-B, Fig. 2), in metres on a local plane.

An area is drawn around the start and the end, and only the junctions inside it are searched. Unlike
restriction by cost bounds it can lose routes, so nothing is proven after it.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask, chunks, norms
from ..graph.problem import Problem, no_route
from ..progress import Feedback
from ..roads.geodesy import Geodesy
from ..routing.leg_graph import LegGraph
from ..settings import Restriction

# An area that holds no route is made wider by this factor, until it does.
_WIDENING = 1.25
# A junction on the border is inside, whatever the rounding.
_MARGIN = 1e-9
_JUNCTIONS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Ellipse:
    """An ellipse with foci at -focus and +focus, and a major axis `ratio` times their distance."""

    focus: Floats
    ratio: float

    @property
    def semi_axes(self) -> Floats:
        """The lengths a and b of eq. 2."""
        half_distance = float(norms(self.focus))
        return np.asarray(half_distance * np.array([self.ratio, np.sqrt(self.ratio**2 - 1)]))

    @property
    def rotation(self) -> Floats:
        """A matrix whose rows are the directions of the major and the minor axis."""
        cos, sin = self.focus / norms(self.focus)
        return np.array([[cos, sin], [-sin, cos]])

    @property
    def half_extent(self) -> Floats:
        """How far the ellipse extends along x and y (eq. 4 and 5)."""
        return norms(self.rotation.T * self.semi_axes)


def in_ellipse(points: Floats, ellipse: Ellipse) -> Mask:
    """Eq. 2, as |SN| + |NT| ≤ 2a."""
    by_way_of_point = norms(points + ellipse.focus) + norms(points - ellipse.focus)
    return np.asarray(by_way_of_point <= 2 * ellipse.semi_axes[0] * (1 + _MARGIN))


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


def area_outline(shape: Restriction, ellipse: Ellipse) -> Floats:
    """The area's ring, with enough vertices to stay in shape in another CRS."""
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
    leg: LegGraph, shape: Restriction, ratio: float, feedback: Feedback
) -> tuple[Problem, Floats]:
    """The problem inside the area, and the area's outline in the roads' CRS."""
    if not leg.problem.has_route:
        raise no_route()
    roads = leg.network.roads
    geodesy = roads.lines.geodesy
    ends = np.array([leg.start.lonlat, leg.end.lonlat])
    centre = geodesy.from_plane(geodesy.to_plane(ends, ends[0]) / 2, ends[0])[1]
    rotation = _rotation_to_grid(geodesy, centre)
    lonlat = roads.lines.lonlat[roads.node_vertex]
    blocks = chunks(len(lonlat), _JUNCTIONS_AT_ONCE, feedback)
    junctions = np.concatenate(
        [geodesy.to_plane(lonlat[block], centre) @ rotation for block in blocks]
    )
    ellipse = Ellipse((geodesy.to_plane(ends, centre) @ rotation)[1], ratio)
    while True:
        feedback.check()
        is_inside = _TESTS[shape](junctions, ellipse)[leg.network.expanded.junction]
        problem = leg.problem.keep(leg.query_graph.arcs_between(is_inside))
        if problem.has_route:
            break
        ellipse = Ellipse(ellipse.focus, ellipse.ratio * _WIDENING)
    if ellipse.ratio > ratio:
        feedback.warn(
            f"The search area held no route at a detour ratio of {ratio:.3f}, so it was widened "
            f"to {ellipse.ratio:.3f}. Restriction by cost bounds never loses a route."
        )
    ring = geodesy.from_plane(area_outline(shape, ellipse) @ rotation.T, centre)
    return problem, geodesy.continuous(geodesy.from_lonlat(ring))


def _rotation_to_grid(geodesy: Geodesy, centre: Floats) -> Floats:
    """The rotation from true north to that of the layer's CRS, whose axes a rectangle follows."""
    step_north = geodesy.from_lonlat(centre[None]) + np.array([[0, 0], [0, 1e-4]])
    east, north = np.diff(geodesy.to_plane(geodesy.to_lonlat(step_north), centre), axis=0)[0]
    return np.asarray(np.array([[north, east], [-east, north]]) / np.hypot(east, north))


def _in_box(points: Floats, half_size: Floats) -> Mask:
    return np.asarray((np.abs(points) <= half_size + half_size.max() * _MARGIN).all(axis=1))
