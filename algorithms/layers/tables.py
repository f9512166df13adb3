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
from ...npaco.progress import Watch
from ...npaco.values.columns import Column, quoted
from ...npaco.values.names import CostName
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .expressions import value_reader
from .shapes import Drawing, as_shapes, drawing_of
from .sources import Source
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
    watch: Watch,
    *,
    geometry: bool = True,
) -> Table:
    """`wanted` maps a parameter's name to its field or expression."""
    features, key_fields = source.features, source.facts.key_fields
    drawing = (
        drawing_of(features) if geometry else Drawing(QgsFeature.geometry, [], features.sourceCrs())
    )
    readers, needed = {}, {*drawing.fields, *key_fields}
    for parameter, text in wanted.items():
        if text.strip():
            readers[parameter], fields = value_reader(features, parameter, text, context, watch)
            needed |= fields
    request = QgsFeatureRequest()
    if QgsFeatureRequest.ALL_ATTRIBUTES not in needed:
        request.setSubsetOfAttributes(list(needed), features.fields())
    if not geometry:
        request.setFlags(request.flags() | compat.NO_GEOMETRY)
    ids: list[int] = []
    keys: list[object] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {parameter: [] for parameter in readers}
    for block in feature_blocks(features, request, watch):
        ids += map(QgsFeature.id, block)
        if key_fields:
            keys += (_key(feature, key_fields) for feature in block)
        if geometry:
            shapes.append(as_shapes([shape.asWkb().data() for shape in map(drawing.of, block)]))
        for parameter, reader in readers.items():
            read = reader(block)
            is_plain = set(map(type, read)) <= _PLAIN_TYPES
            values[parameter] += read if is_plain else map(compat.plain, read)
    describe = partial(_name_of, keys or ids)
    columns = {
        parameter: Column(quoted(CostName.of(wanted[parameter]).name), read, describe)
        for parameter, read in values.items()
    }
    table = Table(source, drawing, ids, keys or ids, np.concatenate(shapes), columns)
    _say_how_it_was_read(table, watch.part(1, 1))
    return table


def feature_blocks(
    source: QgsFeatureSource, request: QgsFeatureRequest, watch: Watch
) -> Iterator[list[QgsFeature]]:
    # An invalid line, such as one of no length, is ours to report; QGIS would stop the run.
    flags = [compat.SKIP_VALIDITY_CHECKS] * isinstance(source, QgsProcessingFeatureSource)
    features: Any = source.getFeatures(request, *flags)
    done, total = 0, source.featureCount()
    while block := list(itertools.islice(features, _BLOCK)):
        done += len(block)
        watch.check(done / total if total > 0 else None)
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


def _say_how_it_was_read(table: Table, watch: Watch) -> None:
    source, facts = table.source, table.source.facts
    if table.drawing.fields:
        watch.info(
            tr('The geometry of "{name}" is read from: {fields}.').format(
                name=source.name, fields=", ".join(table.drawing.fields)
            )
        )
    unread = max(source.features.featureCount() - len(table.ids), 0)
    if facts.text_rows is not None:
        warn_of_bad_rows(facts.origins[0], facts.text_rows - unread, watch)
    elif unread and facts.counts_exactly:
        watch.warn(
            tr(
                '{count:,} of the {total:,} features of "{name}" could not be read. Check that its '
                "file is whole, or that its database answers."
            ).format(count=unread, total=unread + len(table.ids), name=source.name)
        )
