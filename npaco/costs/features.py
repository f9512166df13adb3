"""A cost for each road from the points near it, or the areas that it runs through."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, Mask, Objects, marked, norms, pair_keys
from ..errors import InputError
from ..progress import Feedback
from ..roads.lines import Lines, single_parts
from ..roads.proximity import Hits, SegmentIndex, crossings, segment_ends
from ..roads.shapes import laid_over, outline, points_in_areas
from ..values.columns import Column
from ..values.weights import weights_of

# In units of the ground's resolution, a millimetre. Lines are often rounded to a centimetre.
_ASIDE, _ON = 73, 20
_PARALLEL = 0.9999


def read_weights(column: Column | None, shapes: Objects, feedback: Feedback) -> Floats | None:
    """A row with no shape, such as a spreadsheet's empty one, needs none."""
    if column is None:
        return None
    return weights_of(column, "WEIGHT", feedback, shapely.get_num_coordinates(shapes) > 0)


def cost_from_shapes(
    lines: Lines, shapes: Objects, weights: Floats | None, distance: float, feedback: Feedback
) -> Floats:
    parts, source = single_parts(shapes)
    dimensions = np.where(shapely.is_empty(parts), -1, shapely.get_dimensions(parts))
    if (dimensions == 1).any():
        raise InputError("FEATURES holds lines. Give points or polygons: buffer the lines first.")
    cost: Floats = np.zeros(lines.road_count)
    used = np.zeros(len(shapes), dtype=bool)
    if len(points := np.flatnonzero(dimensions == 0)):
        weight = np.ones(len(points)) if weights is None else weights[source[points]]
        xy = shapely.get_coordinates(parts[points])
        cost, charged = point_costs(lines, xy, weight, distance, feedback)
        used[source[points[charged]]] = True
    if len(areas := np.flatnonzero(dimensions == 2)):
        rates = None if weights is None else weights[source[areas]]
        inside, entered = area_costs(lines, parts[areas], rates, feedback)
        cost = cost + inside
        used[source[areas[entered]]] = True
    if not used.all() or not used.any():
        feedback.warn(
            f"{(~used).sum():,} of {len(used):,} features reach no road and add no cost. If that "
            "is too many, raise DISTANCE or check the CRS of both layers."
        )
    return cost


def point_costs(
    lines: Lines, xy: Floats, weights: Floats, distance: float, feedback: Feedback
) -> tuple[Floats, Mask]:
    """Each point's weight goes once, to its nearest road within the distance, and to its twins."""
    geodesy = lines.geodesy
    lonlat = geodesy.to_lonlat(xy)
    located = np.flatnonzero(np.isfinite(lonlat).all(axis=1))
    index, space = SegmentIndex(lines, lines.segments), geodesy.in_space(lonlat[located])
    hits = index.nearest(
        space, feedback, geodesy.resolution, distance + geodesy.resolution
    ).closest()
    charged = located[hits.point]
    point, segment = _lying_on(lines, index, hits, feedback.without_progress())
    return lines.per_road(segment, weights[charged[point]]), marked(charged, len(xy))


def _lying_on(
    lines: Lines, index: SegmentIndex, hits: Hits, feedback: Feedback
) -> tuple[Ints, Ints]:
    """For each hit, a segment of every road that runs along the same line there.

    A street drawn once for each direction has its accidents whichever line the router takes.
    """
    # Just beside the hit, where roads that only meet or cross at it have parted.
    aside = np.minimum(_ASIDE * lines.geodesy.resolution / lines.step[hits.segment], 0.25)
    beside = lines.position(
        hits.segment, hits.fraction + np.where(hits.fraction > 0.5, -aside, aside)
    )
    space = lines.geodesy.in_space(lines.geodesy.to_lonlat(beside))
    near = index.within(space, _ON * lines.geodesy.resolution, feedback)
    mine, theirs = (
        lines.geodesy.wrapped(lines.xy[at + 1] - lines.xy[at])
        for at in (hits.segment[near.point], near.segment)
    )
    near = near.take(np.abs((mine * theirs).sum(axis=1)) > _PARALLEL * norms(mine) * norms(theirs))
    point, segment = np.r_[np.arange(len(beside)), near.point], np.r_[hits.segment, near.segment]
    once = np.unique(pair_keys(point, lines.road[segment], lines.road_count), return_index=True)[1]
    return point[once], segment[once]


def area_costs(
    lines: Lines, areas: Objects, rates: Floats | None, feedback: Feedback
) -> tuple[Floats, Mask]:
    """Metres inside the areas, times their rates.

    Where areas overlap, rates add up; with no rates, a metre counts once. A road along a border
    between areas pays the higher rate.
    """
    count, (areas, original) = len(areas), laid_over(lines, areas)
    rates = None if rates is None else rates[original]
    pairs, fractions = crossings(segment_ends(lines), outline(areas)[0], feedback.part(0, 0.5))
    cuts = lines.segments[pairs[:, 0]] + fractions[:, 0]
    spots = np.unique(np.r_[np.arange(len(lines.xy)), cuts])
    segment = spots[:-1].astype(np.intp)
    metres = np.diff(spots) * lines.step[segment]
    real = metres > 0
    middle = (spots[:-1] + np.diff(spots) / 2 - segment)[real]
    segment, metres = segment[real], metres[real]
    xy = lines.unbroken(lines.position(segment, middle))
    piece, area = points_in_areas(xy, areas, feedback.part(0.5, 1))
    rate = marked(piece, len(metres)).astype(float)
    if rates is not None:
        within = shapely.contains_xy(areas[area], xy[piece, 0], xy[piece, 1])
        rate[:] = 0
        np.maximum.at(rate, piece[~within], rates[area[~within]])
        rate += np.bincount(piece[within], rates[area[within]], len(metres))
    return lines.per_road(segment, metres * rate), marked(original[area], count)
