"""Reach as frames."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..progress import Feedback
from ..queries.fields import reach_area_fields, reach_fields, reason_field, values_of
from ..queries.reach.catchments import Catchment, NoCatchment, ReachedLines
from ..routing.network import Network
from .frames import frame_of_columns, frame_of_rows, with_geometry
from .messages import in_library_words
from .types import DataFrame, GeoDataFrame


class Reach(NamedTuple):
    """What `reach` returns. In each table, `start_id` is the point's index.

    Attributes:
        lines: The stretches of road within both budgets, with the costs of getting to their ends.
        lost: The stretches that the first budget alone would also reach.
        areas: A polygon for each point, or None if no `area_distance` was given.
        failed: The points that reach nothing, each with its `reason`.
    """

    lines: GeoDataFrame
    lost: GeoDataFrame
    areas: GeoDataFrame | None
    failed: DataFrame


def reach_frames(
    network: Network,
    ids: Sequence[object],
    catchments: Iterable[Catchment | NoCatchment],
    feedback: Feedback,
    *,
    with_areas: bool,
) -> Reach:
    reached_ids = []
    reached = []
    failed_ids = []
    reasons = []
    for point_id, catchment in zip(ids, catchments, strict=True):
        if isinstance(catchment, NoCatchment):
            failed_ids.append(point_id)
            reasons.append(in_library_words(catchment.reason))
            warnings = [catchment.reason]
        else:
            reached_ids.append(point_id)
            reached.append(catchment)
            warnings = catchment.warnings
        for text in warnings:
            feedback.warn(f"Point {point_id}: {text}")

    areas = None
    if with_areas:
        fields = reach_area_fields()
        rows = [values_of(fields, catchment.within) for catchment in reached]
        frame = frame_of_rows(fields, rows, {"start_id": reached_ids})
        areas = with_geometry(frame, [catchment.area for catchment in reached], network.crs)
    return Reach(
        lines=_lines_frame(network, reached_ids, [catchment.within for catchment in reached]),
        lost=_lines_frame(network, reached_ids, [catchment.lost for catchment in reached]),
        areas=areas,
        failed=frame_of_columns([reason_field(str)], [reasons], {"start_id": failed_ids}),
    )


def _lines_frame(network: Network, ids: list[object], parts: list[ReachedLines]) -> GeoDataFrame:
    """The lines of all the points, one after the other."""
    fields = reach_fields(network.cost_names)
    columns = [[value for part in parts for value in field.value(part)] for field in fields]
    start_ids = [point_id for point_id, part in zip(ids, parts, strict=True) for _ in part.lengths]
    frame = frame_of_columns(fields, columns, {"start_id": start_ids})
    return with_geometry(frame, (line for part in parts for line in part.lines), network.crs)
