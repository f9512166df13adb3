"""Reach as frames."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..progress import Feedback
from ..queries.fields import Columns, cost_columns
from ..queries.reach.catchments import Catchment, Drawn
from ..routing.network import Network
from .frames import drawn, frame

_COLUMNS: Columns = [("length_m", float), *cost_columns(2)]


class Reach(NamedTuple):
    """`areas` is None unless it was asked for."""

    lines: Any
    lost: Any
    areas: Any
    failed: Any


def reach_of(
    network: Network,
    ids: Sequence[object],
    found: Iterable[Catchment],
    feedback: Feedback,
    *,
    with_areas: bool,
) -> Reach:
    named = list(zip(ids, found, strict=True))
    for name, each in named:
        for text in filter(None, [each.reason, *each.warnings]):
            feedback.warn(f"Point {name}: {text}")
    within = [(name, each.within) for name, each in named if each.within is not None]
    lost = [(name, each.lost) for name, each in named if each.lost is not None]
    failed = [(name, each.reason) for name, each in named if each.reason]
    areas = None
    if with_areas:
        table = frame(
            _COLUMNS[:1],
            [[sum(part.length)] for _, part in within],
            start_id=[name for name, _ in within],
        )
        areas = drawn(table, [each.area for _, each in named if not each.reason], network.crs)
    reasons = frame(
        [("reason", str)], [[why] for _, why in failed], start_id=[name for name, _ in failed]
    )
    return Reach(
        lines=_lines(network, within), lost=_lines(network, lost), areas=areas, failed=reasons
    )


def _lines(network: Network, parts: list[tuple[object, Drawn]]) -> Any:
    table = frame(
        _COLUMNS,
        [row for _, part in parts for row in zip(part.length, *part.costs, strict=True)],
        start_id=[name for name, part in parts for _ in part.road],
        source_fid=[network.key_of(road) for _, part in parts for road in part.road],
    )
    return drawn(table, (line for _, part in parts for line in part.lines), network.crs)
