"""One import, from the file to the rows of a layer, with its account in the log."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Floats, Ints, Objects, Ragged, chunks
from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from ..settings import Mode
from .cutting import cut_into_rows
from .files import opened
from .gathering import Extent, Gathered, gather
from .layer import Field, fields_of
from .profiles import Access
from .restrictions import turn_texts


@dataclass(frozen=True)
class Imported:
    """`lines` has each row's nodes, as indices of `lonlat`."""

    fields: dict[str, Field]
    lines: Ragged
    lonlat: Floats

    def shapes(self, rows: Ints) -> Objects:
        owner = np.repeat(np.arange(len(rows)), self.lines.counts(rows))
        return np.asarray(shapely.linestrings(self.lonlat[self.lines.gather(rows)], indices=owner))

    def rows(self, feedback: Feedback = NO_FEEDBACK) -> Iterator[tuple[bytes, list[object]]]:
        """Each row's line as WKB, and its values."""
        for part in chunks(len(self.lines.first) - 1, 2000, feedback):
            rows = np.arange(part.start, part.stop)
            columns = [_plain(field, rows) for field in self.fields.values()]
            values = map(list, zip(*columns, strict=True))
            yield from zip(shapely.to_wkb(self.shapes(rows)), values, strict=True)


def _plain(field: Field, rows: Ints) -> list[object]:
    values = field.values[rows]
    if values.dtype != float:
        return list(values.tolist())
    plain = np.nan_to_num(values).astype(field.kind).astype(object)
    plain[np.isnan(values)] = None
    return list(plain.tolist())


def import_roads(
    path: Path, mode: Mode, extent: Extent | None = None, feedback: Feedback = NO_FEEDBACK
) -> Imported:
    with opened(path) as reader:
        found = gather(reader, mode, extent, feedback.part(0, 0.8))
    if not found.roads:
        raise _no_roads(path, mode, found)
    turns = turn_texts(found, mode, feedback)
    barriers = [node for node, access in found.barriers.items() if access != Access.OPEN]
    rows = cut_into_rows(found, [*barriers, *(node for _, node in turns)])
    if not len(rows.road):
        raise InputError(
            f"The roads in {path.name} have no nodes to draw them by. Download the ways with "
            "their nodes; in Overpass, add (._;>;); before out."
        )
    feedback.check(0.9)
    fields = fields_of(found, rows, turns, mode)
    _account(found, len(rows.road), mode, feedback)
    return Imported(fields, Ragged(rows.first, rows.node), found.lonlat)


def _no_roads(path: Path, mode: Mode, found: Gathered) -> InputError:
    if found.closed_ways:
        return InputError(
            f"All {len(found.closed_ways):,} ways that were found in {path.name} are closed to "
            f"{mode.travellers}. Choose another MODE, or a larger area."
        )
    if found.counts["outside"]:
        return InputError(
            f"The EXTENT holds none of the {found.counts['outside']:,} roads in {path.name}. "
            "Check its place and its CRS, or leave it empty."
        )
    return InputError(f"{path.name} has no roads. Choose an extract with ways tagged highway.")


def _account(found: Gathered, rows: int, mode: Mode, feedback: Feedback) -> None:
    counts, who = found.counts, mode.travellers
    stopping = sum(access == Access.CLOSED for access in found.barriers.values())
    feedback.info(
        f"Kept for {who}: {len(found.roads):,} ways in {rows:,} rows, {counts['turns']:,} turn "
        f"restrictions, and {stopping:,} barriers that stop them."
    )
    feedback.info(
        f"Skipped: {len(found.closed_ways):,} ways closed to {who}, {counts['outside']:,} outside "
        f"the extent, {counts['closed turns']:,} restrictions that name a closed way, and "
        f"{counts['broken turns']:,} that are broken or lie outside."
    )
    feedback.info(f"Cut where a node is missing: {counts['clipped']:,} ways.")
    feedback.info(
        f"Not applied: the conditional tags of {counts['conditional']:,} ways, barriers and "
        "restrictions. Their plain tags hold at all hours."
    )
    feedback.info("Map data © OpenStreetMap contributors, under the Open Database License.")
