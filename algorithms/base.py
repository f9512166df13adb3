"""What every algorithm shares: its place in the toolbox, and how a run starts and fails.

Algorithms import the core inside `work`, so that the provider loads without NumPy, SciPy or
Shapely, and can say which is missing.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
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
    """The path of one of the plugin's SVG icons."""
    return str(Path(__file__).parents[1] / "icons" / f"{name}.svg")


def help_url(name: str) -> str:
    """The URL of an algorithm's page in the manual that comes with the plugin."""
    return (Path(__file__).resolve().parents[1] / "docs" / "help" / f"{name}.html").as_uri()


@dataclass(frozen=True)
class About:
    """How an algorithm appears in the toolbox.

    `name` is its id, and `group` that of its group. `tags` are separated by commas. `paragraphs`
    are its help, and the first of them is also its short description.
    """

    name: str
    title: str
    group: str
    tags: str
    paragraphs: list[str]


class Algorithm(QgsProcessingAlgorithm):
    """The base of the plugin's algorithms. A subclass implements `about`, `declare` and `work`."""

    _facts: dict[str, LayerFacts] | None = None

    def about(self) -> About:
        """The algorithm's name, group and help."""
        raise NotImplementedError

    def declare(self) -> list[Any]:
        """The definitions of the parameters, and of the outputs that are plain values."""
        raise NotImplementedError

    def work(self, run: Run) -> dict[str, Any]:
        """Reads the inputs, computes and writes. Returns the outputs that are plain values."""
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
            if isinstance(definition, QgsProcessingParameterDefinition):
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
            values = ParameterValues(self, parameters, context)
        except NpacoError as error:
            return False, str(error)
        message = out_of_range(values) or unreadable_input(values)
        if message:
            return False, message
        return super().checkParameterValues(values.parameters, context)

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

    def in_main_thread(self, values: ParameterValues) -> None:
        """Takes what is needed of the project's layers, which a worker must not touch."""
        self._facts = values.facts_of_loaded_layers()

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        processing_feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        processing_feedback = processing_feedback or QgsProcessingFeedback()
        try:
            values = ParameterValues(self, parameters, context, self._facts)
            # Models and scripts can skip canExecute and checkParameterValues.
            message = missing_dependencies() or out_of_range(values)
            if message:
                raise InputError(message)
            run = Run(values, processing_feedback)
            with run.outputs:
                results = self.work(run)
                addresses = run.outputs.put_in_place()
            processing_feedback.setProgress(100)
            return results | addresses
        except CancelledError:
            message = tr("Cancelled. No output was kept.")
        except (NpacoError, ProcessingError) as error:
            message = str(error)
        except MemoryError:
            message = tr("Out of memory. Use a smaller layer, fewer ANTS or a MAX_DETOUR.")
        # Raised outside the handlers, so that QGIS shows no chain of tracebacks.
        raise ProcessingError(message)
