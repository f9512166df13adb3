"""Typed access to the values that a run was given."""

from dataclasses import replace
from typing import Any

from qgis.core import QgsMapLayer, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingUtils

from ...npaco.errors import InputError
from ..host import compat
from ..host.translation import tr
from ..layers.sources import DataSource, LayerFacts, OnInvalid, Source
from ..layers.spreadsheets import readable_copy
from .values import plain_value, unwrapped


class ParameterValues:
    """A parameter that the algorithm does not have reads as empty, so groups can be shared."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        facts: dict[str, LayerFacts] | None = None,
    ) -> None:
        """`facts` is what `loaded_layers` gave in the layers' own thread."""
        self.algorithm, self.context = algorithm, context
        self.parameters = parameters | {
            name: plain_value(definition, value, context)
            for name, value in parameters.items()
            if (definition := algorithm.parameterDefinition(name)) is not None
        }
        self._facts, self._sources = dict(facts or {}), dict[str, Source]()
        self._originals: dict[str, str] = {}
        for name in self.named("source"):
            if copy := readable_copy(path := self.parameters[name]):
                self._originals[name], self.parameters[name] = path, copy

    def named(self, *kinds: str) -> list[str]:
        """The parameters of these types that have a value."""
        definitions = self.algorithm.parameterDefinitions()
        return [
            d.name()
            for d in definitions
            if d.type() in kinds and self.parameters.get(d.name()) not in (None, "")
        ]

    def has(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context) or ""

    def file(self, name: str) -> str:
        return self.algorithm.parameterAsFile(self.parameters, name, self.context)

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

    def optional_source(self, name: str) -> Source | None:
        return self.source(name) if name in self.named("source") else None

    def source(self, name: str) -> Source:
        if name not in self._sources:
            features = self.algorithm.parameterAsSource(self.parameters, name, self.context)
            if features is None:
                raise InputError(self.algorithm.invalidSourceError(self.parameters, name))
            facts, value = self.facts(name), self.parameters[name]
            if _takes_a_part(value):
                facts = replace(facts, plain_file=None)
            self._sources[name] = Source(features, facts, self._invalid(name))
        return self._sources[name]

    def facts(self, name: str) -> LayerFacts:
        if name not in self._facts:
            self._facts[name] = LayerFacts.of(self._layer(name, load=True))
        facts, original = self._facts[name], self._originals.get(name)
        return (
            replace(facts, data_sources=(*facts.data_sources, DataSource("ogr", original)))
            if original
            else facts
        )

    def loaded_layers(self) -> dict[str, LayerFacts]:
        layers = {name: self._layer(name, load=False) for name in self.named("source", "raster")}
        return {name: LayerFacts.of(layer) for name, layer in layers.items() if layer is not None}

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
                value = "" if source is None else source.name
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

    def _layer(self, name: str, *, load: bool) -> QgsMapLayer | None:
        value = unwrapped(self.parameters.get(name), self.context)
        if value is None or isinstance(value, QgsMapLayer):
            return value
        hints: Any = QgsProcessingUtils.LayerHint
        hint = hints.Raster if name in self.named("raster") else hints.Vector
        return QgsProcessingUtils.mapLayerFromString(str(value), self.context, load, hint)

    def _invalid(self, name: str) -> OnInvalid:
        """A polygon can be repaired, so only a layer's own option stops the run."""
        value = self.parameters[name]
        if hasattr(value, "geometryCheck") and value.flags & compat.OVERRIDE_GEOMETRY_CHECK:
            rules = {compat.SKIP_INVALID: OnInvalid.SKIP, compat.ABORT_ON_INVALID: OnInvalid.ABORT}
            return rules.get(value.geometryCheck, OnInvalid.REPAIR)
        skips = self.context.invalidGeometryCheck() == compat.SKIP_INVALID
        return OnInvalid.SKIP if skips else OnInvalid.REPAIR


def _takes_a_part(source: Any) -> bool:
    return bool(
        getattr(source, "selectedFeaturesOnly", False)
        or getattr(source, "featureLimit", -1) != -1
        or getattr(source, "filterExpression", "")
    )
