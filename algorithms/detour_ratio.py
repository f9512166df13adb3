"""npaco:detourratio"""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..npaco.settings import SAMPLE_SIZE
from .base import About, Algorithm
from .host.translation import tr
from .parameters import roads as road
from .parameters import search
from .parameters.definitions import advanced, number, report
from .run import Run


class DetourRatio(Algorithm):
    def about(self) -> About:
        return About(
            name="detourratio",
            title=tr("Detour ratio"),
            group="method",
            tags=tr("network,circuity,detour,ellipse,calibrate,confidence"),
            paragraphs=[
                tr("Measures how much longer roads are than straight lines between junctions."),
                tr(
                    "Example: a ratio of 1.8 at confidence 0.95 says that 95 % of the shortest "
                    "routes are at most 1.8 times the straight distance. It sizes the paper's "
                    "search areas."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        return [
            road.roads(),
            search.confidence(),
            number(
                "SAMPLE_SIZE",
                tr("Pairs to sample"),
                tr("Pairs with no route between them are left out."),
                SAMPLE_SIZE,
            ),
            *advanced(
                [search.seed(), road.direction(), *road.direction_values(), *road.topology()]
            ),
            report(tr("Road distance against straight distance, as in the paper's Fig. 9.")),
            QgsProcessingOutputNumber("RATIO", tr("Detour ratio")),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.report.detour_page import detour_page
        from ..npaco.stages.detour import sample_detours
        from .layers.roads import load_roads
        from .parameters import reading

        given = run.given
        feedback = run.feedback
        sources = reading.road_sources(given)
        spec = reading.road_spec(given)
        settings = reading.settings(given)
        size = given.choice("SAMPLE_SIZE")
        network = load_roads(sources, spec, run.context, feedback.part(0, 0.4)).network
        sample = sample_detours(network, size, settings.seed, feedback.part(0.4, 1))
        ratio = sample.ratio(settings.confidence)
        feedback.info(
            tr("Detour ratio: {ratio:.4f}, from {count:,} pairs.").format(
                ratio=ratio, count=len(sample.road)
            )
        )
        run.outputs.write_report(
            "OUTPUT_HTML",
            lambda: detour_page(sample, settings.confidence, given.described(), run.warnings),
        )
        return {"RATIO": ratio}
