"""The rows that the pairs of a batch produce."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from qgis.core import QgsGeometry

from ...npaco.progress import Feedback
from ...npaco.queries.fields import summary_columns, summary_row
from ...npaco.queries.studies.gains import Gains
from ...npaco.queries.studies.pairing import Pairing
from ...npaco.queries.studies.pairs import Outcome
from ...npaco.queries.studies.use import USE_COLUMNS, Use
from ...npaco.queries.trips.results import Detail, TripResult
from ...npaco.reading.building import Roads
from ...npaco.solvers.found import proof_in_words
from ..host import compat
from ..host.translation import tr
from ..layers.coordinates import line
from ..layers.points import Points
from ..layers.tables import Table
from .destinations import Outputs
from .routes import RouteWriter
from .sink import fields_of
from .styles.studies import style_use

LISTED_WARNINGS = 20


def _name(pair: list[object]) -> str:
    return " → ".join("?" if key is None else str(key) for key in pair)


class PairWriter:
    def __init__(
        self, outputs: Outputs, table: Table, roads: Roads, starts: Points, ends: Points
    ) -> None:
        self._feedback, self._starts, self._ends = outputs.feedback.without_progress(), starts, ends
        self._geodesy = roads.network.lines.geodesy
        ids = starts.id_field, ends.id_field
        self._routes = RouteWriter(outputs.sink, table, roads, ids)
        fields = fields_of(*ids, ("reason", str))
        self._failures = outputs.sink("OUTPUT_NON_ROUTABLE", fields, compat.LINE, table.crs)
        self._table, self._objectives = table, len(roads.cost_names)
        fields = fields_of(*ids, *summary_columns(self._objectives))
        self._summaries = outputs.sink("OUTPUT_SUMMARY", fields, compat.TABLE, table.crs)
        self._use, self._greatest_change = Use(roads.network), 0.0
        fields = fields_of(("source_fid", table.key_type), *USE_COLUMNS)
        self._roads_used = outputs.sink(
            "OUTPUT_USE",
            fields,
            compat.LINES,
            table.crs,
            lambda layer: style_use(layer, self._greatest_change),
        )
        self.gains, self._wants_gains = Gains(), outputs.wants("OUTPUT_HTML")
        self.detail = Detail.ROLES if self._roads_used else Detail.COSTS
        if outputs.wants("OUTPUT") or outputs.wants("OUTPUT_SEGMENTS"):
            self.detail = Detail.ROUTES
        self._route_count = self._routed = self._failed = self._warned = 0
        self._within_pct, self._first_failure = 0.0, ""

    def write_all(
        self, pairing: Pairing, outcomes: Iterable[Outcome], feedback: Feedback
    ) -> dict[str, Any]:
        """Returns the output values."""
        for start, end, reason in pairing.unmatched:
            self._fail(start, end, reason)
        for done, outcome in enumerate(outcomes):
            self._write(outcome)
            feedback.check(done / pairing.count)
        if self._roads_used:
            roads, lines, rows = self._use.table()
            keys = [self._table.keys[road] for road in roads.tolist()]
            self._greatest_change = max((abs(row[-1]) for row in rows), default=0)
            self._roads_used.add_all(lines, [keys, *zip(*rows, strict=True)], self._feedback)
        return self._totals()

    def _sum_up(
        self, start: int | None, pair: list[object], result: TripResult | None, reason: str
    ) -> None:
        weight = None if start is None else self._starts.weights[start]
        if self._summaries:
            self._summaries.add(
                QgsGeometry(), [*pair, *summary_row(result, weight, reason, self._objectives)]
            )
        if self._wants_gains:
            self.gains.add(_name(pair), result, weight or 0)
        if self._roads_used and result is not None:
            self._use.add(result, weight or 0)

    def _write(self, outcome: Outcome) -> None:
        if (result := outcome.result) is None:
            self._fail(outcome.start, outcome.end, outcome.reason)
            return
        pair = self._pair(outcome.start, outcome.end)
        self._routes.write(result, self._feedback, pair)
        self._sum_up(outcome.start, pair, result, "")
        self._route_count += len(result.routes)
        self._routed += 1
        within = math.inf if result.within_pct is None else result.within_pct
        self._within_pct = max(self._within_pct, within)
        self._warned += bool(result.warnings)
        if result.warnings and self._warned <= LISTED_WARNINGS:
            self._feedback.warn(f"{_name(pair)}: {' '.join(result.warnings)}")

    def _fail(self, start: int | None, end: int | None, reason: str) -> None:
        sides = ((self._starts, start), (self._ends, end))
        xy = np.array([points.xy[row] for points, row in sides if row is not None])
        xy, pair = xy[~np.isnan(xy).any(axis=1)], self._pair(start, end)
        self._failures.add(line(self._geodesy.continuous(xy) if len(xy) else xy), [*pair, reason])
        self._sum_up(start, pair, None, reason)
        self._failed += 1
        self._first_failure = self._first_failure or f"{_name(pair)}: {reason}"

    def _totals(self) -> dict[str, Any]:
        self._feedback.info(
            tr("Wrote {routes:,} routes for {pairs:,} pairs.").format(
                routes=self._route_count, pairs=self._routed
            )
        )
        within = self._within_pct if self._routed and math.isfinite(self._within_pct) else None
        if self._routed:
            self._feedback.info(proof_in_words(within, tr("its pair's")))
        if self._warned > LISTED_WARNINGS:
            self._feedback.warn(
                tr("{count:,} more pairs had warnings. See entry_m, exit_m and complete.").format(
                    count=self._warned - LISTED_WARNINGS
                )
            )
        if self._failed:
            self._feedback.warn(
                tr(
                    "Pairs with no route, listed in OUTPUT_NON_ROUTABLE: {count:,}. The first is "
                    "{first}"
                ).format(count=self._failed, first=self._first_failure)
            )
        return {
            "ROUTE_COUNT": self._route_count,
            "FAILED_COUNT": self._failed,
            "COMPLETE": within == 0,
            "WITHIN_PCT": within,
        }

    def _pair(self, start: int | None, end: int | None) -> list[object]:
        sides = ((self._starts, start), (self._ends, end))
        return [None if row is None else points.ids[row] for points, row in sides]
