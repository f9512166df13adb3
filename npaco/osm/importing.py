"""One import, from the file to the rows of a layer, with a summary in the log."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Floats, Ints, Objects, Ragged, chunks
from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from ..settings import Mode
from .cutting import cut_into_sections
from .files import open_reader
from .gathering import Extent, GatheredRoads, gather
from .layer import LayerField, layer_fields
from .profiles import Access
from .turn_restrictions import turn_texts

_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class ImportedRoads:
    """The imported layer. `lines` has each row's nodes, as positions in `lonlat`."""

    fields: dict[str, LayerField]
    lines: Ragged
    lonlat: Floats

    def shapes(self, rows: Ints) -> Objects:
        """The lines of these rows, in longitude and latitude."""
        vertices = self.lonlat[self.lines.gather(rows)]
        line_of_vertex = np.repeat(np.arange(len(rows)), self.lines.counts(rows))
        return np.asarray(shapely.linestrings(vertices, indices=line_of_vertex))

    def rows(self, feedback: Feedback = NO_FEEDBACK) -> Iterator[tuple[bytes, list[object]]]:
        """Each row's line as WKB, and its values."""
        row_count = len(self.lines.first) - 1
        for block in chunks(row_count, _ROWS_AT_ONCE, feedback):
            rows = np.arange(block.start, block.stop)
            columns = [field.python_values(rows) for field in self.fields.values()]
            values = map(list, zip(*columns, strict=True))
            yield from zip(shapely.to_wkb(self.shapes(rows)), values, strict=True)


def import_roads(
    path: Path, mode: Mode, extent: Extent | None = None, feedback: Feedback = NO_FEEDBACK
) -> ImportedRoads:
    """The roads of an OpenStreetMap file that the mode may use, with their costs and rules.

    An extent keeps each way that has a node in it, whole.
    """
    with open_reader(path) as reader:
        gathered = gather(reader, mode, extent, feedback.part(0, 0.8))
    if not gathered.roads:
        raise _no_roads_error(path, mode, gathered)
    turns = turn_texts(gathered, mode, feedback)
    # The layer can store a rule only at the end of a row.
    nodes_with_rules = [
        *gathered.barriers_with(Access.CLOSED),
        *gathered.barriers_with(Access.LOCAL),
        *(node for _, node in turns),
    ]
    sections = cut_into_sections(gathered, nodes_with_rules, feedback.without_progress())
    if not len(sections):
        raise InputError(
            f"The roads in {path.name} have no nodes to draw them by. Download the ways with "
            "their nodes; in Overpass, add (._;>;); before out."
        )
    feedback.check(0.9)
    fields = layer_fields(gathered, sections, turns, mode, feedback.without_progress())
    _log_summary(gathered, len(sections), mode, feedback)
    return ImportedRoads(fields, sections.nodes, gathered.lonlat)


def _no_roads_error(path: Path, mode: Mode, gathered: GatheredRoads) -> InputError:
    if gathered.closed_ways:
        return InputError(
            f"All {len(gathered.closed_ways):,} ways that were found in {path.name} are closed to "
            f"{mode.travellers}. Choose another MODE, or a larger area."
        )
    if gathered.counts.ways_outside:
        return InputError(
            f"The EXTENT holds none of the {gathered.counts.ways_outside:,} roads in {path.name}. "
            "Check its place and its CRS, or leave it empty."
        )
    return InputError(f"{path.name} has no roads. Choose an extract with ways tagged highway.")


def _log_summary(gathered: GatheredRoads, row_count: int, mode: Mode, feedback: Feedback) -> None:
    counts = gathered.counts
    closed_barriers = len(gathered.barriers_with(Access.CLOSED))
    feedback.info(
        f"Kept for {mode.travellers}: {len(gathered.roads):,} ways in {row_count:,} rows, "
        f"{counts.turn_restrictions:,} turn restrictions, and {closed_barriers:,} barriers that "
        "stop them."
    )
    feedback.info(
        f"Skipped: {len(gathered.closed_ways):,} ways closed to {mode.travellers}, "
        f"{counts.ways_outside:,} outside the extent, {counts.closed_turn_restrictions:,} "
        f"restrictions that name a closed way, and {counts.broken_turn_restrictions:,} that are "
        "broken or lie outside."
    )
    feedback.info(f"Cut where a node is missing: {counts.clipped_ways:,} ways.")
    feedback.info(
        f"Not applied: the conditional tags of {counts.conditional_items:,} ways, barriers and "
        "restrictions. Their plain tags hold at all hours."
    )
    feedback.info("Map data © OpenStreetMap contributors, under the Open Database License.")
