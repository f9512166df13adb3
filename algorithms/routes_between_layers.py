"""npaco:paretoroutesbetweenlayers"""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..npaco.settings import Solver
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, choice, expression, output, report
from .parameters.results import route_outputs
from .run import Run

_EQUAL_IDS, _NEAREST = 1, 2


class RoutesBetweenLayers(Algorithm):
    def about(self) -> About:
        return About(
            name="paretoroutesbetweenlayers",
            title=tr("Pareto routes (layer to layer)"),
            group="routing",
            tags=tr(
                "network,route,trade-off,multi-objective,origin,destination,matrix,od,batch,pairs"
            ),
            paragraphs=[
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
        return [
            road.roads(),
            *road.points("START", tr("Start points"), tr("Start id field")),
            *road.points("END", tr("End points"), tr("End id field")),
            choice(
                "PAIRING",
                tr("Pairs"),
                tr(
                    "Ids are compared as trimmed text, so 7 equals '7' but not '07'. A point that "
                    "has no partner is listed as not routable. The nearest end is that with the "
                    "lowest first cost along the roads."
                ),
                [
                    tr("Every start with every end"),
                    tr("Starts and ends with equal ids"),
                    tr("Each start with its nearest end"),
                ],
            ),
            expression(
                "WEIGHT_FIELD",
                tr("Trips from each start"),
                tr("A field or expression that weighs the use of roads and the report. Empty: 1."),
                "START_POINTS",
            ),
            *road.second_cost(),
            road.direction(),
            search.solver(Solver.EXACT),
            search.max_routes(),
            *advanced([*road.reading(road.further_costs()), *road.snapping(), *search.searching()]),
            *route_outputs(optional=True),
            output(
                "OUTPUT_NON_ROUTABLE",
                tr("Pairs with no route"),
                tr("A straight line for each pair that failed, with the reason."),
                compat.LINE_LAYER,
            ),
            output(
                "OUTPUT_SUMMARY",
                tr("Summary of each pair"),
                tr("A table with the costs of the three roles. Alone, it builds no geometry."),
                compat.ANY_TABLE,
                skipped=True,
            ),
            output(
                "OUTPUT_USE",
                tr("Use of roads"),
                tr("The trips on each road under each role, and where they would move."),
                compat.LINE_LAYER,
                skipped=True,
            ),
            report(
                tr("How much detour buys how much saving, and the pairs that gain most."),
                skipped=True,
            ),
            QgsProcessingOutputNumber("FAILED_COUNT", tr("Number of pairs with no route")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.queries.studies.nearest import nearest_ends
        from ..npaco.queries.studies.pairing import Pairing
        from ..npaco.queries.studies.pairs import Batch, outcomes
        from ..npaco.report.study_page import study_page
        from .layers.points import read_points
        from .layers.roads import read_roads
        from .outputs.pairs import PairWriter
        from .parameters import reading

        given, feedback = run.given, run.feedback
        sources, spec = reading.road_sources(given), reading.road_spec(given)
        snapping, settings = reading.snapping(given), reading.settings(given)
        sides = [reading.point_source(given, side) for side in ("START", "END")]
        crs = reading.road_crs(given)
        starts, ends = (
            read_points(side, crs, run.context, feedback.without_progress()) for side in sides
        )
        rule, pairing = given.choice("PAIRING"), None
        if rule == _EQUAL_IDS and not all(side.id_field for side in sides):
            pairing = Pairing.without_id_fields(starts.ids, ends.ids, feedback)
        elif rule != _NEAREST:
            pairing = Pairing.of(starts.ids, ends.ids, equal_ids=rule == _EQUAL_IDS)
        table, roads = read_roads(sources, spec, run.context, feedback.part(0, 0.1))
        pairing = pairing or nearest_ends(
            roads.network, starts.xy, ends.xy, snapping, feedback.part(0.1, 0.15)
        )
        writer, feedback = (
            PairWriter(run.outputs, table, roads, starts, ends),
            feedback.part(0.15, 1),
        )
        batch = Batch(
            network=roads.network,
            starts=starts.xy,
            ends=ends.xy,
            settings=settings,
            snapping=snapping,
            detail=writer.detail,
        )
        found = (
            each
            for chunk in pairing.chunks(batch.side)
            for each in outcomes(batch, chunk, feedback)
        )
        results = writer.write_all(pairing, found, feedback)
        run.outputs.write_page(
            "OUTPUT_HTML",
            lambda: study_page(
                writer.gains,
                results["WITHIN_PCT"],
                roads.cost_names,
                given.described(),
                run.warnings,
            ),
        )
        return results
