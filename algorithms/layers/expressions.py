"""A parameter's field or expression, as a way to read values from features."""

import difflib
import re
from collections.abc import Callable
from typing import Any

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


def field_index(source: QgsFeatureSource, text: str) -> int:
    """The field of that name, in any case, or -1."""
    # The dialog puts a field's name in double quotes.
    unquoted = re.sub(r'^"([^"]*)"$', r"\1", text.strip())
    indices = map(source.fields().lookupField, (text, unquoted))
    return next((index for index in indices if index >= 0), -1)


def value_reader(
    source: QgsFeatureSource, parameter: str, text: str, context: LayerContext, feedback: Feedback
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
    scopes = QgsExpressionContext(context.expressions)
    if own_scope := getattr(source, "createExpressionContextScope", None):
        scopes.appendScope(own_scope() or QgsExpressionContextScope())
    scopes.appendScope(_measuring(source, context))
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
                    feature=tr("feature {id}").format(id=feature.id()),
                    error=expression.evalErrorString(),
                )
            )
        feedback.check()
        return value

    return lambda block: list(map(evaluate, block)), fields


def is_aggregate(text: str) -> bool:
    """Whether an expression's value on one feature depends on the layer's other features."""
    functions: list[Any] = QgsExpression.Functions()
    names = {function.name() for function in functions if "Aggregates" in function.groups()}
    return bool(names & set(QgsExpression(text).referencedFunctions()))


def _measuring(source: QgsFeatureSource, context: LayerContext) -> QgsExpressionContextScope:
    """Metres on the layer's ellipsoid. As variables, which aggregates heed too."""
    scope, crs = QgsExpressionContextScope(), source.sourceCrs()
    scope.setVariable("project_ellipsoid", crs.ellipsoidAcronym() if is_on_earth(crs) else "NONE")
    units = compat.METRES if is_on_earth(crs) else crs.mapUnits()
    scope.setVariable("project_distance_units", QgsUnitTypes.toString(units))
    scope.setVariable("_layer_crs", crs)
    scope.setVariable("_project_transform_context", context.transforms)
    return scope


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
