"""npaco:paretoroutes"""

from typing import Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ..npaco.settings import Solver
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, output, report
from .run import Run


def route_outputs() -> list[Any]:
    return [
        output(
            "OUTPUT",
            tr("Pareto routes"),
            tr("One line for each trade-off, by rising first cost."),
            compat.LINE_LAYER,
        ),
        output(
            "OUTPUT_SEGMENTS",
            tr("Route segments"),
            tr("The roads of each route in order, with their direction and share of each cost."),
            compat.LINE_LAYER,
            skipped=True,
        ),
        QgsProcessingOutputNumber("ROUTE_COUNT", tr("Number of routes written")),
        QgsProcessingOutputBoolean("COMPLETE", tr("Whether the front is proven whole")),
    ]


class ParetoRoutes(Algorithm):
    def about(self) -> About:
        return About(
            "paretoroutes",
            tr("Pareto routes (point to point)"),
            "routing",
            tr("network,shortest,path,route,trade-off,multi-objective,alternative,safest,aco"),
            [
                tr("Finds the routes that no other route beats on both length and a second cost."),
                tr(
                    "Example: choose a risk field as the second cost and keep 5 routes. You get "
                    "the shortest route, the safest, a balanced one, and two between them."
                ),
                tr(
                    "With two costs, the Exact solver is faster than the ant colony and proves "
                    "that no route is missing."
                ),
                tr(
                    "Roads are two-way unless you set the one-way direction under the advanced "
                    "parameters. Distances are metres on the ground in every CRS."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        return [
            road.roads(),
            *road.ends(),
            *road.second_cost(),
            search.solver(Solver.NPACO),
            search.max_routes(),
            *advanced([*road.reading(road.further_costs()), *road.snapping(), *search.searching()]),
            *route_outputs(),
            report(tr("One page with the front as a chart, a map, a table and the settings.")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.queries.routes import route
        from ..npaco.report.routes_page import routes_page
        from .layers.roads import read_trip
        from .outputs.routes import RouteWriter

        settings = search.read_settings(run)
        roads, trip = read_trip(run, run.watch.part(0, 0.5))
        result = route(trip, settings, run.watch.part(0.5, 0.9))
        writer = RouteWriter(run, roads)
        writer.write(result, run.watch.part(0.9, 1))
        run.write_page(
            "OUTPUT_HTML",
            lambda: routes_page(
                roads.network, result, roads.cost_names, run.described(), run.warnings, run.watch
            ),
        )
        return {"ROUTE_COUNT": len(result.routes), "COMPLETE": result.complete}
