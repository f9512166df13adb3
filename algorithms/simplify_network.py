"""npaco:simplifynetwork"""

from typing import Any

from ..npaco.settings import Restriction
from .base import About
from .base_stage import StageAlgorithm
from .host.translation import tr
from .parameters import search
from .run import Run


class SimplifyNetwork(StageAlgorithm):
    def about(self) -> About:
        return About(
            name="simplifynetwork",
            title=tr("Simplify network"),
            group="method",
            tags=tr("network,dead end,dangle,loop,prune,simplify"),
            paragraphs=[
                tr("Removes the dead ends and the sides of loops that a trip does not need."),
                tr(
                    "The paper's simplification keeps only the shorter side of each loop. It can "
                    "lose cheap routes, as the longer side is often the cheaper one."
                ),
                tr("Example: run it after Restrict search area, with the same points and costs."),
            ],
        )

    def declare(self) -> list[Any]:
        return self.stage_parameters(search.simplification(), [], tr("Simplified roads"))

    def work(self, run: Run) -> dict[str, Any]:
        return self.reduce(run, restriction=Restriction.NONE)
