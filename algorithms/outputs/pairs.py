"""The points of a batch, and the rows that its pairs produce."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from qgis.core import QgsCoordinateReferenceSystem, QgsField

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ...npaco.queries.pairs import Outcome
from ..host import compat
from ..host.translation import tr
from ..layers.coordinates import line
from ..layers.roads import Roads
from ..layers.tables import read_table
from ..run import Run
from .routes import RouteWriter
from .sink import fields_of

_LISTED_WARNINGS = 20


@dataclass(frozen=True, eq=False)
class Points:
    """`xy` is NaN for a point that has no place in the roads' CRS."""

    xy: Floats
    ids: list[object]
    id_field: QgsField


def read_points(run: Run, side: str, crs: QgsCoordinateReferenceSystem) -> Points:
    """`side` is START or END."""
    name, id_name = f"{side}_POINTS", f"{side}_ID_FIELD"
    table = read_table(run, run.source(name), {id_name: run.text(id_name)}, run.watch.part(0, 0))
    if not table.ids:
        raise InputError(
            tr("{name} is empty. Check the layer's filter and its selection.").format(name=name)
        )
    corners, row = shapely.get_coordinates(table.shapes_in(crs, run), return_index=True)
    located, first, counts = np.unique(row, return_index=True, return_counts=True)
    if several := np.count_nonzero(counts > 1):
        run.watch.warn(
            tr("Features of {name} with several points, whose first is used: {count:,}.").format(
                count=several, name=name
            )
        )
    xy = np.full((len(table.ids), 2), np.nan)
    xy[located] = corners[first]
    ids: list[Any] = list(table.columns[id_name].values if table.columns else table.ids)
    kinds = set(map(type, ids)) - {type(None)}
    kind = int if kinds <= {int} else float if kinds <= {int, float} else str
    ids = [None if value is None else kind(value) for value in ids]
    return Points(xy, ids, compat.field(f"{side.lower()}_id", kind))


def _about(pair: list[object], text: str) -> str:
    return " → ".join("?" if key is None else str(key) for key in pair) + f": {text}"


class PairWriter:
    def __init__(self, run: Run, roads: Roads, starts: Points, ends: Points) -> None:
        self._watch, self._starts, self._ends = run.watch.part(0, 0), starts, ends
        ids = starts.id_field, ends.id_field
        self._routes = RouteWriter(run, roads, ids)
        fields = fields_of(*ids, ("reason", str))
        self._failures = run.sink("OUTPUT_NON_ROUTABLE", fields, compat.LINE, roads.table.crs)
        self._route_count = self._routed = self._failed = self._warned = 0
        self._complete, self._first_failure = True, ""

    def write(self, outcome: Outcome) -> None:
        if (result := outcome.result) is None:
            self.fail(outcome.start, outcome.end, outcome.reason)
            return
        pair = self._pair(outcome.start, outcome.end)
        self._routes.write(result, self._watch, pair)
        self._route_count += len(result.routes)
        self._routed += 1
        self._complete &= result.complete
        self._warned += bool(result.warnings)
        if result.warnings and self._warned <= _LISTED_WARNINGS:
            self._watch.warn(_about(pair, " ".join(result.warnings)))

    def fail(self, start: int | None, end: int | None, reason: str) -> None:
        sides = ((self._starts, start), (self._ends, end))
        xy = np.array([points.xy[row] for points, row in sides if row is not None])
        xy, pair = xy[~np.isnan(xy).any(axis=1)], self._pair(start, end)
        self._failures.add(line(xy[[0, -1]]) if len(xy) else None, [*pair, reason])
        self._failed += 1
        self._first_failure = self._first_failure or _about(pair, reason)

    def summary(self) -> dict[str, Any]:
        self._watch.info(
            tr("Wrote {routes:,} routes for {pairs:,} pairs.").format(
                routes=self._route_count, pairs=self._routed
            )
        )
        if self._warned > _LISTED_WARNINGS:
            self._watch.warn(
                tr("{count:,} more pairs had warnings. See entry_m, exit_m and complete.").format(
                    count=self._warned - _LISTED_WARNINGS
                )
            )
        if self._failed:
            self._watch.warn(
                tr(
                    "Pairs with no route, listed in OUTPUT_NON_ROUTABLE: {count:,}. The first is "
                    "{first}"
                ).format(count=self._failed, first=self._first_failure)
            )
        return {
            "ROUTE_COUNT": self._route_count,
            "FAILED_COUNT": self._failed,
            "COMPLETE": self._complete and self._routed > 0,
        }

    def _pair(self, start: int | None, end: int | None) -> list[object]:
        sides = ((self._starts, start), (self._ends, end))
        return [None if row is None else points.ids[row] for points, row in sides]
