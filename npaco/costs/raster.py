"""The integral of a raster band along each road, cell by cell."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, chunks, ranges
from ..progress import Feedback
from ..roads.lines import Lines
from .grid import POINTS_AT_ONCE, Grid, nearby_batches

# A stretch this short is straight in the raster's CRS too.
_STRETCH_METRES = 200.0
_MAX_STRETCHES_PER_SEGMENT = 1000
# A share of a road this small is rounding.
_NEGLIGIBLE_SHARE = 1e-6
# Stands in for a length of zero.
_TINY = 1e-300


class NoData(IntEnum):
    """What a road costs where the raster has no value for some of it."""

    LEAVE_EMPTY = 0
    ROAD_MEAN = 1
    ZERO = 2


_CONSEQUENCES = {
    NoData.LEAVE_EMPTY: "Their cost is empty. NO_DATA can fill it in.",
    NoData.ROAD_MEAN: "The gaps take the road's mean; with no data at all, its cost is empty.",
    NoData.ZERO: "The gaps count as zero.",
}


class _Stretches(NamedTuple):
    """Short straight lengths of the roads' segments. `start` and `end` are in cells."""

    segment: Ints
    metres: Floats
    start: Floats
    end: Floats


def raster_costs(
    lines: Lines, grid: Grid, threshold: float | None, no_data: NoData, feedback: Feedback
) -> tuple[Floats, Floats]:
    """Value × metres for each road, NaN where unknown, and the share of it that has data.

    With a threshold, only the excess over it counts.
    """
    total, metres_with_data = _integrate(lines, grid, threshold, feedback)
    has_length = lines.road_length > 0
    coverage = metres_with_data / np.maximum(lines.road_length, _TINY)
    coverage[coverage > 1 - _NEGLIGIBLE_SHARE] = 1
    if incomplete := np.count_nonzero((coverage < 1) & has_length):
        feedback.warn(
            f"{incomplete:,} of {len(coverage):,} roads lie wholly or partly outside the raster or "
            f"on its NoData. {_CONSEQUENCES[no_data]}"
        )
    if (total < 0).any():
        feedback.warn(
            "Some costs are negative, which routing refuses. Set a THRESHOLD of 0 or more."
        )
    if no_data is NoData.ZERO:
        return np.where(has_length, total, np.nan), coverage
    has_cost = coverage > _NEGLIGIBLE_SHARE if no_data is NoData.ROAD_MEAN else coverage == 1
    extrapolated = total / np.maximum(coverage, _NEGLIGIBLE_SHARE)
    return np.where(has_cost, extrapolated, np.nan), coverage


def _integrate(
    lines: Lines, grid: Grid, threshold: float | None, feedback: Feedback
) -> tuple[Floats, Floats]:
    """Each road's value × metres over the cells that have data, and its metres in those cells."""
    segment, metres, start, end = _stretches(lines, grid, feedback.part(0, 0.1))
    first_cell = _cell_of(start, grid)
    last_cell = _cell_of(end, grid)
    lowest_border = np.minimum(first_cell, last_cell) + 1
    border_counts = np.abs(last_cell - first_cell)
    total = np.zeros(lines.road_count)
    metres_with_data = np.zeros(lines.road_count)
    for batch in nearby_batches(start, border_counts.sum(axis=1) + 1, feedback.part(0.1, 1)):
        in_batch, from_fraction, to_fraction = _cut_at_cell_borders(
            start[batch], end[batch], lowest_border[batch], border_counts[batch]
        )
        stretch = batch[in_batch]
        middle = (from_fraction + to_fraction) / 2
        midpoints = start[stretch] + (end[stretch] - start[stretch]) * middle[:, None]
        values = grid.values_at(midpoints, feedback)
        if threshold is not None:
            values = np.maximum(values - threshold, 0)
        has_data = np.isfinite(values)
        piece_metres = (metres[stretch] * (to_fraction - from_fraction))[has_data]
        piece_segment = segment[stretch[has_data]]
        total += lines.per_road(piece_segment, piece_metres * values[has_data])
        metres_with_data += lines.per_road(piece_segment, piece_metres)
    return total, metres_with_data


def _stretches(lines: Lines, grid: Grid, feedback: Feedback) -> _Stretches:
    """Each segment in equal stretches, without those that have no place in the raster's CRS."""
    needed = np.ceil(lines.step[lines.segments] / _STRETCH_METRES)
    counts = np.clip(needed, 1, _MAX_STRETCHES_PER_SEGMENT).astype(np.intp)
    segment = np.repeat(lines.segments, counts)
    count_in_segment = np.repeat(counts, counts)
    number_in_segment = ranges(np.zeros_like(counts), counts)

    def cells_at(fraction: Floats) -> Floats:
        blocks = chunks(len(segment), POINTS_AT_ONCE, feedback)
        return np.concatenate(
            [grid.to_cells(lines.position(segment[block], fraction[block])) for block in blocks]
        )

    start = cells_at(number_in_segment / count_in_segment)
    end = cells_at((number_in_segment + 1) / count_in_segment)
    metres = lines.step[segment] / count_in_segment
    is_located = np.isfinite(start + end).all(axis=1)
    start = start[is_located]
    end = end[is_located]
    if grid.turn:
        end = start + grid.offsets(start, end)
    return _Stretches(segment=segment[is_located], metres=metres[is_located], start=start, end=end)


def _cell_of(cells: Floats, grid: Grid) -> Ints:
    """The whole column and row of each point.

    A point far outside counts as just outside, so that no borders are counted out there. Where x
    runs round the world, the raster may be met again one turn further on either side.
    """
    overhang = np.array([grid.turn, 0])
    return np.clip(np.floor(cells), -1 - overhang, grid.size + overhang).astype(np.intp)


def _cut_at_cell_borders(
    start: Floats, end: Floats, lowest_border: Ints, border_counts: Ints
) -> tuple[Ints, Floats, Floats]:
    """Pieces that lie in one cell: the stretch of each, and from and to which fraction of it.

    On each axis, a stretch crosses `border_counts` borders, from `lowest_border` up.
    """
    stretches = np.arange(len(start))
    cut_stretches = [stretches, stretches]
    cut_fractions = [np.zeros(len(start)), np.ones(len(start))]
    for axis in (0, 1):
        crossing = np.repeat(stretches, border_counts[:, axis])
        border = ranges(lowest_border[:, axis], border_counts[:, axis])
        origin = start[crossing, axis]
        cut_stretches.append(crossing)
        cut_fractions.append((border - origin) / (end[crossing, axis] - origin))
    stretch = np.concatenate(cut_stretches)
    fraction = np.clip(np.concatenate(cut_fractions), 0, 1)
    order = np.lexsort((fraction, stretch))
    stretch = stretch[order]
    fraction = fraction[order]
    # From one stretch to the next the fraction falls, so no piece spans two.
    piece = np.flatnonzero(np.diff(fraction) > 0)
    return stretch[piece], fraction[piece], fraction[piece + 1]
