"""npaco:paretoroutesbetweenlayers"""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..npaco.settings import Solver
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, choice, field, layer, output
from .parameters.results import route_outputs
from .run import Run


class RoutesBetweenLayers(Algorithm):
    def about(self) -> About:
        return About(
            "paretoroutesbetweenlayers",
            tr("Pareto routes (layer to layer)"),
            "routing",
            tr("network,route,trade-off,multi-objective,origin,destination,matrix,od,batch,pairs"),
            [
                tr("Finds the Pareto routes for many pairs of points, reading the roads once."),
                tr(
                    "Example: homes as start points, schools as end points, a risk field as the "
                    "second cost, and 3 routes to keep for each pair."
                ),
                tr(
                    "Each pair gets the routes that it would get alone. A pair with no route "
                    "gets a row with the reason, and the run goes on."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        tied = tr("Each is tied to the nearest place on a road.")
        named = tr("Copied to the output to name the point. Empty: the layer's key.")
        return [
            road.roads(),
            layer("START_POINTS", tr("Start points"), tied, compat.POINT_LAYER),
            field("START_ID_FIELD", tr("Start id field"), named, "START_POINTS"),
            layer("END_POINTS", tr("End points"), tied, compat.POINT_LAYER),
            field("END_ID_FIELD", tr("End id field"), named, "END_POINTS"),
            choice(
                "PAIRING",
                tr("Pairs"),
                tr(
                    "Ids are compared as trimmed text, so 7 equals '7' but not '07'. A point that "
                    "has no partner is listed as not routable."
                ),
                [tr("Every start with every end"), tr("Starts and ends with equal ids")],
            ),
            *road.second_cost(),
            road.direction(),
            search.solver(Solver.EXACT),
            search.max_routes(),
            *advanced([*road.reading(road.further_costs()), *road.snapping(), *search.searching()]),
            *route_outputs(),
            output(
                "OUTPUT_NON_ROUTABLE",
                tr("Pairs with no route"),
                tr("A straight line for each pair that failed, with the reason."),
                compat.LINE_LAYER,
            ),
            QgsProcessingOutputNumber("FAILED_COUNT", tr("Number of pairs with no route")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.queries.pairing import Pairing
        from ..npaco.queries.pairs import Batch, route_chunks
        from .layers.points import read_points
        from .layers.roads import read_roads
        from .outputs.pairs import PairWriter
        from .parameters import reading

        given, watch = run.given, run.watch
        sources, spec = reading.road_sources(given), reading.road_spec(given)
        snapping, settings = reading.snapping(given), reading.settings(given)
        sides = [reading.point_source(given, side) for side in ("START", "END")]
        crs = reading.road_crs(given)
        starts, ends = (read_points(side, crs, run.context, watch.part(0, 0)) for side in sides)
        if (equal_ids := given.choice("PAIRING") == 1) and not all(s.id_field for s in sides):
            pairing = Pairing.without_id_fields(starts.ids, ends.ids, watch)
        else:
            pairing = Pairing.of(starts.ids, ends.ids, equal_ids=equal_ids)
        table, roads = read_roads(sources, spec, run.context, watch.part(0, 0.1))
        batch = Batch(roads.network, starts.xy, ends.xy, settings, snapping)
        watch = watch.part(0.1, 1)
        outcomes = route_chunks(batch, pairing.chunks(batch.side), None, watch)
        return PairWriter(run.outputs, table, roads, starts, ends).write_all(
            pairing, outcomes, watch
        )
