"""The layers and files that one run writes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsFields, QgsVectorLayer

from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ..host.translation import tr
from ..parameters.given import Given
from .sink import Sink


class Outputs:
    def __init__(self, given: Given, watch: Watch) -> None:
        self._given, self.watch = given, watch
        self._sinks: dict[str, Sink] = {}
        self._files: dict[str, str] = {}

    def sink(
        self,
        name: str,
        fields: QgsFields,
        shape: Any,
        crs: QgsCoordinateReferenceSystem,
        style: Callable[[QgsVectorLayer], None] | None = None,
    ) -> Sink:
        """The sink of an output that is skipped or absent is false, and ignores its rows."""
        arguments = self._given.parameters, name, self._given.context, fields, shape, crs
        target, address = (
            self._given.algorithm.parameterAsSink(*arguments)
            if self._given.has(name)
            else (None, "")
        )
        appends = getattr(self._given.parameters.get(name), "useRemapping", bool)()
        sink = Sink(name, target, address, fields, self._given.context, appends=appends)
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
            raise InputError(self._given.algorithm.invalidSinkError(self._given.parameters, name))
        return sink

    def write_page(self, name: str, page: Callable[[], str]) -> None:
        """Builds and writes the page only if it was asked for."""
        if path := self._given.algorithm.parameterAsFileOutput(
            self._given.parameters, name, self._given.context
        ):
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
        return {name: sink.address for name, sink in self._sinks.items()} | self._files | values

    def discard(self) -> None:
        for sink in self._sinks.values():
            sink.discard(self.watch)
        for path in self._files.values():
            Path(path).unlink(missing_ok=True)
