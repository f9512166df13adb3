"""Takes the rows of an output layer, and checks each."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
)

from ...npaco.arrays import Objects, chunks
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ..host import compat
from ..host.translation import tr
from .drafts.draft import Draft, Schema, Style
from .drafts.tally import Tally

# A database's message may quote the connection.
_PASSWORD = re.compile(r"password=('(\\.|[^'\\])*'|\S*)")


class Rows(Protocol):
    def add(self, geometry: QgsGeometry, values: Sequence[object]) -> None: ...


# From an output's name, fields, type of geometry, CRS and style. What it returns may be false.
OpenSink = Callable[[str, QgsFields, Any, QgsCoordinateReferenceSystem, Style], Rows]


def fields_of(*columns: QgsField | tuple[str, type]) -> QgsFields:
    fields = QgsFields()
    for column in columns:
        fields.append(column if isinstance(column, QgsField) else compat.field(*column))
    return fields


@contextmanager
def writing(name: str) -> Iterator[None]:
    """Says which output the system or a database refused."""
    try:
        yield
    except OSError as error:
        cause = _PASSWORD.sub("", str(error)).strip().rstrip(".")
        raise InputError(
            tr(
                "{name} cannot be written: {error}. Check the free space and your rights, close "
                "it in other programs, or choose another place or format."
            ).format(name=name, error=cause)
        ) from None


class Sink:
    """Without a stage, as for an output that is skipped, it is false and ignores its rows."""

    def __init__(self, stage: Draft | None, schema: Schema) -> None:
        self.schema, self._stage = schema, stage
        self._target: QgsFeatureSink | None = None if stage is None else stage.open(schema)
        self._tally = Tally(schema.fields, with_values=stage is not None and stage.compares_values)

    def __bool__(self) -> bool:
        return self._stage is not None

    def add(self, geometry: QgsGeometry, values: Sequence[object]) -> None:
        if self._stage is None or self._target is None:
            return
        if self._stage.transform is not None:
            geometry.transform(self._stage.transform)
        feature = QgsFeature(self.schema.fields)
        feature.setGeometry(geometry)
        feature.setAttributes(list(values))
        self._tally.add(values, is_drawn=not geometry.isNull())
        # Some formats refuse a row with no geometry. Reading back counts those.
        if not self._target.addFeature(feature, compat.FAST_INSERT) and not geometry.isNull():
            with writing(self._stage.name):
                raise OSError(self._target.lastError())

    def add_all(
        self, shapes: Objects, columns: Sequence[Sequence[object]], feedback: Feedback
    ) -> None:
        """Many rows, none without a shape, at less than half the time of `add` for each."""
        if self._stage is None or self._target is None:
            return
        feature, geometry, transform = (
            QgsFeature(self.schema.fields),
            QgsGeometry(),
            self._stage.transform,
        )
        for block in chunks(len(shapes), 2000, feedback):
            parts = [column[block] for column in columns]
            self._tally.add_columns(parts)
            for wkb, *values in zip(shapely.to_wkb(shapes[block]), *parts, strict=True):
                geometry.fromWkb(wkb)
                if transform is not None:
                    geometry.transform(transform)
                feature.setGeometry(geometry)
                feature.setAttributes(values)
                if not self._target.addFeature(feature, compat.FAST_INSERT):
                    with writing(self._stage.name):
                        raise OSError(self._target.lastError())

    def close(self) -> None:
        target, self._target = self._target, None
        if self._stage is not None and target is not None:
            if not target.flushBuffer():
                raise OSError(target.lastError())
            self._stage.verify(self._tally)
