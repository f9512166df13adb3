"""The integral of a raster band along each road, cell by cell."""

from enum import IntEnum

import numpy as np

from ..arrays import Floats, Ints, chunks, ranges
from ..progress import Feedback
from ..roads.lines import Lines
from .grid import Grid, nearby_batches

# A stretch this short is straight in the raster's CRS too.
_STRAIGHT = 200.0
_SLIVER = 1e-6


class NoData(IntEnum):
    LEAVE_EMPTY = 0
    ROAD_MEAN = 1
    ZERO = 2


_CONSEQUENCES = {
    NoData.LEAVE_EMPTY: "Their cost is empty. NO_DATA can fill it in.",
    NoData.ROAD_MEAN: "The gaps take the road's mean; with no data at all, its cost is empty.",
    NoData.ZERO: "The gaps count as zero.",
}


def raster_costs(
    lines: Lines, grid: Grid, threshold: float | None, no_data: NoData, feedback: Feedback
) -> tuple[Floats, Floats]:
    """Value × metres for each road, NaN where unknown, and the share of it that has data.

    With a threshold, only the excess over it counts.
    """
    segment, metres, start, end = _stretches(lines, grid, feedback.part(0, 0.1))
    total, covered = np.zeros((2, lines.road_count))
    size = np.array([grid.width, grid.height])
    beyond = np.array([grid.turn, 0])
    first, last = (
        np.clip(np.floor(at), -1 - beyond, size + beyond).astype(np.intp) for at in (start, end)
    )
    borders = np.abs(last - first)
    for batch in nearby_batches(start, borders.sum(axis=1) + 1, feedback.part(0.1, 1)):
        lowest = np.minimum(first[batch], last[batch]) + 1
        own, since, until = _cell_pieces(start[batch], end[batch], lowest, borders[batch])
        row = batch[own]
        middle = start[row] + (end[row] - start[row]) * ((since + until) / 2)[:, None]
        values = grid.values_at(middle, feedback)
        if threshold is not None:
            values = np.maximum(values - threshold, 0)
        known = np.isfinite(values)
        length, on = (metres[row] * (until - since))[known], segment[row[known]]
        total += lines.per_road(on, length * values[known])
        covered += lines.per_road(on, length)
    share = covered / np.maximum(lines.road_length, 1e-300)
    share[share > 1 - _SLIVER] = 1
    if partial := np.count_nonzero((share < 1) & (lines.road_length > 0)):
        feedback.warn(
            f"{partial:,} of {len(share):,} roads lie wholly or partly outside the raster or on "
            f"its NoData. {_CONSEQUENCES[no_data]}"
        )
    if (total < 0).any():
        feedback.warn(
            "Some costs are negative, which routing refuses. Set a THRESHOLD of 0 or more."
        )
    if no_data is NoData.ZERO:
        return np.where(lines.road_length > 0, total, np.nan), share
    enough = share > _SLIVER if no_data is NoData.ROAD_MEAN else share == 1
    return np.where(enough, total / np.maximum(share, _SLIVER), np.nan), share


def _stretches(lines: Lines, grid: Grid, feedback: Feedback) -> tuple[Ints, Floats, Floats, Floats]:
    """Short pieces of the segments: their segments, lengths, and ends in cells."""
    counts = np.clip(np.ceil(lines.step[lines.segments] / _STRAIGHT), 1, 1000).astype(np.intp)
    segment, parts = np.repeat(lines.segments, counts), np.repeat(counts, counts)
    index = ranges(counts * 0, counts)
    start, end = (
        np.concatenate(
            [
                grid.to_cells(lines.position(segment[block], (index[block] + tip) / parts[block]))
                for block in chunks(len(segment), 100_000, feedback)
            ]
        )
        for tip in (0, 1)
    )
    located = np.isfinite(start + end).all(axis=1)
    start, end = start[located], end[located]
    metres = (lines.step[segment] / parts)[located]
    return segment[located], metres, start, start + grid.offsets(start, end) if grid.turn else end


def _cell_pieces(
    start: Floats, end: Floats, lowest: Ints, borders: Ints
) -> tuple[Ints, Floats, Floats]:
    """Each stretch cut at cell borders: whose each piece is, and its fractions of the stretch."""
    rows = np.arange(len(start))
    owners, fractions = [rows, rows], [np.zeros(len(rows)), np.ones(len(rows))]
    for axis in (0, 1):
        own = np.repeat(rows, borders[:, axis])
        border = ranges(lowest[:, axis], borders[:, axis])
        owners.append(own)
        fractions.append((border - start[own, axis]) / (end[own, axis] - start[own, axis]))
    owner, fraction = np.concatenate(owners), np.clip(np.concatenate(fractions), 0, 1)
    order = np.lexsort((fraction, owner))
    owner, fraction = owner[order], fraction[order]
    piece = np.flatnonzero(np.diff(fraction) > 0)
    return owner[piece], fraction[piece], fraction[piece + 1]
