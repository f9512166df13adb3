"""Metres climbed along and against each road.

On every road, the climb along it less the climb against it is the rise from its start to its
end, so the filtering of noise never makes or loses height on a round trip.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, chunks, marked, norms, ranges, run_starts
from ..progress import Feedback
from ..roads.lines import Lines
from .grades import even_grades
from .grid import Grid, nearby_batches
from .terrain import heights_at, measured_noise, smoothing_for


def climbs(lines: Lines, grid: Grid, straight: Mask, noise: float, feedback: Feedback) -> Floats:
    """Roads × (along, against). `straight` roads keep an even grade between their ends.

    A road is NaN if the DEM lacks one of its ends, or more than half of it.
    """
    blocks = chunks(len(lines.xy), 100_000, feedback.part(0, 0.1))
    cells = np.concatenate([grid.to_cells(lines.xy[block]) for block in blocks])
    first, last = np.flatnonzero(lines.is_first), np.flatnonzero(lines.is_last)
    on_grid = ((cells >= 0) & (cells <= [grid.width, grid.height])).all(axis=1)
    cell_metres = _cell_metres(lines, grid, int(on_grid.argmax()))
    roughness = measured_noise(grid, cells[on_grid], feedback) if noise else 0.0
    smoothing = smoothing_for(roughness, cell_metres)
    feedback.info(
        f"The DEM has cells of {cell_metres[0]:.3g} by {cell_metres[1]:.3g} m and "
        f"{roughness:.2g} m of noise; it is smoothed over {(smoothing * cell_metres).max():.3g} m."
    )
    is_straight = straight[lines.road[first]]
    counts = np.maximum(np.ceil(lines.step / max(float(cell_metres.min()) / 2, 1)), 1).astype(
        np.intp
    )
    counts[is_straight[lines.part]] = 1
    counts = np.minimum(counts, 100_000)
    ends, up = np.empty((len(first), 2)), np.empty(len(first))
    for parts in nearby_batches(
        cells[first], np.add.reduceat(counts, first), feedback.part(0.1, 1)
    ):
        vertices = ranges(first[parts], last[parts] - first[parts] + 1)
        each = counts[vertices]
        vertex = np.repeat(vertices, each)
        xy = lines.position(vertex, ranges(each * 0, each) / np.repeat(each, each))
        heights = heights_at(grid, grid.to_cells(xy), smoothing, feedback)
        leads = run_starts(lines.part[vertex])
        profile, known = np.cumsum(leads) - 1, ~np.isnan(heights)
        ends[parts] = np.column_stack([heights[leads], heights[np.roll(leads, -1)]])
        risen = ascent(heights[known], profile[known], len(parts), noise, feedback)
        up[parts] = np.where(2 * np.bincount(profile, known) >= np.bincount(profile), risen, np.nan)
    rise = ends[:, 1] - ends[:, 0]
    up = np.maximum(up, rise)
    if is_straight.any():
        up[is_straight], rise[is_straight] = even_grades(lines, is_straight, ends)
    both = np.column_stack([lines.per_road(first, way) for way in (up, up - rise)])
    if unknown := np.count_nonzero(np.isnan(both[:, 0])):
        feedback.warn(
            f"{unknown:,} of {len(both):,} roads lie outside the DEM or on its NoData, so their "
            "climb is empty. Fill or extend the DEM, check its CRS, or route with MISSING_COST."
        )
    return np.where(lines.road_length[:, None] > 0, both, np.nan)


def ascent(heights: Floats, profile: Ints, count: int, noise: float, feedback: Feedback) -> Floats:
    """The sum of the rises of each profile, once bumps and dips under `noise` are levelled."""
    while len(heights):
        feedback.check()
        heights, profile = _turning_points(heights, profile)
        is_end = run_starts(profile) | np.roll(run_starts(profile), -1)
        # The jitter breaks ties, so that many equal bumps go in one round.
        size = np.abs(np.diff(heights)) + np.arange(len(heights) - 1) * 0.618 % 1 * 1e-9
        size[profile[1:] != profile[:-1]] = np.inf
        around = np.r_[np.inf, size, np.inf]
        least = np.flatnonzero((size < noise) & (size < around[:-2]) & (size <= around[2:]))
        drop = marked(np.r_[least, least + 1], len(heights)) & ~is_end
        if not drop.any():
            break
        heights, profile = heights[~drop], profile[~drop]
    rises = np.maximum(np.diff(heights), 0) * (profile[1:] == profile[:-1])
    return np.bincount(profile[1:], rises, count) * 1.0


def _turning_points(heights: Floats, profile: Ints) -> tuple[Floats, Ints]:
    keep = run_starts(profile, heights)
    heights, profile = heights[keep], profile[keep]
    keep = run_starts(profile) | np.roll(run_starts(profile), -1)
    keep[1:-1] |= np.diff(np.diff(heights) > 0)
    return heights[keep], profile[keep]


def _cell_metres(lines: Lines, grid: Grid, vertex: int) -> Floats:
    """The width and the height of the cells at a vertex."""
    geodesy, steps = lines.geodesy, np.array([[0.0, 0], [1, 0], [0, 1]])
    cells = grid.to_cells(geodesy.from_lonlat(geodesy.from_plane(steps, lines.lonlat[vertex])))
    per_metre = norms(grid.offsets(cells[:1], cells[1:]).T)
    return 1 / per_metre if (per_metre > 0).all() else np.ones(2)
