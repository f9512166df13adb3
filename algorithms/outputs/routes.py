"""Writes routes, and the roads that each one uses."""

from collections.abc import Sequence
from functools import partial

from qgis.core import QgsField

from ...npaco.progress import Feedback
from ...npaco.queries.fields import cost_columns, route_columns, route_rows
from ...npaco.queries.trips.results import TripResult, route_segments
from ...npaco.reading.building import Roads
from ..host import compat
from ..layers.coordinates import line
from ..layers.tables import Table
from .sink import OpenSink, fields_of
from .styles.routes import Spans, set_aliases, style_routes


class RouteWriter:
    """OUTPUT, and OUTPUT_SEGMENTS if it is wanted. In a batch, `ids` name the pair of each row."""

    def __init__(
        self, sink: OpenSink, table: Table, roads: Roads, ids: Sequence[QgsField] = ()
    ) -> None:
        self._table, self._roads, self._is_batch = table, roads, bool(ids)
        names, crs = roads.cost_names, table.crs
        costs = cost_columns(len(names))
        route_fields = fields_of(*ids, *route_columns(len(names), in_batch=self._is_batch))
        segment_fields = fields_of(
            *ids,
            ("route_id", int),
            ("seq", int),
            ("source_fid", table.key_type),
            ("direction", str),
            ("length_m", float),
            *costs,
            *[("leg", int)] * (not self._is_batch),
        )
        self._spans = Spans([0.0] * len(names))
        style = partial(style_routes, names=names, spans=self._spans, labelled=not self._is_batch)
        self._routes = sink("OUTPUT", route_fields, compat.LINE, crs, style)
        aliases = partial(set_aliases, names=names)
        self._segments = sink("OUTPUT_SEGMENTS", segment_fields, compat.LINE, crs, aliases)

    def write(
        self,
        result: TripResult,
        feedback: Feedback,
        pair: Sequence[object] = (),
        only: int | None = None,
    ) -> None:
        """`only` is the position of the one route to write."""
        for number, (route, values) in enumerate(route_rows(result, in_batch=self._is_batch), 1):
            feedback.check(number / len(result.routes))
            if only not in (None, number - 1):
                continue
            self._spans.take_in(route)
            if self._routes:
                self._routes.add(line(route.coordinates), [*pair, *values])
            if not self._segments:
                continue
            for order, part in enumerate(route_segments(self._roads.network, route), 1):
                source, way = None, "link"
                if part.road >= 0:
                    source = self._table.keys[part.road]
                    way = "forward" if part.forward else "backward"
                values = [*pair, number, order, source, way, part.length, *part.costs]
                values += [part.leg] * (not self._is_batch)
                self._segments.add(line(part.coordinates), values)
