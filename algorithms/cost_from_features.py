"""npaco:costfromfeatures"""

from typing import Any

from .base import About, Algorithm
from .cost_builder import cost_output
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters.definitions import expression, layer, number
from .run import Run


class CostFromFeatures(Algorithm):
    def about(self) -> About:
        return About(
            "costfromfeatures",
            tr("Cost from points or zones"),
            "cost",
            tr("accident,crash,risk,traffic light,toll,zone,flood,count,polygon"),
            [
                tr("Gives each road a cost from the points near it or the polygons it crosses."),
                tr(
                    "Each point is charged once, to its nearest road. Polygons charge the metres "
                    "inside them; where they overlap, rates add up, but plain metres count once."
                ),
                tr("Example: accident points within 20 m, weighted by a severity field."),
            ],
        )

    def declare(self) -> list[Any]:
        return [
            road.roads(),
            layer(
                "FEATURES",
                tr("Points or polygons"),
                tr("Such as accidents, traffic lights, toll zones or flood areas, in any CRS."),
                compat.ANY_GEOMETRY,
            ),
            number(
                "DISTANCE",
                tr("Greatest distance from a point to its road (m)"),
                tr("Points farther from every road are not charged."),
                25,
            ),
            expression(
                "WEIGHT",
                tr("Weight of a point, or rate per metre in a polygon"),
                tr("A field or expression. Empty: each point, or each metre, counts 1."),
                "FEATURES",
            ),
            *cost_output("cost", tr("It must not be a field of the roads already.")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.costs.features import cost_from_shapes, read_weights
        from .layers.roads import read_lines
        from .layers.tables import read_table
        from .outputs.copies import new_fields, write_copies

        (name,) = new_fields(run, "")
        roads, lines = read_lines(run, {}, run.watch.part(0, 0.3))
        wanted = {"WEIGHT": run.text("WEIGHT")}
        features = read_table(run, run.source("FEATURES"), wanted, run.watch.part(0.3, 0.4))
        weights = read_weights(features.columns.get("WEIGHT"), run.watch)
        shapes, distance = features.shapes_in(roads.crs, run), run.number("DISTANCE") or 0
        cost, used = cost_from_shapes(lines, shapes, weights, distance, run.watch.part(0.4, 0.7))
        if not used.all() or not used.any():
            run.watch.warn(
                tr(
                    "{count:,} of {total:,} features reach no road and add no cost. If that is "
                    "too many, raise DISTANCE or check the CRS of both layers."
                ).format(count=(~used).sum(), total=len(used))
            )
        write_copies(run, roads, run.watch.part(0.7, 1), added={name: cost})
        return {}
