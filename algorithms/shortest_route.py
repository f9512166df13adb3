"""npaco:shortestroute"""

from typing import Any

from ..npaco.settings import Restriction, ShortestSolver, Solver
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, choice, output
from .run import Run


class ShortestRoute(Algorithm):
    def about(self) -> About:
        return About(
            name="shortestroute",
            title=tr("Shortest route"),
            group="routing",
            tags=tr("network,shortest,fastest,path,dijkstra,ant colony,eaws"),
            paragraphs=[
                tr("Finds one route with the lowest length, or the lowest other cost."),
                tr(
                    "Dijkstra is exact and the fastest. EAWS is the paper's colony of elitist "
                    "ants with weakening, and plain ACO is the colony that it improves on."
                ),
                tr("Example: choose a time field as the first cost to get the fastest route."),
                tr(
                    "There is no search area by default: with one cost, cost bounds would leave "
                    "the ants nothing but the shortest route."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        cost, mode, reverse = road.first_cost()
        return [
            road.roads(),
            *road.ends(),
            cost,
            mode,
            road.direction(),
            choice(
                "SOLVER",
                tr("Solver"),
                tr("Only Dijkstra guarantees the lowest cost."),
                [tr("EAWS (ant colony)"), tr("Plain ACO"), tr("Dijkstra")],
            ),
            *advanced([*road.reading([reverse]), *road.snapping()]),
            *advanced([search.restriction(Restriction.NONE), *search.area_size()]),
            *advanced(
                [search.simplification(), search.time_limit(), search.seed(), *search.colony()]
            ),
            output(
                "OUTPUT", tr("Shortest route"), tr("The route, as one line."), compat.LINE_LAYER
            ),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.queries.trips.routes import leg_between, route_leg
        from ..npaco.solvers.choosing import shortest_search
        from .layers.roads import load_roads
        from .outputs.routes import RouteWriter
        from .parameters import reading

        given = run.given
        feedback = run.feedback
        sources = reading.road_sources(given)
        spec = reading.road_spec(given)
        ends = reading.ends(given)
        # This algorithm's SOLVER has choices of its own.
        settings = reading.settings(given, solver=Solver.EXACT)
        search = shortest_search(ShortestSolver(given.choice("SOLVER")))
        table, network, _ = load_roads(sources, spec, run.context, feedback.part(0, 0.5))

        leg = leg_between(network, ends.start, ends.end, ends.snapping, feedback.without_progress())
        result = route_leg(leg, settings, feedback.part(0.5, 1), search=search)

        RouteWriter(run.outputs.sink, table, network).write(result, feedback.without_progress())
        return {}
