"""One run of an algorithm: typed access to its parameters, its log and its outputs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from ..npaco.errors import InputError
from ..npaco.progress import Watch
from .host.translation import tr
from .outputs.sink import Sink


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
    """A parameter that the algorithm does not have reads as empty, so groups can be shared."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        progress = _Feedback(feedback)
        self.watch, self.warnings = Watch(progress), progress.warnings
        self._feedback = feedback
        self._sources: dict[str, QgsProcessingFeatureSource] = {}
        self._sinks: dict[str, Sink] = {}
        self._files: dict[str, str] = {}

    def has(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context) or ""

    def number(self, name: str) -> float | None:
        # Not parameterAsInt, which turns a number that is too large into the default.
        if (definition := self.algorithm.parameterDefinition(name)) is None:
            return None
        text = self.text(name) or definition.defaultValue()
        return None if text in (None, "") else float(text)

    def choice(self, name: str) -> int:
        return int(self.number(name) or 0)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def fields(self, name: str) -> list[str]:
        read = getattr(self.algorithm, "parameterAsStrings", self.algorithm.parameterAsFields)
        return [field for field in read(self.parameters, name, self.context) if field]

    def optional_source(self, name: str) -> QgsProcessingFeatureSource | None:
        return self.source(name) if self.has(name) and self.parameters.get(name) else None

    def source(self, name: str) -> QgsProcessingFeatureSource:
        if name not in self._sources:
            source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
            if source is None:
                raise InputError(self.algorithm.invalidSourceError(self.parameters, name))
            self._sources[name] = source
        return self._sources[name]

    def described(self) -> list[tuple[str, str]]:
        """Labels and values for a report. Layers go by name, as a source may hold a password."""
        rows = []
        definition: Any
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if definition.isDestination():
                continue
            if kind == "source":
                source = self.optional_source(name)
                value = "" if source is None else source.sourceName()
            elif kind == "enum":
                value = definition.options()[self.choice(name)]
            elif kind == "boolean":
                value = tr("yes") if self.flag(name) else tr("no")
            elif kind == "number":
                value = "" if (number := self.number(name)) is None else f"{number:.10g}"
            elif kind == "point":
                point = self.algorithm.parameterAsPoint(self.parameters, name, self.context)
                value = self.text(name) or f"{point.x()},{point.y()}"
            else:
                value = ", ".join(self.fields(name)) if kind == "field" else self.text(name)
            if value:
                rows.append((definition.description(), value))
        return rows

    def sink(
        self,
        name: str,
        fields: QgsFields,
        shape: Any,
        crs: QgsCoordinateReferenceSystem,
        style: Callable[[QgsVectorLayer], None] | None = None,
    ) -> Sink:
        """The sink of an output that is skipped or absent is false, and ignores its rows."""
        arguments = self.parameters, name, self.context, fields, shape, crs
        target, address = (
            self.algorithm.parameterAsSink(*arguments) if self.has(name) else (None, "")
        )
        appends = getattr(self.parameters.get(name), "useRemapping", bool)()
        sink = Sink(name, target, address, fields, self.context, appends=appends)
        if sink:
            self._sinks[name] = sink
            too_long = [field for field in fields.names() if len(field) > 10]
            if too_long and address.lower().endswith(".shp"):
                self.watch.warn(
                    tr("A shapefile cuts these field names to ten letters: {names}.").format(
                        names=", ".join(too_long)
                    )
                )
            if style is not None and not appends:
                sink.style_on_loading(style)
        elif name == "OUTPUT":
            raise InputError(self.algorithm.invalidSinkError(self.parameters, name))
        return sink

    def write_page(self, name: str, page: Callable[[], str]) -> None:
        """Builds and writes the page only if it was asked for."""
        if path := self.algorithm.parameterAsFileOutput(self.parameters, name, self.context):
            text = page()
            try:
                Path(path).write_text(text, encoding="utf-8")
            except OSError as error:
                raise InputError(
                    tr("{name} cannot be written: {error}. Choose another file.").format(
                        name=name, error=error
                    )
                ) from None
            self._files[name] = path

    def finish(self, values: dict[str, Any]) -> dict[str, Any]:
        self.watch.check()
        for sink in self._sinks.values():
            sink.close()
        self._feedback.setProgress(100)
        return {name: sink.address for name, sink in self._sinks.items()} | self._files | values

    def discard(self) -> None:
        for sink in self._sinks.values():
            sink.discard(self.watch)
        for path in self._files.values():
            Path(path).unlink(missing_ok=True)
