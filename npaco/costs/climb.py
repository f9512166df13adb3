"""Metres climbed along and against each road, from a digital elevation model (DEM).

On every road, the climb along it less the climb against it is the rise from its start to its
end, so the filtering of noise never makes or loses height on a round trip.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, chunks, marked, norms, ranges, run_starts
from ..progress import Feedback
from ..roads.lines import Lines
from .grades import even_grades
from .grid import POINTS_AT_ONCE, Grid, nearby_batches
from .terrain import heights_at, measured_noise, smoothing_for

_SAMPLES_PER_CELL = 2
_LEAST_SPACING_METRES = 1
_MAX_SAMPLES_PER_SEGMENT = 100_000
# Multiples of the golden ratio have fractional parts that differ widely from one to the next.
_GOLDEN_RATIO = 0.618
_JITTER_METRES = 1e-9


def climbs(lines: Lines, grid: Grid, straight: Mask, noise: float, feedback: Feedback) -> Floats:
    """The metres climbed on each road, as roads × (along, against).

    `straight` marks the bridges and tunnels, which keep an even grade between their ends. Bumps
    under `noise` metres do not count, and with a `noise` of 0 the DEM is not smoothed either.
    A road is NaN if the DEM lacks one of its ends, or more than half of it.
    """
    blocks = chunks(len(lines.xy), POINTS_AT_ONCE, feedback.part(0, 0.1))
    cells = np.concatenate([grid.to_cells(lines.xy[block]) for block in blocks])
    on_grid = ((cells >= 0) & (cells <= [grid.width, grid.height])).all(axis=1)
    cell_metres = _cell_metres(lines, grid, int(on_grid.argmax()))
    dem_noise = measured_noise(grid, cells[on_grid], feedback) if noise else 0.0
    smoothing = smoothing_for(dem_noise, cell_metres)
    feedback.info(
        f"The DEM has cells of {cell_metres[0]:.3g} by {cell_metres[1]:.3g} m and "
        f"{dem_noise:.2g} m of noise; it is smoothed over {(smoothing * cell_metres).max():.3g} m."
    )

    # The climb is found for each part of a road, and then added up.
    first = np.flatnonzero(lines.is_first)
    last = np.flatnonzero(lines.is_last)
    is_straight = straight[lines.road[first]]
    sample_counts = _sample_counts(lines, is_straight, cell_metres)
    samples_of_part = np.add.reduceat(sample_counts, first)
    end_heights = np.empty((len(first), 2))
    climb = np.empty(len(first))
    for parts in nearby_batches(cells[first], samples_of_part, feedback.part(0.1, 1)):
        vertices = ranges(first[parts], last[parts] - first[parts] + 1)
        xy, starts_part = _samples(lines, vertices, sample_counts[vertices])
        heights = heights_at(grid, grid.to_cells(xy), smoothing, feedback)
        ends_part = np.roll(starts_part, -1)
        end_heights[parts] = np.column_stack([heights[starts_part], heights[ends_part]])
        climb[parts] = _ascent_over_no_data(heights, starts_part, noise, feedback)

    rise = end_heights[:, 1] - end_heights[:, 0]
    climb = np.maximum(climb, rise)
    if is_straight.any():
        climb[is_straight], rise[is_straight] = even_grades(lines, is_straight, end_heights)
    along = lines.per_road(first, climb)
    against = lines.per_road(first, climb - rise)
    if unknown := np.count_nonzero(np.isnan(along)):
        feedback.warn(
            f"{unknown:,} of {len(along):,} roads lie outside the DEM or on its NoData, so their "
            "climb is empty. Fill or extend the DEM, check its CRS, or route with MISSING_COST."
        )
    return np.where(lines.road_length[:, None] > 0, np.column_stack([along, against]), np.nan)


def ascent(heights: Floats, profile: Ints, count: int, noise: float, feedback: Feedback) -> Floats:
    """The sum of the rises of each profile, once bumps and dips under `noise` are levelled.

    The heights of `count` profiles lie end to end, and `profile` says whose each one is. Each
    round removes the small swings that are smaller than both their neighbours.
    """
    while len(heights):
        feedback.check()
        heights, profile = _turning_points(heights, profile)
        # The jitter breaks ties, so that many equal bumps go in one round.
        jitter = np.arange(len(heights) - 1) * _GOLDEN_RATIO % 1 * _JITTER_METRES
        swing = np.abs(np.diff(heights)) + jitter
        swing[profile[1:] != profile[:-1]] = np.inf
        padded = np.r_[np.inf, swing, np.inf]
        is_smallest = (swing < padded[:-2]) & (swing <= padded[2:])
        levelled = np.flatnonzero(is_smallest & (swing < noise))
        drop = marked(np.r_[levelled, levelled + 1], len(heights)) & ~_is_profile_end(profile)
        if not drop.any():
            break
        heights = heights[~drop]
        profile = profile[~drop]
    rises = np.maximum(np.diff(heights), 0) * (profile[1:] == profile[:-1])
    return np.bincount(profile[1:], rises, count).astype(float)


def _ascent_over_no_data(
    heights: Floats, starts_profile: Mask, noise: float, feedback: Feedback
) -> Floats:
    """The `ascent` of each profile's known heights, or NaN if more than half are unknown."""
    profile = np.cumsum(starts_profile) - 1
    is_known = ~np.isnan(heights)
    sizes = np.bincount(profile)
    climb = ascent(heights[is_known], profile[is_known], len(sizes), noise, feedback)
    return np.where(2 * np.bincount(profile, is_known) >= sizes, climb, np.nan)


def _turning_points(heights: Floats, profile: Ints) -> tuple[Floats, Ints]:
    """The profiles with only their ends, peaks and troughs."""
    differs = run_starts(profile, heights)
    heights = heights[differs]
    profile = profile[differs]
    rises = np.diff(heights) > 0
    keep = _is_profile_end(profile)
    keep[1:-1] |= rises[1:] != rises[:-1]
    return heights[keep], profile[keep]


def _is_profile_end(profile: Ints) -> Mask:
    """Which heights are the first or the last of their profile."""
    is_first = run_starts(profile)
    return is_first | np.roll(is_first, -1)


def _sample_counts(lines: Lines, is_straight: Mask, cell_metres: Floats) -> Ints:
    """How many heights to read from each vertex on, up to the next one."""
    spacing = max(float(cell_metres.min()) / _SAMPLES_PER_CELL, _LEAST_SPACING_METRES)
    counts = np.maximum(np.ceil(lines.step / spacing), 1).astype(np.intp)
    counts[is_straight[lines.part]] = 1
    return np.asarray(np.minimum(counts, _MAX_SAMPLES_PER_SEGMENT))


def _samples(lines: Lines, vertices: Ints, counts: Ints) -> tuple[Floats, Mask]:
    """`counts` evenly spaced points from each vertex on, and which of them start a part."""
    vertex = np.repeat(vertices, counts)
    fraction = ranges(np.zeros_like(counts), counts) / np.repeat(counts, counts)
    return lines.position(vertex, fraction), run_starts(lines.part[vertex])


def _cell_metres(lines: Lines, grid: Grid, vertex: int) -> Floats:
    """The width and the height of the DEM's cells at a vertex, in metres."""
    geodesy = lines.geodesy
    # The vertex, and the points a metre east and a metre north of it.
    probes = np.array([[0.0, 0], [1, 0], [0, 1]])
    cells = grid.to_cells(geodesy.from_lonlat(geodesy.from_plane(probes, lines.lonlat[vertex])))
    cells_per_metre = norms(grid.offsets(cells[:1], cells[1:]).T)
    return 1 / cells_per_metre if (cells_per_metre > 0).all() else np.ones(2)
