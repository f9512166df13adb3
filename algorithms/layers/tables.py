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
from .shapes import GeometryReader, as_shapes, geometry_reader_of
from .sources import Source
from .streams import FeatureColumns, read_in_bulk
from .text_files import warn_of_bad_rows

# Small enough for the features to stay in the processor's cache while they are read.
_BLOCK = 200
_PLAIN_TYPES = {int, float, str, bool, type(None)}


@dataclass(frozen=True, eq=False)
class Table:
    """The rows that were read from a layer.

    `ids` are QGIS's feature ids, and may repeat. `keys` name the rows to the user: they are the
    primary key, or else the ids. A missing shape is None. `columns` go by the name of a parameter,
    and leave out the parameters that were empty.
    """

    source: Source
    geometry_reader: GeometryReader
    ids: list[int]
    keys: list[Any]
    shapes: Objects
    columns: dict[str, Column]

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.geometry_reader.crs

    @cached_property
    def key_type(self) -> type:
        """The type of an output field that can hold the keys."""
        return int if set(map(type, self.keys)) <= {int, type(None)} else str

    def describe(self, row: int) -> str:
        """What a message calls a row, such as "feature 12"."""
        return _describe_row(self.keys, row)


def read_table(
    source: Source,
    expressions: Mapping[str, str],
    context: LayerContext,
    feedback: Feedback,
    *,
    geometry: bool = True,
) -> Table:
    """Reads a source: in bulk if it is a plain file, or else feature by feature.

    `expressions` maps the name of a parameter to the field or expression that it holds.
    """
    expressions = {parameter: text for parameter, text in expressions.items() if text.strip()}
    if geometry:
        reader = geometry_reader_of(source)
        rows = _in_bulk(source, expressions, feedback)
    else:
        reader = GeometryReader(QgsFeature.geometry, fields=[], crs=source.features.sourceCrs())
        rows = None
    primary_keys: list[object] = []
    if rows is None:
        rows, primary_keys = _one_by_one(
            source, reader if geometry else None, expressions, context, feedback
        )
    keys: list[Any] = primary_keys or rows.ids
    describe = partial(_describe_row, keys)
    columns = {
        parameter: Column(quoted(CostName.of(expressions[parameter]).name), values, describe)
        for parameter, values in rows.values.items()
    }
    table = Table(
        source=source,
        geometry_reader=reader,
        ids=rows.ids,
        keys=keys,
        shapes=rows.shapes,
        columns=columns,
    )
    if reader.fields:
        feedback.info(
            tr('The geometry of "{name}" is read from: {fields}.').format(
                name=source.name, fields=", ".join(reader.fields)
            )
        )
    _warn_of_unread_rows(table, feedback.without_progress())
    return table


def _in_bulk(
    source: Source, expressions: Mapping[str, str], feedback: Feedback
) -> FeatureColumns | None:
    """The rows from GDAL's stream, or None unless only fields of a plain file are asked for."""
    features = source.features
    file = source.facts.plain_file
    indices = {parameter: field_index(features, text) for parameter, text in expressions.items()}
    if file is None or -1 in indices.values():
        return None
    names = {parameter: features.fields()[index].name() for parameter, index in indices.items()}
    rows = read_in_bulk(file, set(names.values()), features.featureCount(), feedback)
    if rows is None:
        return None
    return rows._replace(values={parameter: rows.values[name] for parameter, name in names.items()})


def _one_by_one(
    source: Source,
    geometry_reader: GeometryReader | None,
    expressions: Mapping[str, str],
    context: LayerContext,
    feedback: Feedback,
) -> tuple[FeatureColumns, list[object]]:
    """The rows from QGIS's features, and their primary keys if those are not the feature ids."""
    key_fields = source.facts.key_fields
    readers = {
        parameter: value_reader(source.features, parameter, text, context, feedback)
        for parameter, text in expressions.items()
    }
    needed_fields = set(key_fields)
    for reader in readers.values():
        needed_fields |= reader.fields
    request = _request(source.features, needed_fields, geometry_reader)
    ids: list[int] = []
    keys: list[object] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {parameter: [] for parameter in readers}
    for block in feature_blocks(source.features, request, feedback):
        ids += map(QgsFeature.id, block)
        if key_fields:
            keys += (_primary_key(feature, key_fields) for feature in block)
        if geometry_reader is not None:
            geometries = map(geometry_reader.read, block)
            shapes.append(as_shapes([geometry.asWkb().data() for geometry in geometries]))
        for parameter, reader in readers.items():
            cells = reader.read(block)
            is_plain = set(map(type, cells)) <= _PLAIN_TYPES
            values[parameter] += cells if is_plain else map(compat.plain, cells)
    return FeatureColumns(ids=ids, shapes=np.concatenate(shapes), values=values), keys


def _request(
    source: QgsFeatureSource, fields: set[str], geometry_reader: GeometryReader | None
) -> QgsFeatureRequest:
    """A request for only these fields, and for what the geometry reader needs, if there is one."""
    request = QgsFeatureRequest()
    if geometry_reader is not None:
        fields = fields | set(geometry_reader.fields)
    if QgsFeatureRequest.ALL_ATTRIBUTES not in fields:
        request.setSubsetOfAttributes(list(fields), source.fields())
    if geometry_reader is None:
        request.setFlags(request.flags() | compat.NO_GEOMETRY)
    return request


def feature_blocks(
    source: QgsFeatureSource, request: QgsFeatureRequest, feedback: Feedback
) -> Iterator[list[QgsFeature]]:
    """A source's features in short lists, with progress and a chance to cancel before each."""
    features: Any
    if isinstance(source, QgsProcessingFeatureSource):
        # QGIS would abort the run at an invalid line, such as one of no length. It gets a warning.
        features = source.getFeatures(request, compat.SKIP_VALIDITY_CHECKS)
    else:
        features = source.getFeatures(request)
    done = 0
    total = source.featureCount()
    while block := list(itertools.islice(features, _BLOCK)):
        done += len(block)
        feedback.check(done / total if total > 0 else None)
        yield block


def _describe_row(keys: Sequence[object], row: int) -> str:
    """A row by its key, and also by its number if that key repeats."""
    name = tr("feature {id}").format(id=keys[row])
    if keys.count(keys[row]) == 1:
        return name
    return tr("row {row:,} ({name})").format(row=row + 1, name=name)


def _primary_key(feature: QgsFeature, fields: tuple[str, ...]) -> object:
    """A key of one whole number as it is, and any other key as text."""
    parts = [compat.plain(feature[name]) for name in fields]
    if len(parts) == 1 and isinstance(parts[0], int | None):
        return parts[0]
    return ",".join(map(str, parts))


def _warn_of_unread_rows(table: Table, feedback: Feedback) -> None:
    """Warns if the file or the database has rows that QGIS did not deliver."""
    source = table.source
    facts = source.facts
    unread = max(source.features.featureCount() - len(table.ids), 0)
    for warning in facts.warnings:
        feedback.warn(warning)
    if facts.text_rows is not None:
        _warn_of_lost_letters(table, feedback)
        warn_of_bad_rows(facts.data_sources[0], facts.text_rows - unread, feedback)
    elif unread and facts.counts_exactly:
        feedback.warn(
            tr(
                '{count:,} of the {total:,} features of "{name}" could not be read. Check that its '
                "file is whole, or that its database answers."
            ).format(count=unread, total=unread + len(table.ids), name=source.name)
        )


def _warn_of_lost_letters(table: Table, feedback: Feedback) -> None:
    """Warns if a loaded text file has letters that do not exist in the layer's encoding."""
    for column in table.columns.values():
        garbled = (value for value in column.values if isinstance(value, str) and "\ufffd" in value)
        if example := next(garbled, None):
            feedback.warn(
                tr(
                    'Text of "{name}" has lost letters, as in {example}. Set the layer\'s encoding '
                    "in its properties, or save the file as CSV UTF-8."
                ).format(name=table.source.name, example=quoted(example))
            )
            return
