"""Writes what each point reaches."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from qgis.core import QgsGeometry

from ...npaco.queries.fields import cost_columns
from ...npaco.queries.reach.catchments import Catchment, Drawn
from ...npaco.reading.building import Roads
from ..host import compat
from ..host.translation import tr
from ..layers.coordinates import from_wkb, point
from ..layers.points import Points
from ..layers.tables import Table
from .destinations import Outputs
from .pairs import LISTED_WARNINGS
from .sink import Sink, fields_of
from .styles.studies import style_area, style_lost, style_reach


class ReachWriter:
    def __init__(
        self, outputs: Outputs, table: Table, roads: Roads, points: Points, budget: float
    ) -> None:
        self._feedback, self._keys, self._points = (
            outputs.feedback.without_progress(),
            table.keys,
            points,
        )
        crs, names, name = table.crs, roads.cost_names, points.id_field
        fields = fields_of(
            name, ("source_fid", table.key_type), ("length_m", float), *cost_columns(2)
        )
        self.areas = outputs.sink(
            "OUTPUT_AREA", fields_of(name, ("length_m", float)), compat.POLYGONS, crs, style_area
        )
        self._lost = outputs.sink(
            "OUTPUT_LOST", fields, compat.LINE, crs, partial(style_lost, names=names)
        )
        self._within = outputs.sink(
            "OUTPUT", fields, compat.LINE, crs, partial(style_reach, names=names, budget=budget)
        )
        self._failures = outputs.sink(
            "OUTPUT_NON_ROUTABLE", fields_of(name, ("reason", str)), compat.POINT, crs
        )

    def write_all(self, found: Iterable[Catchment]) -> int:
        """Returns the number of points that failed."""
        failed = warned = 0
        for name, xy, (within, lost, area, warnings, reason) in zip(
            self._points.ids, self._points.xy, found, strict=True
        ):
            text = reason or " ".join(warnings)
            if text and (warned := warned + 1) <= LISTED_WARNINGS:
                self._feedback.warn(f"{name}: {text}")
            if within is None or lost is None:
                self._failures.add(
                    point(xy) if np.isfinite(xy).all() else QgsGeometry(), [name, reason]
                )
                failed += 1
                continue
            self._write(self._within, name, within)
            self._write(self._lost, name, lost)
            if area:
                self.areas.add(from_wkb(area.wkb), [name, sum(within.length)])
        if warned > LISTED_WARNINGS:
            self._feedback.warn(
                tr("{count:,} more points had warnings.").format(count=warned - LISTED_WARNINGS)
            )
        if failed:
            self._feedback.warn(
                tr("Points that reach nothing, listed in OUTPUT_NON_ROUTABLE: {count:,}.").format(
                    count=failed
                )
            )
        return failed

    def _write(self, sink: Sink, name: object, drawn: Drawn) -> None:
        if sink:
            keys = [self._keys[road] if road >= 0 else None for road in drawn.road]
            sink.add_all(
                drawn.lines, [[name] * len(keys), keys, drawn.length, *drawn.costs], self._feedback
            )
