"""The algorithm npaco:costfromraster."""

from typing import Any

from .base import About
from .base_raster import RasterAlgorithm
from .host.translation import tr
from .parameters import roads as road
from .parameters.definitions import choice, number
from .parameters.results import cost_output
from .run import Run


class CostFromRaster(RasterAlgorithm):
    """Copies the roads with the integral of a raster's values along each."""

    def about(self) -> About:
        return About(
            name="costfromraster",
            title=tr("Cost from raster"),
            group="cost",
            tags=tr("noise,air quality,pollution,heat,exposure,integral,sample"),
            paragraphs=[
                tr("Adds up a raster's values along each road, as value times metres."),
                tr(
                    "Example: a noise map with a threshold of 55 dB. A road that runs 100 m "
                    "through 65 dB costs 1,000."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        return [
            road.roads(),
            *self.raster_parameters(
                tr("Raster"), tr("Such as noise, air quality or heat, in any CRS.")
            ),
            number(
                "THRESHOLD",
                tr("Threshold"),
                tr("Only the excess over this value counts. Empty: the whole value counts."),
            ),
            choice(
                "NO_DATA",
                tr("Where part of a road has no data"),
                tr("This covers NoData cells and places outside the raster."),
                [
                    tr("Leave its cost empty"),
                    tr("Use the mean of the rest of the road"),
                    tr("Count that part as zero"),
                ],
            ),
            *cost_output(
                "expo", tr("A second field, ending in _cover, has the share of the road with data.")
            ),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.costs.raster import NoData, raster_costs
        from .layers.rasters import read_grid
        from .layers.roads import read_lines
        from .outputs.copies import new_field_names, write_copies
        from .parameters import reading

        values = run.given
        feedback = run.feedback
        source = values.source("INPUT")
        name, cover_name = new_field_names(
            source.features.fields(), values.text("FIELD_NAME"), suffixes=["", "_cover"]
        )
        threshold = values.number("THRESHOLD")
        no_data = NoData(values.choice("NO_DATA"))
        grid = read_grid(self.band(values), reading.road_crs(values), run.context, feedback)
        table, lines = read_lines(source, {}, run.context, feedback.part(0, 0.3))
        cost, coverage = raster_costs(lines, grid, threshold, no_data, feedback.part(0.3, 0.7))
        added = {name: cost, cover_name: coverage}
        write_copies(run.outputs, table, feedback.part(0.7, 1), added=added)
        return {}
