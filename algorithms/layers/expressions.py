"""Reads the values of a field or an expression from features."""

import difflib
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextScope,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsUnitTypes,
)

from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.values.columns import quoted
from ..host import compat
from ..host.translation import tr
from .context import LayerContext
from .coordinates import is_on_earth

_MOST_FIELDS_LISTED = 20


class ValueReader(NamedTuple):
    """A function from features to their values, and the fields that it needs them to have."""

    read: Callable[[list[QgsFeature]], list[Any]]
    fields: set[str]


def field_index(source: QgsFeatureSource, text: str) -> int:
    """The index of the field of that name, in upper or lower case, or -1."""
    # The dialog puts a field's name in double quotes.
    unquoted = re.sub(r'^"([^"]*)"$', r"\1", text.strip())
    indices = map(source.fields().lookupField, (text, unquoted))
    return next((index for index in indices if index >= 0), -1)


def value_reader(
    source: QgsFeatureSource, parameter: str, text: str, context: LayerContext, feedback: Feedback
) -> ValueReader:
    """The reader of `text`, which is a field's name or an expression.

    `parameter` is what messages call it.
    """
    index = field_index(source, text)
    if index >= 0:
        return ValueReader(
            read=lambda features: [feature[index] for feature in features],
            fields={source.fields()[index].name()},
        )
    expression = _checked_expression(source, parameter, text)
    fields = set(expression.referencedColumns())
    scopes = _expression_context(source, context)
    expression.prepare(scopes)

    def evaluate(feature: QgsFeature) -> Any:
        scopes.setFeature(feature)
        value = expression.evaluate(scopes)
        if expression.hasEvalError():
            raise InputError(
                tr("{name} {text} fails on {feature}: {error}. Correct the expression.").format(
                    name=parameter,
                    text=quoted(text),
                    feature=tr("feature {id}").format(id=feature.id()),
                    error=expression.evalErrorString(),
                )
            )
        feedback.check()
        return value

    return ValueReader(read=lambda features: list(map(evaluate, features)), fields=fields)


def is_aggregate(text: str) -> bool:
    """Whether an expression's value on one feature depends on the layer's other features."""
    functions: list[Any] = QgsExpression.Functions()
    names = {function.name() for function in functions if "Aggregates" in function.groups()}
    return bool(names & set(QgsExpression(text).referencedFunctions()))


def _checked_expression(source: QgsFeatureSource, parameter: str, text: str) -> QgsExpression:
    """The parsed expression. It is an error if it is invalid or names a field that is missing."""
    expression = QgsExpression(text)
    if expression.hasParserError():
        problem = tr("is neither a field nor a valid expression ({error})")
        error = " ".join(expression.parserErrorString().split())
        raise _error_listing_fields(source, parameter, text, problem.format(error=error))
    for name in set(expression.referencedColumns()) - {QgsFeatureRequest.ALL_ATTRIBUTES}:
        if field_index(source, name) < 0:
            raise _error_listing_fields(source, parameter, name, tr("is not a field of the layer"))
    return expression


def _expression_context(source: QgsFeatureSource, context: LayerContext) -> QgsExpressionContext:
    """All that an expression on this source can see, but for the feature."""
    scopes = QgsExpressionContext(context.expressions)
    create_source_scope = getattr(source, "createExpressionContextScope", None)
    if create_source_scope is not None:
        scopes.appendScope(create_source_scope() or QgsExpressionContextScope())
    scopes.appendScope(_measurement_scope(source, context))
    scopes.setFields(source.fields())
    return scopes


def _measurement_scope(
    source: QgsFeatureSource, context: LayerContext
) -> QgsExpressionContextScope:
    """A scope that makes $length and the like measure in metres on the layer's ellipsoid.

    It sets variables, because the expressions inside an aggregate heed those too.
    """
    crs = source.sourceCrs()
    if is_on_earth(crs):
        ellipsoid = crs.ellipsoidAcronym()
        units = compat.METRES
    else:
        ellipsoid = "NONE"
        units = crs.mapUnits()
    scope = QgsExpressionContextScope()
    scope.setVariable("project_ellipsoid", ellipsoid)
    scope.setVariable("project_distance_units", QgsUnitTypes.toString(units))
    scope.setVariable("_layer_crs", crs)
    scope.setVariable("_project_transform_context", context.transforms)
    return scope


def _error_listing_fields(
    source: QgsFeatureSource, parameter: str, text: str, problem: str
) -> InputError:
    """An error about `text` that lists the layer's fields, those most like it first."""
    names = source.fields().names()
    likeliest = difflib.get_close_matches(text, names, n=_MOST_FIELDS_LISTED, cutoff=0)
    message = tr("In {name}, {text} {problem}. The layer's fields are: {fields}.").format(
        name=parameter,
        text=quoted(text),
        problem=problem,
        fields=", ".join(likeliest) or tr("none"),
    )
    if "\N{REPLACEMENT CHARACTER}" in "".join(names):
        message += tr(
            " The names are garbled: set the layer's encoding, or save the file as UTF-8."
        )
    return InputError(message)
