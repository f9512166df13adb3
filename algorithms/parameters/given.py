"""Typed access to the values that a run was given."""

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeatureSource

from ...npaco.errors import InputError
from ..host.translation import tr


class Given:
    """A parameter that the algorithm does not have reads as empty, so groups can be shared."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._sources: dict[str, QgsProcessingFeatureSource] = {}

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

    def fields(self, name: str) -> tuple[str, ...]:
        read = getattr(self.algorithm, "parameterAsStrings", self.algorithm.parameterAsFields)
        return tuple(filter(None, read(self.parameters, name, self.context)))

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
