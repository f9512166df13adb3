"""npaco:restrictarea"""

from typing import Any

from ..npaco.settings import Simplification
from .base import About
from .base_stage import StageAlgorithm
from .host import compat
from .host.translation import tr
from .parameters import search
from .parameters.definitions import output
from .run import Run


class RestrictArea(StageAlgorithm):
    def about(self) -> About:
        return About(
            name="restrictarea",
            title=tr("Restrict search area"),
            group="method",
            tags=tr("network,ellipse,rectangle,corridor,clip,prune,bounds"),
            paragraphs=[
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
            *self.stage_parameters(search.restriction(), more, tr("Roads in the search area")),
            output(
                "OUTPUT_AREA",
                tr("Search area"),
                tr("The ellipse or rectangle; otherwise the convex hull of the roads kept."),
                compat.POLYGON_LAYER,
            ),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        return self.reduce(run, simplification=Simplification.NONE)
