"""One run of an algorithm: its parameters, its log and its outputs."""

from qgis.core import (
    QgsProcessingFeedback,
)

from ..npaco.progress import Watch
from .layers.context import LayerContext
from .outputs.destinations import Outputs
from .parameters.given import Given


class _Feedback:
    """The core's `Progress`, for Processing."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self.warnings: list[str] = []

    def advance(self, fraction: float) -> None:
        if 100 * fraction >= self._feedback.progress() + 0.5:
            self._feedback.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return self._feedback.isCanceled()

    def info(self, text: str) -> None:
        self._feedback.pushInfo(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        self._feedback.pushWarning(text)


class Run:
    def __init__(self, given: Given, feedback: QgsProcessingFeedback) -> None:
        progress = _Feedback(feedback)
        self.given, self.watch, self.warnings = given, Watch(progress), progress.warnings
        self.context = LayerContext(
            given.context.transformContext(),
            given.algorithm.createExpressionContext(given.parameters, given.context),
        )
        self.outputs = Outputs(given, self.watch)
