"""The algorithm npaco:costfromfeatures."""

from typing import Any

from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters.definitions import expression, layer, number
from .parameters.results import cost_output
from .run import Run


class CostFromFeatures(Algorithm):
    """Copies the roads with a cost from the points near each, or the polygons that it crosses."""

    def about(self) -> About:
        return About(
            name="costfromfeatures",
            title=tr("Cost from points or zones"),
            group="cost",
            tags=tr("accident,crash,risk,traffic light,toll,zone,flood,count,polygon"),
            paragraphs=[
                tr("Gives each road a cost from the points near it or the polygons it crosses."),
                tr(
                    "Each point is charged to its nearest road, and to any that lies on that one. "
                    "Polygons charge the metres inside them; where they overlap, rates add up, "
                    "but plain metres count once."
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
                default=25,
            ),
            expression(
                "WEIGHT",
                tr("Weight of a point, or rate per metre in a polygon"),
                tr("A field or expression. Empty: each point, or each metre, counts 1."),
                parent="FEATURES",
            ),
            *cost_output("cost", tr("It must not be a field of the roads already.")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.costs.features import cost_from_shapes, shape_weights
        from .layers.overlays import shapes_in
        from .layers.roads import read_lines
        from .layers.tables import read_table
        from .outputs.copies import new_field_names, write_copies

        values = run.given
        feedback = run.feedback
        source = values.source("INPUT")
        (name,) = new_field_names(
            source.features.fields(), values.text("FIELD_NAME"), suffixes=[""]
        )
        expressions = {"WEIGHT": values.text("WEIGHT")}
        distance = values.number("DISTANCE") or 0
        table, lines = read_lines(source, {}, run.context, feedback.part(0, 0.3))
        features = read_table(
            values.source("FEATURES"), expressions, run.context, feedback.part(0.3, 0.4)
        )
        weights = shape_weights(features.columns.get("WEIGHT"), features.shapes, feedback)
        shapes = shapes_in(features, table.crs, run.context, feedback)
        cost = cost_from_shapes(lines, shapes, weights, distance, feedback.part(0.4, 0.7))
        write_copies(run.outputs, table, feedback.part(0.7, 1), added={name: cost})
        return {}
