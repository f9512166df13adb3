"""The layers and files that one run writes: all of them, or none."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsFields, QgsProcessingContext

from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ..host import compat
from ..host.translation import tr
from ..parameters.parameter_values import ParameterValues
from ..parameters.values import unwrapped
from .addresses import Address, Medium
from .drafts.appending import AppendingDraft
from .drafts.databases import DatabaseDraft
from .drafts.draft import Draft, Schema, Style
from .drafts.files import FileDraft
from .drafts.folder import FolderDraft
from .drafts.memory import MemoryDraft
from .drafts.packages import PackageDraft
from .places import Place, file_place, read_by, written_by
from .sink import Sink, writing
from .styles.on_loading import style_on_loading


class Outputs:
    """Entering checks every destination. Leaving undoes whatever was not `put_in_place`."""

    def __init__(self, given: ParameterValues, feedback: Feedback) -> None:
        self._given, self.feedback = given, feedback
        self._stages: dict[str, Draft] = {}
        self._sinks: dict[str, Sink] = {}
        self._used: list[Draft] = []

    def __enter__(self) -> None:
        given = self._given
        addresses = _addresses(given)
        main = given.algorithm.parameterDefinition("OUTPUT")
        if main and not main.flags() & compat.OPTIONAL and "OUTPUT" not in addresses:
            raise InputError(given.algorithm.invalidSinkError(given.parameters, "OUTPUT"))
        _require_places_of_their_own(given, addresses)
        with ExitStack() as stack:
            for name, address in addresses.items():
                with writing(name):
                    self._stages[name] = self._stage(name, address)
                stack.callback(_step, self._stages[name], self._stages[name].clean_up)
            self._cleaning = stack.pop_all()

    def __exit__(self, *error: object) -> None:
        self._cleaning.close()

    def sink(
        self,
        name: str,
        fields: QgsFields,
        shape: Any,
        crs: QgsCoordinateReferenceSystem,
        style: Style | None = None,
    ) -> Sink:
        """`style` is called once all rows are written, and must not read them from the layer."""
        with writing(name):
            sink = Sink(
                self._stages.get(name), Schema(fields=fields, shape=shape, crs=crs, style=style)
            )
        if sink:
            self._sinks[name] = sink
            self._used.append(self._stages[name])
        return sink

    def wants(self, name: str) -> bool:
        return name in self._stages

    def write_page(self, name: str, page: Callable[[], str]) -> None:
        """Builds and writes the page only if it was asked for."""
        if isinstance(stage := self._stages.get(name), FolderDraft):
            text = page()
            with writing(name):
                Path(stage.draft).write_text(text, encoding="utf-8")
            self._used.append(stage)

    def put_in_place(self) -> dict[str, str]:
        """Returns each output's address."""
        for name, sink in self._sinks.items():
            _step(self._stages[name], sink.close)
        _share_packages(self._used)
        for stage in self._used:
            self.feedback.check()
            _step(stage, stage.prepare)
        for stage in self._used:
            _step(stage, stage.commit)
        for stage in self._used:
            stage.settle()
        for name, sink in self._sinks.items():
            self._load(self._stages[name], sink.schema.style)
        return {stage.name: stage.result for stage in self._used}

    def _stage(self, name: str, address: Address) -> Draft:
        given, common = self._given, (name, address, self.feedback)
        value = given.parameters[name]
        options = dict(getattr(value, "createOptions", {}))
        if name in given.named("fileDestination"):
            return FolderDraft(*common)
        if address.medium is Medium.MEMORY:
            return MemoryDraft(*common, given)
        if getattr(value, "useRemapping", bool)():
            return AppendingDraft(*common, given.context, value.remappingDefinition())
        if address.medium is Medium.DATABASE:
            return DatabaseDraft(*common, options)
        return (PackageDraft if address.is_package else FileDraft)(*common, given.context, options)

    def _load(self, stage: Draft, style: Style | None) -> None:
        given, value = self._given, self._given.parameters[stage.name]
        project = getattr(value, "destinationProject", None)
        if project is not None and not isinstance(stage, MemoryDraft):
            definition: Any = given.algorithm.parameterDefinition(stage.name)
            title = value.destinationName or definition.description()
            details = QgsProcessingContext.LayerDetails(
                title, project, stage.name, compat.VECTOR_HINT
            )
            given.context.addLayerToLoadOnCompletion(stage.result, details)
        if style is not None and not isinstance(stage, AppendingDraft):
            style_on_loading(stage.result, style, given.context)


def _step(stage: Draft, step: Callable[[], None]) -> None:
    with writing(stage.name):
        step()


def _addresses(given: ParameterValues) -> dict[str, Address]:
    found = {}
    for name in given.named("sink"):
        if text := unwrapped(given.parameters[name], given.context):
            found[name] = Address.of_layer(str(text))
    for name in given.named("fileDestination"):
        if path := given.algorithm.parameterAsFileOutput(given.parameters, name, given.context):
            found[name] = Address.of_page(path)
    return found


def _require_places_of_their_own(given: ParameterValues, addresses: dict[str, Address]) -> None:
    inputs: dict[str, list[Place]] = {}
    outputs: dict[str, list[Place]] = {}
    for name, address in addresses.items():
        if address.medium is Medium.MEMORY:
            continue
        with writing(name):
            inputs = inputs or {
                each: [
                    place for origin in given.facts(each).data_sources for place in read_by(origin)
                ]
                for each in given.named("source", "raster")
            } | {each: [file_place(given.file(each))] for each in given.named("file")}
            named, exact = (written_by(address, as_named=flag) for flag in (True, False))
        for mine, others in ((named, inputs), (exact, outputs)):
            for other, places in others.items():
                if any(place.overlaps(own) for place in places for own in mine):
                    problem = tr(
                        "{name} would overwrite {other}, in {place}. Choose another file or table."
                    )
                    place = address.table or address.path.name
                    raise InputError(problem.format(name=name, other=other, place=place))
        outputs[name] = exact


def _share_packages(stages: list[Draft]) -> None:
    hosts: dict[object, PackageDraft] = {}
    for stage in stages:
        if isinstance(stage, PackageDraft) and stage.is_staged:
            (place,) = written_by(stage.address, as_named=True)
            if (host := hosts.setdefault(place.container, stage)) is not stage:
                stage.host, host.guests = host, (*host.guests, stage)
