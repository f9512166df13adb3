"""The algorithm npaco:frontmetrics."""

from dataclasses import asdict
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..npaco.errors import InputError
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters.definitions import layer
from .run import Run


class FrontMetrics(Algorithm):
    """Measures how close one front of routes comes to a reference front."""

    def about(self) -> About:
        return About(
            name="frontmetrics",
            title=tr("Front metrics"),
            group="method",
            tags=tr("hypervolume,spread,onvgr,recall,pareto,compare,quality"),
            paragraphs=[
                tr("Measures one set of routes against a reference set for the same two points."),
                tr(
                    "Example: compare the ant colony's routes with the exact solver's. A "
                    "hypervolume and a recall of 1 mean that nothing was missed."
                ),
                tr(
                    "Dominated routes are ignored, and each cost is scaled so that the reference "
                    "spans 0 to 1. The hypervolume is measured up to 1.1."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        help_text = tr("A route layer, or any table with the fields cost1, cost2 and so on.")
        labels = {
            "HYPERVOLUME": tr("Hypervolume, as a share of the reference's"),
            "SPREAD": tr("Spread (0 is even, from end to end)"),
            "PF": tr("Number of non-dominated routes"),
            "ONVGR": tr("That number over the reference's"),
            "RECALL": tr("Share of the reference that was found"),
        }
        return [
            layer("INPUT", tr("Routes"), help_text, compat.ANY_TABLE),
            layer("REFERENCE", tr("Reference routes"), help_text, compat.ANY_TABLE),
            *(QgsProcessingOutputNumber(name, label) for name, label in labels.items()),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.graph.metrics import compare
        from .layers.fronts import read_front

        feedback = run.feedback.without_progress()
        front = read_front(run.given.source("INPUT"), "INPUT", run.context, feedback)
        reference = read_front(run.given.source("REFERENCE"), "REFERENCE", run.context, feedback)
        if front.shape[1] != reference.shape[1]:
            raise InputError(
                tr(
                    "INPUT has {count} costs and REFERENCE has {reference_count}. Compare routes "
                    "that were found with the same costs."
                ).format(count=front.shape[1], reference_count=reference.shape[1])
            )
        metrics = asdict(compare(front, reference, run.feedback))
        run.feedback.info(", ".join(f"{name} {value:.6g}" for name, value in metrics.items()))
        return {name.upper(): value for name, value in metrics.items()}
