"""A layer's geometries and some of its values, read in one pass."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsProcessingFeatureSource,
)

from ...npaco.arrays import Objects
from ...npaco.progress import Feedback
from ...npaco.values.columns import Column, quoted
from ...npaco.values.names import CostName
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .expressions import field_index, value_reader
from .shapes import Drawing, as_shapes, drawing_of
from .sources import Source
from .streams import Rows, streamed
from .text_files import warn_of_bad_rows

# Small enough for the features to stay in the processor's cache while they are read.
_BLOCK = 200
_PLAIN_TYPES = {int, float, str, bool, type(None)}


@dataclass(frozen=True, eq=False)
class Table:
    """`columns` holds only the parameters that were not empty. A missing shape is None.

    `ids` are QGIS's, and may repeat. `keys` name the rows to the user: the table's key, or the ids.
    """

    source: Source
    drawing: Drawing
    ids: list[int]
    keys: list[Any]
    shapes: Objects
    columns: dict[str, Column]

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.drawing.crs

    @cached_property
    def key_type(self) -> type:
        return int if set(map(type, self.keys)) <= {int, type(None)} else str

    def describe(self, row: int) -> str:
        return _name_of(self.keys, row)


def read_table(
    source: Source,
    wanted: Mapping[str, str],
    context: LayerContext,
    feedback: Feedback,
    *,
    geometry: bool = True,
) -> Table:
    """`wanted` maps a parameter's name to its field or expression."""
    features, wanted = source.features, {key: text for key, text in wanted.items() if text.strip()}
    drawing = (
        drawing_of(features) if geometry else Drawing(QgsFeature.geometry, [], features.sourceCrs())
    )
    rows = _in_bulk(source, wanted, feedback) if geometry else None
    keys: list[object] = []
    if rows is None:
        rows, keys = _one_by_one(source, drawing if geometry else None, wanted, context, feedback)
    describe = partial(_name_of, keys or rows.ids)
    columns = {
        parameter: Column(quoted(CostName.of(wanted[parameter]).name), read, describe)
        for parameter, read in rows.values.items()
    }
    table = Table(
        source=source,
        drawing=drawing,
        ids=rows.ids,
        keys=keys or rows.ids,
        shapes=rows.shapes,
        columns=columns,
    )
    _say_how_it_was_read(table, feedback.without_progress())
    return table


def _in_bulk(source: Source, wanted: Mapping[str, str], feedback: Feedback) -> Rows | None:
    features, file = source.features, source.facts.plain_file
    indices = {parameter: field_index(features, text) for parameter, text in wanted.items()}
    if file is None or -1 in indices.values():
        return None
    names = {parameter: features.fields()[index].name() for parameter, index in indices.items()}
    if (rows := streamed(file, set(names.values()), features.featureCount(), feedback)) is None:
        return None
    return rows._replace(values={parameter: rows.values[name] for parameter, name in names.items()})


def _one_by_one(
    source: Source,
    drawing: Drawing | None,
    wanted: Mapping[str, str],
    context: LayerContext,
    feedback: Feedback,
) -> tuple[Rows, list[object]]:
    """The rows, and their keys if the table has its own."""
    features, key_fields = source.features, source.facts.key_fields
    readers, needed = {}, {*(drawing.fields if drawing else ()), *key_fields}
    for parameter, text in wanted.items():
        readers[parameter], fields = value_reader(features, parameter, text, context, feedback)
        needed |= fields
    request = QgsFeatureRequest()
    if QgsFeatureRequest.ALL_ATTRIBUTES not in needed:
        request.setSubsetOfAttributes(list(needed), features.fields())
    if drawing is None:
        request.setFlags(request.flags() | compat.NO_GEOMETRY)
    ids: list[int] = []
    keys: list[object] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {parameter: [] for parameter in readers}
    for block in feature_blocks(features, request, feedback):
        ids += map(QgsFeature.id, block)
        if key_fields:
            keys += (_key(feature, key_fields) for feature in block)
        if drawing is not None:
            shapes.append(as_shapes([shape.asWkb().data() for shape in map(drawing.of, block)]))
        for parameter, reader in readers.items():
            read = reader(block)
            is_plain = set(map(type, read)) <= _PLAIN_TYPES
            values[parameter] += read if is_plain else map(compat.plain, read)
    return Rows(ids, np.concatenate(shapes), values), keys


def feature_blocks(
    source: QgsFeatureSource, request: QgsFeatureRequest, feedback: Feedback
) -> Iterator[list[QgsFeature]]:
    # An invalid line, such as one of no length, is ours to report; QGIS would stop the run.
    flags = [compat.SKIP_VALIDITY_CHECKS] * isinstance(source, QgsProcessingFeatureSource)
    features: Any = source.getFeatures(request, *flags)
    done, total = 0, source.featureCount()
    while block := list(itertools.islice(features, _BLOCK)):
        done += len(block)
        feedback.check(done / total if total > 0 else None)
        yield block


def _name_of(keys: Sequence[object], row: int) -> str:
    name = tr("feature {id}").format(id=keys[row])
    if keys.count(keys[row]) == 1:
        return name
    return tr("row {row:,} ({name})").format(row=row + 1, name=name)


def _key(feature: QgsFeature, fields: tuple[str, ...]) -> object:
    parts = [compat.plain(feature[name]) for name in fields]
    return (
        parts[0]
        if len(parts) == 1 and isinstance(parts[0], int | None)
        else ",".join(map(str, parts))
    )


def _say_how_it_was_read(table: Table, feedback: Feedback) -> None:
    source, facts = table.source, table.source.facts
    if table.drawing.fields:
        feedback.info(
            tr('The geometry of "{name}" is read from: {fields}.').format(
                name=source.name, fields=", ".join(table.drawing.fields)
            )
        )
    unread = max(source.features.featureCount() - len(table.ids), 0)
    if facts.text_rows is not None:
        warn_of_bad_rows(facts.origins[0], facts.text_rows - unread, feedback)
    elif unread and facts.counts_exactly:
        feedback.warn(
            tr(
                '{count:,} of the {total:,} features of "{name}" could not be read. Check that its '
                "file is whole, or that its database answers."
            ).format(count=unread, total=unread + len(table.ids), name=source.name)
        )
