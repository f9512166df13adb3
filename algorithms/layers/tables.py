"""A layer's geometries and some of its values, read in one pass."""

import difflib
import itertools
import re
import struct
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDistanceArea,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextScope,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsProcessingFeatureSource,
)

from ...npaco.arrays import Objects
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ...npaco.roads.ground import unchanged
from ...npaco.values.columns import Column, quoted
from ...npaco.values.names import CostName
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .coordinates import from_wkb, is_on_earth, transform_between

# Small enough for the features to stay in the processor's cache while they are read.
_BLOCK = 200
_PLAIN_TYPES = {int, float, str, bool, type(None)}
_STRAIGHT_HEADERS = {
    struct.pack("<BI", 1, kind + dimensions)
    for kind in range(1, 7)
    for dimensions in (0, 1000, 2000, 3000)
}


@dataclass(frozen=True, eq=False)
class Table:
    """`columns` holds only the parameters that were not empty. A missing shape is None."""

    source: QgsFeatureSource
    ids: list[int]
    shapes: Objects
    columns: dict[str, Column]

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.source.sourceCrs()

    def describe(self, row: int) -> str:
        return _feature_name(self.ids[row])

    def shapes_in(
        self, crs: QgsCoordinateReferenceSystem, context: LayerContext, watch: Watch
    ) -> Objects:
        """A shape that cannot be transformed becomes None."""
        transform = transform_between(self.crs, crs, context.transforms)
        if is_on_earth(self.crs) != is_on_earth(crs):
            watch.warn(
                tr(
                    'The roads or the layer "{name}" have no CRS, so the two are taken to share '
                    "one. If they do not, assign the missing CRS."
                ).format(name=self.source.sourceName())
            )
        if transform is unchanged:
            return self.shapes
        # A side that is straight in one CRS is a curve in another.
        shapes, length = self.shapes.copy(), np.nan_to_num(shapely.length(self.shapes))
        shapes[length > 0] = shapely.segmentize(shapes[length > 0], length[length > 0] / 64)
        xy, row = shapely.get_coordinates(shapes, return_index=True)
        xy = transform(xy)
        moved: Objects = shapely.transform(shapes, lambda _: np.nan_to_num(xy))
        moved[row[np.isnan(xy).any(axis=1)]] = None
        return moved


def read_table(
    source: QgsFeatureSource,
    wanted: Mapping[str, str],
    context: LayerContext,
    watch: Watch,
    *,
    geometry: bool = True,
) -> Table:
    """`wanted` maps a parameter's name to its field or expression."""
    readers, needed = {}, set[str]()
    for parameter, text in wanted.items():
        if text.strip():
            readers[parameter], fields = _reader(source, parameter, text, context, watch)
            needed |= fields
    request = QgsFeatureRequest()
    if QgsFeatureRequest.ALL_ATTRIBUTES not in needed:
        request.setSubsetOfAttributes(list(needed), source.fields())
    if not geometry:
        request.setFlags(request.flags() | compat.NO_GEOMETRY)
    ids: list[int] = []
    shapes = [np.empty(0, dtype=object)]
    values: dict[str, list[object]] = {parameter: [] for parameter in readers}
    for block in feature_blocks(source, request, watch):
        ids += map(QgsFeature.id, block)
        if geometry:
            shapes.append(_shapes([feature.geometry().asWkb().data() for feature in block]))
        for parameter, reader in readers.items():
            read = reader(block)
            is_plain = set(map(type, read)) <= _PLAIN_TYPES
            values[parameter] += read if is_plain else map(compat.plain, read)
    columns = {
        parameter: Column(
            quoted(CostName.of(wanted[parameter]).name), read, lambda row: _feature_name(ids[row])
        )
        for parameter, read in values.items()
    }
    return Table(source, ids, np.concatenate(shapes), columns)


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


def field_index(source: QgsFeatureSource, text: str) -> int:
    """The field of that name, in any case, or -1."""
    # The dialog puts a field's name in double quotes.
    unquoted = re.sub(r'^"([^"]*)"$', r"\1", text.strip())
    indices = map(source.fields().lookupField, (text, unquoted))
    return next((index for index in indices if index >= 0), -1)


def _feature_name(feature_id: int) -> str:
    return tr("feature {id}").format(id=feature_id)


def _reader(
    source: QgsFeatureSource, parameter: str, text: str, context: LayerContext, watch: Watch
) -> tuple[Callable[[list[QgsFeature]], list[Any]], set[str]]:
    """How to read the values of some features, and the fields that takes."""
    if (index := field_index(source, text)) >= 0:
        return lambda block: [feature[index] for feature in block], {source.fields()[index].name()}
    expression = QgsExpression(text)
    if expression.hasParserError():
        problem = tr("is neither a field nor a valid expression ({error})")
        error = " ".join(expression.parserErrorString().split())
        raise _unknown(source, parameter, text, problem.format(error=error))
    fields = set(expression.referencedColumns())
    for name in fields - {QgsFeatureRequest.ALL_ATTRIBUTES}:
        if field_index(source, name) < 0:
            raise _unknown(source, parameter, name, tr("is not a field of the layer"))
    measure = QgsDistanceArea()
    measure.setSourceCrs(source.sourceCrs(), context.transforms)
    measure.setEllipsoid(source.sourceCrs().ellipsoidAcronym())
    expression.setGeomCalculator(measure)
    expression.setDistanceUnits(compat.METRES)
    scopes = QgsExpressionContext(context.expressions)
    if own_scope := getattr(source, "createExpressionContextScope", None):
        scopes.appendScope(own_scope() or QgsExpressionContextScope())
    scopes.setFields(source.fields())
    expression.prepare(scopes)

    def evaluate(feature: QgsFeature) -> Any:
        scopes.setFeature(feature)
        value = expression.evaluate(scopes)
        if expression.hasEvalError():
            raise InputError(
                tr("{name} {text} fails on {feature}: {error}. Correct the expression.").format(
                    name=parameter,
                    text=quoted(text),
                    feature=_feature_name(feature.id()),
                    error=expression.evalErrorString(),
                )
            )
        watch.check()
        return value

    return lambda block: list(map(evaluate, block)), fields


def _unknown(source: QgsFeatureSource, parameter: str, text: str, problem: str) -> InputError:
    names = source.fields().names()
    likeliest = difflib.get_close_matches(text, names, 20, 0) if names else []
    garbled = tr(" The names are garbled: set the layer's encoding, or save the file as UTF-8.")
    return InputError(
        tr("In {name}, {text} {problem}. The layer's fields are: {fields}.").format(
            name=parameter,
            text=quoted(text),
            problem=problem,
            fields=", ".join(likeliest) or tr("none"),
        )
        + garbled * ("\N{REPLACEMENT CHARACTER}" in "".join(names))
    )


def _shapes(wkbs: list[bytes]) -> Objects:
    straight = np.array([wkb if wkb[:5] in _STRAIGHT_HEADERS else None for wkb in wkbs], object)
    with np.errstate(invalid="ignore"):
        shapes: Objects = shapely.from_wkb(straight, on_invalid="ignore")
    for row in np.flatnonzero(shapely.is_missing(shapes)):
        if wkbs[row]:
            shapes[row] = _readable_parts(wkbs[row])
    return shapes


def _readable_parts(wkb: bytes) -> Any:
    """Curves made straight, without the parts that GEOS refuses, such as a line of one point."""
    geometry = from_wkb(wkb)
    geometry.convertToStraightSegment()
    parts = [part.asWkb().data() for part in geometry.asGeometryCollection()]
    shapes = shapely.from_wkb(np.array(parts, dtype=object), on_invalid="ignore")
    return shapely.GeometryCollection([shape for shape in shapes if shape is not None])
