"""What every algorithm shares: its place in the toolbox, and how a run starts and fails.

Algorithms import the core inside `work`, so that the provider loads without SciPy or Shapely.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..npaco.errors import CancelledError, InputError, NpacoError
from .host.compat import ProcessingError
from .host.dependencies import missing_dependencies
from .host.translation import tr
from .layers.sources import LayerFacts
from .parameters.checks import out_of_range, unreadable_input
from .parameters.parameter_values import ParameterValues
from .run import Run


def icon_path(name: str) -> str:
    return str(Path(__file__).parents[1] / "icons" / f"{name}.svg")


def help_url(name: str) -> str:
    return (Path(__file__).resolve().parents[1] / "docs" / "help" / f"{name}.html").as_uri()


@dataclass(frozen=True)
class About:
    name: str
    title: str
    group: str
    tags: str
    paragraphs: list[str]


class Algorithm(QgsProcessingAlgorithm):
    _facts: dict[str, LayerFacts] | None = None

    def about(self) -> About:
        raise NotImplementedError

    def declare(self) -> list[Any]:
        """The parameters and the output values."""
        raise NotImplementedError

    def work(self, run: Run) -> dict[str, Any]:
        """Parameters, read, answer, write. Returns the outputs that are plain values."""
        raise NotImplementedError

    def name(self) -> str:
        return self.about().name

    def displayName(self) -> str:
        return self.about().title

    def groupId(self) -> str:
        return self.about().group

    def group(self) -> str:
        return {
            "routing": tr("Routing"),
            "network": tr("Road network"),
            "cost": tr("Second costs"),
            "method": tr("Search stages and metrics"),
        }[self.groupId()]

    def tags(self) -> list[str]:
        return self.about().tags.split(",")

    def shortDescription(self) -> str:
        return self.about().paragraphs[0]

    def shortHelpString(self) -> str:
        return "\n".join(self.about().paragraphs)

    def helpUrl(self) -> str:
        return help_url(self.name())

    def svgIconPath(self) -> str:
        return icon_path("npaco" if self.groupId() == "routing" else self.groupId())

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        for definition in self.declare():
            if hasattr(definition, "isDestination"):
                self.addParameter(definition)
            else:
                self.addOutput(definition)

    def canExecute(self) -> tuple[bool, str]:
        message = missing_dependencies()
        return not message, message

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, Any]:
        try:
            given = ParameterValues(self, parameters, context)
        except NpacoError as error:
            return False, str(error)
        if message := out_of_range(given) or unreadable_input(given):
            return False, message
        return super().checkParameterValues(given.parameters, context)

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        processing_feedback: QgsProcessingFeedback | None,
    ) -> bool:
        # An error here would lose its message, and processAlgorithm meets it again.
        with suppress(NpacoError):
            self.in_main_thread(ParameterValues(self, parameters, context))
        return True

    def in_main_thread(self, given: ParameterValues) -> None:
        """Takes what is needed of the project's layers, which a worker must not touch."""
        self._facts = given.loaded_layers()

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        processing_feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        processing_feedback = processing_feedback or QgsProcessingFeedback()
        try:
            given = ParameterValues(self, parameters, context, self._facts)
            # Models and scripts can skip canExecute and checkParameterValues.
            if message := missing_dependencies() or out_of_range(given):
                raise InputError(message)
            with (run := Run(given, processing_feedback)).outputs:
                results = self.work(run) | run.outputs.put_in_place()
            processing_feedback.setProgress(100)
            return results
        except CancelledError:
            message = tr("Cancelled. No output was kept.")
        except (NpacoError, ProcessingError) as error:
            message = str(error)
        except MemoryError:
            message = tr("Out of memory. Use a smaller layer, fewer ANTS or a MAX_DETOUR.")
        raise ProcessingError(message)
