"""What reading needs of a source of roads: a layer in QGIS, or a frame in the library."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Objects
from ..errors import InputError
from ..progress import Feedback
from ..roads.geodesy import Geodesy
from ..roads.lines import Lines
from ..values.columns import Column
from ..values.guesses import Sample


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadRows:
    """The rows of a source, as far as they are needed."""

    lines: Lines
    columns: Mapping[str, Column]
    keys: Sequence[object]
    """What outputs and turn rules call each row."""
    crs: object = None


class RoadSource(Protocol):
    """A table of roads, with the barriers and the turn rules that go with it."""

    def field_names(self) -> Sequence[str]: ...

    def rows(self, wanted: Mapping[str, str], feedback: Feedback) -> RoadRows:
        """The lines, with a column for each name in `wanted`, read from its field or expression."""

    def barriers(self, feedback: Feedback) -> Objects | None:
        """Shapely geometries in the roads' CRS."""

    def turns(self, feedback: Feedback) -> Mapping[str, Column] | None:
        """The columns of a table of turn rules."""

    def sample(self, feedback: Feedback) -> Sample:
        """All the fields of the first rows."""


def lines_from(
    shapes: Objects, geodesy: Geodesy, describe: Callable[[int], str], feedback: Feedback
) -> Lines:
    """The lines of a table's shapes, with a warning of those that cannot be measured or used."""
    lines = Lines.from_shapes(shapes, geodesy, feedback, describe)
    if not len(lines.xy):
        problem = "has no lines of any length" if len(shapes) else "is empty"
        raise InputError(
            f"The road layer {problem}. Choose a layer with lines, or check its filter and its "
            "selection."
        )
    if geodesy.axes is None:
        feedback.warn(
            "The road layer has no CRS on Earth, so lengths and distances are in its own units, "
            "taken as metres. Assign a CRS to measure on the ground."
        )
    skipped = np.flatnonzero(lines.road_length == 0)
    if len(skipped):
        feedback.warn(
            f"Skipped {len(skipped):,} of {len(shapes):,} features whose geometry is missing, "
            f"empty or of zero length. The first is {describe(skipped[0])}."
        )
    return lines
