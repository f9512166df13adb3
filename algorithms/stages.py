"""npaco:restrictarea and npaco:simplifynetwork: the pipeline's stages, one at a time."""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..npaco.settings import Restriction, Simplification
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, output
from .run import Run


def _declare(main: Any, more: list[Any], label: str) -> list[Any]:
    help_text = tr(
        "The input features that are still needed, whole, with their attributes. With a tolerance "
        "or levels, they include the roads that decide how these join."
    )
    return [
        road.roads(),
        *road.ends(),
        *road.second_cost(),
        main,
        *advanced([*road.reading(road.further_costs()), *road.snapping(), *more]),
        output("OUTPUT", label, help_text, compat.LINE_LAYER),
        QgsProcessingOutputNumber("NODES_BEFORE", tr("Junctions before")),
        QgsProcessingOutputNumber("NODES_AFTER", tr("Junctions after")),
    ]


def _run_stage(run: Run, **fixed: Any) -> dict[str, Any]:
    from ..npaco.queries.reduction import reduce_network
    from .layers.coordinates import polygon
    from .layers.roads import read_trip
    from .outputs.copies import write_copies
    from .outputs.sink import fields_of
    from .outputs.styles.findings import style_area

    settings = search.read_settings(run, **fixed)
    roads, trip = read_trip(run, run.watch.part(0, 0.5))
    reduced = reduce_network(trip, settings, run.watch.part(0.5, 0.7))
    write_copies(run, roads.table, run.watch.part(0.7, 1), kept=reduced.roads)
    fields = fields_of(("shape", str))
    area = run.sink("OUTPUT_AREA", fields, compat.POLYGON, roads.table.crs, style_area)
    area.add(polygon(reduced.outline), [settings.restriction.name.lower()])
    return {"NODES_BEFORE": roads.network.graph.node_count, "NODES_AFTER": reduced.node_count}


class RestrictArea(Algorithm):
    def about(self) -> About:
        return About(
            "restrictarea",
            tr("Restrict search area"),
            "method",
            tr("network,ellipse,rectangle,corridor,clip,prune,bounds"),
            [
                tr("Keeps the roads that a Pareto route between two points may need."),
                tr(
                    "Cost bounds keep every Pareto route, for the costs and directions given "
                    "here. The paper's ellipse and rectangles ignore costs and can lose routes."
                ),
                tr("Example: cut a region's roads down to one corridor before you edit them."),
            ],
        )

    def declare(self) -> list[Any]:
        more = [*search.area_size(), search.seed(), search.max_detour()]
        return [
            *_declare(search.restriction(), more, tr("Roads in the search area")),
            output(
                "OUTPUT_AREA",
                tr("Search area"),
                tr("The ellipse or rectangle; otherwise the convex hull of the roads kept."),
                compat.POLYGON_LAYER,
            ),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        return _run_stage(run, simplification=Simplification.NONE)


class SimplifyNetwork(Algorithm):
    def about(self) -> About:
        return About(
            "simplifynetwork",
            tr("Simplify network"),
            "method",
            tr("network,dead end,dangle,loop,prune,simplify"),
            [
                tr("Removes the dead ends and the sides of loops that a trip does not need."),
                tr(
                    "The paper's simplification keeps only the shorter side of each loop. It can "
                    "lose cheap routes, as the longer side is often the cheaper one."
                ),
                tr("Example: run it after Restrict search area, with the same points and costs."),
            ],
        )

    def declare(self) -> list[Any]:
        return _declare(search.simplification(), [], tr("Simplified roads"))

    def work(self, run: Run) -> dict[str, Any]:
        return _run_stage(run, restriction=Restriction.NONE)
